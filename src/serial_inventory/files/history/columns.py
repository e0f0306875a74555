"""Which of a history's columns is which, and so which layout it has."""

import re
import shlex
from collections.abc import Collection, Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from ...model.errors import InputError
from .. import names
from ..names import seen
from ..text import name_key
from .labels import label_of

_RANKS = {"item": names.ITEM, "date": names.DATE, "quantity": names.QUANTITY, "location": names.LOCATION}
_COUNTS_UNITS = re.compile(r"qty|quantit|units|pieces|pcs|volume")
_OF_SOMETHING_ELSE = re.compile(r"price|cost|stock|onhand|return|refund|per|measure")


class Arrangement(Enum):
    """The layouts of a history."""

    ROWS = "a row for each sale or total"
    PERIOD_COLUMNS = "a column for each period"
    ITEM_COLUMNS = "a column for each item"


class Places(NamedTuple):
    """The index of each column that is read. None stands for a column that the file lacks.

    Attributes:
        quantities: the one column of quantities, or else those of all the periods or of all the items.
        year: a column of years beside one that numbers weeks or months.
        statuses: the columns that may say that an order was voided.
        may_be_money: whether nothing but their values shows that the quantities are not sums of money.
    """

    arrangement: Arrangement
    item: int | None
    location: int | None
    date: int | None
    quantities: Sequence[int]
    year: int | None = None
    statuses: Sequence[int] = ()
    may_be_money: bool = True


class ColumnFinder(NamedTuple):
    """Finds the columns in a row of headers.

    Attributes:
        named: the headers that the user gave, by role. These are never guessed.
        items: the `name_key` of each item of the chain file. Only they show that a column is an item's.
    """

    named: Mapping[str, str]
    items: Collection[str]

    def is_header(self, cells: list[str]) -> bool:
        """Whether a row has the columns of some layout, even if it is in doubt which of them are meant."""
        return self._arrangement(cells, self._candidates(cells)) is not None

    def places(self, header: list[str]) -> Places:
        """The columns to read. Raises an error if any is missing or in doubt."""
        candidates = self._candidates(header)
        arrangement = self._arrangement(header, candidates)
        if arrangement is None:
            raise InputError(self.refusal(header))
        roles = {Arrangement.PERIOD_COLUMNS: ("item", "location"), Arrangement.ITEM_COLUMNS: ("date", "location")}.get(
            arrangement, _RANKS
        )
        found = {role: self._only(role, candidates[role], header) for role in roles}
        used = [place for place in found.values() if place is not None]
        if len(set(used)) < len(used):
            raise InputError("--history-columns gives one column two roles")
        years = names.best_named(header, names.YEAR) if arrangement is not Arrangement.PERIOD_COLUMNS else []
        others = [place for place, cell in enumerate(header) if cell and place not in (*used, *years)]
        places = Places(
            arrangement=arrangement,
            item=found.get("item"),
            location=found["location"],
            date=found.get("date"),
            quantities=others,
            year=years[0] if years else None,
        )
        if arrangement is Arrangement.PERIOD_COLUMNS:
            return places._replace(quantities=[place for place in others if _may_be_period(header[place])])
        if arrangement is Arrangement.ITEM_COLUMNS:
            return places

        (quantity,) = candidates["quantity"]
        may_be_money = "quantity" not in self.named and names.may_be_money(header[quantity])
        rivals = [place for place in others if _may_count_units(header[place])]
        if may_be_money and rivals:
            self._only("quantity", [*rivals, quantity], header)
        statuses = [place for place in others if "status" in names.plain(header[place])]
        return places._replace(quantities=[quantity], statuses=statuses, may_be_money=may_be_money)

    def refusal(self, header: list[str]) -> str:
        """The message for a header that has no layout's columns."""
        candidates = self._candidates(header)
        for role, name in self.named.items():
            if name and not candidates[role]:
                return f"it has no column {name!r}, which was named as the {role}; {seen(header)}"
        missing = [role for role in ("item", "date", "quantity") if not candidates[role] and role not in self.named]
        wanted = {role: header[places[0]] for role, places in candidates.items() if places and role in self.named}
        wanted |= dict.fromkeys(missing, "HEADER")
        return f"cannot tell which column is the {' or the '.join(missing)}; {seen(header)}. Give {option(wanted)}"

    def _candidates(self, header: list[str]) -> dict[str, list[int]]:
        """For each role, the columns that could have it. One that the user named for another role cannot."""
        named = {role: _called(name, header) for role, name in self.named.items()}
        taken = {place for places in named.values() for place in places}
        free = ["" if place in taken else cell for place, cell in enumerate(header)]
        return {role: names.best_named(free, ranks) for role, ranks in _RANKS.items()} | named

    def _arrangement(self, header: list[str], candidates: dict[str, list[int]]) -> Arrangement | None:
        """The layout for which a header has the columns, if there is one."""
        if any(name and not candidates[role] for role, name in self.named.items()):
            return None
        if candidates["date"] and candidates["quantity"]:
            return Arrangement.ROWS
        if self.named.get("quantity"):
            return None
        if candidates["date"] and any(name_key(cell) in self.items for cell in header if cell):
            return Arrangement.ITEM_COLUMNS
        has_periods = sum(map(_may_be_period, header)) > 1 and not self.named.get("date")
        return Arrangement.PERIOD_COLUMNS if has_periods and (candidates["item"] or candidates["location"]) else None

    def _only(self, role: str, places: list[int], header: list[str]) -> int | None:
        """The one column with a role, or None. Raises an error if there are several."""
        if len(places) < 2:
            return places[0] if places else None
        first, second = (header[place] for place in places[:2])
        if names.plain(first) == names.plain(second):
            raise InputError(f"the column {first} appears twice")
        raise InputError(
            f"is the {role} {first!r} or {second!r}? Give, for example, {option({**self.named, role: first})}"
        )


def _called(name: str, header: list[str]) -> list[int]:
    """The columns with this very header, or else with one that differs only in case and spacing."""
    if not name:
        return []
    exact = [place for place, cell in enumerate(header) if cell == name]
    return exact or [place for place, cell in enumerate(header) if cell and names.plain(cell) == names.plain(name)]


def _may_be_period(header: str) -> bool:
    """Whether a header is a period's label, or has the digits of a date."""
    return label_of(header) is not None or len(re.findall(r"\d", header)) > 2


def _may_count_units(header: str) -> bool:
    """Whether a header that is none of the usual ones still speaks of units sold."""
    name = names.plain(header)
    return bool(_COUNTS_UNITS.search(name)) and not _OF_SOMETHING_ELSE.search(name)


def option(columns: Mapping[str, str]) -> str:
    """The option that names these columns, as it can be typed in a shell."""
    return "--history-columns " + shlex.quote(",".join(f"{role}={name}" for role, name in columns.items()))
