"""The plain bound holds for every policy, and not only for (r, nq) ones. Here a dynamic program finds the best of all.

Stage 2 has no lead time, so the state is the two echelon positions. Demand is memoryless, so it is enough to decide
just after each customer. A shipment of any size pays its fixed cost once.
"""

import itertools

import numpy as np
import pytest
from scipy.stats import poisson

from serial_inventory import Chain, Poisson, lower_bound, solve

POSITIONS = np.arange(-15, 35)


def best_of_all(rate, b, h, lead_time, k):
    """The least long-run cost, by relative value iteration. Rows are stage 1's position, and columns stage 2's."""
    balances = POSITIONS[:, None] - np.arange(60)
    first = (h[0] * balances + (b + sum(h)) * np.maximum(-balances, 0)) @ poisson.pmf(np.arange(60), rate * lead_time)
    is_possible = POSITIONS[:, None] <= POSITIONS
    until_next = np.where(is_possible, (first[:, None] + h[1] * POSITIONS) / rate, np.inf)
    lower = np.maximum(np.arange(len(POSITIONS)) - 1, 0)
    values = np.zeros(is_possible.shape)
    for _ in range(20_000):
        best = until_next + values[np.ix_(lower, lower)]
        best[0] = np.inf  # so that the lowest position, where the table ends, must be left
        best = np.minimum(best, k[0] + np.minimum.accumulate(best[::-1])[::-1])  # ship to stage 1, or not
        best = np.minimum(best, k[1] + np.minimum.accumulate(best[:, ::-1], axis=1)[:, ::-1])  # before that, buy or not
        gains = (best - values)[is_possible]
        if np.ptp(gains) < 1e-9:
            return rate * gains.mean()
        values = np.where(is_possible, (values + best) / 2, 0)  # half a step, as the cycles of ordering are periodic
        values -= values[0, 0]
    raise AssertionError("no convergence")


@pytest.mark.parametrize(
    ("b", "h", "k"), list(itertools.product([2, 10], [(1, 1), (0.3, 1), (2, 0.5)], [(10, 10), (2, 20), (10, 1)]))
)
@pytest.mark.sampled(every=5)
def test_the_best_of_all_policies_lies_between_the_plain_bound_and_our_optimum(b, h, k):
    chain = Chain(demand=Poisson(1), backorder_cost=b, echelon_holding_costs=h, lead_times=[1, 0], fixed_costs=k)
    assert lower_bound(chain) - 1e-7 <= best_of_all(1, b, h, 1, k) <= solve(chain).cost + 1e-7
