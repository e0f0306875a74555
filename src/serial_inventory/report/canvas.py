"""What all figures share: the style, reading their data, and saving them."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from ..files.atomic import replacing
from .style import Style

Data = dict[str, np.ndarray]

# Each series differs in dashes and marker as well as colour, so that figures survive greyscale.
DARK, BLUE, ORANGE, PALE = "#111111", "#1f6fb2", "#d0701a", "#c3d7e8"
SERIES = cycler(
    color=[DARK, BLUE, ORANGE, "#2a8560", "#8c5aa0", "#777777", "#b03030"],
    linestyle=["-", "--", "-.", ":", (0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 2.5))],
    marker=["o", "s", "^", "D", "v", "x", "+"],
)
_NO_DATES = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def panels(count: int = 1, aspect: float = 0.68) -> list[Axes]:
    """A figure of the configured width, with its panels stacked so that each keeps the full column."""
    width = mpl.rcParams["figure.figsize"][0]
    figure = Figure(figsize=(width, width * aspect * count), layout="constrained")
    return list(figure.subplots(count, squeeze=False)[:, 0])


def render(draw: Callable[[Data], list[Axes]], data: Path, style: Style, paths: list[Path]) -> None:
    """Draw a figure from its CSV file, and save it under each path, in the format of its ending."""
    with data.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    settings: Any = {
        "figure.figsize": (style.width, style.width),
        "font.family": style.font,
        "font.size": style.font_size,
        "mathtext.fontset": "stixsans" if "sans" in style.font.lower() else "stix",
        "axes.prop_cycle": SERIES,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.6,
        "axes.titlesize": "medium",
        "axes.titlelocation": "left",
        "lines.linewidth": 1.1,
        "lines.markersize": 3.5,
        "hatch.linewidth": 0.5,
        "legend.frameon": False,
        "legend.handlelength": 2.6,
        "legend.labelspacing": 0.3,
        "pdf.fonttype": 42,  # journals refuse Type 3 fonts
        "ps.fonttype": 42,
        "svg.hashsalt": "serial-inventory",
    }
    with mpl.rc_context(settings):
        figure = draw(dict(zip(header, np.array(rows, float).T, strict=True)))[0].figure
        assert isinstance(figure, Figure)
        figure.draw_without_rendering()
        figure.set_layout_engine("none")  # lay it out once for all formats
        for path in paths:
            ending = path.suffix.removeprefix(".")
            with replacing(path) as scratch:
                figure.savefig(scratch, format=ending, dpi=style.dpi, metadata=_NO_DATES.get(ending))
