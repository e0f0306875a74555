"""One offline page that shows a plan to people who have not seen the file."""

import base64
import io
import math
import textwrap
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from ..files.text import printable
from ..model.distribution import Distribution
from ..model.errors import InputError
from ..model.networks import links
from ..report.pages import write_page
from .result import Result
from .text import demand_in_words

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


def write_plan(path: Path, source: str, results: Sequence[Result], messages: Sequence[str]) -> None:
    """`messages` are the errors and notes about the file as a whole."""
    costs = [result.performance.cost if result.performance else 0.0 for result in results]
    compared = [(x.today.cost, cost) for x, cost in zip(results, costs, strict=True) if x.today and x.today.cost]
    today = math.fsum(before for before, _ in compared)
    dearest = sorted(sorted(range(len(results)), key=lambda i: -costs[i])[:DETAILED])
    write_page(
        path,
        "catalogue/plan.html",
        source=Path(source).name,
        results=results,
        totals=Totals(math.fsum(costs), len(compared), today, today - math.fsum(after for _, after in compared)),
        pictures={i: _pictures(results[i]) for i in dearest},
        messages=list(map(printable, messages)),
        orders=_orders,
        listed=_listed,
        demand_in_words=demand_in_words,
        amount=_amount,
    )


def _orders(result: Result) -> list[tuple[str, int, int, str]]:
    """Each stage's name, reorder point, quantity and source."""
    system, policy, labels = result.entry.system, result.policy, result.labels
    suppliers: dict[int, list[str]] = {}
    for supplier, receiver in links(system):
        suppliers.setdefault(receiver, []).append(labels[supplier])
    sources = [" and ".join(suppliers.get(j, ["its outside supplier"])) for j in range(system.stages)]
    return list(zip(labels, policy.reorder_points, policy.order_quantities, sources, strict=True))


def _listed(values: Sequence[int]) -> str:
    return " · ".join(map(str, values[:_LISTED_STAGES])) + (" …" if len(values) > _LISTED_STAGES else "")


def _amount(value: float) -> str:
    """With at least three digits, and no more decimals than that needs."""
    size = abs(value)
    if size >= 1000:
        decimals = 0
    elif 1e-9 <= size < 1:
        decimals = 2 - math.floor(math.log10(size))
    else:
        decimals = 2
    return f"{value:z,.{decimals}f}"


def _pictures(result: Result) -> dict[str, str]:
    system, policy, names = result.entry.system, result.policy, list(map(printable, result.labels))
    trace = partial(plots.stock_trace, system, policy, names=names)
    rows = min(system.stages, plots.DRAWN_STAGES) + isinstance(system, Distribution) / 2
    return {
        "network": _image(partial(plots.network, system, policy, names=names), 0.2 + 0.55 * rows),
        "split": _image(partial(plots.cost_split, system, policy), 1.9),
        "service": _image(partial(plots.service_curve, system, policy), 2.7),
        "quantities": _image(partial(plots.quantity_curve, system, policy), 2.7),
        "trace": _image(lambda ax: trace(ax).set_xlabel("Years" if result.entry.per_year else "Time"), 3.1),
    }


def _image(draw: Callable[[Axes], object], height: float) -> str:
    """An address that holds the picture. The browser sets its text, so it can show letters that our fonts lack.

    If a neighbour of the plan lies beyond the solvers' limits, the picture says so, and the page is still written.
    """
    with mpl.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure = Figure(figsize=(_WIDTH, height), layout="constrained")
        try:
            draw(figure.subplots())
        except InputError as error:
            figure.clear()
            figure.text(0.02, 0.5, textwrap.fill(f"Not drawn: {error}.", 50), va="center", parse_math=False)
        figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
