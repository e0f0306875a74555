"""The cases on which changes to the searches are judged."""

import pytest

from benchmarks.searches.fixed_set import best_known, cases, policy_of
from serial_inventory import evaluate

KNOWN = best_known()
CASES = cases()


def test_every_case_has_a_best_known_plan():
    assert list(CASES) == list(KNOWN.index)
    assert len(CASES) >= 150


@pytest.mark.sampled(every=12)
@pytest.mark.parametrize("name", KNOWN.index)
def test_a_best_known_plan_is_allowed_and_has_its_cost(name):
    network, policy = CASES[name], policy_of(KNOWN.loc[name])
    performance = evaluate(network, policy)
    assert performance.cost == pytest.approx(KNOWN.best_cost[name], rel=1e-3 if performance.warnings else 1e-7)
    assert network.allows(policy.order_quantities)
    assert not network.missed_targets(performance)
