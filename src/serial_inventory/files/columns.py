"""The columns of a chain file, and how a header is matched to them."""

import difflib
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ..model.errors import InputError
from ..model.fields import FIELDS, POLICY, REQUIRED
from .names import seen
from .result_fields import RESULTS
from .sheets import TableKind
from .units import Unit, parse_unit

KNOWN = ("chain", "stage", *FIELDS)

# Where one of these is absent, a header much like it is an error. For other optional fields it is a warning.
_GUARDED = ("chain", "name", "feeds", "mean_order_size", "order_sizes")
_NAMES = {name: name for name in (*KNOWN, *RESULTS)} | {x: name for name, f in FIELDS.items() for x in f.aliases}
_SPELLINGS = {spelling.replace("_", ""): name for spelling, name in _NAMES.items()}
_NUMBERS = [name for name, field in FIELDS.items() if field.kind == "number"]
_TIMES_AND_RATES = [name for name, field in FIELDS.items() if field.time]
_UNIT_IN_BRACKETS = re.compile(r"(.*?)\s*[(\[](.*)[)\]]", re.DOTALL)


class Column(NamedTuple):
    """One cell of the header."""

    name: str  # of the field or result; for any other column, its header
    header: str  # as the output repeats it
    unit: Unit = Unit()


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


def _is_header(cells: list[str]) -> bool:
    """Whether a row names enough columns to be the header, and not a title or a note above it."""
    return len({_named(cell)[0] for cell in cells if len(cell) < 200} & set(KNOWN)) >= 3


def _refusal(cells: list[str]) -> str:
    """The message for a file in which no row is the header."""
    return f"no header found: expected a row with column names such as stage, lead_time and fixed_cost; {seen(cells)}"


CHAINS = TableKind(_is_header, _refusal, numbers_per_row=3, sheet_option="--sheet")


def match_header(cells: list[str], policy: Sequence[str], given_elsewhere: Sequence[str] = ()) -> list[Column]:
    """Return the columns, after checking that none is repeated, misspelt or missing.

    Args:
        policy: the policy's fields that are needed.
        given_elsewhere: fields that the file need not have, since a history gives them.
    """
    plain = [_SPELLINGS.get(squeezed(cell)) for cell in cells if squeezed(cell) in map(squeezed, KNOWN)]
    columns = [_column(cell, plain) for cell in cells]
    names = [column.name for column in columns]
    for name in KNOWN:
        if names.count(name) > 1:
            raise InputError(f"the column {name} appears twice")
    needed = [*REQUIRED, *((name,) for name in policy)]
    missing = [group for group in needed if not set(group) & {*names, *given_elsewhere}]
    absent = [name for name in chain(_GUARDED, *missing) if name not in names]
    for name in names:
        if name not in _NAMES and (meant := _resembled(name, absent)):
            raise InputError(f"unknown column {name!r}: did you mean {meant}? If not, rename it further")
    if missing:
        advice = "; `serial-inventory solve --format csv` adds a policy" if missing[0][0] in POLICY else ""
        raise InputError(f"missing column: {', '.join(' or '.join(group) for group in missing)}{advice}")
    return columns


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


def _column(cell: str, plain: list[str | None]) -> Column:
    """Beside a column with its plain name, one with the name and a unit is just another column of the user's."""
    name, words = _named(cell)
    if name is None or (words and name in plain):
        return Column(cell, cell)
    try:
        unit = parse_unit(words)
    except InputError as error:
        raise InputError(f"{cell}: {error}") from None
    if unit.time and not FIELDS[name].time:
        raise InputError(f"{cell}: {name} does not involve time")
    if name == "review_period" and re.search(r"\bper\b|/", words, re.IGNORECASE):
        raise InputError(f"{cell}: give the time between two reviews, not their number: `review_period (days)`")
    return Column(name, name if squeezed(cell) == squeezed(name) else " ".join(cell.split()), unit)
