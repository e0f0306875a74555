"""How each figure is drawn.

A function in `DRAWINGS` has the name of its data file. It takes that file's columns, and returns the panels that it
drew. One in `LAYOUT_DRAWINGS` also takes the methods' labels, by their names.
"""

import math
from collections.abc import Callable
from itertools import cycle, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...report.canvas import BLUE, DARK, ORANGE, PALE, Data, label_lowest, legend_above, legend_above_all, panels
from ...studies import SAME

_OUTLINE: dict[str, Any] = {"edgecolor": DARK, "linewidth": 0.5}  # of every bar
# Of the bars that stand side by side in Figure 5. No more can be told apart in grey at that size.
_FILLS: list[dict[str, Any]] = [
    {"facecolor": BLUE},
    {"facecolor": PALE},
    {"facecolor": "white", "hatch": "//////"},
    {"facecolor": DARK},
    {"facecolor": "white"},
    {"facecolor": ORANGE, "hatch": "xxxxx"},
]
_METHODS_PER_PANEL = 3
_MOST_LEVEL_COUNTS = 14  # bars in a panel; the counts over any more are turned upright
_LEVEL: dict[str, Any] = {"fontsize": "small", "padding": 1}
_UPRIGHT: dict[str, Any] = {"fontsize": "x-small", "padding": 2, "rotation": 90}
_LARGEST_LINEAR_GAP = 10  # percent; beyond it the scale is logarithmic, or a poor method would flatten the good ones
_SCENARIO_TITLES = {1: "(a) Scenario 1", 2: "(b) Scenario 2"}  # of Group 4


def figure1(data: Data) -> list[Axes]:
    """The induced penalty G_{2,3} (a) and the cost function G_3 (b), each beside Chen's."""
    top, bottom = panels(2, aspect=0.75)
    _compare_with_chen(top, data, column="G_23", subscript="2,3", title="(a)")
    _compare_with_chen(bottom, data, column="G_3", subscript="3", title="(b)")
    return [top, bottom]


def _compare_with_chen(ax: Axes, data: Data, *, column: str, subscript: str, title: str) -> None:
    """Draw one function and Chen's. Their waves are small beside the costs, so an inset shows the slopes."""
    inset = ax.inset_axes((0.58, 0.52, 0.42, 0.46))  # left, bottom, width and height, as shares of the panel
    labels = {column: f"$G_{{{subscript}}}(y)$", f"chen_{column}": rf"$\hat{{G}}_{{{subscript}}}(y)$"}
    for name, label in labels.items():
        ax.plot(data["y"], data[name], marker="", label=label)
        inset.plot(data["y"][1:], np.diff(data[name]), marker="", linewidth=0.9)
    inset.tick_params(labelsize="small", length=2, pad=1.5)
    inset.set_ylabel("Slope", fontsize="small", labelpad=0)
    ax.set(title=title, xlabel="$y$", ylabel="Cost")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)


def figure2(data: Data) -> list[Axes]:
    """Stage 3's total, inventory and ordering cost, against the multiple n in q_3 = n q_2."""
    (ax,) = panels(aspect=0.8)
    ax.plot(data["n"], data["C_3"], label="$C_3(nq_2^0)$")
    ax.plot(data["n"], data["I_3"], label="$I_3(r_3(nq_2^0), nq_2^0)$")
    ax.plot(data["n"], data["ordering"], label=r"$k_3\lambda\mu\,/\,(nq_2^0)$")
    _finish_costs_by_multiple(ax, data, legend_columns=1)
    return [ax]


