"""A study's figure: for each method, the share of cases whose error exceeds a threshold."""

from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from ..files.records import read_csv
from .canvas import Data, panels, render
from .style import Style


def write_error_figure(summary: Path, errors: Path, style: Style, paths: list[Path]) -> None:
    """Draw it from a study's two CSV files, and save it under each path."""
    first = read_csv(summary)[0]
    draw = partial(_errors, cases=int(first["cases"]), benchmark=first["benchmark"].replace("-", " "))
    render(draw, errors, style, paths)


def _errors(data: Data, cases: int, benchmark: str) -> list[Axes]:
    (ax,) = panels(aspect=0.65 + 0.065 * (len(data) // 2))
    thresholds = data.pop("error_above")
    shown = max(11, 1 + max(int(np.count_nonzero(counts)) for counts in data.values()))
    lines = [
        ax.plot(thresholds[:shown], 100 * counts[:shown] / cases, markevery=(i % 5, 5))[0]
        for i, counts in enumerate(data.values())
    ]
    ax.set(xscale="log", xlabel=f"Cost above the {benchmark} (%)", ylabel="Cases above (%)")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_locator(NullLocator())
    columns = 2 if max(map(len, data)) < 24 else 1
    ax.figure.legend(lines, list(data), loc="outside upper center", ncols=columns, fontsize="small")
    return [ax]
