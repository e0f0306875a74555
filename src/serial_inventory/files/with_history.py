"""Entering each chain's mean and deviation, from a history, into the cells of a chain file.

The rest of the reading then goes as if they had been typed, and the output is valid input without the history.
"""

import re

from ..model.errors import InputError
from ..model.fields import DEMAND, FIELDS
from .cells import Row, stored
from .columns import Column
from .history import History
from .text import loosely
from .units import DAYS, Unit

_MOMENTS = ("demand_mean", "demand_sd")


class WithHistory:
    """Adds the columns for the mean and the deviation, and fills them in chain by chain."""

    def __init__(self, history: History, columns: list[Column], names: list[str]) -> None:
        self._history, self._columns = history, columns
        self.notes = [f"in {history.label}, {note}" for note in history.notes]
        has_units = any(column.unit.time for column in columns)
        if has_units and not history.period:
            raise InputError(
                f"its columns have units of time, so {history.label} must name its periods, as in `week 1`"
            )
        if not has_units:
            self.notes.append(
                f"it has no units of time, so all are taken to be the history's {history.period or 'period'}s"
            )
        for name in _MOMENTS:
            if name not in [column.name for column in columns]:
                columns.append(Column(name, name))
            at = [column.name for column in columns].index(name)
            if has_units and not columns[at].unit.time:
                columns[at] = Column(name, f"{name} (per {history.period})", Unit(history.period))
        # With one chain on each side, one of them need not be named.
        is_only_chain = len(names) == len(history.names) == 1 and not (names[0] and history.names[0])
        self._own_names = dict(zip(names if is_only_chain else history.names, history.names, strict=True))
        strangers = sorted(set(self._own_names) - set(names))
        self._respelt = {loosely(name): name for name in strangers}
        lone = [name for name in strangers if history.periods_listed(name) == 1]
        self._mentioned = {loosely(word): name for name in lone for word in re.split(r"\x1b\[\d*m|\W", name) if word}
        if strangers:
            self.notes.append(f"{len(strangers):,} of the history's names match no chain, such as {strangers[0]!r}")

    def enter(self, name: str, rows: list[Row]) -> list[str]:
        """Put the history's demand in the place of any that was typed, and return the warnings."""
        history, places = self._history, {column.name: i for i, column in enumerate(self._columns)}
        replaced = [places[field] for field in DEMAND if field in places]
        was_typed = any(cells[i] for _, cells in rows for i in replaced)
        if other := self._respelt.get(loosely(name)):
            raise InputError(f"is {other!r} in {history.label} this chain, spelt another way?")
        if name not in self._own_names:
            if was_typed:
                return [f"it has no rows in {history.label}, so the demand typed here is used"]
            raise InputError(f"it has no rows in {history.label}, and no demand of its own")
        if "supplied_by" in places and any(cells[places["supplied_by"]] for _, cells in rows):
            raise InputError(
                "a history gives one demand for a chain, so type each retailer's demand_mean and demand_sd"
            )
        mean, sd, warnings = history.moments(self._own_names[name])
        if other := self._mentioned.get(loosely(name)):
            warnings.append(f"the history's one row for {other!r} was not counted; is it this chain's?")
        for _, cells in rows:
            for i in replaced:
                cells[i] = ""
        for field, value in zip(_MOMENTS, (mean, sd), strict=True):
            unit = self._columns[places[field]].unit.time
            periods = DAYS[unit] / DAYS[history.period] if unit and history.period else 1
            rows[0][1][places[field]] = stored(value * periods ** -FIELDS[field].time)
        return [*warnings, "the demand typed here is replaced by the history's"] if was_typed else warnings
