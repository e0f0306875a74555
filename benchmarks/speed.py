"""`make bench`: each speed target as a ratio measured in this run, warm, with the results checked equal.

speed.py PEER_PYTHON [BENCHMARK ...]

Only `against_stockpyl` uses PEER_PYTHON; without it, give `-`.

Two run only when they are named, since what they compare with takes minutes: `against_the_release` (which is
`make bench-release`) and `whole_of_group1`.
"""

import json
import math
import subprocess
import sys
import timeit
from functools import partial
from pathlib import Path

import cold_starts
import networks
import numpy as np
import pandas as pd
import sales
import volumes
from empty_run import empty_run_seconds

from serial_inventory import evaluate, lot_sizes, solve
from serial_inventory.files.tables import Table
from serial_inventory.runner import settings
from serial_inventory.solvers.constant.batch import Batch

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from reference import chain, exhaustive_costs  # noqa: E402

STUDIES = settings.load(ROOT).built_in


def cases_of(study):
    return list(STUDIES[study].source.cases())


def timed(call, repeat=3):
    """The result of a first call, which warms up, and the least time of the others."""
    return call(), min(timeit.repeat(call, number=1, repeat=repeat))


def optima(cases):
    """Chains are built inside the timing."""
    return timed(lambda: [solve(case.network()) for case in cases])


def against_stockpyl():
    inputs = [
        [rows.demand_rate.iloc[0], rows.backorder_cost.iloc[0]]
        + [rows[key].tolist() for key in ("echelon_holding_cost", "lead_time", "fixed_cost")]
        for _, rows in pd.read_csv(ROOT / "tests/data/peer_cases.csv").groupby("chain")
    ]
    theirs = subprocess.check_output([sys.argv[1], ROOT / "benchmarks/peer.py"], input=json.dumps(inputs), text=True)
    ratios = []
    for case, (cost, seconds) in zip(inputs, json.loads(theirs), strict=True):
        best, ours = timed(lambda case=case: solve(chain(*case)))
        assert math.isclose(best.cost, cost, rel_tol=1e-9)
        ratios.append(seconds / ours)
    mean = np.exp(np.log(ratios).mean())
    yield (
        f"{len(ratios)} peer cases",
        "stockpyl 1.0.2",
        f"{mean:.0f}× faster; least {min(ratios):.1f}×",
        (mean >= 50 and min(ratios) >= 1),
    )


def against_exhaustive_search(stride=9):
    """An odd stride reaches both values of each of the grid's parameters."""
    cases = cases_of("group1")[::stride]
    solutions, ours = optima(cases)
    systems = [case.network() for case in cases]
    start = timeit.default_timer()
    expected = [min(exhaustive_costs(system, 240).values()) for system in systems]
    ratio = (timeit.default_timer() - start) / ours
    assert np.allclose([solution.cost for solution in solutions], expected, rtol=1e-9, atol=0)
    result = f"{ratio:.0f}× faster; {1000 * ours / len(systems):.2f} ms a case"
    yield f"{len(cases):,} optima of Group 1", "exhaustive search, q ≤ 240", result, ratio >= 100


def whole_of_group1():
    return against_exhaustive_search(stride=1)


def proofs():
    solutions, seconds = optima(cases_of("group4"))
    assert all(solution.proved for solution in solutions)
    empty_run = empty_run_seconds()
    ratio = seconds / empty_run
    yield "Group 4's 12 proofs", f"an empty run, {empty_run:.1f} s", f"{ratio:.2f}× its time", ratio <= 5.4


def against_the_release():
    groups = {f"Group {n}": [case.network() for case in cases_of(f"group{n}")] for n in (1, 4)}
    return volumes.against_the_release(groups)


def against_numpy():
    axes = STUDIES["deterministic"].source.axes()
    rate, *costs = (grid.ravel() for grid in np.meshgrid(*axes.values(), indexing="ij"))
    h, k, size = np.column_stack(costs[:3]), np.column_stack(costs[3:]), 2**16

    def both_policies():
        errors = np.empty((2, len(rate)))
        for i in range(0, len(rate), size):
            batch = Batch(rate[i : i + size], h[i : i + size], k[i : i + size])
            bound = batch.cost(batch.relaxed)
            for row, method in zip(errors, ("heuristic", "power-of-two"), strict=True):
                row[i : i + size] = batch.cost(batch.quantities(method)) / bound - 1
        return errors

    errors, ours = timed(both_policies)
    at_once = lot_sizes(demand_rate=rate, echelon_holding_costs=h, fixed_costs=k, method="heuristic")
    assert np.array_equal(errors[0], at_once.cost / at_once.lower_bound - 1)
    ratio = ours / timed(lambda: np.sqrt(k).sum())[1]
    yield "7.29M cases, two policies", "numpy.sqrt and a sum", f"{ratio:.1f}× its time", ratio <= 10


def growth():
    def system(stages, rate):
        return chain(rate, 50, [1 / stages] * stages, [1] * stages, np.geomspace(20, 400, stages))

    for what, pair in (
        ("N from 10 to 100", (system(10, 10), system(100, 10))),
        ("lead-time demand from 5,000 to 50,000", (system(5, 1000), system(5, 10_000))),
    ):
        (small, a), (large, b) = (timed(partial(solve, x, "refined")) for x in pair)
        (_, c), (exact, d) = (
            timed(partial(evaluate, x, s.policy), 9) for x, s in zip(pair, (small, large), strict=True)
        )
        assert math.isclose(exact.cost, large.cost, rel_tol=1e-9)
        yield f"refined, {what}", "its own time", f"exponent {math.log10(b / a):.1f}; {b:.2f} s at the top", None
        yield f"One evaluation, {what}", "its own time", f"exponent {math.log10(d / c):.1f}", d / c < 10**1.25


if __name__ == "__main__":
    benchmarks = (
        against_stockpyl,
        against_numpy,
        growth,
        against_exhaustive_search,
        cold_starts.workflow,
        cold_starts.editing,
        proofs,
        volumes.long_chains,
        networks.solving,
        sales.planning,
        sales.backtesting,
        volumes.more_orders,
        networks.more_retailers,
        networks.rules,
        networks.timing,
        networks.late_components,
    )
    by_name = {benchmark.__name__: benchmark for benchmark in (*benchmarks, against_the_release, whole_of_group1)}
    if unknown := set(sys.argv[2:]) - set(by_name):
        sys.exit(f"there is no benchmark {min(unknown)}; choose from {', '.join(by_name)}")
    chosen = [by_name[name] for name in sys.argv[2:]] or benchmarks
    rows = [row for benchmark in chosen for row in benchmark()]
    verdicts = {True: "met", False: "MISSED", None: ""}
    print(Table(["Work", "Against", "Result", "Target"], [[*x, verdicts[met]] for *x, met in rows], "", 4).text())
    sys.exit(any(row[-1] is not None and not row[-1] for row in rows))
