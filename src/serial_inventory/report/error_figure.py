"""A study's figure: for each method, the share of cases whose error exceeds a threshold."""

from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from .canvas import Data, legend_above_all, panels, render
from .comparison import Comparison
from .style import Style


def write_error_figure(study: Comparison, errors: Path, style: Style, paths: list[Path]) -> None:
    """Draw it from the study's `errors.csv`, and save it under each path."""
    render(partial(_errors, study), errors, style, paths)


def _errors(study: Comparison, data: Data) -> list[Axes]:
    (ax,) = panels(aspect=0.7)
    thresholds = data.pop("error_above")
    shown = max(11, 1 + max(int(np.count_nonzero(counts)) for counts in data.values()))
    lines = [
        ax.plot(thresholds[:shown], 100 * counts[:shown] / study.cases, markevery=(i % 5, 5))[0]
        for i, counts in enumerate(data.values())
    ]
    ax.set(xscale="log", xlabel=f"Cost above the {study.benchmark} (%)", ylabel="Cases above (%)")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_locator(NullLocator())
    labels = [study.labels[name] for name in data]
    marked = [f"{label} (misses targets)" if label in study.missing_targets else label for label in labels]
    legend_above_all([ax], lines, marked)
    return [ax]
