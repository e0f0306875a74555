"""Looking at figures as they are saved."""

from contextlib import contextmanager
from itertools import combinations
from unittest.mock import patch

from matplotlib.figure import Figure

from serial_inventory.report.style import Style

STYLE = Style(width=3.4, font="STIXGeneral", font_size=9, formats=["png"], dpi=100)
TALLEST = 8  # inches, which leave a page room for the caption
LABELS = {
    "heuristic1": "Heuristic I",
    "heuristic2": r"$5 to $\nonsense",
    "eoq": "_hidden",
    "refined": "Société Générale, λ = 0.25",
    "power-of-two": "Powers of two & 50% of <b>them</b>",
    "heuristic1-ties-apart": "Heuristic I with ties kept apart",
    "heuristic2-ties-apart": "my_package.my_method:policy",
    "poor:method": "Ours, w = -0.25",
}


@contextmanager
def saved_figures():
    """A list that gets each figure that is saved."""
    figures = []
    save = Figure.savefig

    def record(figure, *arguments, **options):
        figures.append(figure)
        save(figure, *arguments, **options)

    with patch.object(Figure, "savefig", record):
        yield figures


def assert_is_readable(figure, labels=()):
    """It fits a page, nothing is cut off, its panels and legends keep apart, and it shows these labels as they are."""
    assert figure.get_figheight() <= TALLEST
    whole = figure.bbox_inches.padded(0.02)
    assert all(whole.contains(*corner) for corner in figure.get_tightbbox().corners())
    parts = [part.get_tightbbox() for part in (*figure.axes, *figure.legends)]
    assert not any(first.overlaps(second) for first, second in combinations(parts, 2))
    legends = [*figure.legends, *filter(None, (ax.get_legend() for ax in figure.axes))]
    shown = {text.get_text() for legend in legends for text in legend.get_texts() if not text.get_parse_math()}
    assert shown >= set(labels)
