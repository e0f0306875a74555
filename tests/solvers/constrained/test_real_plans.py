"""Cases like those of planners: free orders, large volumes and lot rules. Optional work must never lose a policy."""

from dataclasses import replace

import pytest
from pinned import UNPROVED
from pipeline import ROOT

from serial_inventory import Assembly, InputError, Normal, Poisson, evaluate, read_chains, solve
from serial_inventory.catalogue.tasks import Solve
from serial_inventory.files.chain_file import ChainFile
from serial_inventory.solvers import job
from serial_inventory.solvers.best_first import RAN_OUT_OF_EFFORT
from serial_inventory.solvers.budget import Limits
from serial_inventory.solvers.constrained import search_pass
from serial_inventory.solvers.serial.heuristics import HEURISTICS

PLANS = ROOT / "tests/data/plans"


def network_in(name):
    (network,) = read_chains(PLANS / f"{name}.csv").values()
    return network


@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("free_orders_local", 3628.20),
        ("free_orders_echelon", 3385.18),
        ("heuristic_wins", 13770),
        ("far_apart_minima", 353.87),
        pytest.param("stock_in_the_other_item", 18981.66, marks=pytest.mark.slow),
        pytest.param("slow_six_stages", 3924.22, marks=pytest.mark.slow),
    ],
)
def test_no_heuristic_or_known_policy_is_cheaper(name, most):
    network = network_in(name)
    found = solve(network)
    assert found.cost <= min(most * (1 + UNPROVED), *(solve(network, method).cost for method in HEURISTICS))
    assert not found.warnings


@pytest.mark.slow
def test_a_fast_assembly_has_a_policy_under_either_control():
    network = network_in("fast_assembly")
    nested = solve(network)
    assert (nested.proved, nested.cost) == (True, pytest.approx(2056.6682, abs=1e-4))
    assert nested.local_cost < 1675

    tree = replace(network, control="local")
    local = solve(tree)
    assert evaluate(tree, local.policy).cost == pytest.approx(local.cost)
    assert local.cost < min(1675, solve(tree, "power-of-two").cost)


@pytest.mark.parametrize(
    ("error", "reason"), [(InputError("too large"), "too large"), (MemoryError(), "it needs too much memory")]
)
def test_a_failed_comparison_is_only_a_warning(monkeypatch, error, reason):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr(job, "changed", refuse)
    (entry,) = ChainFile(str(PLANS / "fast_assembly.csv"))
    result = Solve("optimal", Limits()).run(entry, None)
    assert result.solution.proved
    assert result.solution.local_cost is None
    assert result.warnings.count(f"the comparison with local control was left out: {reason}") == 1


@pytest.mark.parametrize("max_nodes", [1, 3])
def test_a_wide_assembly_starts_from_quantities_that_it_can_evaluate(max_nodes):
    # Their economic quantities come round together so seldom that the table would take terabytes.
    parts = range(2, 101)
    tree = Assembly(
        demand=Poisson(10),
        backorder_cost=60,
        feeds=[None, *(1 for _ in parts)],
        echelon_holding_costs=[1, *(0.01 * (1 + j % 3) for j in parts)],
        lead_times=[1, *(1 + 7 * j % 11 / 2 for j in parts)],
        fixed_costs=[10, *(5 + 7 * j % 40 for j in parts)],
        control="local",
    )
    solution = solve(tree, max_nodes=max_nodes)
    assert solution.cost == pytest.approx(evaluate(tree, solution.policy).cost)
    assert solution.gap < 0.25


def test_a_path_beyond_the_limits_is_left_out_of_the_bound():
    # The cheap item's path gets its whole fixed cost, but hardly any holding cost, so it implies a huge quantity.
    tree = Assembly(
        demand=Poisson(10),
        backorder_cost=20,
        echelon_holding_costs=[1, 1e-9, 1],
        lead_times=[1, 1, 2],
        fixed_costs=[5, 1000, 5],
        max_quantities=[None, 60, None],
        feeds=[None, 1, 1],
        control="local",
    )
    found = solve(tree, "eoq")
    assert 0 < found.lower_bound < found.cost
    (warning,) = found.warnings
    assert "the lower bound leaves out 1 of the paths" in warning


def test_a_search_that_runs_out_of_effort_says_so_and_a_time_limit_lets_it_go_on(monkeypatch):
    network = network_in("free_orders_echelon")
    monkeypatch.setattr(search_pass, "MOST_EFFORT", 1e4)
    assert solve(network).warnings == (RAN_OUT_OF_EFFORT.text,)
    assert not solve(network, time_limit=3600).warnings


def test_a_fill_rate_that_lumps_would_miss_is_not_claimed():
    network = network_in("normal_with_lumps")
    (warning,) = solve(network).warnings
    assert "would be about 84.6%, so the target is not assured" in warning  # the audit simulates 84.63% ± 0.04
    steadier = replace(network, demand=Normal(network.demand.mean, network.demand.sd / 4))
    assert not solve(steadier).warnings


def test_lead_times_that_tie_in_days_still_tie_in_years():
    def order(days_in_unit):
        times = [days / days_in_unit for days in (1, 2, 5, 7)]
        costs = {"echelon_holding_costs": [1] * 4, "fixed_costs": [1, 2, 3, 90], "backorder_cost": 9}
        tree = Assembly(demand=Poisson(1), lead_times=times, feeds=[None, 1, 2, 1], **costs)
        return tree.chain_order, tree.chain_lead_times[-1]

    assert {order(days) for days in (1, 7, 30, 365, 365 / 12, 365 / 4)} == {((0, 1, 2, 3), 0.0)}
