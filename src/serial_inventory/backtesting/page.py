"""One offline page that shows a backtest."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ..catalogue.page import image
from ..files.text import printable
from ..model.notices import texts_of
from ..model.words import amount
from ..report.pages import write_page
from .outcomes import PLAN, TEXTBOOK, TODAY, Outcome, curve_of, lines_of
from .tables import Findings, percent
from .textbook import SAFETY_FACTORS, WEEKS

_MARKS = {PLAN: ("#1f6fb2", "o"), TEXTBOOK: ("#666666", "s"), TODAY: ("#d0701a", "D")}
_HEADROOM = 1.8  # over the dearest rule; the curve may go on beyond the picture
_WIDTH, _HEIGHT = 6.4, 4.0  # inches


def write_backtest(
    path: Path, source: str, findings: Findings, messages: Sequence[str], summary: Sequence[str]
) -> None:
    """Write the page for the file named `source`. The last two arguments are those of `write_plan`."""
    left_out = [line.removesuffix(":") for line in messages if line.endswith("could not be done:")]
    write_page(
        path,
        "backtesting/backtest.html",
        source=Path(source).name,
        findings=findings,
        plan=lines_of(findings.chains)[0],
        picture=image(partial(_draw, findings), _HEIGHT, _WIDTH),
        messages=list(map(printable, messages)),
        warnings=list(map(printable, [*texts_of(findings.doubts), *left_out, *summary])),
        weeks=WEEKS,
        amount=amount,
        percent=percent,
        printable=printable,
    )


def _draw(findings: Findings, ax: Axes) -> None:
    """Cost against service. Today's policy is drawn only if every chain has one, as its cost is otherwise of fewer."""

    def place(outcome: Outcome) -> tuple[float, float]:
        return 1.0 if outcome.fill_rate is None else outcome.fill_rate, outcome.cost

    points = list(map(place, curve_of(findings.chains)))
    ax.plot(*zip(*points, strict=True), ".-", color="#999999", label="textbook rule, at each z")
    labelled = set()
    for z, point in zip(SAFETY_FACTORS, points, strict=True):
        if point not in labelled:
            ax.annotate(f"{z:g}", point, (-3, 4), textcoords="offset points", ha="right", size=8, color="#666666")
        labelled.add(point)
    for line in lines_of(findings.chains):
        if line.rule not in _MARKS or line.chains < len(findings.chains):
            continue
        colour, marker = _MARKS[line.rule]
        ax.plot(*place(line.delivered), marker, color=colour, markersize=8, label=f"{line.rule}, delivered")
        if line.promised:
            ax.plot(*place(line.promised), marker, color=colour, markersize=8, fillstyle="none", label="plan, promised")
    ax.set_xlabel("Units served at once")
    ax.set_ylabel(f"Cost per {findings.period}")
    highest = max(x.cost for line in lines_of(findings.chains) for x in (line.delivered, line.promised) if x)
    ax.set_ylim(0, _HEADROOM * highest or 1)
    ax.margins(x=0.08)
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.yaxis.set_major_formatter("{x:,.10g}")
    ax.legend(frameon=False, loc="best")
