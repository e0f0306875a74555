"""The numbers behind Figures 1–4, which all show one three-stage chain."""

import numpy as np

from ...model.chain import Chain
from ...model.demand import Poisson
from .curves import Curves, window_means

# From the caption of Figure 1.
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
    curves = Curves(CHAIN, [Q2, Q2])
    y = np.arange(-12, 21)  # wide enough to show the waves on both sides
    return {
        "y": y,
        "G_23": curves.penalty(2, y),
        "chen_G_23": curves.penalty(2, y, chen=True),
        "G_3": curves.cost(3, y),
        "chen_G_3": curves.cost(3, y, chen=True),
    }


def costs_by_multiple(largest: int = 8) -> Columns:
    """Figures 2 and 4: stage 3's costs at q_3 = n q_2 for n up to `largest`, true and from the lower bound."""
    curves = Curves(CHAIN, [Q2, Q2])
    n = np.arange(1, largest + 1)
    quantities = n * Q2
    y = curves.span(3, largest * Q2)
    ordering = CHAIN.fixed_costs[2] * CHAIN.demand.units_per_time / quantities
    inventory = _least_window_means(curves.cost(3, y), quantities)
    lower_inventory = _least_window_means(curves.lower_cost(3, y), quantities)
    return {
        "n": n,
        "ordering": ordering,
        "I_3": inventory,
        "lower_I_3": lower_inventory,
        "C_3": ordering + inventory,
        "lower_C_3": ordering + lower_inventory,
    }


def _least_window_means(costs: np.ndarray, quantities: np.ndarray) -> np.ndarray:
    """I(r(q), q) of (6) and (7) for each quantity, from the values of G at consecutive y."""
    return np.array([window_means(costs, q).min() for q in quantities.tolist()])


def lower_bounds(first: int = -20, last: int = 20) -> Columns:
    """Figure 3: G_3 and its lower bound from y = `first` to `last`, and their window averages for n = 2 and 3."""
    curves = Curves(CHAIN, [Q2, Q2])
    y = np.arange(first, last + 3 * Q2 + 1)  # the widest window reaches 3 q_2 beyond the last y
    columns = {"y": y, "G_3": curves.cost(3, y), "lower_G_3": curves.lower_cost(3, y)}
    for prefix in ("", "lower_"):
        costs_above = columns[f"{prefix}G_3"][1:]  # I(y, q) averages G from y + 1 on
        for n in (2, 3):
            columns[f"{prefix}I_3_n{n}"] = window_means(costs_above, n * Q2)
    points = last - first + 1
    return {name: values[:points] for name, values in columns.items()}


FIGURE_DATA = {
    "figure1": penalties,
    "figure2": costs_by_multiple,
    "figure3": lower_bounds,
    "figure4": costs_by_multiple,
}
