"""The cases on which changes to the searches are judged."""

import pytest

from benchmarks.searches.fixed_set import best_known, cases, policy_of
from serial_inventory import evaluate, solve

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


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("seed4129-case67", id="stock moves a whole batch upstream"),
        pytest.param("seed4224-case52", id="stock moves upstream under reviews"),
        pytest.param("seed4224-case95", id="the scale leaps over a ridge"),
        pytest.param("seed4129-case420", id="a warehouse orders less than its retailers", marks=pytest.mark.slow),
    ],
)
def test_plans_that_failed_the_audit_are_about_as_cheap_as_the_best_known(name):
    assert solve(CASES[name], max_nodes="auto").cost <= 1.002 * KNOWN.best_cost[name]
