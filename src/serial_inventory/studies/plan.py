"""What a study computes for each of its cases."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Plan:
    """What to compute for each case."""

    methods: list[str]
    benchmark: str
    folders: list[str] = field(default_factory=list)  # where the user's own methods are
    gap: float = 0.0
    time_limit: float | None = None  # for each method on each case

    @property
    def limited(self) -> bool:
        """Whether the search may stop before it has a proof."""
        return bool(self.gap or self.time_limit)

    @property
    def benchmark_name(self) -> str:
        """Without a proof, errors are measured from the search's lower bound, which is then no optimum."""
        return "search-bound" if self.limited and self.benchmark == "optimum" else self.benchmark
