"""A study, cut into the parts on which each rule depends, so that a change reruns no more than it must."""

from dataclasses import dataclass
from functools import cached_property

from ..model.fields import TARGETS
from . import ALONE, LOCAL
from .paths import folder_of, shard_paths
from .plan import Plan
from .samples import DistributionSample
from .sources import DeterministicGrid, File, Source


@dataclass(frozen=True)
class Study:
    """Which cases, what to compute for each, and how to share out the work."""

    name: str
    title: str
    source: Source
    plan: Plan
    shard_size: int
    threads: int
    own_code: list[str]  # the files of the user's own methods
    config: dict  # the keys that decide its results, to show beside them

    @cached_property
    def size(self) -> int:
        """The number of cases. Counting them may mean reading a whole chain file, which no cluster job needs to."""
        return self.source.count()

    @property
    def model(self) -> str:
        """`stochastic` or `deterministic`."""
        return "deterministic" if isinstance(self.source, DeterministicGrid) else "stochastic"

    @property
    def kernels(self) -> str:
        """The family of compiled code that its shards may need."""
        if isinstance(self.source, DeterministicGrid):
            return "deterministic"
        fields = self.source.fields()
        # A file may hold networks. The one shard of a small sample is left to compile only the few that it needs.
        is_one_shard = isinstance(self.source, DistributionSample) and self.source.size <= self.shard_size
        if "supplied_by" in fields and not is_one_shard:
            return "distribution"
        if {LOCAL, ALONE} & set(self.plan.methods) or fields & {"control", *TARGETS}:
            return "constrained"
        return "stochastic"

    @property
    def chain_files(self) -> list[str]:
        """The files that its cases come from, if any."""
        return list(filter(None, [self.source.path, self.source.history])) if isinstance(self.source, File) else []

    @property
    def grid_file(self) -> str:
        """The list of its cases, or the axes of a deterministic grid."""
        return f"{folder_of(self.name)}/grid.{'json' if self.model == 'deterministic' else 'parquet'}"

    @property
    def shards(self) -> list[str]:
        """The files of per-case results."""
        return shard_paths(folder_of(self.name), self.size, self.shard_size)

    @property
    def checked_results(self) -> list[str]:
        """Its shards and its summary, for later steps to wait for: writing the summary checks every shard."""
        return [f"{folder_of(self.name)}/summary.csv", *self.shards]
