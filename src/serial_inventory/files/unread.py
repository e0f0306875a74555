"""Columns that are not read. Those that plainly bear on the answer get a warning that says what was assumed."""

import re
from collections.abc import Sequence

from ..model.fields import FIELDS, POLICY
from .cells import Row, Unreadable
from .columns import KNOWN, resembled, squeezed
from .result_fields import MEASURES, RESULTS

_SPREAD = r"(sd|std|stdev|dev|deviation|sigma|var|variance|variability|cv)"
# A pattern for the header without case or spacing, and what we assume in its place. The first that fits counts.
_ASSUMPTIONS = {
    rf"(leadtime|^lt).*{_SPREAD}|{_SPREAD}.*(leadtime|lt$)|(max|min)(imum)?leadtime|leadtime(max|min)": (
        "lead times are taken to be constant"
    ),
    r"review|ordercycle|orderinterval|orderfrequency": "stock is taken to be watched continuously",
    r"capacity|maxstock|maxinventory|storagelimit|productionrate": "capacity and storage are taken to be unlimited",
    r"shelflife|expir|perish|spoil|obsolesc|bestbefore": "goods are taken to keep for ever",
    r"lostsale|lostdemand": "customers are taken to wait, so no sale is lost",
    r"service|^csl|^sl$|fillrate|instock": (
        "no service target is applied; give target_fill_rate (a share of units) or target_no_stockout (a share of time)"
    ),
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
    """What to tell the user about one file's columns."""

    def __init__(self, names: list[str], rows: list[Row], policy: Sequence[str]) -> None:
        ours = _own_output(names)
        typed = {name: i for i, name in enumerate(names) if name not in ours and any(cells[i] for _, cells in rows)}
        self.notes = []
        if replaced := [name for name in typed if name in RESULTS or (name in POLICY and name not in policy)]:
            self.notes.append(f"the values typed under {', '.join(replaced)} are not used; results take their place")
        if unused := [name for name in names if name and name not in (*KNOWN, *RESULTS)]:
            self.notes.append(f"columns not used: {', '.join(unused)}")
        for name in (name for name in unused if name in typed):
            cells = (cells[typed[name]] for _, cells in rows)
            if unreadable := next((cell for cell in cells if isinstance(cell, Unreadable)), None):
                self.notes.append(f"{name}, which is not used, holds {unreadable.cause}")
        assumed = {i: _assumption(name, names) for name, i in typed.items() if name not in KNOWN}
        self._warnings = {i: warning for i, warning in assumed.items() if warning}

    def warnings(self, rows: list[Row]) -> list[str]:
        """For one chain: what we assume in place of each column in which it says something else."""
        return [
            text for i, text in self._warnings.items() if not all(_NOTHING.fullmatch(cells[i]) for _, cells in rows)
        ]


def _own_output(names: list[str]) -> set[str]:
    """The columns that one of our commands wrote, going by those that it always writes."""
    if {"transit_cost", "no_stockout"} <= set(names):
        return {*RESULTS, *POLICY}
    return {*RESULTS, *POLICY} - (set(MEASURES) - {"cost"}) if {"method", "cost", *POLICY} <= set(names) else set()


def _assumption(header: str, present: list[str]) -> str | None:
    for pattern, text in _ASSUMPTIONS.items():
        if re.search(pattern, squeezed(header)):
            return f"{header} is not modelled: {text}"
    meant = resembled(header, [name for name in FIELDS if name not in (*present, *POLICY)], cutoff=0.85)
    return meant and f"{header} is not read: did you mean {meant}?"