def figure3(data: Data) -> list[Axes]:
    """G_3 and its single-stage lower bound (a), and their averages over windows of 3 q_2 and 2 q_2 (b)."""
    top, bottom = panels(2)
    near = data["y"] >= -4  # further left, the steep costs would dwarf the gap between the curves
    top.plot(data["y"][near], data["G_3"][near], marker="", label="$G_3(y)$")
    top.plot(data["y"][near], data["lower_G_3"][near], marker="", label=r"$\tilde{G}_3^\ell(y)$")
    top.set(title="(a) Cost and its lower bound", xlabel="$y$", ylabel="Cost")
    top.locator_params("x", integer=True, steps=[1, 5, 10])
    for n in (3, 2):
        bottom.plot(data["y"], data[f"I_3_n{n}"], marker="", label=f"$I_3(y, {n}q_2^0)$")
        bottom.plot(data["y"], data[f"lower_I_3_n{n}"], marker="", label=rf"$\tilde{{I}}_3^\ell(y, {n}q_2^0)$")
    bottom.set(title="(b) Their window averages", xlabel="$y$", ylabel="Cost")
    top.legend()
    bottom.legend()
    return [top, bottom]


def figure4(data: Data) -> list[Axes]:
    """Stage 3's total and inventory cost against n, true and (with hollow markers) from the lower bound."""
    (ax,) = panels(aspect=0.8)
    ax.plot(data["n"], data["C_3"], label="$C_3(nq_2^0)$")
    ax.plot(data["n"], data["lower_C_3"], mfc="white", label=r"$\tilde{C}_3^\ell(nq_2^0)$")
    ax.plot(data["n"], data["I_3"], label="$I_3(r_3(nq_2^0), nq_2^0)$")
    ax.plot(data["n"], data["lower_I_3"], mfc="white", label=r"$\tilde{I}_3^\ell(r_3^\ell(nq_2^0), nq_2^0)$")
    _finish_costs_by_multiple(ax, data, legend_columns=2)
    return [ax]


def _finish_costs_by_multiple(ax: Axes, data: Data, *, legend_columns: int) -> None:
    """What Figures 2 and 4 share: a label at the best n, the axes, and a legend above the curves."""
    best = data["C_3"].argmin()
    best_n = data["n"][best]
    least_cost = data["C_3"][best]
    ax.annotate(f"$n^* = {best_n:g}$", xy=(best_n, least_cost), xytext=(0, 7), textcoords="offset points", ha="center")
    ax.set(xlabel="$n$", ylabel="Cost", xticks=data["n"], ylim=(-2, 1.4 * data["C_3"].max()))
    ax.legend(loc="upper left", ncols=legend_columns, borderaxespad=0.1, columnspacing=1)


def error_histogram(data: Data, labels: dict[str, str]) -> list[Axes]:
    """Figure 5 for any methods: a bar for each in each range of errors, and a panel for every few methods."""
    shares = np.array_split(list(labels), math.ceil(len(labels) / _METHODS_PER_PANEL))
    axes = panels(len(shares), aspect=0.8 if len(shares) == 1 else 0.66)
    finite_ends = data["error_up_to"][:-1]
    ranges = ["0", *(f"{low:g}–\n{high:g}" for low, high in pairwise(finite_ends)), f"over\n{finite_ends[-1]:g}"]
    places = np.arange(len(ranges))
    fills = cycle(_FILLS)
    for ax, names in zip(axes, shares, strict=True):
        width = 0.88 / len(names)
        offsets = width * (np.arange(len(names)) - (len(names) - 1) / 2)
        bars = [
            ax.bar(places + offset, data[name], width, **next(fills), **_OUTLINE)
            for name, offset in zip(names, offsets, strict=True)
        ]
        is_crowded = len(names) * len(ranges) > _MOST_LEVEL_COUNTS
        for each in bars:
            ax.bar_label(each, **(_UPRIGHT if is_crowded else _LEVEL))
        ax.set_xticks(places, ranges, fontsize="small")
        ax.set(ylabel="Cases in Group 1", xlim=(-0.55, len(places) - 0.5))
        ax.set_ylim(0, (1.25 if is_crowded else 1.1) * max(data[name].max() for name in labels))
        ax.locator_params("y", nbins=4)  # the same in every panel, whatever room its legend takes
        legend_above(ax, [each[0] for each in bars], [labels[name] for name in names], handlelength=1.2)
    label_lowest(axes, "Cost above the optimum (%)")
    return axes


