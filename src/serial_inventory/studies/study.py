"""A study, cut into the parts on which each rule depends, so that a change reruns no more than it must."""

import math
from dataclasses import dataclass
from functools import cached_property

from ..model.fields import TARGETS
from . import ALONE, LOCAL
from .file_source import File
from .plan import Plan
from .samples import DistributionSample, Sample
from .sources import DeterministicGrid, Grid, Sweep
from .spans import shard_names

Source = Grid | DeterministicGrid | Sweep | Sample | DistributionSample | File


@dataclass(frozen=True)
class Study:
    """Which cases, what to compute for each, how to share out the work, and how to show the results.

    Attributes:
        labels: for print, by the methods' names.
        by: the factors by which to break the errors down. None stands for all that vary.
        origin: the study that first lists its cases. That is itself, unless it has the `cases_of` another.
        benchmark_of: the study that computes its benchmark. That is another if both would compute the same.
        config: the keys that decide its results, to show beside them.
    """

    name: str
    title: str
    source: Source
    plan: Plan
    labels: dict[str, str]
    by: list[str] | None
    origin: str
    benchmark_of: str
    shard_size: int
    threads: int
    config: dict

    @cached_property
    def size(self) -> int:
        """The number of cases. Counting them may mean reading a whole chain file, which no cluster job needs to."""
        return self.source.count()

    @property
    def model(self) -> str:
        """`stochastic` or `deterministic`."""
        return "deterministic" if isinstance(self.source, DeterministicGrid) else "stochastic"

    @property
    def grid_name(self) -> str:
        """The file that lists its cases, or under constant demand their axes."""
        return "grid.json" if self.model == "deterministic" else "grid.parquet"

    @property
    def worker(self) -> str:
        """The function that solves a batch of its cases. It goes by name, so that a study depends on its own alone."""
        return f"{__package__}.{'constant_work:solve_range' if self.model == 'deterministic' else 'work:solve_cases'}"

    @property
    def may_hold_networks(self) -> bool:
        """Whether any of its cases could be a distribution network, as a file's could."""
        return "supplied_by" in self.source.fields()

    @property
    def is_drawn(self) -> bool:
        """Whether its parameters may take any number of values, and not only a few that the config lists."""
        return isinstance(self.source, Sample | DistributionSample | File)

    @property
    def most_stages(self) -> float:
        """In any of its cases. A file may have any number."""
        match self.source:
            case Grid(blocks):
                return max(block.stages for block in blocks)
            case Sweep(sweeps):
                return max(max(block.stages) for block in sweeps)
            case DeterministicGrid(block):
                return block.stages
            case Sample() | DistributionSample():
                return self.source.stages[-1]
        return math.inf

    def kernels(self, part: Plan) -> str:
        """The family of compiled code that a part of its plan may need."""
        if isinstance(self.source, DeterministicGrid):
            return "deterministic"
        fields = self.source.fields()
        # The one shard of a small sample is left to compile only the few that it needs.
        is_one_shard = isinstance(self.source, DistributionSample) and self.source.size <= self.shard_size
        if self.may_hold_networks and not is_one_shard:
            return "distribution"
        if any(method.function in (LOCAL, ALONE) for method in part.methods) or fields & {"control", *TARGETS}:
            return "constrained"
        return "stochastic"

    @property
    def chain_files(self) -> list[str]:
        """The files that its cases come from, if any."""
        return [self.source.path, *self.source.options.get("history", ())] if isinstance(self.source, File) else []

    @property
    def shard_names(self) -> list[str]:
        """The files of per-case results."""
        return shard_names(self.size, self.shard_size)
