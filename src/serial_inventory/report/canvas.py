"""What all figures share: the style, their panels and legends, reading their data, and saving them."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Callable, Sequence
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.legend import Legend
from matplotlib.patheffects import Normal
from matplotlib.rcsetup import cycler

from ..files.atomic import replacing
from .style import Style

Data = dict[str, np.ndarray]

# Each series differs in dashes and marker as well as colour, so that figures survive greyscale.
DARK, BLUE, ORANGE, PALE = "#111111", "#1f6fb2", "#d0701a", "#c3d7e8"
_COLOURS = [DARK, BLUE, ORANGE, "#2a8560", "#8c5aa0", "#777777", "#b03030", "#7a6a10"]
_DASHES = ["-", "--", "-.", ":", (0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 2.5)), (0, (3, 3))]
_MARKERS = ["o", "s", "^", "D", "v", "x", "+", "*", "<", "P", ">"]
_DISTINCT = math.lcm(len(_DASHES), len(_MARKERS))  # series, before a pair of dashes and marker comes again
SERIES = cycler(
    color=list(islice(cycle(_COLOURS), _DISTINCT)),
    linestyle=list(islice(cycle(_DASHES), _DISTINCT)),
    marker=list(islice(cycle(_MARKERS), _DISTINCT)),
)

_COLUMN = 27  # ems: the width of panel for which the figures are designed, which is 3.4 inches at 9 points
_NARROWEST_PANEL = 23  # ems, beside another
_LONGEST_LINE = 36  # characters, of a label in a legend
_FALLBACK_FONT = "DejaVu Sans"  # for the letters that the configured one lacks; it comes with matplotlib
_NO_DATES = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_EPS_DATE = re.compile(rb"^%%CreationDate: .*\n", re.MULTILINE)  # no metadata turns this one off


def panels(count: int = 1, aspect: float = 0.68) -> list[Axes]:
    """A figure of the configured width, with as many panels side by side as stay readable, and the rest below.

    `aspect` is a panel's height over its width, when it is one column wide. A wider one is flatter.
    """
    width = mpl.rcParams["figure.figsize"][0]
    em = mpl.rcParams["font.size"] / 72
    rows = math.ceil(count / max(1, width // (_NARROWEST_PANEL * em)))
    columns = math.ceil(count / rows)
    height = aspect * math.sqrt(_COLUMN * em * width / columns)
    figure = Figure(figsize=(width, height * rows), layout="constrained")
    grid = figure.add_gridspec(rows, columns)
    return [figure.add_subplot(grid[place]) for place in range(count)]


def label_lowest(axes: list[Axes], xlabel: str) -> None:
    """Name the x-axis that all `panels` share, under those that have no panel below them."""
    for ax in axes[-_columns(axes[0]) :]:
        ax.set_xlabel(xlabel)


def _columns(ax: Axes) -> int:
    grid = ax.get_gridspec()
    return grid.ncols if grid else 1


def legend_above(ax: Axes, handles: Sequence[Artist], labels: Sequence[str], **options: Any) -> None:
    """Give a panel a legend on top of it. The labels may be any text."""
    room = 0.85 * _figure(ax).bbox.width / _columns(ax)  # the rest is for the y-axis
    _legend(ax, handles, labels, room, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, **options)


def legend_above_all(axes: list[Axes], handles: Sequence[Artist], labels: Sequence[str]) -> None:
    """Give a figure a legend on top of its panels, and the height for it. The labels may be any text."""
    figure = _figure(axes[0])
    legend = _legend(figure, handles, labels, 0.97 * figure.bbox.width, loc="outside upper center")
    figure.set_figheight(figure.get_figheight() + legend.get_window_extent().height / figure.dpi)


def _legend(
    owner: Axes | Figure, handles: Sequence[Artist], labels: Sequence[str], room: float, **options: Any
) -> Legend:
    """One with the fewest rows that are no wider than `room`, in pixels."""
    for rows in range(1, len(labels) + 1):
        # The texts are set afterwards, since matplotlib may drop a label that starts with an underscore.
        columns = math.ceil(len(labels) / rows)
        legend = owner.legend(handles, ["?"] * len(labels), ncols=columns, fontsize="small", columnspacing=1, **options)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=textwrap.fill(label, _LONGEST_LINE), parse_math=False)
        if columns == 1 or legend.get_window_extent().width <= room:
            break
        legend.remove()
    return legend


def _figure(ax: Axes) -> Figure:
    assert isinstance(ax.figure, Figure)
    return ax.figure


def render(draw: Callable[[Data], list[Axes]], data: Path, style: Style, paths: list[Path]) -> None:
    """Draw a figure from its CSV file, and save it under each path, in the format of its ending.

    It starts from matplotlib's defaults, so that the user's matplotlibrc has no say.
    """
    with data.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    with mpl.style.context("default"), mpl.rc_context(_settings(style)):
        figure = _figure(draw(dict(zip(header, np.array(rows, float).T, strict=True)))[0])
        figure.draw_without_rendering()
        figure.set_layout_engine("none")  # lay it out once for all formats
        for path in paths:
            _save(figure, path, style.dpi)


def _settings(style: Style) -> Any:
    # matplotlib embeds every font as if it were TrueType, which breaks an OpenType one. So that becomes outlines.
    is_truetype = findfont(FontProperties(family=[style.font])).lower().endswith(".ttf")
    return {
        "figure.figsize": (style.width, style.width),
        "font.family": [style.font, _FALLBACK_FONT],
        "font.size": style.font_size,
        "mathtext.fontset": "stixsans" if "sans" in style.font.lower() else "stix",
        "path.effects": [] if is_truetype else [Normal()],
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


def _save(figure: Figure, path: Path, dpi: int) -> None:
    """The file holds neither a date nor a name, so the same figure always has the same bytes."""
    ending = path.suffix.removeprefix(".")
    saved = io.BytesIO()
    figure.savefig(saved, format=ending, dpi=dpi, metadata=_NO_DATES.get(ending))
    with replacing(path) as scratch:
        scratch.write_bytes(_EPS_DATE.sub(b"", saved.getvalue()) if ending == "eps" else saved.getvalue())