def figure5(data: Data) -> list[Axes]:
    """A histogram of the errors of the paper's two heuristics in Group 1."""
    return error_histogram(data, {"heuristic1": "Heuristic I", "heuristic2": "Heuristic II"})


def long_chains(data: Data, labels: dict[str, str]) -> list[Axes]:
    """Figure 6 for any methods: their costs and the bound in each scenario of Group 4 (a, b), and their gaps (c, d).

    A good method's cost hides a thin line for the bound, so that is a broad band.
    """
    axes = panels(4, aspect=0.47)
    largest_gap = max(data[f"{name}_gap"].max() for name in labels)
    for scenario, letters, costs, gaps in ((1, "ac", axes[0], axes[2]), (2, "bd", axes[1], axes[3])):
        rows = _rows_of_scenario(data, scenario)
        stages = rows["stages"]
        (band,) = costs.plot(stages, rows["lower_bound"], color=PALE, linestyle="-", linewidth=6, marker="")
        lines = [costs.plot(stages, rows[f"{name}_cost"], mfc="white")[0] for name in labels]
        costs.set(title=f"({letters[0]}) Scenario {scenario}", ylabel="Cost")
        for name in labels:
            gaps.plot(stages, rows[f"{name}_gap"], mfc="white", clip_on=False)
        gaps.set(title=f"({letters[1]}) Scenario {scenario}: above the bound", ylabel="Gap (%)")
        gaps.set_ylim(0, 1.1 * largest_gap)
        if largest_gap > _LARGEST_LINEAR_GAP:
            gaps.set_yscale("symlog", linthresh=1, linscale=0.6)
            gaps.yaxis.set_major_formatter("{x:g}")
            gaps.set_ylim(0, 2 * largest_gap)
        for ax in (costs, gaps):
            ax.set_xscale("log", base=2)
            ax.set_xticks(stages, _labels(stages))
    label_lowest(axes, "Number of stages, $N$")
    legend_above_all(axes, [*lines, band], [*labels.values(), "Reallocated bound"])
    return axes


def figure6(data: Data) -> list[Axes]:
    """Heuristic I's cost and the lower bound against N, and their gap."""
    return long_chains(data | {"heuristic_gap": data["gap"]}, {"heuristic": "Heuristic I, ties apart"})


def gap_split(data: Data) -> list[Axes]:
    """The gap of Figure 6 as stacked bars, for each scenario: the bound's slack, and on it the heuristic's error."""
    top, bottom = panels(2, aspect=0.58)
    for scenario, ax in {1: top, 2: bottom}.items():
        rows = _rows_of_scenario(data, scenario)
        stages = _labels(rows["stages"])
        slack = rows["bound_slack"]
        error = rows["heuristic_error"]
        ax.bar(stages, error, bottom=slack, facecolor=BLUE, label="Heuristic I above the optimum", **_OUTLINE)
        ax.bar(stages, slack, facecolor=PALE, label="Optimum above the bound", **_OUTLINE)
        merged = rows["merged_ties_gap"]
        ax.plot(stages, merged, "D", color="white", mec=DARK, mew=0.8, label="Heuristic I with ties merged")
        ax.set(title=_SCENARIO_TITLES[scenario], ylabel="Share of the bound (%)")
        ax.set_ylim(0, 1.05 * data["gap"].max())
    top.legend(loc="upper left", handlelength=1.2)
    label_lowest([top, bottom], "Number of stages, $N$")
    return [top, bottom]


def _rows_of_scenario(data: Data, scenario: int) -> Data:
    """Every column of Group 4's data, cut down to the chains of one scenario."""
    chosen = data["scenario"] == scenario
    return {name: values[chosen] for name, values in data.items()}


