"""Distribution networks, and chains under a service target, local control, reviews or random lead times.

As a script, this reads a number of retailers, solves such a network, and prints its seconds and peak memory.
"""

import dataclasses
import math
import resource
import statistics
import timeit
from functools import partial
from pathlib import Path

import numpy as np
from empty_run import empty_run_seconds
from volumes import output_of

from serial_inventory import Assembly, Distribution, Normal, Poisson, Policy, evaluate, read_chains, solve

ROOT = Path(__file__).parents[1]


def seconds(call, repeat=1):
    return min(timeit.repeat(call, number=1, repeat=repeat))


def unlike_retailers(count):
    """Each sells 1 to 20 units in its lead time."""
    rng = np.random.default_rng(count)
    lead_times = rng.uniform(0.5, 2, count)
    return Distribution(
        supplied_by=[None] + [1] * count,
        demands=[None, *map(Poisson, rng.uniform(1, 20, count) / lead_times)],
        backorder_costs=[None, *rng.uniform(10, 50, count)],
        local_holding_costs=[0.5, *rng.uniform(1, 2, count)],
        lead_times=[2, *lead_times],
        fixed_costs=[200, *rng.uniform(2, 20, count)],
    )


def without_safety_stock(network):
    """A policy whose reorder points are the mean demands in the lead times."""
    rates = [demand.units_per_time for demand in network.demands[1:]]
    points = [round(rate * time) for rate, time in zip([sum(rates), *rates], network.lead_times, strict=True)]
    quantities = [round(90 * math.sqrt(len(rates))), *(8 + j % 9 for j in range(len(rates)))]
    return Policy(reorder_points=points, order_quantities=quantities)


def more_retailers():
    times = []
    for count in (10, 1000):
        network = unlike_retailers(count)
        policy = without_safety_stock(network)
        assert not evaluate(network, policy).warnings
        times.append(seconds(partial(evaluate, network, policy), repeat=3))
    exponent = math.log10(times[1] / times[0]) / 2
    result = f"exponent {exponent:.2f}; {times[1]:.1f} s at the top"
    yield "One evaluation, 10 to 1,000 retailers", "its own time", result, exponent <= 1.25


def solving():
    empty_run = empty_run_seconds()
    for count, most in ((100, 3.6), (1000, 27)):
        time, memory = map(float, output_of(__file__, input=str(count).encode()).split())
        result = f"{time / empty_run:.1f}× its time; {memory:.0f} MB"
        is_met = time <= most * empty_run and memory < 600
        yield f"Solving {count:,} retailers", f"an empty run, {empty_run:.1f} s", result, is_met


def rules():
    """One run of each slow solve is enough, since the median is not moved by the first, which loads compiled code."""
    chains = read_chains(ROOT / "tests/data/real_sizes.csv").values()
    plain = [seconds(partial(solve, chain, gap=1e-4), repeat=2) for chain in chains]
    for work, change in (
        ("a fill rate of 98%", {"target_fill_rate": 0.98, "backorder_cost": None}),
        ("local control", {"control": "local"}),
    ):
        times = [seconds(partial(solve, dataclasses.replace(chain, **change), gap=1e-4)) for chain in chains]
        ratio = statistics.median(np.divide(times, plain))
        yield f"Real sizes, {work}", "the plain solve, gap 0.01%", f"median {ratio:.1f}× its time", ratio <= 5


def with_timing(network):
    """The stages with customers have a review in each unit of time, and the others in every seventh.

    Each lead time deviates by a quarter of its mean; but not those of components, which `late_components` measures.
    """
    periods = [1 if stage in network.customers else 7 for stage in range(network.stages)]
    sds = [time / 4 * (j in network.customers or not network.has_branches) for j, time in enumerate(network.lead_times)]
    return dataclasses.replace(network, review_periods=periods, lead_time_sds=sds)


def as_assemblies(chains):
    """Those of three stages or more, in which the second and the third go into the first."""
    names = "demand", "backorder_cost", "echelon_holding_costs", "lead_times", "fixed_costs"
    return [
        Assembly(**{name: getattr(chain, name) for name in names}, feeds=[None, 1, *range(1, chain.stages - 1)])
        for chain in chains
        if chain.stages > 2
    ]


def late_components():
    """Every lead time deviates by a quarter of its mean. Each solve draws its own sample."""
    trees = as_assemblies(list(read_chains(ROOT / "tests/data/real_sizes.csv").values())[:10])
    trees += [dataclasses.replace(tree, target_fill_rate=0.95, backorder_cost=None) for tree in trees]
    late = [dataclasses.replace(tree, lead_time_sds=[time / 4 for time in tree.lead_times]) for tree in trees]
    for control in ("echelon", "local"):
        solve(late[-1], "eoq")  # load the compiled code
        without, with_lateness = (
            np.array([seconds(partial(solve, dataclasses.replace(tree, control=control))) for tree in group])
            for group in (trees, late)
        )
        ratios = with_lateness / without
        result = f"median {np.median(ratios):.1f}× its time; at worst {ratios.max():.1f}×"
        yield f"Late components, {control} control", f"on time, {without.sum():.1f} s", result, np.median(ratios) <= 10


def timing():
    """Each row compares the total times of some networks at real volumes, with and without both."""
    chains = list(read_chains(ROOT / "tests/data/real_sizes.csv").values())
    few = chains[:10]
    steady = [Normal(chain.demand.units_per_time, 0.3 * chain.demand.units_per_time) for chain in few]
    for work, plain in (
        ("Real sizes", chains),
        ("Normal demand", [dataclasses.replace(chain, demand=x) for chain, x in zip(few, steady, strict=True)]),
        ("A fill rate of 98%", [dataclasses.replace(x, target_fill_rate=0.98, backorder_cost=None) for x in few]),
        ("Assemblies", as_assemblies(few)),
        ("30 retailers", [unlike_retailers(30)]),
    ):
        solve(with_timing(plain[-1]), "eoq")  # load the compiled code
        without, timed = (
            np.array([seconds(partial(solve, network)) for network in group])
            for group in (plain, map(with_timing, plain))
        )
        ratio = timed.sum() / without.sum()
        result = f"{ratio:.1f}× its time; at worst {(timed / without).max():.1f}×"
        yield f"{work}, with reviews and lateness", f"without them, {without.sum():.1f} s", result, ratio <= 3


if __name__ == "__main__":
    solve(unlike_retailers(1), "heuristic1")  # load the compiled code
    time = seconds(partial(solve, unlike_retailers(int(input()))))
    print(time, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
