"""What a job asks of a cluster. Both memory and time double on each retry."""

from ..studies.study import Study


def megabytes(threads: int, attempt: int) -> int:
    """For the job's own process and each of its workers."""
    return (300 + 300 * threads) * 2 ** (attempt - 1)


def shard_minutes(study: Study, cases: int, threads: int, attempt: int) -> int:
    """Ten times what a typical case needs."""
    seconds = 1e-5 if study.model == "deterministic" else 0.15
    return (5 + round(cases * seconds / threads / 60)) * 2 ** (attempt - 1)
