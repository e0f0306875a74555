"""Sales histories: long, with a row per chain and date, or wide, with a column per period."""

import re
from datetime import date
from itertools import pairwise

import numpy as np

from ..model.errors import InputError, Location
from ..model.history import Moments, moments_of
from .cells import Row, Unreadable
from .columns import squeezed
from .dates import Dates
from .numbers import Numbers
from .sheets import Layout, Sheet, read_sheet
from .units import TIME_UNITS

MAX_DAYS = 40 * 365
_LONG = {
    "chain": ("chain", "item", "sku", "product"),
    "date": ("date", "day"),
    "quantity": ("quantity", "qty", "units", "demand", "sales"),
}
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
# How the header of a period looks, by the period's length. None stands for a length that it does not tell.
_PERIODS = {
    "month": rf"{_MONTH}([\s'/-]*\d{{2,4}})?|\d{{4}}[\s/-]*(m\d\d?|{_MONTH})"
    r"|(19|20)\d\d[/.-]\d\d?|\d\d?[/.-]\d{4}|m\d+",
    "week": r"(\d{4}[\s/-]*)?(w|wk|cw|kw)[\s_.-]*\d+([\s/-]+\d{2,4})?",
    "quarter": r"(\d{4}[\s/-]*)?q[1-4]([\s/-]*\d{2,4})?",
    None: r"(p|t|period)?[\s_]*\d{1,4}",
}
_STEPS = {"day": {1}, "week": {7}, "month": {28, 29, 30, 31}, "quarter": {89, 90, 91, 92}, "year": {365, 366}}


def _places(header: list[str]) -> dict[str, int]:
    """Where the long layout's columns are."""
    names, places = list(map(squeezed, header)), {}
    for column, spellings in _LONG.items():
        if found := next((spelling for spelling in spellings if spelling in names), None):
            places[column] = names.index(found)
            if names.count(found) > 1:
                raise InputError(f"the column {found} appears twice")
    return places


def _is_header(cells: list[str]) -> bool:
    places = _places(cells)
    return {"date", "quantity"} <= set(places) or ("chain" in places and len(cells) > 2)


