"""One offline page that shows a plan to people who have not seen the file."""

import base64
import io
import math
import textwrap
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from ..files.text import printable
from ..model.errors import InputError
from ..model.words import amount
from ..report.pages import write_page
from .notes import nesting_notes, timing_notes
from .result import Result
from .text import demand_in_words
from .totals import Service, units_of

DETAILED = 10  # chains, those that cost most
_LISTED_STAGES = 8  # in a row of the summary
_WIDTH = 4.2  # inches
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "plan", "axes.spines.top": False, "axes.spines.right": False}


class Totals(NamedTuple):
    """Over all the chains."""

    cost: float
    compared: int  # chains with today's policy
    today: float  # their cost under it
    saving: float


class Hindsight(NamedTuple):
    """What the model promises for a policy, and what would have happened on the history."""

    policy: str
    promised: Service
    replayed: Service


def write_plan(
    path: Path, source: str, results: Sequence[Result], messages: Sequence[str], summary: Sequence[str]
) -> None:
    """Write the page for the file named `source`.

    Args:
        messages: the errors and notes about that file as a whole.
        summary: of the chains' warnings.
    """
    costs = [result.performance.cost if result.performance else 0.0 for result in results]
    dearest = sorted(range(len(results)), key=lambda place: -costs[place])[:DETAILED]
    write_page(
        path,
        "catalogue/plan.html",
        source=Path(source).name,
        results=results,
        totals=_totals(results, costs),
        pictures={place: _pictures(results[place]) for place in sorted(dearest)},
        messages=list(map(printable, messages)),
        summary=list(map(printable, summary)),
        hindsight=_hindsight,
        listed=_listed,
        timing_notes=timing_notes,
        nesting_notes=nesting_notes,
        demand_in_words=demand_in_words,
        amount=amount,
    )


def _totals(results: Sequence[Result], costs: Sequence[float]) -> Totals:
    """Add up the plans' costs, and their saving on today's policies where those are known."""
    compared = [(result.today.cost, cost) for result, cost in zip(results, costs, strict=True) if result.today]
    today = math.fsum(before for before, _ in compared)
    planned = math.fsum(after for _, after in compared)
    return Totals(cost=math.fsum(costs), compared=len(compared), today=today, saving=today - planned)


def _hindsight(results: Sequence[Result]) -> tuple[int, list[Hindsight]]:
    """How many of these chains can be compared on their histories, and the plan and today's policy over those."""
    replayed = [result for result in results if result.replayed]
    with_today = [result for result in replayed if result.today_replayed]
    compared = with_today or replayed
    if not compared:
        return 0, []
    units = [units_of(result.network) for result in compared]

    def together(measures: Sequence[Any]) -> Service:
        return Service.total(map(Service.of, units, measures))

    name = "The plan" if compared[0].solution else "This policy"
    rows = [Hindsight(name, together([x.performance for x in compared]), together([x.replayed for x in compared]))]
    if with_today:
        promised, played = together([x.today for x in compared]), together([x.today_replayed for x in compared])
        rows.append(Hindsight("Today's policy", promised, played))
    return len(compared), rows


def _listed(values: Sequence[int]) -> str:
    """The values of the first few stages, for one cell of the summary."""
    text = " · ".join(map(str, values[:_LISTED_STAGES]))
    return f"{text} …" if len(values) > _LISTED_STAGES else text


def _pictures(result: Result) -> dict[str, str]:
    """The images of one plan, by the names that the template uses."""
    network = result.network
    policy = result.policy
    names = list(map(printable, result.labels))
    rows: float = min(network.stages, plots.DRAWN_STAGES)
    if network.warehouse is not None:  # its arrows need some room to bend
        rows += 0.5

    def draw_trace(ax: Axes) -> None:
        plots.stock_trace(network, policy, ax, names=names)
        ax.set_xlabel("Years" if result.entry.cost_per else "Time")

    return {
        "network": image(partial(plots.network, network, policy, names=names), height=0.2 + 0.55 * rows),
        "split": image(partial(plots.cost_split, network, policy), height=1.9),
        "service": image(partial(plots.service_curve, network, policy), height=2.7),
        "quantities": image(partial(plots.quantity_curve, network, policy), height=2.7),
        "trace": image(draw_trace, height=3.1),
    }


def image(draw: Callable[[Axes], object], height: float, width: float = _WIDTH) -> str:
    """An address that holds a picture of so many inches.

    It is drawn from matplotlib's defaults, since the user's own settings may need LaTeX or hide the lines.
    The browser sets its text, so it can show letters that our fonts lack.
    If a neighbour of the plan lies beyond the solvers' limits, the picture says so, and the page is still written.
    """
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure = Figure(figsize=(width, height), layout="constrained")
        try:
            draw(figure.subplots())
        except InputError as error:
            figure.clear()
            figure.text(0.02, 0.5, textwrap.fill(f"Not drawn: {error}.", 50), va="center", parse_math=False)
        svg = io.BytesIO()
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
