"""The pictures of a plan.

Each function takes a network and a policy, draws on the axes `ax` or on new ones, and returns the axes.
"""

from collections.abc import Sequence
from unicodedata import east_asian_width

import numpy as np
from matplotlib.axes import Axes

from .model.errors import InputError
from .model.network import Network, require_network
from .model.policy import Policy
from .model.problem.end_items import policy_in_end_items
from .model.words import stage_labels
from .report.canvas import BLUE, DARK, ORANGE, SERIES
from .simulation.trace import stock_over_time
from .solvers.api import evaluate
from .what_if import with_safety_stock, with_scaled_quantities

__all__ = ["cost_split", "network", "quantity_curve", "service_curve", "stock_trace"]

DRAWN_STAGES = 14
_TRACED_STAGES = 4
_LONGEST_NAME = 28  # in Latin letters
_LONGEST_IN_TWO_COLUMNS = 12  # of a legend


def network(system: Network, policy: Policy, ax: Axes | None = None, *, names: Sequence[str] | None = None) -> Axes:
    """The stages with their rules. Goods flow down the page. Beyond 14 stages, the rest are only counted."""
    ax, labels, lanes = _axes(ax), _labels(system, names), _lanes(system)
    policy_in_end_items(system, policy)  # refuses the policy of another network
    left_out = max(0, system.stages - DRAWN_STAGES)
    drawn = list(lanes)[left_out:] if system.warehouse is None else list(lanes)[:DRAWN_STAGES]
    places = {stage: (lanes[stage], row) for row, stage in enumerate(drawn)}
    for supplier, receiver in system.edges:
        if supplier in places and receiver in places:
            bend = "angle,angleA=90,angleB=0" if lanes[supplier] < lanes[receiver] else "angle,angleA=0,angleB=90"
            line = {"connectionstyle": "arc3" if lanes[supplier] == lanes[receiver] else bend}
            arrow = {"arrowstyle": "-|>", "color": "#777777", "shrinkA": 6, "shrinkB": 6, **line}
            ax.annotate("", places[receiver], places[supplier], arrowprops=arrow)
    for stage, place in places.items():
        ax.plot(*place, "o", color=BLUE, markersize=10)
        point = policy.reorder_points[stage]
        quantity = policy.order_quantities[stage]
        rule = f"orders up to {point + 1:,}" if quantity == 1 else f"orders {quantity:,} at {point:,} or below"
        for text, rise, weight in (labels[stage], 2, "bold"), (rule, -11, "normal"):
            ax.annotate(text, place, (11, rise), textcoords="offset points", weight=weight, parse_math=False)
    ax.set(xlim=(-0.5, 1.8 * max(x for x, _ in places.values()) + 7), ylim=(len(drawn) - 0.5, -0.5))
    ax.set_axis_off()
    if left_out:
        ax.set_title(f"{left_out:,} more stages are not drawn", loc="left", size="medium")
    return ax


def cost_split(system: Network, policy: Policy, ax: Axes | None = None) -> Axes:
    """The four parts of the cost."""
    ax, found = _axes(ax), evaluate(system, policy)
    parts = [found.ordering_cost, found.holding_cost, found.transit_cost, found.backorder_cost]
    bars = ax.barh(["Ordering", "Stock on hand", "Stock in transit", "Backorders"], parts, color=BLUE)
    ax.bar_label(bars, [f"{part / (found.cost or 1):.0%}" for part in parts], padding=3)
    ax.margins(x=0.16)
    ax.yaxis.set_inverted(True)
    ax.set_xlabel("Cost")
    return ax


def service_curve(system: Network, policy: Policy, ax: Axes | None = None) -> Axes:
    """Cost against fill rate, as safety stock is added or taken away where the customers are."""
    ax, plan = _axes(ax), evaluate(system, policy)
    policies = dict.fromkeys(with_safety_stock(system, policy, x / 4) for x in (-6, -4, -3, -2, -1, 0, 1, 2, 4, 6))
    found = [evaluate(system, x) for x in policies]
    ax.plot([100 * x.fill_rate for x in found], [x.cost for x in found], ".-", color=BLUE)
    return _with_plan(ax, 100 * plan.fill_rate, plan.cost, "Fill rate (%)")


