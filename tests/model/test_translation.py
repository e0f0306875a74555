"""A network goes to rows and back, and to the solvers and back, without losing anything."""

import re
from dataclasses import replace

import pytest
from pipeline import ROOT
from reference import random_assembly, random_chain, random_network

from serial_inventory import Assembly, CompoundPoisson, Policy, evaluate, solve
from serial_inventory.model.fields import FIELDS
from serial_inventory.model.network import SHARED_FIELDS
from serial_inventory.model.problem.translation import translate
from serial_inventory.model.rows.build import build_network, stages_of

PAIRS = CompoundPoisson(1, sizes={2: 0.5, 6: 0.5})


@pytest.mark.parametrize("name", SHARED_FIELDS)
@pytest.mark.parametrize("network", [random_chain(1, 3), random_assembly(1, 3), random_network(1, 2)], ids=type)
def test_every_shared_field_survives_the_trip_through_rows(network, name):
    network = replace(network, **{"lead_times": [4] * 3, FIELDS[name].plural: [12] * 3})
    stages = stages_of(network)
    assert [getattr(stage, name) for stage in stages] == [12] * 3
    assert stages_of(build_network(stages)) == stages


def test_the_problem_has_one_unit_and_the_solvers_order():
    tree = Assembly(
        demand=PAIRS,
        backorder_cost=10,
        feeds=[3, 3, None],
        quantities_per=[4, 1, 1],
        echelon_holding_costs=[0.1, 0.5, 1],
        lead_times=[5, 2, 1],
        fixed_costs=[30, 20, 10],
        min_quantities=[80, None, None],
    )
    translation = translate(tree)
    problem = translation.problem
    assert (problem.demand.sizes, problem.customers.backorder_cost) == (((1, 0.5), (3, 0.5)), 20)
    assert (problem.holding_costs, problem.fixed_costs) == ([2, 1, 0.8], [10, 20, 30])
    assert [demand.mean for demand in problem.lead_time_demands] == [2, 4, 6]
    assert problem.lot_rules.minima == (1, 1, 10)

    policy = Policy(reorder_points=[96, 14, 4], order_quantities=[96, 12, 6])
    assert translation.problem_policy(policy) == ([2, 7, 12], [3, 6, 12])
    assert translation.user_policy(translation.problem_policy(policy)) == policy


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("control", ["echelon", "local"])
def test_smaller_units_scale_the_plan_and_leave_the_cost(seed, control):
    whole = replace(random_assembly(seed, 4), control=control, feeds=[None, 1, 1, 2], demand=PAIRS)
    units = [1, 2, 5, 6]
    holding_costs = [h / n for h, n in zip(whole.echelon_holding_costs, units, strict=True)]
    parts = replace(whole, quantities_per=[1, 2, 5, 3], echelon_holding_costs=holding_costs)
    first, second = solve(whole, "eoq"), solve(parts, "eoq")
    assert second.cost == pytest.approx(first.cost, rel=1e-12)
    assert [q * n for q, n in zip(first.policy.order_quantities, units, strict=True)] == [
        *second.policy.order_quantities
    ]
    on_hand = [x * n for x, n in zip(evaluate(whole, first.policy).on_hand, units, strict=True)]
    assert evaluate(parts, second.policy).on_hand == pytest.approx(on_hand)


def test_the_solvers_of_chains_and_trees_read_no_lead_time():
    solvers = ROOT / "src/serial_inventory/solvers"
    sources = [*solvers.glob("serial/*.py"), *solvers.glob("constrained/*.py")]
    assert sources
    assert [path.name for path in sources if re.search(r"\.(time|\w*lead_times)\b", path.read_text())] == []
