"""Finding each chain's sales in a history, and entering their mean and deviation in its rows.

The rest of the reading then goes as if they had been typed, and the output is valid input without the history.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...model.errors import InputError, Location
from ...model.fields import DEMAND, FIELDS
from ...model.notices import Concern, Notice
from ...model.words import first_few
from .. import names
from ..cells import Row, stored
from ..chain_table import ChainTable, with_column
from ..columns import Column
from ..grouping import Group
from ..names import seen
from ..text import loosely, name_key
from ..units import DAYS, Unit
from .columns import Arrangement, option
from .reading import History
from .records import Key
from .sales import Sales, sales_of

_MOMENTS = ("demand_mean", "demand_sd")
_MOST_LISTED = 5  # locations in a message


class Matched(NamedTuple):
    """A chain's rows with its history's demand in them.

    Attributes:
        sales: by the number of the row that has their customers. A row whose typed demand was kept has none.
    """

    rows: list[Row]
    sales: dict[int, Sales]
    notices: list[Notice]


def with_demand_columns(table: ChainTable, history: History) -> ChainTable:
    """The table with columns for the mean and the deviation, and with the history's notes."""
    period = history.calendar.period
    if table.has_time_units and not period:
        raise InputError(f"its columns have units of time, so {history.label} must name its periods, as in `week 1`")
    notes = [f"in {history.label}, {note}" for note in history.notes]
    if not table.has_time_units:
        notes.append(f"it has no units of time, so all are taken to be the history's {history.calendar.noun}s")
    for name in _MOMENTS:
        place = table.place(name)
        if place is not None and (table.columns[place].unit.time or not table.has_time_units):
            continue
        column = Column(name, f"{name} (per {period})", Unit(period)) if table.has_time_units else Column(name, name)
        table = with_column(table, column)
    return table._replace(notes=table.notes + notes)