def _labels(numbers: Any) -> list[str]:
    """Numbers as the labels of ticks, without trailing zeros."""
    return [f"{number:g}" for number in numbers]


def heuristic_safety(data: Data) -> list[Axes]:
    """Each random chain's error against b/h'_1, with lines through ten groups of chains of similar ratio."""
    (ax,) = panels(aspect=0.85)
    ratios = data["backorder_ratio"]
    errors = data["heuristic1"]
    groups = np.array_split(np.argsort(ratios), 10)  # each holds the indices of its chains
    middles = [np.median(ratios[group]) for group in groups]
    ax.scatter(ratios, errors, s=3, color=PALE, linewidths=0, label="Heuristic I, each chain")
    ax.plot(middles, [np.quantile(errors[group], 0.95) for group in groups], label="95th percentile")
    ax.plot(middles, [np.median(errors[group]) for group in groups], label="Median")
    ax.plot(middles, [data["refined"][group].max() for group in groups], color=ORANGE, label="Refined, worst")
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=0.1, linscale=0.5)  # linear near 0, so that optimal cases show
    ax.set_xticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
    ax.set_yticks([0, 0.1, 1, 10, 100], ["0", "0.1", "1", "10", "100"])
    ax.set(xlabel=r"Backorder cost over holding cost, $b\,/\,h_1^{\,\prime}$", ylabel="Cost above the optimum (%)")
    ax.set_ylim(-0.01, 400)
    ax.grid(axis="y", linewidth=0.3, color="#bbbbbb")
    ax.set_axisbelow(True)
    ax.legend(loc="upper right", borderaxespad=0, fontsize="small", frameon=True, edgecolor="none", framealpha=1)
    return [ax]


def local_control(data: Data) -> list[Axes]:
    """Histograms of what local control costs beyond the echelon optimum, in chains (a) and in trees (b).

    An excess that is below 0 only by rounding is kept in the bin that starts at 0.
    """
    top, bottom = panels(2, aspect=0.58)

    chains = data["excess"][data["is_tree"] == 0]
    bin_width = 0.25
    edges = np.arange(0, chains.max() + bin_width, bin_width).tolist()
    top.hist(np.maximum(chains, 0), edges, facecolor=PALE, **_OUTLINE)
    top.set(title=f"(a) Group 1: {chains.mean():.1f}% dearer on average", ylabel="Chains")

    trees = data["excess"][data["is_tree"] == 1]
    is_cheaper = trees < -SAME
    cheaper = trees[is_cheaper]
    others = np.abs(trees[~is_cheaper])
    edges = np.arange(np.floor(trees.min()), trees.max() + 1).tolist()
    bottom.hist([cheaper, others], edges, stacked=True, color=[BLUE, PALE], **_OUTLINE)
    bottom.set(title=f"(b) Random trees: cheaper in {len(cheaper)} of {len(trees)}", ylabel="Trees")
    label_lowest([top, bottom], "Local cost above the echelon optimum (%)")
    bottom.locator_params("y", integer=True)
    return [top, bottom]


def timing(data: Data) -> list[Axes]:
    """The errors, under reviews and late deliveries, of Heuristic I (a) and of the plan that ignores them (b)."""
    heuristic, ignoring = panels(2, aspect=0.58)

    _share_above(heuristic, data["heuristic1"], "As in the paper", color=DARK, linestyle=":")
    _share_above(heuristic, data["reviews_heuristic1"], "Reviews", color=BLUE, linestyle="-")
    _share_above(heuristic, data["late_heuristic1"], "Late deliveries", color=ORANGE, linestyle="--")
    heuristic.set(title="(a) Heuristic I", yscale="log")
    heuristic.set_yticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])

    _share_above(ignoring, data["reviews_ignored"], "Reviews", color=BLUE, linestyle="-")
    _share_above(ignoring, data["late_ignored"], "Late deliveries", color=ORANGE, linestyle="--")
    ignoring.set(title="(b) The plan that ignores them", ylim=(0, 102))
    label_lowest([heuristic, ignoring], "Cost above the optimum (%)")

    for ax in (heuristic, ignoring):
        ax.set_xlim(left=0)
        ax.set_ylabel("Cases above (%)")
        ax.legend(loc="upper right", borderaxespad=0.1)
    return [heuristic, ignoring]


