"""A study's figure: for each method, the share of cases whose error exceeds a threshold."""

from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from ..files.records import read_csv
from .canvas import Data, legend_above_all, panels, render
from .style import Style


def write_error_figure(summary: Path, errors: Path, style: Style, paths: list[Path], labels: dict[str, str]) -> None:
    """Draw it from a study's two CSV files, and save it under each path. `labels` has each method's, by its name."""
    first = read_csv(summary)[0]
    draw = partial(_errors, cases=int(first["cases"]), benchmark=first["benchmark"].replace("-", " "), labels=labels)
    render(draw, errors, style, paths)


def _errors(data: Data, cases: int, benchmark: str, labels: dict[str, str]) -> list[Axes]:
    (ax,) = panels(aspect=0.7)
    thresholds = data.pop("error_above")
    shown = max(11, 1 + max(int(np.count_nonzero(counts)) for counts in data.values()))
    lines = [
        ax.plot(thresholds[:shown], 100 * counts[:shown] / cases, markevery=(i % 5, 5))[0]
        for i, counts in enumerate(data.values())
    ]
    ax.set(xscale="log", xlabel=f"Cost above the {benchmark} (%)", ylabel="Cases above (%)")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_locator(NullLocator())
    legend_above_all([ax], lines, [labels[name] for name in data])
    return [ax]
