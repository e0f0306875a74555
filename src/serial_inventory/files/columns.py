"""The columns of a chain file, and how a header is matched to them."""

import difflib
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from ..model.errors import InputError, unknown
from ..model.fields import FIELDS, POLICY, REQUIRED
from .cells import Cell, texts
from .names import ITEM, best_named, called, seen
from .options import Options, flag
from .result_fields import RESULTS
from .sheets import TableKind
from .units import Unit, parse_unit

KNOWN = ("chain", "stage", *FIELDS)

# Where one of these is absent, a header much like it is an error. For other optional fields it is a warning.
_GUARDED = ("chain", "name", "feeds", "mean_order_size", "order_sizes")
# Headers that are read only where a policy is needed or sought, and the file has none under our own.
_OF_TODAY = {"reorderlevel": "reorder_point", "reorderqty": "order_quantity", "reorderquantity": "order_quantity"}
_NAMES = {name: name for name in (*KNOWN, *RESULTS)} | {x: name for name, f in FIELDS.items() for x in f.aliases}
_SPELLINGS = {spelling.replace("_", ""): name for spelling, name in _NAMES.items()}
_NUMBERS = [name for name, field in FIELDS.items() if field.kind == "number"]
_TIMES_AND_RATES = [name for name, field in FIELDS.items() if field.time]
_LONGEST_HEADER = 200  # characters
_UNIT_IN_BRACKETS = re.compile(r"(.*?)\s*[(\[](.*)[)\]]", re.DOTALL)


class Column(NamedTuple):
    """One cell of the header."""

    name: str  # of the field or result; for any other column, its header
    header: Cell  # as the output repeats it
    unit: Unit = Unit()
    origin: tuple[str, object] | None = None  # the option that gave the column, with the header or the value

    def option_for(self, unit: str) -> str:
        """The option that gives the column this unit."""
        name, value = self.origin or ("columns", self.header)
        return flag(name, {f"{self.name} ({unit})": value})


def squeezed(text: str) -> str:
    """A header without its case and spacing."""
    return re.sub(r"[\s_\-\"#]", "", text.lower())


def _named(cell: str) -> tuple[str | None, str]:
    """The field or result that a header cell names, and the words for its unit."""
    if name := _SPELLINGS.get(squeezed(cell)):
        return name, ""
    for stem, words, candidates in _readings_with_a_unit(cell):
        if (name := _SPELLINGS.get(squeezed(stem))) in candidates:
            return name, words
    return None, ""


def _readings_with_a_unit(cell: str) -> Iterator[tuple[str, str, Sequence[str]]]:
    """Each way to split a header cell into a name and the words for a unit, with the fields that take such a unit."""
    if match := _UNIT_IN_BRACKETS.fullmatch(cell):
        yield match[1], match[2], _NUMBERS
        return
    for gap in reversed(list(re.finditer(r"[\s_,/]+", cell))):  # as in lead_time_days
        rest = cell[gap.end() :]
        if (unit := _unit_or_none(rest)) and unit.time:
            yield cell[: gap.start()], rest, _TIMES_AND_RATES


def _unit_or_none(text: str) -> Unit | None:
    try:
        return parse_unit(text)
    except InputError:
        return None


def chains_kind(options: Options) -> TableKind:
    """What to look for in a chain file. Fields that the user names or sets need not be in its header."""

    def fit(cells: list[str]) -> int:
        """Three known columns tell the header from a title or a note above it."""
        cells = [cell for cell in cells if len(cell) < _LONGEST_HEADER]
        named = sum(bool(called(header, cells)) for header in options.columns.values())
        known = len({_named(cell)[0] for cell in cells} & set(KNOWN))
        if known >= 3 or named:
            return 3 + named
        own = known + bool(best_named(cells, ITEM))
        return min(own, 2) if own + len(options.set) >= 3 else 0

    def refusal(cells: list[str]) -> str:
        advice = f"Name its columns, as in {flag('columns', {'item': 'HEADER', 'lead_time (days)': 'HEADER'})}"
        return f"no header found: expected names such as stage, lead_time and fixed_cost; {seen(cells)}. {advice}"

    return TableKind(fit, refusal, numbers_per_row=max(1, 3 - len(options.set)), sheet_option=flag("sheet"))


def field_in(key: str, option: str) -> str:
    """The field that a key of `--columns` or `--set` names, with or without a unit."""
    allowed = [*KNOWN, "item", "location"] if option == "columns" else list(FIELDS)
    name = _named(str(key))[0] or key
    if name not in allowed:
        raise InputError(unknown(f"column in {flag(option)}:", key, allowed))
    return name


def match_header(cells: list[Cell], policy: Sequence[str], options: Options, spared: Collection[str]) -> list[Column]:
    """Return the columns, and after them any that `--set` adds. None may be repeated, misspelt or missing.

    Args:
        policy: the policy's fields that are needed.
        spared: the fields that may be missing all the same.
    """
    columns = _with_set(_columns(cells, options.columns), options.set)
    for place, column in enumerate(columns):
        name = _OF_TODAY.get(squeezed(column.name), "")
        if name in policy and name not in [other.name for other in columns]:
            columns[place] = column._replace(name=name)
    names = [column.name for column in columns]
    for name in KNOWN:
        if names.count(name) > 1:
            advice = flag("columns", {name: columns[names.index(name)].header})
            raise InputError(f"the column {name} appears twice; to read only the first, give {advice}")

    needed = [*REQUIRED, *((name,) for name in policy)]
    missing = [group for group in needed if not set(group) & {*names, *spared}]
    absent = [name for name in chain(_GUARDED, *missing) if name not in names and name not in options.columns]
    for name in names:
        if name not in _NAMES and (meant := _resembled(name, absent)):
            raise InputError(f"unknown column {name!r}: did you mean {meant}? {either_way(meant, name)}")
    if missing:
        first = missing[0][0]
        key = first + (f" ({usual_unit(first)})" if any(x.unit.time for x in columns) and FIELDS[first].time else "")
        advice = f"Give {flag('columns', {key: 'HEADER'})}, or {flag('set', {key: 'VALUE'})} for all rows"
        advice += "; `serial-inventory solve --format csv` adds a policy" if first in POLICY else ""
        advice += "; or plan with --catalogue-fill-rate" if first == "backorder_cost" and not policy else ""
        listed = ", ".join(" or ".join(group) for group in missing)
        raise InputError(f"missing column: {listed}; {seen(texts(cells))}. {advice}")
    return columns


