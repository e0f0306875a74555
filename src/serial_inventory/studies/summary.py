"""The summarise step: stream a study's shards into a summary and a distribution of errors."""

from collections.abc import Iterator
from functools import reduce
from pathlib import Path

from joblib import delayed

from ..files.records import write_csv
from ..workers import workers
from . import FORMAT_VERSION, store
from .plan import Plan
from .spans import span_of
from .tally import THRESHOLDS, Tally

_Tallies = dict[str, Tally]  # by method, in the plan's order


def summarise_shards(
    shards: list[Path], label: dict[bytes, bytes], plan: Plan, summary: Path, errors: Path, threads: int
) -> None:
    """Check every shard, and write the summary and the distribution of errors.

    Args:
        shards: all of the study's, in order.
        label: what each must bear, from `store.label`.
        plan: what they computed.
        summary: the CSV file for each method's statistics.
        errors: the CSV file for the counts of errors above each threshold.
        threads: how many shards to read at a time.
    """
    tasks = (delayed(_tally_shard)(shard.absolute(), label, plan.names) for shard in shards)
    tallies = reduce(_combine, workers(threads)(tasks))
    _, size = span_of(shards[-1])

    write_csv(errors, _threshold_rows(tallies))
    write_csv(summary, _summary_rows(tallies, _benchmark_name(plan, shards), size))


def _tally_shard(shard: Path, label: dict[bytes, bytes], methods: list[str]) -> _Tallies:
    """Tally each method's errors over one shard, which must bear the study's `label`."""
    return reduce(_combine, _tally_batches(shard, label, methods))


def _tally_batches(shard: Path, label: dict[bytes, bytes], methods: list[str]) -> Iterator[_Tallies]:
    """Yield the tallies of one batch of rows at a time, so that a shard is never in memory as a whole."""
    error_columns = [f"{method}_error" for method in methods]
    for batch in store.read_checked(shard, label):
        cases = batch["case"].to_numpy()
        first_method_errors = batch[error_columns[0]].to_numpy()
        tallies = {}
        for method, column in zip(methods, error_columns, strict=True):
            tallies[method] = Tally.of(cases, batch[column].to_numpy(), first_method_errors)
        yield tallies


def _combine(first: _Tallies, second: _Tallies) -> _Tallies:
    """Each method's tally over two sets of cases together."""
    return {method: tally.combined_with(second[method]) for method, tally in first.items()}


def _benchmark_name(plan: Plan, shards: list[Path]) -> str:
    """What the errors are measured from. It is called the optimum only if that is proved in every case."""
    if plan.benchmark_name == "optimum" and any(store.has_unproved(shard) for shard in shards):
        return "best-found"
    return plan.benchmark_name


def _threshold_rows(tallies: _Tallies) -> list[dict]:
    """The rows of `errors.csv`: for each threshold, the number of cases in which each method's error exceeds it."""
    rows: list[dict] = [{"error_above": f"{threshold:.6g}"} for threshold in THRESHOLDS]
    for method, tally in tallies.items():
        for row, count in zip(rows, tally.cases_above_thresholds(), strict=True):
            row[method] = int(count)
    return rows


def _summary_rows(tallies: _Tallies, benchmark: str, size: int) -> list[dict]:
    """The rows of `summary.csv`, one for each method, for a study of `size` cases."""
    return [
        {
            "method": method,
            "benchmark": benchmark,
            "cases": size,
            "mean_error": tally.mean_error(size),
            "max_error": tally.max_error,
            "worst_case": tally.worst_case,
            "matches_benchmark": tally.matches,
            "beats_first_method": tally.wins,
            "format_version": FORMAT_VERSION,
        }
        for method, tally in tallies.items()
    ]
