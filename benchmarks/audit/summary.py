"""The audit's summary, and the checks that concern the run as a whole."""

from collections.abc import Sequence
from statistics import mean, median

import pandas as pd

from . import tuning
from .cases import KINDS
from .checks import Report
from .findings import Check, Finding, Verdict


def speed_finding(seconds: float, empty_run: float) -> Finding:
    """Judge the process time of one solve against that of an empty Snakemake run."""
    verdict = Verdict.PASSED if seconds < tuning.SLOWEST_EMPTY_RUNS * empty_run else Verdict.FAILED
    return Finding(Check.SPEED, verdict, detail=f"the solve took {_duration(seconds, empty_run)}")


def summarise(reports: Sequence[Report], empty_run: float) -> tuple[str, bool]:
    """Return the summary, and whether anything failed. `empty_run` is an empty run's process time, in seconds."""
    failures = _failures_of_the_run(reports, empty_run)
    failed = sum(1 for report in reports if report.with_verdict(Verdict.FAILED))
    undecided = sum(1 for report in reports if report.with_verdict(Verdict.UNDECIDED))
    exempt = sum(1 for report in reports if report.with_verdict(Verdict.EXEMPT))
    stopped = sum(1 for report in reports if report.stopped)
    timed_out = sum(1 for report in reports if report.search_ran_out_of_time)
    lines = [
        _by_check(reports),
        "",
        _by_kind(reports, empty_run),
        "",
        f"An empty Snakemake run takes {empty_run:.2f} s.",
        f"The default said that it ran out of effort in {stopped} cases.",
        f"The clock ended the plain search in {timed_out} cases.",
        f"Of {len(reports)} cases, {failed} failed a check, {undecided} left one undecided, "
        f"and {exempt} were exempt from one as the normal model is unfit.",
        *(f"FAILED: {failure}." for failure in failures),
    ]
    return "\n".join(lines), bool(failed or failures)


def _failures_of_the_run(reports: Sequence[Report], empty_run: float) -> list[str]:
    """Return a message for each average that is beyond its limit."""
    solved = [report for report in reports if report.seconds is not None]
    failures = []
    if solved and mean(report.excess for report in solved) > tuning.MEAN_RIVAL_TOLERANCE:
        failures.append(f"the mean excess over the best rival is above {tuning.MEAN_RIVAL_TOLERANCE:.2%}")
    if solved and median(report.seconds for report in solved) >= tuning.MEDIAN_EMPTY_RUNS * empty_run:
        failures.append(f"the median solve takes {tuning.MEDIAN_EMPTY_RUNS} empty runs or more")
    return failures


def _by_check(reports: Sequence[Report]) -> str:
    """Tabulate the verdicts and the worst value, for each check and kind of network."""
    rows = []
    for check in Check:
        for kind in KINDS:
            of_kind = [report for report in reports if report.case.kind == kind]
            found = [(x, report.case.number) for report in of_kind for x in report.findings if x.check == check]
            if not found:
                continue
            verdicts = [finding.verdict for finding, _ in found]
            counts = {str(verdict): verdicts.count(verdict) for verdict in Verdict}
            row = {"check": str(check), "kind": kind, **counts, "worst": "", "in case": ""}
            values = [(x.value, number) for x, number in found if x.value is not None]
            if values:
                worst, number = max(values)
                row["worst"] = f"{worst:z.3%}"
                row["in case"] = number
            rows.append(row)
    return pd.DataFrame(rows).to_string(index=False)


def _by_kind(reports: Sequence[Report], empty_run: float) -> str:
    """Tabulate the excess over the best rival, the gap and the time of the solved cases, for each kind and for all."""
    rows = []
    for kind in (*KINDS, "all"):
        solved = [report for report in reports if kind in (report.case.kind, "all") and report.seconds is not None]
        if not solved:
            continue
        slowest = max(solved, key=lambda report: report.seconds)
        row = {
            "kind": kind,
            "solved": len(solved),
            "mean excess": f"{mean(report.excess for report in solved):.3%}",
            "median gap": f"{median(report.gap for report in solved):.1%}",
            "median solve": _duration(median(report.seconds for report in solved), empty_run),
            "slowest solve": _duration(slowest.seconds, empty_run),
            "in case": slowest.case.number,
        }
        rows.append(row)
    return pd.DataFrame(rows).to_string(index=False) if rows else "No case was solved."


def _duration(seconds: float, empty_run: float) -> str:
    """Give a process time in seconds and in empty runs."""
    return f"{seconds:.2f} s = {seconds / empty_run:.2f} empty runs"
