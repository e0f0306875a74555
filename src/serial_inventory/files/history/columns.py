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
from .source import ROLES

_RANKS = {"item": names.ITEM, "date": names.DATE, "location": names.LOCATION}
_IS_OF_YEARS = re.compile(r"(fiscal|calendar|order|sales?|iso|invoice|financial)?(year|yr|fy|jahr|ano|annee)")
_IS_OF_STATUS = re.compile(r".*status|(entry|transaction|order|document|voucher|movement)?type|cancel+ed(at|on)?")
_FEWEST_PERIODS_TO_PREVAIL = 3  # over a date and a quantity that the same header seems to have
_COUNTS_UNITS = re.compile(r"qty|quantit|units|pieces|pcs|volume")
_OF_SOMETHING_ELSE = re.compile(r"price|cost|stock|onhand|return|refund|per|measure|pack|min|size")


class Arrangement(Enum):
    """The layouts of a history."""

    ROWS = "a row for each sale or total"
    PERIOD_COLUMNS = "a column for each period"
    ITEM_COLUMNS = "a column for each item"


_ROLES = {
    Arrangement.ROWS: ROLES,
    Arrangement.PERIOD_COLUMNS: ("item", "location"),
    Arrangement.ITEM_COLUMNS: ("date", "location"),
}


class Places(NamedTuple):
    """The index of each column that is read. None stands for a column that the file lacks.

    Attributes:
        quantities: the one column of quantities, or else those of all the periods or of all the items.
        year: a column of years beside one that numbers weeks or months.
        statuses: the columns that may say that a row is no sale.
        may_be_money: whether nothing but their values shows that the quantities are not sums of money.
    """

    arrangement: Arrangement
    item: int | None
    location: int | None
    date: int | None
    quantities: Sequence[int]
    year: int | None = None
    statuses: Sequence[int] = ()
    is_quantity_named: bool = False
    may_be_money: bool = True


