"""What a study computes for each of its cases, and the parts into which that work is cut."""

from collections.abc import Callable
from dataclasses import dataclass, field

BENCHMARK_PART = "benchmark"
SHARED_PART = "built-in"


@dataclass(frozen=True)
class Method:
    """One way to choose a policy.

    Attributes:
        name: the prefix of its columns.
        function: a built-in method's name, or the user's own as `module:function`. In a notebook, the function itself.
        parameters: its keyword arguments.
        inputs: the files that it reads.
        folders: where its module is.
        code_files: the user's files with code that it can run.
        version: of that code and of its inputs, when the config was read.
    """

    name: str
    function: str | Callable
    parameters: dict = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    folders: list[str] = field(default_factory=list)
    code_files: list[str] = field(default_factory=list)
    version: str = ""

    @property
    def is_own(self) -> bool:
        """Whether it is the user's."""
        return callable(self.function) or ":" in self.function

    @property
    def part(self) -> str:
        """The name of its part's folder. Some file systems take no colon."""
        return self.name.replace(":", ".")


@dataclass(frozen=True)
class Plan:
    """What to compute for each case.

    Attributes:
        methods: in the order of their columns.
        benchmark: what errors are measured from: "optimum", "bound" or "reallocated-bound". None in a method's part.
        gap: the search may stop once it is proved to be within this share of the optimum.
        time_limit: in seconds, for each method on each case.
        share_job: whether the built-in methods make one part. That saves jobs, but a change to one reruns them all.
    """

    methods: list[Method]
    benchmark: str | None
    gap: float = 0.0
    time_limit: float | None = None
    share_job: bool = False

    @property
    def names(self) -> list[str]:
        """Those of its methods."""
        return [method.name for method in self.methods]

    @property
    def own_methods(self) -> list[Method]:
        """Those that are the user's own."""
        return [method for method in self.methods if method.is_own]

    @property
    def limited(self) -> bool:
        """Whether the search may stop before it has a proof."""
        return bool(self.gap or self.time_limit)

    @property
    def benchmark_name(self) -> str:
        """Without a proof, errors are measured from the search's lower bound, which is then no optimum."""
        assert self.benchmark
        if self.limited and self.benchmark == "optimum":
            return "search-bound"
        return self.benchmark

    @property
    def parts(self) -> dict[str, "Plan"]:
        """Plans for the benchmark alone and for each method alone, so that a change to one reruns no other."""
        methods: dict[str, list[Method]] = {}
        for method in self.methods:
            is_the_benchmark = method.name == "optimal" and self.benchmark == "optimum"
            part = SHARED_PART if self.share_job and not method.is_own else method.part
            if not is_the_benchmark:
                methods.setdefault(part, []).append(method)
        parts = {BENCHMARK_PART: Plan([], self.benchmark, self.gap, self.time_limit)}
        return parts | {part: Plan(its, None, self.gap, self.time_limit) for part, its in methods.items()}