class Matcher:
    """Matches the chains of one table, which has the columns for demand, with one history.

    Attributes:
        location: the place of the table's column of locations, if it has one and the history has too.
        notes: on the history's items that match no chain.
    """

    def __init__(self, table: ChainTable, history: History) -> None:
        self.history = history
        self.location = _location_column(table, history)
        self._table = table
        self._demand_places = [place for place in map(table.place, DEMAND) if place is not None]
        # With one chain on each side, one of them need not be named.
        is_one_each = len(table.groups) == len(history.items) == 1
        self._takes_any = is_one_each and ("" in history.items or not table.groups[0].name)

        items = Counter(group.item for group in table.groups)
        self._with_several_chains = {item for item, count in items.items() if count > 1}
        self._matches_none = not self._takes_any and not any(item in history.items for item in items)
        strangers = [] if self._takes_any else sorted(set(history.items) - set(items))
        self._respelt = {name_key(name): name for name in strangers}
        self._mentioned = {
            loosely(word): name
            for name in strangers
            if sum(len(postings.rows) for postings in history.items[name].values()) == 1
            for word in re.split(r"\x1b\[\d*m|\W", name)
        }
        self.notes = []
        if any(strangers):
            self.notes.append(f"no chain matches {len(strangers):,} of the history's names, such as {strangers[0]!r}")
        if self.location is not None and (left_out := self._locations_of_no_stage(items)):
            self.notes.append(f"no stage is at {_listed(left_out)}, so the history's sales there are in no stage's own")

    def _locations_of_no_stage(self, items: Iterable[str]) -> list[str]:
        """The locations at which any of these items has sales, and which no row of the chain file names."""
        with_sales = {location for item in items for location in self.history.items.get(item, ())}
        return sorted(with_sales - set(map(self._location_of, self._table.rows)))

    def match(self, group: Group) -> Matched:
        """Put the history's demand in the place of any that was typed."""
        label = self.history.label
        item = next(iter(self.history.items)) if self._takes_any else group.item
        if item not in self.history.items:
            if other := self._respelt.get(name_key(item)):
                raise InputError(f"is {other!r} in {label} this chain, spelt another way? Names must match exactly")
            return Matched(
                group.rows, {}, self._without_sales(group.rows, f"it has no rows in {label}", self._advice())
            )

        if item in self._with_several_chains:
            self._require_locations("each of its locations")
        retailers = self._retailers(group)
        matched = self._by_retailer(group.rows, retailers, item) if retailers else self._as_a_whole(group.rows, item)
        notices = [
            *self._notices_of_item(group, item),
            *self._namesakes(item),
            *self._notices_of_unit(),
            *matched.notices,
        ]
        return matched._replace(notices=notices)

    def _as_a_whole(self, rows: list[Row], item: str) -> Matched:
        """A chain or an assembly takes the sales at its end item's location, or else those at all locations."""
        label = self.history.label
        locations = list(self.history.items[item])
        end_item = self._end_item(rows)
        own = self._location_of(end_item)
        notices = []
        if own and own in locations:
            locations = [own]
        elif self.location is not None and end_item[1][self.location]:
            reason = f"it has no rows at {own!r} in {label}"
            return Matched(rows, {}, self._without_sales(rows, reason, f"; its sales are at {_listed(locations)}"))
        elif len(locations) > 1:
            text = (
                f"its sales at {_listed(locations)} are added up; to take one of them, give it in a column `location`"
            )
            notices.append(Notice(Concern.LOCATIONS, text))
        sales = sales_of(self.history, [Key(item, location) for location in locations])
        first, *others = rows
        entered = [self._entered(first, sales), *(self._entered(row, None) for row in others)]
        return Matched(entered, {end_item[0]: sales}, [*notices, *sales.notices, *self._replaced(rows)])

    def _by_retailer(self, rows: list[Row], retailers: list[Row], item: str) -> Matched:
        """Each retailer of a distribution network takes the sales at its own location."""
        label = self.history.label
        self._require_locations("each retailer")
        locations = self.history.items[item]
        own_locations = [self._location_of(row) for row in retailers]
        sales = {}
        notices = []
        for row, own in zip(retailers, own_locations, strict=True):
            try:
                if own and own_locations.count(own) > 1:
                    raise InputError(f"two retailers are both at {own!r}, and would each take all of its sales")
                if own and own in locations:
                    sales[row[0]] = sales_of(self.history, [Key(item, own)])
                    notices += [notice.after(f"at {own!r}, ") for notice in sales[row[0]].notices]
                else:
                    reason = f"it has no rows at {own!r} in {label}" if own else "a retailer has no location or name"
                    notices += self._without_sales([row], reason, f"; its sales are at {_listed(locations)}")
            except InputError as error:
                raise error.at(Location(row=row[0])) from None
        if others := [location for location in locations if location not in own_locations]:
            notices.append(
                Notice(Concern.LOCATIONS, f"its sales at {_listed(others)} match no retailer, and are left out")
            )
        entered = [self._entered(row, sales[row[0]]) if row[0] in sales else row for row in rows]
        return Matched(entered, sales, notices + self._replaced([row for row in retailers if row[0] in sales]))

    def _retailers(self, group: Group) -> list[Row]:
        """The rows that name a supplier in the network. A chain and an assembly have none."""
        if not group.has_suppliers:
            return []
        return [row for row in group.rows if self._table.has_link(row, "supplied_by")]

    def _end_item(self, rows: list[Row]) -> Row:
        """The row that feeds no other in an assembly, and in a chain that of stage 1."""
        feeding_none = [row for row in rows if not self._table.has_link(row, "feeds")]
        first_stages = [row for row in feeding_none if re.fullmatch(r"1([.,]0*)?", self._table.cell(row, "stage"))]
        return (first_stages or feeding_none or rows)[0]

    def _location_of(self, row: Row) -> str:
        """A stage's location, or else its name."""
        location = "" if self.location is None else row[1][self.location]
        return str(location or self._table.cell(row, "name"))

    def _entered(self, row: Row, sales: Sales | None) -> Row:
        """The row without any typed demand, and with that of these sales in its columns' units."""
        number, typed = row
        cells = ["" if place in self._demand_places else cell for place, cell in enumerate(typed)]
        period = self.history.calendar.period
        for field, value in zip(_MOMENTS, (sales.mean, sales.sd) if sales else (), strict=False):
            place = self._table.place(field)
            assert place is not None
            unit = self._table.columns[place].unit.time
            periods = DAYS[unit] / DAYS[period] if unit and period else 1
            cells[place] = stored(value * periods ** -FIELDS[field].time)
        return number, cells

    def _is_typed(self, rows: Sequence[Row]) -> bool:
        """Whether any of the rows gives a demand."""
        return any(cells[place] for _, cells in rows for place in self._demand_places)

    def _replaced(self, rows: Sequence[Row]) -> list[Notice]:
        """A warning if the history takes the place of a demand in these rows."""
        text = "the demand typed here is replaced by the history's"
        return [Notice(Concern.REPLACED, text)] if self._is_typed(rows) else []

    def _without_sales(self, rows: Sequence[Row], reason: str, detail: str) -> list[Notice]:
        """The warning that the rows keep their typed demand. Raises an error if they have none."""
        if not self._is_typed(rows):
            raise InputError(f"{reason}, and no demand of its own{detail}")
        return [Notice(Concern.NO_HISTORY, f"{reason}, so the demand typed here is used")]

    def _advice(self) -> str:
        """What to do if the history matches no chain at all, as its items may be in another column."""
        places = self.history.places
        if places.arrangement is Arrangement.ITEM_COLUMNS or not self._matches_none:
            return ""
        advice = f"If its items are in another column, give {option({'item': 'HEADER'})}"
        return f". That file matches no chain; {seen(self.history.header)}. {advice}"

    def _require_locations(self, who: str) -> None:
        """Raise an error if the history has no column of locations."""
        if self.history.places.location is None:
            reason = f"{who} needs its own sales, but {self.history.label} has no column of locations"
            advice = f"Give {option({'location': 'HEADER'})}, or type the demand of each"
            raise InputError(f"{reason}; {seen(self.history.header)}. {advice}")

    def _notices_of_item(self, group: Group, item: str) -> list[Notice]:
        """A warning if the only chain takes sales that may not all be its item's."""
        label = self.history.label
        if item and group.item not in ("", item):
            return [Notice(Concern.NAMESAKE, f"it takes the sales of {item!r}, the only item in {label}")]
        places = self.history.places
        has_other_columns = len(self.history.header) > 2 + (places.location is not None)
        if not item and group.item and places.arrangement is Arrangement.ROWS and has_other_columns:
            text = f"no column of items was found in {label}, so all its rows count as this chain's"
            return [Notice(Concern.COLUMN, f"{text}; if it has one, give {option({'item': 'HEADER'})}")]
        return []

    def _namesakes(self, item: str) -> list[Notice]:
        """A warning if the history has sales under a name that may be this item's."""
        if other := self._respelt.get(name_key(item)):
            return [
                Notice(Concern.NAMESAKE, f"the history's rows for {other!r} were not counted; are they this chain's?")
            ]
        if item and (other := self._mentioned.get(loosely(item))):
            return [
                Notice(Concern.NAMESAKE, f"the history's one row for {other!r} was not counted; is it this chain's?")
            ]
        return []

    def _notices_of_unit(self) -> list[Notice]:
        """Dated rows suggest days, so a chain file without units is in doubt if they turn out to be totals."""
        period = self.history.calendar.period
        if self._table.has_time_units or self.history.places.date is None or period in ("day", None):
            return []
        text = f"the history's rows are a {period} apart, so all times here are taken to be in {period}s"
        return [Notice(Concern.UNIT_OF_TIME, f"{text}; if they are not, put units in the headers: `lead_time (days)`")]


def _location_column(table: ChainTable, history: History) -> int | None:
    """The chain file's column `location`, or the one headed as in the history; or else a likely one that matches."""
    if history.places.location is None:
        return None
    header = [column.header for column in table.columns]
    if places := names.best_named(header, [{"location"}, {names.plain(history.header[history.places.location])}]):
        return places[0]
    locations = {location for by_location in history.items.values() for location in by_location}
    usual = names.best_named(header, names.RETAILER)
    return next((place for place in usual if any(cells[place] in locations for _, cells in table.rows)), None)


def _listed(locations: Iterable[str]) -> str:
    """Some of the locations, for a message."""
    return first_few([repr(location) for location in locations], _MOST_LISTED)
