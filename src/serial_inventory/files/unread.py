"""Columns that are not read. Those that could change the plan get a warning, with the option that reads them."""

import re
from collections.abc import Collection, Iterator, Sequence

from ..model.fields import FIELDS, POLICY, TARGETS
from ..model.notices import Concern, Notice
from .cells import Row, Unreadable
from .chain_table import ChainTable
from .columns import KNOWN, field_in, misspelt_field, squeezed, usual_unit
from .grouping import Group
from .options import flag
from .result_fields import MEASURES, RESULTS

_SPREAD = r"(sd|std|stdev|dev|deviation|sigma|var|variance|variability|cv)"
_NO_TARGET = (
    "no service target is applied, such as a target_fill_rate (a share of units) or target_no_stockout (of time)"
)
# A pattern for the header without case or spacing; what we assume in its place; and the field that it may be.
# The first that fits counts.
_ASSUMPTIONS = {
    rf"(leadtime|^lt).*{_SPREAD}|{_SPREAD}.*(leadtime|lt$)": ("lead times are taken to be constant", "lead_time_sd"),
    r"(max|min)(imum)?leadtime|leadtime(max|min)": ("lead times are taken to be constant but for a lead_time_sd", None),
    r"(review|order|delivery)(week)?days?$|reviewoffset": (
        "only a review_period sets when a stage orders, and all reviews are taken to count from one day",
        None,
    ),
    r"review|ordercycle|orderinterval|orderfrequency": ("stock is taken to be watched continuously", "review_period"),
    r"capacity|maxstock|maxinventory|storagelimit|productionrate": (
        "capacity and storage are taken to be unlimited",
        None,
    ),
    r"shelflife|expir|perish|spoil|obsolesc|bestbefore": ("goods are taken to keep for ever", None),
    r"lostsale|lostdemand": ("customers are taken to wait, so no sale is lost", None),
    r"service|^csl|^sl$|fillrate|instock.*(rate|target|goal|prob|pct|percent|%)|(target|goal)instock": (
        _NO_TARGET,
        "target_fill_rate",
    ),
    r"(stockout|shortage|penalty)cost": ("shortages cost only the backorder_cost, per unit and unit of time", None),
    r"yield|scrap|defect": ("every unit ordered is taken to arrive, and to be good", None),
    r"priceunit|preiseinheit|^peinh$": ("a unit_cost is taken to be that of one unit", None),
    r"discount|pricebreak": ("prices are taken not to depend on the quantity", None),
    r"season|trend|growth": ("demand is taken to be the same at all times", None),
    r"min(imum)?(order|lot|batch|qty|quantity)|mindest(bestell|los)": (
        "no lot rule is applied from it",
        "min_quantity",
    ),
    r"max(imum)?(order|lot|batch|qty|quantity)": ("no lot rule is applied from it", "max_quantity"),
    r"casepack|packqty|multiple|rounding|(lot|batch|case|pallet)size": (
        "no lot rule is applied from it",
        "quantity_multiple",
    ),
    rf"(demand|sales|forecast).*({_SPREAD}|error)|^{_SPREAD}+(of)?(demand|sales|$)": (
        "the spread of demand is not taken from it",
        "demand_sd",
    ),
    r"(qty|quantity|units)per|^bom": ("one unit is taken to go into each unit downstream", "quantity_per"),
}
_NOTHING = re.compile(r"|[-–]|0+([.,]0*)?%?|no?|none|false|n/a", re.IGNORECASE)


