"""What a study computes for each of its cases."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Plan:
    """What to compute for each case.

    Attributes:
        methods: by name. The user's own are named as `module:function`.
        benchmark: what errors are measured from: "optimum", "bound" or "reallocated-bound".
        folders: where the user's own methods are.
        gap: the search may stop once it is proved to be within this share of the optimum.
        time_limit: in seconds, for each method on each case.
    """

    methods: list[str]
    benchmark: str
    folders: list[str] = field(default_factory=list)
    gap: float = 0.0
    time_limit: float | None = None

    @property
    def own_methods(self) -> list[str]:
        """Those that are the user's own."""
        return [method for method in self.methods if ":" in method]

    @property
    def limited(self) -> bool:
        """Whether the search may stop before it has a proof."""
        return bool(self.gap or self.time_limit)

    @property
    def benchmark_name(self) -> str:
        """Without a proof, errors are measured from the search's lower bound, which is then no optimum."""
        if self.limited and self.benchmark == "optimum":
            return "search-bound"
        return self.benchmark