class ColumnFinder(NamedTuple):
    """Finds the columns in a row of headers.

    Attributes:
        named: the headers that the user gave, by role. These are never guessed.
        items: the `name_key` of each item of the chain file. Only they show that a column is an item's.
    """

    named: Mapping[str, str]
    items: Collection[str]

    def fit(self, cells: list[str]) -> int:
        """How many of item, date and quantity a row names; 0 if it lacks the columns of any layout."""
        candidates = self._candidates(cells)
        arrangement = self._arrangement(cells, candidates)
        if arrangement is None:
            return 0
        return 2 if arrangement is Arrangement.ROWS and not candidates["item"] else 3

    def places(self, header: list[str]) -> Places:
        """The columns to read. Raises an error if any is missing or in doubt."""
        candidates = self._candidates(header)
        arrangement = self._arrangement(header, candidates)
        if arrangement is None:
            raise InputError(self.refusal(header))
        candidates["location"] = candidates["location"][:1]  # most files need none, and a wrong one matches no stage
        for role in _ROLES[arrangement]:
            self._require_no_doubt(role, candidates[role], header)
        found = {role: candidates[role][0] for role in _ROLES[arrangement] if candidates[role]}
        if len(set(found.values())) < len(found):
            raise InputError("--history-columns gives one column two roles")

        others = [place for place, cell in enumerate(header) if cell and place not in found.values()]
        places = Places(arrangement, found.get("item"), found.get("location"), found.get("date"), quantities=others)
        if arrangement is Arrangement.PERIOD_COLUMNS:
            return places._replace(quantities=[place for place in others if _may_be_period(header[place])])
        year = next((place for place in others if _IS_OF_YEARS.fullmatch(names.plain(header[place]))), None)
        if arrangement is Arrangement.ITEM_COLUMNS:
            return places._replace(quantities=[place for place in others if place != year], year=year)

        quantity = found["quantity"]
        is_named = "quantity" in self.named
        may_be_money = not is_named and names.may_be_money(header[quantity])
        if may_be_money:
            rivals = [place for place in others if _may_count_units(header[place])]
            self._require_no_doubt("quantity", [*rivals, quantity], header)
        return places._replace(
            quantities=[quantity],
            year=year,
            statuses=[place for place in others if _IS_OF_STATUS.fullmatch(names.plain(header[place]))],
            is_quantity_named=is_named,
            may_be_money=may_be_money,
        )

    def refusal(self, header: list[str]) -> str:
        """The message for a header that has no layout's columns."""
        candidates = self._candidates(header)
        for role, name in self.named.items():
            if name and not candidates[role]:
                return f"it has no column {name!r}, which was named as the {role}; {seen(header)}"
        needed = ["item"] if sum(map(_may_be_period, header)) > 1 else ["item", "date", "quantity"]
        missing = [role for role in needed if not candidates[role]] or ["date", "quantity"]
        wanted = {role: header[places[0]] for role, places in candidates.items() if places and role in self.named}
        wanted |= dict.fromkeys(missing, "HEADER")
        return f"cannot tell which column is the {' or the '.join(missing)}; {seen(header)}. Give {option(wanted)}"

    def _candidates(self, header: list[str]) -> dict[str, list[int]]:
        """For each role, the columns that could have it. One that the user named for another role cannot."""
        named = {role: _called(name, header) for role, name in self.named.items()}
        taken = {place for places in named.values() for place in places}
        free = ["" if place in taken else cell for place, cell in enumerate(header)]
        known = {role: names.best_named(free, ranks) for role, ranks in _RANKS.items()}
        return known | {"quantity": names.quantity_columns(free)} | named

    def _arrangement(self, header: list[str], candidates: dict[str, list[int]]) -> Arrangement | None:
        """The layout for which a header has the columns, if there is one."""
        if any(name and not candidates[role] for role, name in self.named.items()):
            return None
        periods = sum(map(_may_be_period, header))
        if candidates["date"] and candidates["quantity"]:
            chosen = {names.plain(header[candidates[role][0]]) for role in ("date", "quantity")}
            is_plain = chosen <= names.PLAINEST or {"date", "quantity"} & set(self.named)
            if is_plain or periods < _FEWEST_PERIODS_TO_PREVAIL or not candidates["item"]:
                return Arrangement.ROWS
        if self.named.get("quantity"):
            return None
        if candidates["date"] and any(name_key(cell) in self.items for cell in header if cell):
            return Arrangement.ITEM_COLUMNS
        has_periods = periods > 1 and not self.named.get("date")
        return Arrangement.PERIOD_COLUMNS if has_periods and (candidates["item"] or candidates["location"]) else None

    def _require_no_doubt(self, role: str, places: list[int], header: list[str]) -> None:
        """Raise an error if several columns could have a role."""
        if len(places) < 2:
            return
        first, second = (header[place] for place in places[:2])
        if names.plain(first) == names.plain(second):
            raise InputError(f"the column {first} appears twice")
        example = option({**self.named, role: first})
        raise InputError(f"is the {role} {first!r} or {second!r}? Give, for example, {example}")


def _called(name: str, header: list[str]) -> list[int]:
    """The columns with this very header, or else with one that differs only in case and spacing."""
    if not name:
        return []
    exact = [place for place, cell in enumerate(header) if cell == name]
    return exact or [place for place, cell in enumerate(header) if cell and names.plain(cell) == names.plain(name)]


def _may_be_period(header: str) -> bool:
    """Whether a header is a period's label, or has the digits of a date."""
    return not is_subtotal(header) and (label_of(header) is not None or len(re.findall(r"\d", header)) > 2)


def is_subtotal(header: str) -> bool:
    """Whether a header among periods is that of their sum, such as `2023 Total`."""
    return "total" in header.lower()


def _may_count_units(header: str) -> bool:
    """Whether a header that is none of the usual ones still speaks of units sold."""
    name = names.plain(header)
    return bool(_COUNTS_UNITS.search(name)) and not _OF_SOMETHING_ELSE.search(name)


def option(columns: Mapping[str, str]) -> str:
    """The option that names these columns, as it can be typed in a shell."""
    return "--history-columns " + shlex.quote(",".join(f"{role}={name}" for role, name in columns.items()))
