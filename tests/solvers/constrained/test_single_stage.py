"""One stage under a target, against every policy in a box."""

from dataclasses import replace

import numpy as np
import pytest

from serial_inventory import Chain, CompoundPoisson, Normal, Poisson, Policy, evaluate, solve

DEMANDS = [
    Poisson(3),
    CompoundPoisson(1, 3),
    CompoundPoisson(1, sizes={1: 0.8, 7: 0.2}),
    CompoundPoisson(1, sizes={2: 0.5, 4: 0.5}),
    Normal(4, 1),
]


def drawn(seed):
    random = np.random.default_rng(seed)
    objectives = [
        {"target_fill_rate": random.choice([0.5, 0.9, 0.99])},
        {"target_no_stockout": random.choice([0.8, 0.95])},
        {"target_fill_rate": 0.97, "target_no_stockout": 0.9, "backorder_cost": 4},
    ]
    rules = [{}, {"quantity_multiples": [6]}, {"min_quantities": [17], "max_quantities": [24]}]
    return Chain(
        demand=DEMANDS[seed % len(DEMANDS)],
        echelon_holding_costs=[1],
        lead_times=[random.choice([0, 0.5, 2])],
        fixed_costs=[random.choice([0, 3, 20])],
        **random.choice(objectives),
        **random.choice(rules),
    )


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.sampled(every=4)
def test_no_policy_is_cheaper(seed):
    chain = drawn(seed)
    found = solve(chain)
    factor = chain.demand.common_factor
    costs = []
    for q in filter(lambda q: chain.allows([q]), range(factor, 60, factor)):
        for r in range(-q, 50):
            measures = evaluate(chain, Policy(reorder_points=[r], order_quantities=[q]))
            if measures.fill_rate >= (chain.target_fill_rate or 0) and measures.no_stockout >= (
                chain.target_no_stockout or 0
            ):
                costs.append(measures.cost)
    assert found.lower_bound <= min(costs) + 1e-9
    assert found.cost == pytest.approx(min(costs), abs=1e-9)
    assert found.proved or chain.lead_times[0] == 0  # where a target can be met with nothing to spare


@pytest.mark.parametrize("demand", [Poisson(5_000), CompoundPoisson(3, 400), Normal(5_000, 60)])
def test_large_volumes_are_proved_under_either_control(demand):
    chain = Chain(
        demand=demand, target_fill_rate=0.98, echelon_holding_costs=[0.001], lead_times=[30], fixed_costs=[200]
    )
    found = solve(chain)
    (q,) = found.policy.order_quantities
    assert found.proved
    assert found.cost == solve(replace(chain, control="local")).cost
    for other in (q // 2, q - 1, q + 1, 2 * q):  # a heuristic finds its reorder point by other code
        assert found.cost <= solve(replace(chain, min_quantities=[other], max_quantities=[other]), "eoq").cost
