"""Finding each chain's sales in a history, and entering their mean and deviation in its rows.

The rest of the reading then goes as if they had been typed, and the output is valid input without the history.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...model.errors import InputError, Location, RowNumber
from ...model.fields import DEMAND, FIELDS
from ...model.notices import Concern, Notice
from ...model.words import first_few
from .. import names
from ..cells import Row, stored
from ..chain_table import ChainTable, with_column
from ..columns import Column
from ..grouping import Group
from ..names import seen
from ..options import flag
from ..text import name_key
from ..units import DAYS, Unit
from .columns import Layout
from .conditions import equality
from .reading import History
from .sales import Sales, sales_of

_MOMENTS = ("demand_mean", "demand_sd")
_MOST_LISTED = 5  # locations in a message


class Matched(NamedTuple):
    """A chain's rows with its history's demand in them.

    Attributes:
        sales: by the number of the row that has their customers. It is None if nothing was sold there.
    """

    rows: list[Row]
    sales: dict[RowNumber, Sales | None]
    notices: list[Notice]


def names_in(table: ChainTable) -> dict[str, set[str]]:
    """The items and the possible locations that a history may have for this table."""
    places = [*names.best_named(table.header, names.LOCATION), table.place("name")]
    locations = {str(cells[place]) for place in places if place is not None for _, cells in table.rows}
    return {"item": {group.item for group in table.groups}, "location": locations - {""}}


def with_demand_columns(table: ChainTable, history: History) -> ChainTable:
    """The table with columns for the mean and the deviation, and with a note if it has no units of time."""
    period = history.calendar.period
    if table.has_time_units and not period:
        advice = f"{flag('history_period', 'month')}, week or '4 weeks'"
        raise InputError(f"its columns have units of time, so {history.label} must name its periods, as by {advice}")
    notes = []
    if not table.has_time_units:
        notes.append(f"it has no units of time, so all are taken to be the history's {history.calendar.noun}s")
    for name in _MOMENTS:
        place = table.place(name)
        if place is not None and (table.columns[place].unit.time or not table.has_time_units):
            continue
        unit = period.unit if period and table.has_time_units else None
        table = with_column(table, Column(name, f"{name} (per {unit})" if unit else name, Unit(unit)))
    return table._replace(notes=table.notes + notes)


class Matcher:
    """Matches the chains of one table, which has the columns for demand, with one history.

    Args:
        needs_demand: whether a stage without sales must have a typed demand. In a replay it need not.

    Attributes:
        location: the place of the table's column of locations, if it has one and the history has too.
        notes: on the history's locations that match no stage.
    """

    def __init__(self, table: ChainTable, history: History, *, needs_demand: bool) -> None:
        self.history = history
        self.location = _location_column(table, history)
        self._table = table
        self._needs_demand = needs_demand
        self._header = history.files.tables[0].header
        self._places = history.files.places[0]
        self._demand_places = [place for place in map(table.place, DEMAND) if place is not None]
        # With one chain on each side, one of them need not be named.
        is_one_each = len(table.groups) == len(history.items) == 1
        self._takes_any = is_one_each and ("" in history.items or not table.groups[0].name)

        items = Counter(group.item for group in table.groups)
        self._with_several_chains = {item for item, count in items.items() if count > 1}
        self._matches_none = not self._takes_any and not any(item in history.items for item in items)
        strangers = [] if self._takes_any else sorted(set(history.items) - set(items))
        self._respelt = {name_key(name): name for name in strangers}
        self.notes = []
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
            if self._matches_none and not self._needs_demand:
                raise InputError(f"it has no rows in {label}{self._advice()}")
            selling = self._table.retailers(group) or [self._table.end_item(group)]
            notices = self._without_sales(group.rows, f"it has no rows in {label}", self._advice())
            return Matched(group.rows, {number: None for number, _ in selling}, notices)

        if item in self._with_several_chains:
            self._require_locations("each of its locations")
        retailers = self._table.retailers(group)
        matched = self._by_retailer(group.rows, retailers, item) if retailers else self._as_a_whole(group, item)
        notices = [*self._notices_of_item(group, item), *self._namesakes(item), *matched.notices]
        return matched._replace(notices=notices)

    def _as_a_whole(self, group: Group, item: str) -> Matched:
        """A chain or an assembly takes the sales at its end item's location, or else those at all locations."""
        label = self.history.label
        locations = list(self.history.items[item])
        rows = group.rows
        end_item = self._table.end_item(group)
        own = self._location_of(end_item)
        notices = []
        if own and own in locations:
            locations = [own]
        elif self.location is not None and end_item[1][self.location]:
            reason = f"it has no rows at {own!r} in {label}"
            detail = f"; its sales are at {_listed(locations)}"
            return Matched(rows, {end_item[0]: None}, self._without_sales(rows, reason, detail))
        elif len(locations) > 1:
            advice = f"give it in a column `location`, or as in {flag('history_where', self._at(locations[0]))}"
            text = f"its sales at {_listed(locations)} are added up; to take one of them, {advice}"
            notices.append(Notice(Concern.LOCATIONS, text))
        sales = sales_of(self.history, [(item, location) for location in locations])
        if sales is None:
            return Matched(rows, {end_item[0]: None}, self._without_sales(rows, self._no_demand))
        first, *others = rows
        entered = [self._entered(first, sales), *(self._entered(row, None) for row in others)]
        return Matched(entered, {end_item[0]: sales}, [*notices, *sales.notices, *self._replaced(rows)])

    def _by_retailer(self, rows: list[Row], retailers: list[Row], item: str) -> Matched:
        """Each retailer of a distribution network takes the sales at its own location."""
        label = self.history.label
        self._require_locations("each retailer")
        locations = self.history.items[item]
        own_locations = [self._location_of(row) for row in retailers]
        sales: dict[RowNumber, Sales | None] = {}
        notices = []
        for row, own in zip(retailers, own_locations, strict=True):
            try:
                if own and own_locations.count(own) > 1:
                    raise InputError(f"two retailers are both at {own!r}, and would each take all of its sales")
                has_rows = bool(own) and own in locations
                found = sales[row[0]] = sales_of(self.history, [(item, own)]) if has_rows else None
                if found:
                    notices += [notice.after(f"at {own!r}, ") for notice in found.notices]
                elif has_rows:
                    notices += self._without_sales([row], f"at {own!r}, {self._no_demand}")
                else:
                    reason = f"it has no rows at {own!r} in {label}" if own else "a retailer has no location or name"
                    notices += self._without_sales([row], reason, f"; its sales are at {_listed(locations)}")
            except InputError as error:
                raise error.at(Location(row=row[0])) from None
        if others := [location for location in locations if location not in own_locations]:
            notices.append(
                Notice(Concern.LOCATIONS, f"its sales at {_listed(others)} match no retailer, and are left out")
            )
        entered = [self._entered(row, sales[row[0]]) if sales.get(row[0]) else row for row in rows]
        return Matched(entered, sales, notices + self._replaced([row for row in retailers if sales[row[0]]]))

    @property
    def _no_demand(self) -> str:
        return f"its history in {self.history.label} shows no demand, once any returns are taken off"

    def _at(self, location: str) -> str:
        """The condition that a row of the history is at this location."""
        assert self._places.location is not None
        return equality(self._header[self._places.location], location)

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
            periods = DAYS[unit] / period.days if unit and period else 1
            cells[place] = stored(value * periods ** -FIELDS[field].time)
        return number, cells

    def _is_typed(self, rows: Sequence[Row]) -> bool:
        """Whether any of the rows gives a demand."""
        return any(cells[place] for _, cells in rows for place in self._demand_places)

    def _replaced(self, rows: Sequence[Row]) -> list[Notice]:
        """A warning if the history takes the place of a demand in these rows."""
        text = "the demand typed here is replaced by the history's"
        return [Notice(Concern.REPLACED, text)] if self._is_typed(rows) else []

    def _without_sales(self, rows: Sequence[Row], reason: str, detail: str = "") -> list[Notice]:
        """The warning that the rows keep their typed demand. Raises an error if they need one, and have none."""
        if not self._needs_demand:
            return [Notice(Concern.UNSOLD, f"{reason}, so it holds its stock")]
        if not self._is_typed(rows):
            raise InputError(f"{reason}, and no demand of its own{detail}")
        return [Notice(Concern.NO_HISTORY, f"{reason}, so the demand typed here is used")]

    def _option_for(self, role: str) -> str:
        """The option that names the history's column for the items or the locations."""
        return flag("history_columns", {role: self.history.holders[role]})

    def _advice(self) -> str:
        """What to do if the history matches no chain at all, as its items may be in another column."""
        if self._places.layout is Layout.ITEM_COLUMNS or not self._matches_none:
            return ""
        advice = f"If its items are in another column, give {self._option_for('item')}"
        return f". That file matches no chain; {seen(self._header)}. {advice}"

    def _require_locations(self, who: str) -> None:
        """Raise an error if the history has no column of locations."""
        if self._places.location is None:
            reason = f"{who} needs its own sales, but {self.history.label} has no column of locations"
            advice = f"Type the demand of each, or give {self._option_for('location')}"
            raise InputError(f"{reason}; {seen(self._header)}. {advice}")

    def _notices_of_item(self, group: Group, item: str) -> list[Notice]:
        """A warning if the only chain takes sales that may not all be its item's."""
        label = self.history.label
        if item and group.item not in ("", item):
            return [Notice(Concern.NAMESAKE, f"it takes the sales of {item!r}, the only item in {label}")]
        if not item and group.item and self._places.layout is Layout.ROWS and self._places.unread(self._header):
            text = f"no column of items was found in {label}, so all its rows count as this chain's"
            return [Notice(Concern.COLUMN, f"{text}; if it has one, give {self._option_for('item')}")]
        return []

    def _namesakes(self, item: str) -> list[Notice]:
        """A warning if the history has sales under a name that may be this item's."""
        if other := self._respelt.get(name_key(item)):
            return [
                Notice(Concern.NAMESAKE, f"the history's rows for {other!r} were not counted; are they this chain's?")
            ]
        return []


def _location_column(table: ChainTable, history: History) -> int | None:
    """The chain file's column `location`, or the one headed as in the history; or else a likely one that matches."""
    own = history.files.places[0].location
    if own is None:
        return None
    header = table.header
    if places := names.best_named(header, [{"location"}, {names.plain(history.files.tables[0].header[own])}]):
        return places[0]
    locations = {location for by_location in history.items.values() for location in by_location}
    usual = names.best_named(header, names.RETAILER)
    return next((place for place in usual if any(str(cells[place]) in locations for _, cells in table.rows)), None)


def _listed(locations: Iterable[str]) -> str:
    """Some of the locations, for a message."""
    return first_few([repr(location) for location in locations], _MOST_LISTED)
