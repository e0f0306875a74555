"""Columns that are not read. Those that plainly bear on the answer get a warning that says what was assumed."""

import re
from collections.abc import Collection, Sequence

from ..model.fields import POLICY
from ..model.network import Network
from ..model.notices import Concern, Notice
from .cells import Row, Unreadable
from .chain_table import ChainTable
from .columns import KNOWN, misspelt_field, squeezed
from .result_fields import MEASURES, RESULTS

_SPREAD = r"(sd|std|stdev|dev|deviation|sigma|var|variance|variability|cv)"
_NO_TARGET = (
    "no service target is applied; give target_fill_rate (a share of units) or target_no_stockout (a share of time)"
)
# A pattern for the header without case or spacing, and what we assume in its place. The first that fits counts.
_ASSUMPTIONS = {
    rf"(leadtime|^lt).*{_SPREAD}|{_SPREAD}.*(leadtime|lt$)|(max|min)(imum)?leadtime|leadtime(max|min)": (
        "lead times are taken to be constant, unless they have a lead_time_sd"
    ),
    r"(review|order|delivery)(week)?days?$|reviewoffset": (
        "only a review_period sets when a stage orders, and all reviews are taken to count from one day"
    ),
    r"review|ordercycle|orderinterval|orderfrequency": (
        "stock is taken to be watched continuously, unless it has a review_period"
    ),
    r"capacity|maxstock|maxinventory|storagelimit|productionrate": "capacity and storage are taken to be unlimited",
    r"shelflife|expir|perish|spoil|obsolesc|bestbefore": "goods are taken to keep for ever",
    r"lostsale|lostdemand": "customers are taken to wait, so no sale is lost",
    r"service|^csl|^sl$|fillrate|instock.*(rate|target|goal|prob|pct|percent|%)|(target|goal)instock": _NO_TARGET,
    r"(stockout|shortage|penalty)cost": "shortages cost only the backorder_cost, per unit and unit of time",
    r"yield|scrap|defect": "every unit ordered is taken to arrive, and to be good",
    r"discount|pricebreak": "prices are taken not to depend on the quantity",
    r"season|trend|growth": "demand is taken to be the same at all times",
    r"(min|max)(imum)?(order|lot|batch|qty|quantity)|casepack|packqty|multiple|(lot|batch|case|pallet)size": (
        "no lot rule is applied from it; give min_quantity, max_quantity or quantity_multiple"
    ),
    rf"(demand|sales|forecast).*({_SPREAD}|error)|^{_SPREAD}+(of)?(demand|sales|$)": (
        "the spread of demand is not taken from it; give demand_sd"
    ),
    r"(qty|quantity|units)per|^bom": "one unit is taken to go into each unit downstream; give quantity_per",
}
_NOTHING = re.compile(r"|[-–]|0+([.,]0*)?%?|no?|none|false|n/a", re.IGNORECASE)


class Unread:
    """What to tell the user about the columns of one file. `policy` names the policy's fields that are read."""

    def __init__(self, table: ChainTable, policy: Sequence[str]) -> None:
        self._names = [column.name for column in table.columns]
        self._policy = policy
        self._rows = table.rows
        ours = _own_output(self._names)
        self._typed = {
            name: place
            for place, name in enumerate(self._names)
            if name not in ours and any(cells[place] for _, cells in self._rows)
        }
        assumed = {place: _assumption(name, self._names) for name, place in self._typed.items() if name not in KNOWN}
        self._notices = {place: Notice(Concern.NOT_READ, text) for place, text in assumed.items() if text}

    def notes(self, used: Collection[int | None]) -> list[str]:
        """On the file as a whole. The columns at the places `used` are read, though they are no fields."""
        notes = []
        replaced = [name for name in self._typed if name in RESULTS or (name in POLICY and name not in self._policy)]
        if replaced:
            notes.append(f"the values typed under {', '.join(replaced)} are not used; results take their place")
        unused = {name: place for place, name in enumerate(self._names) if name not in ("", *KNOWN, *RESULTS)}
        unused = {name: place for name, place in unused.items() if place not in used}
        if unused:
            notes.append(f"columns not used: {', '.join(unused)}")
        for name, place in unused.items():
            column = (cells[place] for _, cells in self._rows)
            if unreadable := next((cell for cell in column if isinstance(cell, Unreadable)), None):
                notes.append(f"{name}, which is not used, holds {unreadable.cause}")
        return notes

    def notices(self, rows: list[Row], network: Network) -> list[Notice]:
        """For one chain: what we assume in place of each column in which it says something else."""
        return [
            notice
            for place, notice in self._notices.items()
            if not all(_NOTHING.fullmatch(cells[place]) for _, cells in rows)
            if not (network.has_target and notice.text.endswith(_NO_TARGET))
        ]


def _own_output(names: list[str]) -> set[str]:
    """The columns that one of our commands wrote, going by those that it always writes."""
    if {"transit_cost", "no_stockout"} <= set(names):
        return {*RESULTS, *POLICY}
    if {"method", "cost", *POLICY} <= set(names):  # `solve`, which of the measures may write only the cost
        return {*RESULTS, *POLICY} - (set(MEASURES) - {"cost"})
    return set()


def _assumption(header: str, present: list[str]) -> str | None:
    """The warning for a column that is not read, if it bears on the answer. `present` are the file's columns."""
    if meant := misspelt_field(header, present):
        return f"{header} is not read: did you mean {meant}?"
    for pattern, text in _ASSUMPTIONS.items():
        if re.search(pattern, squeezed(header)):
            return f"{header} is not modelled: {text}"
    return None
