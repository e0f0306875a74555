"""The numbers behind Figures 1–4, which all show one three-stage chain."""

import numpy as np

from ..model.chain import Chain
from ..model.demand import Poisson
from .curves import Curves, window_means

CHAIN = Chain(
    demand=Poisson(1),
    backorder_cost=10,
    echelon_holding_costs=[1, 1, 1],
    lead_times=[1, 1, 1],
    fixed_costs=[10, 10, 100],
)
Q2 = 6  # and q_1

Columns = dict[str, np.ndarray]


def penalties() -> Columns:
    """Figure 1: the paper's induced penalty and cost function, and Chen's."""
    curves, y = Curves(CHAIN, [Q2, Q2]), np.arange(-12, 21)
    return {
        "y": y,
        "G_23": curves.penalty(2, y),
        "chen_G_23": curves.penalty(2, y, chen=True),
        "G_3": curves.cost(3, y),
        "chen_G_3": curves.cost(3, y, chen=True),
    }


def costs_by_multiple(largest: int = 8) -> Columns:
    """Figures 2 and 4: stage 3's costs at q_3 = n q_2, true and from the lower bound."""
    curves, n = Curves(CHAIN, [Q2, Q2]), np.arange(1, largest + 1)
    y = curves.span(3, largest * Q2)
    ordering = CHAIN.fixed_costs[2] * CHAIN.demand.units_per_time / (n * Q2)
    true, lower = (
        np.array([window_means(values, q).min() for q in (n * Q2).tolist()])
        for values in (curves.cost(3, y), curves.lower_cost(3, y))
    )
    totals = {"C_3": ordering + true, "lower_C_3": ordering + lower}
    return {"n": n, "ordering": ordering, "I_3": true, "lower_I_3": lower, **totals}


def lower_bounds(first: int = -20, last: int = 20) -> Columns:
    """Figure 3: G_3 and its lower bound, and their window averages for n = 2 and 3."""
    curves, y = Curves(CHAIN, [Q2, Q2]), np.arange(first, last + 3 * Q2 + 1)
    columns = {"y": y, "G_3": curves.cost(3, y), "lower_G_3": curves.lower_cost(3, y)}
    for prefix in ("", "lower_"):
        for n in (2, 3):
            columns[f"{prefix}I_3_n{n}"] = window_means(columns[f"{prefix}G_3"][1:], n * Q2)
    return {name: values[: last - first + 1] for name, values in columns.items()}


FIGURE_DATA = {
    "figure1": penalties,
    "figure2": costs_by_multiple,
    "figure3": lower_bounds,
    "figure4": costs_by_multiple,
}
