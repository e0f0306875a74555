"""Coarse lattices, the convexity in the scale and the merged bound, against exact costs and the exact search."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from internals import prepare
from pipeline import ROOT
from reference import chain, exhaustive_costs, random_assembly, random_chain

from serial_inventory import Chain, CompoundPoisson, InputError, NegativeBinomial, evaluate, solve
from serial_inventory.files.chain_file import ChainFile
from serial_inventory.model.problem.kinds import ChainProblem
from serial_inventory.solvers import effort
from serial_inventory.solvers.serial import optimal, refined
from serial_inventory.solvers.serial.lattice import Lattices
from serial_inventory.solvers.serial.merged_bound import merged_bound
from serial_inventory.solvers.serial.scaling import Scaling

DATA = ROOT / "tests/data"
REAL = {entry.name: entry.network for entry in ChainFile(str(DATA / "real_sizes.csv"))}
RELEASED = pd.read_csv(DATA / "real_sizes_costs.csv", index_col=0)


def busy(seed, system=None):
    """A random chain at a volume for which the exact search is still quick; some have rare, huge orders."""
    rng, system = np.random.default_rng(seed), system or random_chain(seed)
    demands = [
        CompoundPoisson(rng.uniform(20, 400), 1.0),
        CompoundPoisson(rng.uniform(0.2, 20), rng.uniform(2, 30)),
        CompoundPoisson(rng.uniform(0.2, 9), sizes={1: 0.6, 37: 0.3, 150: 0.1}),
        CompoundPoisson(rng.uniform(5, 50), sizes={3: 0.5, 12: 0.5}),
    ]
    return replace(system, demand=demands[seed % 4], fixed_costs=np.multiply(system.fixed_costs, rng.uniform(1, 30)))


@pytest.mark.parametrize("seed", range(60))
def test_a_lattice_bounds_the_cost_from_both_sides(seed):
    rng, prepared = np.random.default_rng(seed), prepare(busy(seed))
    lattices = Lattices(prepared, [50] + [1] * (prepared.problem.stages - 1))
    for _ in range(8):
        scale, *pattern = rng.integers(20, 400), *rng.integers(1, 4, prepared.problem.stages - 1 - lattices.scale_stage)
        exact, points = prepared.cost(lattices.ratios(scale, pattern)), int(scale ** rng.uniform(0, 0.95))
        assert lattices.bound(scale, pattern, points) <= exact * (1 + 1e-12)
        assert lattices.bound(scale, pattern, points, above=True) >= exact * (1 - 1e-12)


def test_its_error_is_of_second_order():
    lattices = Lattices(prepare(REAL["c6"]), [5657, 1])
    errors = [lattices.bound(5657, [1], 5657) - lattices.bound(5657, [1], points) for points in (50, 500)]
    assert 50 < errors[0] / errors[1] < 200


@pytest.mark.parametrize("seed", range(20))
def test_a_ratio_times_the_cost_is_convex_in_that_ratio(seed):
    prepared, n = prepare(random_chain(seed, 3)), np.arange(1, 25)
    for j in range(3):
        costs = [prepared.cost([*[3, 2, 2][:j], x, *[3, 2, 2][j + 1 :]]) for x in n]
        assert np.diff(n * costs, 2).min() > -1e-9


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.sampled(every=7)
def test_brackets_hold_the_best_cost_at_any_scale(seed):
    prepared = prepare(replace(busy(seed, random_chain(seed, 2, zeros=False)), fixed_costs=[900, 3000]))
    least = min(prepared.cost([scale, 2]) for scale in range(1, 2500))
    brackets = list(Scaling(Lattices(prepared, [100, 2]), [2]).brackets(7 + 90 * seed))
    assert all(bracket.lower_bound <= least * (1 + 1e-12) <= bracket.upper_bound * (1 + 2e-12) for bracket in brackets)
    assert brackets[-1].lower_bound == pytest.approx(least, rel=1e-12)


@pytest.mark.parametrize("seed", range(100))
@pytest.mark.sampled(every=7)
def test_the_coarse_search_equals_the_exact_one(seed, monkeypatch):
    system = busy(seed, random_assembly(seed, 4) if seed % 5 == 4 else None)
    if not any(system.fixed_costs):
        system = replace(system, fixed_costs=[9] * system.stages)

    def solve_on(lattices, *method, **limits):
        for module in (optimal, refined):
            monkeypatch.setattr(module, "has_large_volumes", lambda _: lattices)
        return solve(system, *method, **limits)

    exact, coarse, near = solve_on(False), solve_on(True), solve_on(True, gap=1e-3)
    assert coarse.proved
    assert coarse.cost == pytest.approx(exact.cost, rel=1e-10)
    assert near.lower_bound <= exact.cost * (1 + 1e-10) <= near.cost * (1 + 2e-10)
    assert near.gap <= 1e-3
    assert not near.stopped
    assert exact.cost * (1 - 1e-10) <= solve_on(True, "refined").cost <= solve(system, "heuristic1").cost * (1 + 1e-10)
    cut = solve_on(True, max_nodes=1 + seed)
    assert cut.lower_bound <= exact.cost * (1 + 1e-10)
    assert cut.nodes <= 1 + seed


@pytest.mark.parametrize("seed", range(40))
def test_the_merged_bound_lies_just_below_the_optimum(seed):
    system = random_chain(seed, 2 + seed % 7)
    best = min(exhaustive_costs(system, 150).values()) if system.stages == 2 else solve(system).cost
    assert best * 0.98 <= merged_bound(prepare(system), 1.05 * best) <= best * (1 + 1e-10)


@pytest.mark.parametrize("name", REAL)
@pytest.mark.sampled(every=3)
def test_real_sizes(name):
    best, quick = solve(REAL[name]), solve(REAL[name], "refined")
    assert best.proved
    assert evaluate(REAL[name], best.policy).cost == pytest.approx(best.cost, rel=1e-10)
    if name in RELEASED.index:
        assert best.cost == pytest.approx(RELEASED.optimal[name], rel=1e-10)
        assert quick.cost <= RELEASED.refined[name] * (1 + 1e-10)


def test_a_stage_that_adds_little_value_does_not_spoil_the_fft(monkeypatch):
    policy = solve(REAL["c1"], gap=0.01).policy
    by_fft = evaluate(REAL["c1"], policy).cost
    monkeypatch.setattr(ChainProblem, "allows_fft", False)
    assert by_fft == pytest.approx(evaluate(REAL["c1"], policy).cost, rel=1e-10)


def test_lumpy_volume():
    (entry,) = ChainFile(str(DATA / "lumpy_volume.csv"))
    best = solve(entry.network)
    assert (best.proved, best.cost) == (True, pytest.approx(25634.5445995, rel=1e-10))


def test_a_search_goes_on_although_its_first_array_takes_longer_than_a_pause():
    lumpy = NegativeBinomial(5, 5e5)
    network = Chain(demand=lumpy, backorder_cost=20, echelon_holding_costs=[1], lead_times=[1], fixed_costs=[30])
    assert solve(network).proved


def test_a_gap_on_256_stages():
    found = solve(chain(1, 320, [1] * 256, [1] * 256, [100] * 256), gap=1e-3)
    assert not found.stopped
    assert found.gap <= 1e-3
    assert found.cost == pytest.approx(37433.3633204, rel=1e-9)


@pytest.mark.parametrize("method", ["optimal", "refined"])
def test_the_automatic_budget_stops_either_method_at_the_same_point_each_time(method, monkeypatch):
    monkeypatch.setattr(effort, "AUTOMATIC_LIMIT", 4e5)
    cut = solve(REAL["c22"], method, max_nodes="auto")
    assert (cut.stopped, cut.proved) == (True, False)
    assert cut == solve(REAL["c22"], method, max_nodes="auto")
    assert cut.lower_bound < RELEASED.optimal["c22"] <= cut.cost * (1 + 1e-10)


def test_a_time_limit_leaves_an_exact_cost_and_a_bound():
    cut = solve(REAL["c22"], time_limit=1e-6)
    assert cut.stopped
    assert 0.9 * cut.cost < cut.lower_bound < RELEASED.optimal["c22"]
    assert evaluate(REAL["c22"], cut.policy).cost == pytest.approx(cut.cost, rel=1e-10)


@pytest.mark.parametrize("limits", [{"gap": 1}, {"gap": -0.1}, {"gap": math.nan}, {"time_limit": 0}, {"gap": "1%"}])
def test_bad_limits(limits):
    with pytest.raises(InputError, match=r"gap|time limit"):
        solve(REAL["c29"], **limits)