class Unread:
    """What to tell the user about the columns of one file. `policy` names the policy's fields that are read."""

    def __init__(self, table: ChainTable, policy: Sequence[str]) -> None:
        self._table = table
        self._names = [column.name for column in table.columns]
        self._policy = policy
        self._rows = table.rows
        ours = _own_output(self._names)
        self.is_own_output = bool(ours)
        self._typed = {
            name: place
            for place, name in enumerate(self._names)
            if name not in ours and any(cells[place] for _, cells in self._rows)
        }
        self._unknown = {name: place for name, place in self._typed.items() if name not in ("", *KNOWN)}
        assumed = {place: _assumption(name, table) for name, place in self._unknown.items()}
        self._notices = {place: Notice(Concern.NOT_READ, text) for place, text in assumed.items() if text}

    def doubts(self) -> list[Notice]:
        """One warning for the columns whose values, in any language, look like those of a bill of materials."""
        found: dict[str, str] = {}
        for group in self._table.groups:
            if self._unknown and len(group.rows) > 1:
                found = dict(self._meanings(group)) | found
        if not found:
            return []
        headers = " and ".join(repr(header) for field, header in found.items() if field != "name")
        text = f"the values under {headers} are not read, but look like a network's links or its units per unit"
        return [Notice(Concern.STRUCTURE, f"{text}; if they are, give {flag('columns', found)}")]

    def _meanings(self, group: Group) -> Iterator[tuple[str, str]]:
        """The fields that some unread columns of one chain may be, each with the column's header."""
        table = self._table
        rows = sorted(group.rows, key=lambda row: table.cell(row, "stage").zfill(9))
        columns = {name: [str(cells[place]) for _, cells in rows] for name, place in self._typed.items()}
        end_item = rows.index(table.end_item(group))
        is_distribution = bool(table.retailers(group))
        has_links = is_distribution or table.place("feeds") is not None
        may_count = not is_distribution and table.place("quantity_per") is None
        for header, place in self._unknown.items():
            values = columns[header]
            key = next((name for name, keys in columns.items() if _are_links(values, keys)), None)
            if key and not has_links:
                root = next(i for i, value in enumerate(values) if value not in columns[key])
                sells = any(table.has_link(rows[root], name) for name in ("backorder_cost", *TARGETS))
                yield "feeds" if sells else "supplied_by", header
                if key not in KNOWN and "name" not in self._names:
                    yield "name", key
            elif may_count and not key and place not in self._notices and values != columns.get("stage"):
                counts = set(values) - {"", "1"}
                if counts and all(map(str.isdecimal, counts)) and values[end_item] in ("", "1"):
                    yield "quantity_per", header

    def notes(self, used: Collection[int | None]) -> list[str]:
        """On the file as a whole. The columns at the places `used` are read, though they are no fields."""
        notes = []
        replaced = [name for name in self._typed if name in RESULTS or (name in POLICY and name not in self._policy)]
        if replaced:
            notes.append(f"the values typed under {', '.join(replaced)} are not used; results take their place")
        unused = {name: place for place, name in enumerate(self._names) if name not in ("", *KNOWN, *RESULTS)}
        unused = {name: place for name, place in unused.items() if place not in used}
        if unused:
            notes.append(f"columns not used: {', '.join(unused)}; {flag('columns', {'FIELD': 'HEADER'})} reads one")
        for name, place in unused.items():
            column = (cells[place] for _, cells in self._rows)
            if unreadable := next((cell for cell in column if isinstance(cell, Unreadable)), None):
                notes.append(f"{name}, which is not used, holds {unreadable.cause}")
        return notes

    def notices(self, rows: list[Row], *, has_target: bool) -> list[Notice]:
        """For one chain: what we assume in place of each column in which it says something else."""
        return [
            notice
            for place, notice in self._notices.items()
            if not all(_NOTHING.fullmatch(str(cells[place])) for _, cells in rows)
            if not (has_target and _NO_TARGET in notice.text)
        ]


def _own_output(names: list[str]) -> set[str]:
    """The columns that one of our commands wrote, going by those that it always writes."""
    if {"transit_cost", "no_stockout"} <= set(names):
        return {*RESULTS, *POLICY}
    if {"method", "cost", *POLICY} <= set(names):  # `solve`, which of the measures may write only the cost
        return {*RESULTS, *POLICY} - (set(MEASURES) - {"cost"})
    return set()


def _are_links(values: list[str], keys: list[str]) -> bool:
    """Whether all rows but one name another by its key, and yet are not simply a line in the order of the stages."""
    if len(set(keys)) < len(keys) or "" in keys or values[1:] == keys[:-1] or values[:-1] == keys[1:]:
        return False
    links = [value in keys and value != own for value, own in zip(values, keys, strict=True)]
    return links.count(False) == 1 and values[links.index(False)] not in keys


def _assumption(header: str, table: ChainTable) -> str | None:
    """The warning for a column that is not read, if its header bears on the answer."""

    def option(field: str) -> str:
        needs_unit = table.has_time_units and FIELDS[field].time and "(" not in header
        return flag("columns", {f"{field} ({usual_unit(field)})" if needs_unit else field: header})

    if meant := misspelt_field(header, [column.name for column in table.columns]):
        return f"{header} is not read: did you mean {meant}? If so, give {option(field_in(meant, 'columns'))}"
    for pattern, (text, field) in _ASSUMPTIONS.items():
        if re.search(pattern, squeezed(header)):
            return f"{header} is not modelled: {text}" + (
                f"; to read it as {field}, give {option(field)}" if field else ""
            )
    return None
