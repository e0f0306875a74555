"""Which of a history's columns is which, and so which layout it has."""

import re
from collections.abc import Collection, Mapping
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from ...model.errors import InputError
from .. import names
from ..names import called, seen
from ..options import ROLES, flag
from ..text import name_key
from ..units import DAY, Period
from .labels import label_of

_RANKS = {"item": names.ITEM, "date": names.DATE, "location": names.LOCATION}
_PARTS_OF_DATES = {
    "year": re.compile(
        r"(fiscal|calendar|order|sales?|iso|invoice|financial)?(year|yr|fy|jahr|ann?o|annee|jaar|ar|rok)"
    ),
    "month": re.compile(
        r"(calendar|order|sales?|invoice)?(month|monat|mese?|mois|maand|manad|miesiac)(name|no|number)?"
    ),
}
_UNITS_IN_HEADER = {
    "week": "week|kw|woche|semana|semaine|settimana",
    "month": "month|monat|mese?$|mois|maand",
    "quarter": "quarter",
    "day": "day|^(tag|jour|dia|giorno|dag)$",
}
_FEWEST_PERIODS_TO_PREVAIL = 3  # over a date and a quantity that the same header seems to have
_COUNTS_UNITS = re.compile(r"qty|quantit|units|pieces|pcs|volume")
_OF_SOMETHING_ELSE = re.compile(r"price|cost|stock|onhand|return|refund|per|measure|pack|min|size")


class Layout(Enum):
    """The layouts of a history."""

    ROWS = "a row for each sale or total"
    PERIOD_COLUMNS = "a column for each period"
    ITEM_COLUMNS = "a column for each item"


_ROLES = {
    Layout.ROWS: ROLES,
    Layout.PERIOD_COLUMNS: ("item", "location", "year"),
    Layout.ITEM_COLUMNS: ("date", "location", "year", "month"),
}


class Places(NamedTuple):
    """The index of each column that is read. None stands for a column that the file lacks.

    Attributes:
        quantities: the one column of quantities, or those of all the periods or items. With none, each row is one unit.
        year: a column of years beside one that numbers days, weeks or months; and likewise `month`, beside days.
        period: that which mere numbers count in the column of dates, if its header or the user tells it.
        may_be_money: whether nothing but their values shows that the quantities are not sums of money.
    """

    layout: Layout
    quantities: list[int]
    may_be_money: bool
    item: int | None = None
    location: int | None = None
    date: int | None = None
    year: int | None = None
    month: int | None = None
    period: Period | None = None

    @property
    def roles(self) -> dict[str, int]:
        """The columns that are read, but for the quantities."""
        places = {role: getattr(self, role) for role in ("item", "date", "month", "year", "location")}
        return {role: place for role, place in places.items() if place is not None}

    def unread(self, header: list[str]) -> list[int]:
        """The other columns that have a header."""
        read = {*self.roles.values(), *self.quantities}
        return [place for place, name in enumerate(header) if name and place not in read]