def either_way(name: str, header: str) -> str:
    """The options that say that a column is this field, and that it is not."""
    return f"If so, give {flag('columns', {name: header})}, and if not, {flag('columns', {name: ''})}"


def usual_unit(name: str) -> str:
    """An example of the unit for a field that involves time."""
    return "days" if FIELDS[name].time > 0 else "per day" if name.startswith("demand") else "per year"


def _columns(cells: list[Cell], renames: Mapping[str, str]) -> list[Column]:
    """A column that the user names takes its field's header. One that would else have been that field is not read."""
    headers = texts(cells)
    by_field = {field_in(key, "columns"): (key, header) for key, header in renames.items()}  # the last counts
    named: dict[int, Column] = {}
    for key, header in by_field.values():
        places = called(header, headers)
        if header and not places:
            raise InputError(f"it has no column for {flag('columns', {key: header})}; {seen(headers)}")
        if places and places[0] in named:
            raise InputError(f"--columns gives the column {header!r} two meanings")
        if places:
            named[places[0]] = _column(_with_unit_of(headers[places[0]], key), [])._replace(origin=("columns", header))
    plain = [_SPELLINGS.get(squeezed(text)) for text in headers if squeezed(text) in map(squeezed, KNOWN)]

    def unnamed(cell: Cell) -> Column:
        is_displaced = (_named(str(cell))[0] or squeezed(str(cell))) in by_field
        return Column("", f"unused {cell}") if is_displaced else _column(cell, plain)

    return [named.get(place) or unnamed(cell) for place, cell in enumerate(cells)]


def _with_unit_of(header: str, key: str) -> str:
    """A key of `--columns`. Without a unit of its own, it takes any that the user's header gives for such a field."""
    name, words = _named(key)
    for _, own, _ in _readings_with_a_unit(header) if name in _NUMBERS else ():
        if (unit := _unit_or_none(own)) and unit != Unit() and (name in _TIMES_AND_RATES or not unit.time):
            if words and unit.time not in (None, (_unit_or_none(words) or unit).time):
                raise InputError(f"--columns gives {key}, but the header {header!r} has another unit")
            return key if words else f"{key} ({own})"
    return key


def _with_set(columns: list[Column], values: Mapping[str, object]) -> list[Column]:
    """The columns, and one for each field that `--set` gives and the file lacks."""
    own = {column.name: column for column in columns}
    added = {}
    for key, value in values.items():
        name = field_in(key, "set")
        column = _column(key, [])._replace(origin=("set", value))
        if name not in own:
            added[name] = column
        elif column.unit not in (Unit(), own[name].unit):
            raise InputError(f"--set gives {key}, but the file has {own[name].header}; give the value in that unit")
    return [*columns, *added.values()]


def misspelt_field(header: str, present: Sequence[str]) -> str | None:
    """The name or alias that is nearest to this header, with or without a unit, unless the file has that field."""

    def spellings(fields: Collection[str]) -> list[str]:
        return [spelling for spelling, name in _NAMES.items() if name in fields]

    guesses = [_resembled(header, spellings(FIELDS), cutoff=0.85)]
    for stem, words, candidates in _readings_with_a_unit(header):
        if _unit_or_none(words) is not None:
            # A lower cutoff would take lead_time_old for lead_time_sd.
            guesses.append(_resembled(stem, spellings(candidates), cutoff=0.9))
    return next((guess for guess in guesses if guess and _NAMES[guess] not in (*present, *POLICY)), None)


def _resembled(header: str, names: Sequence[str], cutoff: float = 0.75) -> str | None:
    """The name of which a header may be a misspelling."""
    return next(iter(difflib.get_close_matches(re.sub(r"\W+", "_", header.lower()), names, 1, cutoff)), None)


def _column(header: Cell, plain: list[str | None]) -> Column:
    """Beside a column with its plain name, one with the name and a unit is just another column of the user's."""
    cell = str(header)
    name, words = _named(cell)
    if name is None or (words and name in plain):
        return Column(cell, header)
    try:
        unit = parse_unit(words)
    except InputError as error:
        advice = (
            f"If the column is in one of those, say so as in {flag('columns', {f'{name} ({usual_unit(name)})': cell})}"
        )
        raise InputError(f"{cell}: {error}" + (f". {advice}" if FIELDS[name].time else "")) from None
    if unit.time and not FIELDS[name].time:
        raise InputError(f"{cell}: {name} does not involve time")
    if name == "review_period" and re.search(r"\bper\b|/", words, re.IGNORECASE):
        raise InputError(f"{cell}: give the time between two reviews, not their number: `review_period (days)`")
    return Column(name, name if squeezed(cell) == squeezed(name) else " ".join(cell.split()), unit)
