"""Finding each chain's rows in a history."""

from collections import Counter
from collections.abc import Iterable

from ...model.errors import InputError, RowNumber
from ...model.fields import DEMAND, FIELDS
from ...model.notices import Concern, Notice
from ...model.words import first_few
from .. import names
from ..cells import Row
from ..chain_table import ChainTable, with_column
from ..columns import Column
from ..entries import DemandColumn, DemandColumns, Source
from ..grouping import Group
from ..names import seen
from ..options import flag
from ..text import name_key
from ..units import DAYS, YEAR, Period, Unit
from .columns import Layout
from .conditions import equality
from .reading import History

_MOMENTS = ("demand_mean", "demand_sd")
_MOST_LISTED = 5  # locations in a message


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


def demand_columns(table: ChainTable, period: Period | None, *, are_ours: bool) -> DemandColumns:
    """Those of a table that has been through `with_demand_columns`."""
    moments = []
    for name in _MOMENTS:
        place = table.place(name)
        assert place is not None
        unit, power = table.columns[place].unit.time, FIELDS[name].time
        periods = DAYS[unit] / period.days if unit and period else 1
        moments.append(DemandColumn(name, place, periods**-power, (DAYS[unit] / YEAR) ** power if unit else 1))
    return DemandColumns(moments, [place for place in map(table.place, DEMAND) if place is not None], are_ours)


class Matcher:
    """Matches the chains of one table with one history.

    Attributes:
        matches_none: whether no chain has a row there.
        location: the place of the table's column of locations, if it has one and the history has too.
        notes: on the history's locations that match no stage.
    """

    def __init__(self, table: ChainTable, history: History) -> None:
        self.history = history
        self.location = _location_column(table, history)
        self._table = table
        self._header = history.files.tables[0].header
        self._places = history.files.places[0]
        # With one chain on each side, one of them need not be named.
        is_one_each = len(table.groups) == len(history.items) == 1
        self._takes_any = is_one_each and ("" in history.items or not table.groups[0].name)

        items = Counter(group.item for group in table.groups)
        self._with_several_chains = {item for item, count in items.items() if count > 1}
        self.matches_none = not self._takes_any and not any(item in history.items for item in items)
        strangers = [] if self._takes_any else sorted(set(history.items) - set(items))
        self._respelt = {name_key(name): name for name in strangers}
        self.notes = []
        if self.location is not None and (left_out := self._locations_of_no_stage(items)):
            self.notes.append(f"no stage is at {_listed(left_out)}, so the history's sales there are in no stage's own")

    def _locations_of_no_stage(self, items: Iterable[str]) -> list[str]:
        """The locations at which any of these items has sales, and which no row of the chain file names."""
        with_sales = {location for item in items for location in self.history.items.get(item, ())}
        return sorted(with_sales - set(map(self._location_of, self._table.rows)))

    def match(self, group: Group) -> tuple[list[Source], list[Notice]]:
        """A source for each of a chain's stages that has customers, and any warnings."""
        label = self.history.label
        item = next(iter(self.history.items)) if self._takes_any else group.item
        retailers = self._table.retailers(group)
        if item not in self.history.items:
            if other := self._respelt.get(name_key(item)):
                raise InputError(f"is {other!r} in {label} this chain, spelt another way? Names must match exactly")
            selling = [[number] for number, _ in retailers] or [[number for number, _ in group.rows]]
            return [Source(rows, [], f"it has no rows in {label}", self._advice()) for rows in selling], []

        if item in self._with_several_chains:
            self._require_locations("each of its locations")
        sources, notices = self._by_retailer(retailers, item) if retailers else self._as_a_whole(group, item)
        return sources, [*self._notices_of_item(group, item), *self._namesakes(item), *notices]

    def _as_a_whole(self, group: Group, item: str) -> tuple[list[Source], list[Notice]]:
        """A chain or an assembly takes the sales at its end item's location, or else those at all locations."""
        locations = list(self.history.items[item])
        rows = [number for number, _ in group.rows]
        end_item = self._table.end_item(group)
        own = self._location_of(end_item)
        notices = []
        if own and own in locations:
            locations = [own]
        elif self.location is not None and end_item[1][self.location]:
            return [self._elsewhere(rows, item, own)], []
        elif len(locations) > 1:
            advice = f"give it in a column `location`, or as in {flag('history_where', self._at(locations[0]))}"
            text = f"its sales at {_listed(locations)} are added up; to take one of them, {advice}"
            notices.append(Notice(Concern.LOCATIONS, text))
        return [Source(rows, [(item, location) for location in locations], self._no_demand)], notices

    def _by_retailer(self, retailers: list[Row], item: str) -> tuple[list[Source], list[Notice]]:
        """Each retailer of a distribution network takes the sales at its own location."""
        self._require_locations("each retailer")
        locations = self.history.items[item]
        own_locations = [self._location_of(row) for row in retailers]
        sources = []
        for (number, _), own in zip(retailers, own_locations, strict=True):
            if own and own_locations.count(own) > 1:
                raise InputError(f"two retailers are both at {own!r}, and would each take all of its sales", row=number)
            if own and own in locations:
                prefix = f"at {own!r}, "
                sources.append(Source([number], [(item, own)], prefix + self._no_demand, prefix=prefix))
            else:
                sources.append(self._elsewhere([number], item, own))
        others = [location for location in locations if location not in own_locations]
        text = f"its sales at {_listed(others)} match no retailer, and are left out"
        return sources, [Notice(Concern.LOCATIONS, text)] if others else []

    def _elsewhere(self, rows: list[RowNumber], item: str, location: str) -> Source:
        """The source of a stage at whose location the item has no rows."""
        lack = f"it has no rows at {location!r} in {self.history.label}"
        advice = f"; its sales are at {_listed(self.history.items[item])}"
        return Source(rows, [], lack if location else "a retailer has no location or name", advice)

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

    def _option_for(self, role: str) -> str:
        """The option that names the history's column for the items or the locations."""
        return flag("history_columns", {role: self.history.holders[role]})

    def _advice(self) -> str:
        """What to do if the history matches no chain at all, as its items may be in another column."""
        if self._places.layout is Layout.ITEM_COLUMNS or not self.matches_none:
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
