"""What a job asks of a cluster. Both memory and time double on each retry.

docs/guides/cluster.md states these figures, and docs/performance.md has the measurements behind them.
"""

from ..studies.samples import DistributionSample
from ..studies.study import Study

_MEGABYTES_PER_PROCESS = 300  # about the peak of one in a study of chains, however many cases it has
_START_UP_MINUTES = 5  # for imports, and for compiling the kernels on a node that has not yet
# Generous, since a job that runs out of time loses its shard.
_SECONDS_PER_DETERMINISTIC_CASE = 1e-5  # one takes about 1 µs
_SECONDS_PER_CHAIN = 0.15  # one of three stages takes about 1.5 ms, but longer ones many times that
_SECONDS_PER_DISTRIBUTION_NETWORK = 30  # its search takes some seconds


def megabytes(threads: int, attempt: int) -> int:
    """The memory for the job's own process and a worker for each thread. The first `attempt` is 1."""
    processes = 1 + threads
    return processes * _MEGABYTES_PER_PROCESS * _retry_factor(attempt)


def shard_minutes(study: Study, cases: int, threads: int, attempt: int) -> int:
    """The time for a shard of this many cases, shared among its threads. The first `attempt` is 1."""
    seconds = cases * _seconds_per_case(study) / threads
    minutes = _START_UP_MINUTES + round(seconds / 60)
    return minutes * _retry_factor(attempt)


def _seconds_per_case(study: Study) -> float:
    """A file's cases count as chains, since their shapes are not known until it is read."""
    if study.model == "deterministic":
        return _SECONDS_PER_DETERMINISTIC_CASE
    if isinstance(study.source, DistributionSample):
        return _SECONDS_PER_DISTRIBUTION_NETWORK
    return _SECONDS_PER_CHAIN


def _retry_factor(attempt: int) -> int:
    return 2 ** (attempt - 1)