class ColumnFinder(NamedTuple):
    """Finds the columns in a row of headers.

    Attributes:
        named: the headers that the user gave, by role. These are never guessed.
        items: the `name_key` of each item of the chain file. Only they show that a column is an item's.
        period: that of `--history-period`.
        is_forecast: whether the file is one. Its quantities then have further names, and may have any decimals.
    """

    named: Mapping[str, str]
    items: Collection[str]
    period: Period | None
    is_forecast: bool = False

    def fit(self, cells: list[str]) -> int:
        """How many of item, date and quantity a row names; 0 if it lacks the columns of any layout."""
        candidates = self._candidates(cells)
        layout = self._layout(cells, candidates)
        if layout is None:
            return 0
        return 3 if candidates["item"] or layout is Layout.ITEM_COLUMNS else 2

    def places(self, header: list[str]) -> Places:
        """The columns to read. Raises an error if any is missing or in doubt."""
        candidates = self._candidates(header)
        layout = self._layout(header, candidates)
        if layout is None:
            raise InputError(self.refusal(header))
        if strange := [role for role in self.named if self.named[role] and role not in _ROLES[layout]]:
            raise InputError(f"it has {layout.value}, and so no column for the {strange[0]}")
        found = {role: candidates[role][0] for role in _ROLES[layout] if candidates[role]}
        for role in sorted(found.keys() & {"item", "date", "quantity"}):  # a wrong location would match no stage
            self._require_no_doubt(role, candidates[role], header)
        period = (period_in_header(header[found["date"]]) if "date" in found else None) or self.period
        if "month" not in self.named and ("year" not in found or period != DAY):
            found.pop("month", None)  # only days need it
        if len(set(found.values())) < len(found):
            raise InputError("--history-columns gives one column two roles")

        quantities = [found.pop("quantity")] if "quantity" in found else []
        places = Places(layout, quantities, period=period, may_be_money=True, **found)
        others = places.unread(header)
        if layout is Layout.PERIOD_COLUMNS:
            return places._replace(quantities=[place for place in others if _may_be_period(header[place])])
        if layout is Layout.ITEM_COLUMNS:
            return places._replace(quantities=others)
        may_be_money = (
            "quantity" not in self.named and not self.is_forecast and names.may_be_money(header[quantities[0]])
        )
        if may_be_money:
            rivals = [place for place in others if _may_count_units(header[place])]
            self._require_no_doubt("quantity", rivals + quantities, header)
        return places._replace(may_be_money=may_be_money)

    def refusal(self, header: list[str]) -> str:
        """The message for a header that has no layout's columns."""
        candidates = self._candidates(header)
        for role, name in self.named.items():
            if name and not candidates[role]:
                return f"it has no column {name!r}, which was named as the {role}; {seen(header)}"
        needed = ["item"] if sum(map(_may_be_period, header)) > 1 else ["item", "date", "quantity"]
        missing = [role for role in needed if not candidates[role] and role not in self.named] or ["date"]
        advice = flag("history_columns", dict.fromkeys(missing, "HEADER"))
        if "quantity" in missing:
            advice += f". If each row is one unit, give {flag('history_columns', {'quantity': ''})}"
        return f"cannot tell which column is the {' or the '.join(missing)}; {seen(header)}. Give {advice}"

    def _candidates(self, header: list[str]) -> dict[str, list[int]]:
        """For each role, the columns that could have it. One that the user named for another role cannot."""
        named = {role: called(name, header) for role, name in self.named.items()}
        taken = {place for places in named.values() for place in places}
        free = ["" if place in taken else cell for place, cell in enumerate(header)]
        known = {role: names.best_named(free, ranks) for role, ranks in _RANKS.items()}
        for role, pattern in _PARTS_OF_DATES.items():
            known[role] = [place for place, cell in enumerate(free) if pattern.fullmatch(names.plain(cell))]
        forecasts = names.best_named(free, names.FORECAST) if self.is_forecast else []
        return known | {"quantity": forecasts or names.quantity_columns(free)} | named

    def _layout(self, header: list[str], candidates: dict[str, list[int]]) -> Layout | None:
        """The layout for which a header has the columns, if there is one."""
        if any(name and not candidates[role] for role, name in self.named.items()):
            return None
        if "quantity" in self.named:
            return Layout.ROWS if candidates["date"] else None
        if candidates["date"] and candidates["quantity"]:
            chosen = {names.plain(header[candidates[role][0]]) for role in ("date", "quantity")}
            is_plain = chosen <= names.PLAINEST or "date" in self.named
            if is_plain or not candidates["item"] or sum(map(_may_be_period, header)) < _FEWEST_PERIODS_TO_PREVAIL:
                return Layout.ROWS
        if candidates["date"] and any(name_key(cell) in self.items for cell in header if cell):
            return Layout.ITEM_COLUMNS
        has_periods = sum(map(_may_be_period, header)) > 1 and not self.named.get("date")
        return Layout.PERIOD_COLUMNS if has_periods and (candidates["item"] or candidates["location"]) else None

    def _require_no_doubt(self, role: str, places: list[int], header: list[str]) -> None:
        """Raise an error if several columns could have a role."""
        if len(places) < 2:
            return
        first, second = (header[place] for place in places[:2])
        if names.plain(first) == names.plain(second):
            raise InputError(f"the column {first} appears twice")
        example = flag("history_columns", {role: first})
        raise InputError(f"is the {role} {first!r} or {second!r}? Give, for example, {example}")


def period_in_header(header: str) -> Period | None:
    """The length of the periods that a column numbers, if its header tells it."""
    units = (unit for unit, pattern in _UNITS_IN_HEADER.items() if re.search(pattern, names.plain(header)))
    return next(map(Period, units), None)


@lru_cache(4096)  # a header is sought among many rows, whose cells repeat
def _may_be_period(header: str) -> bool:
    """Whether a header is a period's label, or has the digits of a date, and is not such as `2023 Total`."""
    return "total" not in header.lower() and (len(re.findall(r"\d", header)) > 2 or label_of(header) is not None)


def _may_count_units(header: str) -> bool:
    """Whether a header that is none of the usual ones still speaks of units sold."""
    name = names.plain(header)
    return bool(_COUNTS_UNITS.search(name)) and not _OF_SOMETHING_ELSE.search(name)