def quantity_curve(system: Network, policy: Policy, ax: Axes | None = None) -> Axes:
    """Cost as all quantities grow or shrink together, each time with the best reorder points."""
    ax, cost = _axes(ax), evaluate(system, policy).cost
    others = [with_scaled_quantities(system, policy, factor) for factor in (0.5, 0.7, 0.85, 1, 1.2, 1.5, 2)]
    if len(set(others)) == 1:
        raise InputError("the lot rules make every stage order up to a level, so there are no quantities to change")
    sizes = np.array([np.mean(np.divide(x.order_quantities, policy.order_quantities)) for x in others])
    costs = np.array([evaluate(system, x).cost for x in others])
    ax.update_datalim([(100, 0.99 * cost), (100, 1.01 * cost)])  # so that a trifling difference looks like one
    ax.plot(100 * sizes, costs, ".-", color=BLUE)
    if barred := [i for i, x in enumerate(others) if not system.allows(x.order_quantities)]:
        ax.plot(100 * sizes[barred], costs[barred], "x", color=DARK, markersize=6, label="Breaks a lot rule")
    return _with_plan(ax, 100, cost, "Order quantities (% of the plan's)")


def stock_trace(
    system: Network, policy: Policy, ax: Axes | None = None, *, names: Sequence[str] | None = None, seed: int = 0
) -> Axes:
    """The simulated stock of the first four stages over a few order cycles. Below zero, customers are waiting."""
    ax, labels = _axes(ax), _labels(system, names)[:_TRACED_STAGES]
    times, stock = stock_over_time(system, policy, seed)
    ax.set_prop_cycle(SERIES)
    lines = ax.plot(times, stock[:, : len(labels)], marker="", linewidth=1.1)
    ax.axhline(0, color="#777777", linewidth=0.5)
    ax.set(xlabel="Time", ylabel="Stock", xlim=(0, times[-1]))
    title = f"The first {len(labels)} of {system.stages:,} stages" if system.stages > len(labels) else None
    columns = 2 if max(map(_width, labels)) <= _LONGEST_IN_TWO_COLUMNS else 1
    legend = ax.legend(lines, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False)
    legend.set(title=title, alignment="left")
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(layout="constrained")[1]
    return ax


def _with_plan(ax: Axes, x: float, cost: float, label: str) -> Axes:
    ax.plot(x, cost, "o", color=ORANGE, markersize=8, label="The plan")
    ax.set(xlabel=label, ylabel="Cost")
    ax.ticklabel_format(useOffset=False)
    ax.legend(frameon=False, handlelength=1)
    return ax


def _labels(system: Network, names: Sequence[str] | None) -> list[str]:
    stages = require_network(system).stages
    if names is None:
        names = stage_labels(system.names or [""] * stages)
    labels = [" ".join(str(x).split()) for x in names]
    if len(labels) != stages:
        raise InputError(f"there are {len(labels)} names for {stages} stages")
    return list(map(_shortened, labels))


def _shortened(name: str) -> str:
    """A long name loses its middle, since names that begin alike mostly differ at the end."""
    short = name
    kept = _LONGEST_NAME // 2
    while _width(short) > _LONGEST_NAME:
        short = f"{name[:kept]}…{name[1 - kept :]}"
        kept -= 1
    return short


def _width(text: str) -> int:
    """In Latin letters, of which a Chinese character takes two."""
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def _lanes(system: Network) -> dict[int, int]:
    """How far each stage is indented, with every supplier before those that it supplies."""
    if system.warehouse is not None:
        return {system.warehouse: 0} | dict.fromkeys(system.customers, 1)
    lanes = {}
    waiting = [(end_item, 0) for end_item in system.customers]
    while waiting:
        stage, lane = waiting.pop()
        lanes[stage] = lane
        components = [supplier for supplier, receiver in system.edges if receiver == stage]
        waiting += [(j, lane + (len(components) > 1)) for j in components]
    return dict(reversed(lanes.items()))
