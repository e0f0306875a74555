"""How each figure is drawn. A function's name is that of its data file."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..report.canvas import BLUE, DARK, ORANGE, PALE, Data, panels


def figure1(data: Data) -> list[Axes]:
    axes = panels(2, aspect=0.75)
    for ax, letter, key, stages in zip(axes, "ab", ("G_23", "G_3"), ("2,3", "3"), strict=True):
        # The waves are small beside the costs, but clear in the slopes.
        slopes = ax.inset_axes((0.58, 0.52, 0.42, 0.46))
        for column, label in (key, f"$G_{{{stages}}}(y)$"), (f"chen_{key}", rf"$\hat{{G}}_{{{stages}}}(y)$"):
            ax.plot(data["y"], data[column], marker="", label=label)
            slopes.plot(data["y"][1:], np.diff(data[column]), marker="", linewidth=0.9)
        slopes.tick_params(labelsize="small", length=2, pad=1.5)
        slopes.set_ylabel("Slope", fontsize="small", labelpad=0)
        ax.set(title=f"({letter})", xlabel="$y$", ylabel="Cost")
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    return axes


def figure2(data: Data) -> list[Axes]:
    (ax,) = panels(aspect=0.8)
    ax.plot(data["n"], data["C_3"], label="$C_3(nq_2^0)$")
    ax.plot(data["n"], data["I_3"], label="$I_3(r_3(nq_2^0), nq_2^0)$")
    ax.plot(data["n"], data["ordering"], label=r"$k_3\lambda\mu\,/\,(nq_2^0)$")
    _mark_best(ax, data)
    return [ax]


def figure3(data: Data) -> list[Axes]:
    top, bottom = panels(2)
    near = data["y"] >= -4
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
    (ax,) = panels(aspect=0.8)
    ax.plot(data["n"], data["C_3"], label="$C_3(nq_2^0)$")
    ax.plot(data["n"], data["lower_C_3"], mfc="white", label=r"$\tilde{C}_3^\ell(nq_2^0)$")
    ax.plot(data["n"], data["I_3"], label="$I_3(r_3(nq_2^0), nq_2^0)$")
    ax.plot(data["n"], data["lower_I_3"], mfc="white", label=r"$\tilde{I}_3^\ell(r_3^\ell(nq_2^0), nq_2^0)$")
    _mark_best(ax, data, columns=2)
    return [ax]


def _mark_best(ax: Axes, data: Data, columns: int = 1) -> None:
    best = data["C_3"].argmin()
    point = data["n"][best], data["C_3"][best]
    ax.annotate(f"$n^* = {point[0]:g}$", point, (0, 7), textcoords="offset points", ha="center")
    ax.set(xlabel="$n$", ylabel="Cost", xticks=data["n"], ylim=(-2, 1.4 * data["C_3"].max()))
    ax.legend(loc="upper left", ncols=columns, borderaxespad=0.1, columnspacing=1)


def figure5(data: Data) -> list[Axes]:
    (ax,) = panels(aspect=0.8)
    tops = data["error_up_to"]
    x = np.arange(len(tops))
    for shift, key, label, colour in (
        (-0.22, "heuristic1", "Heuristic I", BLUE),
        (0.22, "heuristic2", "Heuristic II", PALE),
    ):
        bars = ax.bar(x + shift, data[key], 0.44, color=colour, edgecolor=DARK, linewidth=0.5, label=label)
        ax.bar_label(bars, fontsize="small", padding=1)
    ranges = [f"{low:g}–\n{high:g}" for low, high in pairwise(tops[:-1])]
    ax.set_xticks(x, ["0", *ranges, f"over\n{tops[-2]:g}"])
    ax.set(xlabel="Cost above the optimum (%)", ylabel="Cases in Group 1", xlim=(-0.55, len(x) - 0.5))
    ax.legend(handlelength=1.2)
    return [ax]


def figure6(data: Data) -> list[Axes]:
    *costs, gaps = axes = panels(3, aspect=0.55)
    for scenario, (ax, letter) in enumerate(zip(costs, "ab", strict=True), start=1):
        rows = {key: values[data["scenario"] == scenario] for key, values in data.items()}
        ax.plot(rows["stages"], rows["heuristic_cost"], mfc="white", markersize=5, label="Heuristic I, ties apart")
        ax.plot(rows["stages"], rows["lower_bound"], markersize=2.5, label="Reallocated bound")
        ax.set(title=f"({letter}) Scenario {scenario}", ylabel="Cost")
        gaps.plot(rows["stages"], rows["gap"], label=f"Scenario {scenario}")
    gaps.set(title="(c) Heuristic I above the bound", ylabel="Gap (%)", xlabel="Number of stages, $N$")
    gaps.set_ylim(0, 1.4 * data["gap"].max())
    for ax in axes:
        ax.set_xscale("log", base=2)
        ax.set_xticks(rows["stages"], [f"{n:g}" for n in rows["stages"]])
        ax.legend(loc="lower right" if ax is costs[1] else "upper left", ncols=1 + (ax is gaps), borderaxespad=0.1)
    return axes


def gap_split(data: Data) -> list[Axes]:
    axes = panels(2, aspect=0.58)
    for scenario, (ax, letter) in enumerate(zip(axes, "ab", strict=True), start=1):
        rows = {key: values[data["scenario"] == scenario] for key, values in data.items()}
        x, slack = [f"{n:g}" for n in rows["stages"]], rows["bound_slack"]
        ax.bar(
            x, rows["heuristic_error"], bottom=slack, fc=BLUE, ec=DARK, lw=0.5, label="Heuristic I above the optimum"
        )
        ax.bar(x, slack, fc=PALE, ec=DARK, lw=0.5, label="Optimum above the bound")
        ax.plot(x, rows["merged_ties_gap"], "D", color=ORANGE, mec=DARK, mew=0.5, label="Heuristic I with ties merged")
        ax.set(title=f"({letter}) Scenario {scenario}", ylabel="Share of the bound (%)")
        ax.set_ylim(0, 1.05 * data["gap"].max())
    axes[0].legend(loc="upper left", handlelength=1.2)
    axes[1].set_xlabel("Number of stages, $N$")
    return axes


def heuristic_safety(data: Data) -> list[Axes]:
    (ax,) = panels(aspect=0.85)
    ratio = data["backorder_ratio"]
    groups = np.array_split(np.argsort(ratio), 10)
    middle = [np.median(ratio[group]) for group in groups]
    ax.scatter(ratio, data["heuristic1"], s=3, color=PALE, linewidths=0, label="Heuristic I, each chain")
    ax.plot(middle, [np.quantile(data["heuristic1"][g], 0.95) for g in groups], label="95th percentile")
    ax.plot(middle, [np.median(data["heuristic1"][g]) for g in groups], label="Median")
    ax.plot(middle, [data["refined"][g].max() for g in groups], color=ORANGE, label="Refined, worst")
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=0.1, linscale=0.5)
    ax.set_xticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
    ax.set_yticks([0, 0.1, 1, 10, 100], ["0", "0.1", "1", "10", "100"])
    ax.set(xlabel=r"Backorder cost over holding cost, $b\,/\,h_1^{\,\prime}$", ylabel="Cost above the optimum (%)")
    ax.set_ylim(-0.01, 400)
    ax.grid(axis="y", linewidth=0.3, color="#bbbbbb")
    ax.set_axisbelow(True)
    ax.legend(loc="upper right", borderaxespad=0, fontsize="small", frameon=True, edgecolor="none", framealpha=1)
    return [ax]


def local_control(data: Data) -> list[Axes]:
    chains, trees = (data["excess"][data["is_tree"] == kind] for kind in (0, 1))
    top, bottom = panels(2, aspect=0.58)
    top.hist(np.maximum(chains, 0), np.arange(0, chains.max() + 0.25, 0.25).tolist(), fc=PALE, ec=DARK, lw=0.5)
    top.set(title=f"(a) Group 1: {chains.mean():.1f}% dearer on average", ylabel="Chains")
    edges, cheaper = np.arange(np.floor(trees.min()), trees.max() + 1).tolist(), trees < -1e-7
    bottom.hist([trees[cheaper], np.abs(trees[~cheaper])], edges, stacked=True, color=[BLUE, PALE], ec=DARK, lw=0.5)
    bottom.set(title=f"(b) Random trees: cheaper in {cheaper.sum()} of {len(trees)}", ylabel="Trees")
    bottom.set_xlabel("Local cost above the echelon optimum (%)")
    bottom.locator_params("y", integer=True)
    return [top, bottom]


def timing(data: Data) -> list[Axes]:
    heuristic, ignoring = panels(2, aspect=0.58)
    share_above = 100 * np.arange(len(data["case"]), 0, -1) / len(data["case"])

    def draw(ax: Axes, column: str, label: str, **line: Any) -> None:
        errors = np.sort(data[column])
        ax.step(errors, share_above, label=f"{label}: mean {errors.mean():.2g}%", marker="", **line)

    draw(heuristic, "heuristic1", "As in the paper", color=DARK, linestyle=":")
    for name, label, colour, dashes in ("reviews", "Reviews", BLUE, "-"), ("late", "Late deliveries", ORANGE, "--"):
        draw(heuristic, f"{name}_heuristic1", label, color=colour, linestyle=dashes)
        draw(ignoring, f"{name}_ignored", label, color=colour, linestyle=dashes)
    heuristic.set(title="(a) Heuristic I", yscale="log")
    heuristic.set_yticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
    ignoring.set(title="(b) The plan that ignores them", xlabel="Cost above the optimum (%)", ylim=(0, 102))
    for ax in heuristic, ignoring:
        ax.set_xlim(left=0)
        ax.set_ylabel("Cases above (%)")
        ax.legend(loc="upper right", borderaxespad=0.1)
    return [heuristic, ignoring]


def distribution(data: Data) -> list[Axes]:
    (ax,) = panels(aspect=0.8)
    places = np.arange(len(data["case"]))
    for method, label, colour, shift in ("alone", "Each site alone", PALE, -0.2), ("heuristic1", "Clusters", BLUE, 0.2):
        label += f": {data[method].mean():.1f}% on average"
        ax.bar(places + shift, data[method], 0.4, fc=colour, ec=DARK, lw=0.5, label=label)
    ax.set_xticks(places, [f"{n:g}" for n in data["retailers"]])
    ax.set(xlabel="Networks, with their numbers of retailers", ylabel="Cost above the best found (%)")
    ax.set_ylim(0, 1.25 * data["alone"].max())
    ax.legend(loc="upper left", handlelength=1.2)
    return [ax]


DRAWINGS: dict[str, Callable[[Data], list[Axes]]] = {
    draw.__name__: draw
    for draw in (
        *(figure1, figure2, figure3, figure4, figure5, figure6),
        *(gap_split, heuristic_safety, local_control, timing, distribution),
    )
}
