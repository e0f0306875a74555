"""The numbers that §3.2 and §3.3 quote about their two examples."""

import numpy as np

from ...model.chain import Chain
from ...model.demand import Poisson
from . import worked_example
from .curves import Curves, slope_of_proposition6, slope_of_proposition7
from .evidence import BestMultiple, ClusterSlopes, Limits, Slopes, WorkedExample

_ROUNDING = 1e-9  # one curve lies above another only if it does so by more than this
_FAR_OUT = 100  # at y = ±100 the example's window averages have become straight lines
# The rise in inventory cost with n wobbles, since units are whole. Its limit is taken as its mean over this range.
_LIMIT_FROM_N = 101
_LIMIT_TO_N = 200


def measure_worked_example() -> WorkedExample:
    """Recompute what §3.2 says about Figures 2 to 4."""
    q = worked_example.Q2
    figure3 = worked_example.lower_bounds()
    true_cost = figure3["G_3"]
    lower_bound = figure3["lower_G_3"]
    chens_cost = Curves(worked_example.CHAIN, [q, q]).cost(3, figure3["y"], chen=True)

    far = worked_example.lower_bounds(first=-_FAR_OUT, last=_FAR_OUT)

    figure4 = worked_example.costs_by_multiple(largest=_LIMIT_TO_N)
    multiples = figure4["n"].tolist()
    inventory_cost = dict(zip(multiples, figure4["I_3"], strict=True))
    lower_inventory_cost = dict(zip(multiples, figure4["lower_I_3"], strict=True))
    lower_rise = lower_inventory_cost[_LIMIT_TO_N] - lower_inventory_cost[_LIMIT_FROM_N]

    return WorkedExample(
        points=len(figure3["y"]),
        above_as_printed=_count_above(lower_bound + _excess_of_printed_constant(), true_cost),
        above_as_corrected=_count_above(lower_bound, true_cost),
        above_chen=_count_above(lower_bound, chens_cost),
        best_n=BestMultiple(
            by_true_cost=multiples[figure4["C_3"].argmin()],
            by_lower_bound=multiples[figure4["lower_C_3"].argmin()],
        ),
        q=q,
        increment=inventory_cost[6] - inventory_cost[5],
        limit=lower_rise / (_LIMIT_TO_N - _LIMIT_FROM_N),
        slopes=_ends(np.diff(far["I_3_n3"])),
        gaps=_ends(far["I_3_n3"] - far["I_3_n2"]),
        lower_slopes=_ends(np.diff(far["lower_I_3_n3"])),
        lower_gaps=_ends(far["lower_I_3_n3"] - far["lower_I_3_n2"]),
    )


def _excess_of_printed_constant() -> float:
    """By how much the constant in G̃^ℓ_3 as printed, Σ h_i E[D̃_2], exceeds the correct Σ h_i E[D̃_{i−1}].

    Both sums are over i = 2 and 3. The terms for i = 3 are equal, which leaves h_2 E[D̃_2 − D̃_1] = h_2 λμ L_2.
    """
    chain = worked_example.CHAIN
    h_2 = chain.echelon_holding_costs[1]
    lead_time_2 = chain.lead_times[1]
    return h_2 * chain.demand.units_per_time * lead_time_2


def _count_above(curve: np.ndarray, other: np.ndarray) -> int:
    """At how many points the first curve lies above the other."""
    return int(np.count_nonzero(curve > other + _ROUNDING))


def _ends(values: np.ndarray) -> Limits:
    """The last and the first of a function's values at rising y, which stand for its limits."""
    return Limits(right=values[-1], left=values[0])


def measure_slopes() -> Slopes:
    """Recompute §3.3's example: four stages with h = 0.25 and b = 9, the first three in a cluster."""
    chain = Chain(
        backorder_cost=9,
        echelon_holding_costs=[0.25] * 4,
        # The paper gives none of the rest, on which the slopes do not depend.
        demand=Poisson(1),
        lead_times=[1.0] * 4,
        fixed_costs=[1.0] * 4,
    )
    cluster = range(3)
    correct = ClusterSlopes(
        proposition6=slope_of_proposition6(chain, cluster),
        proposition7=slope_of_proposition7(chain, cluster),
    )
    # Proposition 7 again, were all its terms to use the local cost of the stage above the cluster.
    holding = sum(chain.echelon_holding_costs[index] for index in cluster)
    shortage = len(cluster) * (chain.backorder_cost + chain.local_holding_costs[cluster.stop])
    return Slopes(correct=correct, last_term=holding / (1 + holding / shortage) / 2)