class History:
    """Each chain's demands, period by period. A fault in a chain's own rows is raised when it is asked for."""

    def __init__(self, path: str, encoding: str | None = None) -> None:
        self.label = path
        self.period: str | None = None  # a unit of time, if the file tells it
        self._series: dict[str, dict[int, float]] = {}
        self._faults: dict[str, str] = {}
        self._returns: set[str] = set()
        self._warnings: list[str] = []  # for every chain
        try:
            sheet = read_sheet(path, Layout(_is_header, "chain, date and quantity", numbers_per_row=1), encoding)
            self.notes, self._places = sheet.notes, _places(sheet.header[1])
            for _, cells in sheet.rows:
                cells += [""] * (len(sheet.header[1]) - len(cells))
            if {"date", "quantity"} <= set(self._places):
                self._read_long(sheet)
            else:
                self._read_wide(sheet)
        except InputError as error:
            raise error.at(Location(path)) from None

    @property
    def names(self) -> list[str]:
        """Of the chains. A file without names has one chain, called by the empty string."""
        return list(self._series)

    def periods_listed(self, name: str) -> int:
        """For how many periods the file has an entry under this name."""
        return len(self._series[name])

    def moments(self, name: str) -> Moments:
        """Of one chain."""
        if name in self._faults:
            raise InputError(f"in {self.label}, {self._faults[name]}")
        series = np.zeros(len(self._span))
        series[[period - self._span.start for period in self._series[name]]] = list(self._series[name].values())
        if series.sum() <= 0:
            raise InputError(f"its history in {self.label} shows no demand")
        found = moments_of(series, self.period or "period")
        found.warnings.extend(self._warnings)
        if name in self._returns:
            found.warnings.append("the history has negative quantities, which were netted against demand")
        return found

    def _read_long(self, sheet: Sheet) -> None:
        date_at, quantity_at = self._places["date"], self._places["quantity"]
        dates = Dates(cells[date_at] for _, cells in sheet.rows)
        numbers = Numbers((cells[quantity_at] for _, cells in sheet.rows), sheet.delimiter)
        days = set()
        for row in sheet.rows:
            try:
                day = dates.date(_readable(row[1][date_at], "the date")).toordinal()
            except InputError as error:  # it could also change the span, and so every chain's mean
                raise error.at(Location(row=row[0])) from None
            days.add(day)
            self._add(sheet, row, numbers, {day: row[1][quantity_at] or "(empty)"})
        self.period, self._span = "day", range(min(days), max(days) + 1)
        first, last = map(date.fromordinal, (min(days), max(days)))
        if not 2 <= len(self._span) <= MAX_DAYS:
            raise InputError(f"the dates run from {first} to {last}; a history takes from 2 days to 40 years")
        self.notes.append(f"demand is taken from {first} to {last}, and days without a row are zero")
        steps = np.diff(sorted(days))
        if len(days) > 3 and (period := "month" if steps.min() >= 28 else "" if (steps % 7).any() else "week"):
            self._warnings.append(
                f"the history's dates are a {period} apart or more, and each quantity is taken to fall on that "
                "one day; if they are totals, give each period a column"
            )

    def _read_wide(self, sheet: Sheet) -> None:
        header = sheet.header[1]
        dates, columns = Dates(header), [i for i, cell in enumerate(header) if i != self._places["chain"] and cell]
        labelled = {i: unit for i in columns for unit in _units_of_label(header[i])}
        dated = [i for i in columns if i not in labelled and len(re.findall(r"\d", header[i])) > 2]
        try:
            periods = {i: dates.date(header[i]).toordinal() for i in dated}
        except InputError as error:
            raise error.at(Location(row=sheet.header[0])) from None
        if len(set(labelled.values())) + bool(periods) != 1 or len(labelled) + len(periods) < 2:
            raise InputError("expected the columns date and quantity, or two or more periods that are named alike")
        used = sorted(labelled or periods)
        if len({periods.get(i, header[i]) for i in used}) < len(used):
            raise InputError("a period appears twice in the header")
        if gaps := [header[i] for i in range(used[0], used[-1]) if i not in used]:
            raise InputError(f"the column {gaps[0]!r} stands among the periods, but does not name one")
        if unused := [header[i] for i in columns if i not in used]:
            self.notes.append(f"columns not used: {', '.join(unused)}")

        self.period = _period_of(sorted(periods.values())) if periods else labelled[used[0]]
        if periods and self.period is None:
            raise InputError("the dates in the header are not evenly spaced by days, weeks, months or years")
        if self.period != "day" or not periods:  # only among days may some be left out, such as weekends
            periods = {i: n for n, i in enumerate(sorted(used, key=lambda i: periods.get(i, i)))}
        self._span = range(min(periods.values()), max(periods.values()) + 1)
        numbers = Numbers((cells[i] for _, cells in sheet.rows for i in used), sheet.delimiter)
        if not all(cells[i] for _, cells in sheet.rows for i in used):
            self.notes.append("empty cells are taken as zero")
        for row in sheet.rows:
            if (name := row[1][self._places["chain"]]) in self._series:
                self._faults.setdefault(name, f"row {row[0]}: the chain has a second row")
            self._add(sheet, row, numbers, {periods[i]: row[1][i] or "0" for i in used})

    def _add(self, sheet: Sheet, row: Row, numbers: Numbers, quantities: dict[int, str]) -> None:
        number, cells = row
        name = cells[self._places["chain"]] if "chain" in self._places else ""
        if isinstance(name, Unreadable) or ("chain" in self._places and not name):  # it could be any chain's
            raise InputError(f"the chain's name is {getattr(name, 'cause', 'empty')}", row=number)
        if sheet.delimiter and any(cells[len(sheet.header[1]) :]):
            raise InputError(f"it has more cells than the header; is there a {sheet.delimiter!r} in one?", row=number)
        series = self._series.setdefault(name, {})
        try:
            for period, text in quantities.items():
                quantity = numbers.number(_readable(text, "the quantity"), "the quantity")
                if not abs(quantity) < 1e15:
                    raise InputError(f"the quantity {text} is too large")
                series[period] = series.get(period, 0.0) + quantity
                if quantity < 0:
                    self._returns.add(name)
        except InputError as error:
            self._faults.setdefault(name, f"row {number}: {error}")


def _readable(cell: str, what: str) -> str:
    if isinstance(cell, Unreadable):
        raise InputError(f"{what} is {cell.cause}")
    return cell


def _units_of_label(header: str) -> list[str | None]:
    """The length of the period that a header such as `week 3` names, or nothing if it names none."""
    text = header.lower()
    if (match := re.fullmatch(r"([a-z]{3,}|d)[\s_.-]*\d+", text)) and match[1] in TIME_UNITS:
        return [TIME_UNITS[match[1]]]
    return [unit for unit, pattern in _PERIODS.items() if re.fullmatch(pattern, text)][:1]


def _period_of(days: list[int]) -> str | None:
    """The unit of time by which these days are spaced."""
    steps = {later - earlier for earlier, later in pairwise(days)}
    return "day" if 1 in steps else next((unit for unit, allowed in _STEPS.items() if steps <= allowed), None)