def _share_above(ax: Axes, errors: np.ndarray, label: str, *, color: str, linestyle: str) -> None:
    """Draw the percentage of cases whose error is at least x, and give the mean error in the legend."""
    rising = np.sort(errors)
    share = 100 * np.arange(len(errors), 0, -1) / len(errors)
    mean = f"{rising.mean():.0f}" if rising.mean() >= 10 else f"{rising.mean():.2g}"
    ax.step(rising, share, label=f"{label}: mean {mean}%", marker="", color=color, linestyle=linestyle)


def contracts(data: Data) -> list[Axes]:
    """The errors of stages that mind their own costs (a), and of a contract or a policy that demand has outrun (b)."""
    agreed, changed = panels(2, aspect=0.7)
    _share_above(agreed, data["own_agreed"], "Own costs", color=DARK, linestyle="-")
    agreed.set(title="(a) As agreed: the contract loses nothing")
    agreed.legend(loc="lower left", borderaxespad=0.1)
    for method, label, color in (("contract", "Contract", BLUE), ("old", "Old policy", ORANGE)):
        for demand, linestyle in (("doubled", "-"), ("halved", "--")):
            errors = np.maximum(data[f"{method}_{demand}"], 0)
            _share_above(changed, errors, f"{label}, {demand}", color=color, linestyle=linestyle)
    changed.set(title="(b) After demand has changed", ylim=(0, 175))
    changed.legend(loc="upper left", borderaxespad=0.1, labelspacing=0.15, fontsize="small")
    label_lowest([agreed, changed], "Cost above the optimum (%)")
    for ax in (agreed, changed):
        ax.set_xscale("symlog", linthresh=0.1, linscale=0.5)
        ax.set_xticks([0, 0.1, 1, 10, 100, 1000], ["0", "0.1", "1", "10", "100", "1,000"])
        ax.set(xlim=(0, 2000), yticks=[0, 50, 100], ylabel="Cases that lose more (%)")
    return [agreed, changed]


def distribution(data: Data) -> list[Axes]:
    """A pair of bars for each distribution network: the errors of planning each stage alone, and of Heuristic I."""
    (ax,) = panels(aspect=0.8)
    places = np.arange(len(data["case"]))
    width = 0.4
    alone_label = f"Each site alone: {data['alone'].mean():.1f}% on average"
    clusters_label = f"Clusters: {data['heuristic1'].mean():.1f}% on average"
    ax.bar(places - width / 2, data["alone"], width, facecolor=PALE, label=alone_label, **_OUTLINE)
    ax.bar(places + width / 2, data["heuristic1"], width, facecolor=BLUE, label=clusters_label, **_OUTLINE)
    ax.set_xticks(places, _labels(data["retailers"]))
    ax.set(xlabel="Networks, with their numbers of retailers", ylabel="Cost above the best found (%)")
    ax.set_ylim(0, 1.25 * data["alone"].max())
    ax.legend(loc="upper left", handlelength=1.2)
    return [ax]


DRAWINGS: dict[str, Callable[[Data], list[Axes]]] = {
    "figure1": figure1,
    "figure2": figure2,
    "figure3": figure3,
    "figure4": figure4,
    "figure5": figure5,
    "figure6": figure6,
    "gap_split": gap_split,
    "heuristic_safety": heuristic_safety,
    "local_control": local_control,
    "timing": timing,
    "contracts": contracts,
    "distribution": distribution,
}
LAYOUT_DRAWINGS: dict[str, Callable[[Data, dict[str, str]], list[Axes]]] = {
    "figure5": error_histogram,
    "figure6": long_chains,
}
