"""What a job asks of a cluster. Both memory and time double on each retry.

docs/cluster.md states these figures, and docs/performance.md has the measurements behind them.
"""

from ..studies.study import Study

_MEGABYTES_PER_PROCESS = 300  # no process of a benchmarked study peaks above this, however many cases it has
_START_UP_MINUTES = 5  # for imports, and for compiling the kernels on a node that has not yet
# Generous, since a job that runs out of time loses its shard. A deterministic case takes about 1 µs. A chain of three
# stages takes about 1.5 ms, but longer chains and other kinds of network take many times that.
_SECONDS_PER_CASE = {"deterministic": 1e-5, "stochastic": 0.15}


def megabytes(threads: int, attempt: int) -> int:
    """The memory for the job's own process and a worker for each thread. The first `attempt` is 1."""
    processes = 1 + threads
    return processes * _MEGABYTES_PER_PROCESS * _retry_factor(attempt)


def shard_minutes(study: Study, cases: int, threads: int, attempt: int) -> int:
    """The time for a shard of this many cases, shared among its threads. The first `attempt` is 1."""
    seconds = cases * _SECONDS_PER_CASE[study.model] / threads
    minutes = _START_UP_MINUTES + round(seconds / 60)
    return minutes * _retry_factor(attempt)


def _retry_factor(attempt: int) -> int:
    return 2 ** (attempt - 1)
