"""The audit's command: draw the cases, check them on workers, and save what fails."""

import argparse
import functools
import itertools
import os
import signal
from collections.abc import Sequence
from pathlib import Path

from joblib import Parallel, delayed

from serial_inventory import Assembly, Chain, Distribution, Network, Normal, Poisson, Solution, solve

from ..empty_run import empty_run_seconds
from . import tuning
from .cases import KINDS, TIMED, Case, draw_case
from .checks import Report, audit_case, solve_as_the_command_does
from .findings import Verdict
from .summary import speed_finding, summarise


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the audit, and return the exit status: 1 if anything failed, and otherwise 0."""
    options = _parse(arguments)
    options.output.mkdir(parents=True, exist_ok=True)
    empty_run = options.empty_run or empty_run_seconds(clock=_process_time_of_children)

    drawn = (draw_case(options.seed, number, options.timed) for number in itertools.count(options.first))
    cases = itertools.islice((case for case in drawn if case.kind in options.kinds), options.count)
    calls = (delayed(_audit_when_warm)(case, tuning.PATIENCE_EMPTY_RUNS * empty_run) for case in cases)
    reports = []
    for report in Parallel(options.jobs, return_as="generator_unordered")(calls):
        if report.seconds is not None:
            report.findings.append(speed_finding(report.seconds, empty_run))
        _save(report, options.output)
        reports.append(report)

    table, has_failed = summarise(reports, empty_run)
    numbers = [report.case.number for report in reports]
    text = f"Seed {options.seed}, cases {min(numbers)} to {max(numbers)}: {', '.join(options.kinds)}\n\n{table}\n"
    (options.output / "summary.txt").write_text(text, encoding="utf-8")
    print(f"\n{text}", end="")
    return 1 if has_failed else 0


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """Read and check the options."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.audit", description="See benchmarks/audit/README.md.")
    parser.add_argument("--seed", type=int, default=0, help="default 0")
    parser.add_argument("--count", type=int, default=500, help="the number of cases; default 500")
    parser.add_argument("--first", type=int, default=0, help="the number of the first case; default 0")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS, help="skip the cases of other kinds")
    parser.add_argument(
        "--timed",
        type=float,
        default=TIMED,
        metavar="SHARE",
        help="of cases with reviews or lateness; default 1/3",
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, help="processes; default one for each core")
    parser.add_argument("--output", type=Path, default=Path("results/audit"), help="default results/audit")
    parser.add_argument("--empty-run", type=float, metavar="SECONDS", help="take this as an empty run's process time")
    options = parser.parse_args(arguments)
    if min(options.seed, options.first) < 0:
        parser.error("--seed and --first must not be negative")
    if min(options.count, options.jobs) < 1:
        parser.error("--count and --jobs must be at least 1")
    if not 0 <= options.timed <= 1:
        parser.error("--timed must be from 0 to 1")
    if options.empty_run is not None and not options.empty_run > 0:
        parser.error("--empty-run must be positive")
    return options


def _process_time_of_children() -> float:
    """Read the clock for the empty run. Solves are timed in process time, so their unit must be too."""
    times = os.times()
    return times.children_user + times.children_system


def _audit_when_warm(case: Case, seconds: float) -> Report:
    """Audit a case, in a process that has loaded the solvers. Each solve gets so many seconds of process time."""
    _warm_up()
    return audit_case(case, functools.partial(solve_within, seconds))


def solve_within(seconds: float, network: Network, method: str) -> Solution:
    """Solve a network, or raise `TimeoutError` after so much process time. A compiled kernel runs to its end first."""

    def give_up(*_: object) -> None:
        """Handle the timer's signal."""
        raise TimeoutError(f"the method {method} had no answer after {seconds:.3g} s")

    previous = signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        return solve_as_the_command_does(network, method)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


@functools.cache
def _warm_up() -> None:
    """Solve a small network of each kind, once in each process, so that no case is timed with the loading of code."""
    stages = {"lead_times": [1, 2, 3], "fixed_costs": [5, 10, 20]}
    for demand in (Poisson(2), Normal(200, 20)):
        convergent = {**stages, "demand": demand, "echelon_holding_costs": [1, 1, 1]}
        solve(Chain(**convergent, backorder_cost=20))
        solve(Chain(**convergent, backorder_cost=20, review_periods=[1, 1, 2], lead_time_sds=[0, 0, 1]))
        solve(Assembly(**convergent, feeds=[None, 1, 1], target_fill_rate=0.9))
        retailers = {"supplied_by": [None, 1, 1], "demands": [None, demand, demand], "backorder_costs": [None, 20, 20]}
        solve(Distribution(**stages, **retailers, local_holding_costs=[1, 2, 2]), "eoq")


def _save(report: Report, output: Path) -> None:
    """Print and save a case's failed and undecided checks, with its chain file; and remove those of an earlier run."""
    case = report.case
    for verdict in (Verdict.FAILED, Verdict.UNDECIDED):
        chain_file = output / verdict / f"{case.name}.csv"
        reasons_file = chain_file.with_suffix(".txt")
        chain_file.unlink(missing_ok=True)
        reasons_file.unlink(missing_ok=True)
        reasons = [f"{finding.check}: {finding.detail}" for finding in report.with_verdict(verdict)]
        if not reasons:
            continue
        chain_file.parent.mkdir(exist_ok=True)
        case.table().to_csv(chain_file, index=False)
        reasons_file.write_text("\n".join(reasons) + "\n", encoding="utf-8")
        for reason in reasons:
            print(f"case {case.number} ({case.kind}) {verdict}, {reason}", flush=True)
