"""The columns of a chain file, and how a header is matched to them."""

import difflib
import re
from itertools import chain

from ..model.checks import InputError
from ..model.fields import FIELDS, POLICY, REQUIRED

KNOWN = ("chain", "stage", *FIELDS)
NUMERIC = ("stage", *(name for name, field in FIELDS.items() if field.kind == "number"))
MEASURES = (
    "cost",
    "ordering_cost",
    "holding_cost",
    "transit_cost",
    "total_backorder_cost",
    "on_hand",
    "backorders",
    "fill_rate",
    "no_stockout",
)
RESULTS = ("method", "lower_bound", *MEASURES, *(f"{name}_half_width" for name in MEASURES))  # what the commands add

_SPELLINGS = {name.replace("_", ""): name for name in (*KNOWN, *RESULTS)}


def _canonical(cell: str) -> str:
    """The column that a header cell names, whatever its case and spacing; else the cell itself."""
    return _SPELLINGS.get(re.sub(r"[\s_\-\"#]", "", cell.lower()), cell)


def is_header(cells: list[str]) -> bool:
    """Whether a row names enough columns to be the header, and not a title or a note above it."""
    return len({_canonical(cell) for cell in cells} & set(KNOWN)) >= 3


def match_header(cells: list[str], needs_policy: bool) -> list[str]:
    """Return the columns' names, after checking that none is repeated, misspelt or missing."""
    names = [_canonical(cell) for cell in cells]
    for name in KNOWN:
        if names.count(name) > 1:
            raise InputError(f"the column {name} appears twice")
    needed = [("stage",), *REQUIRED, *((name,) for name in POLICY if needs_policy)]
    missing = [group for group in needed if not set(group) & set(names)]
    optional = [name for name in KNOWN if name not in POLICY and not any(name in group for group in needed)]
    absent = [name for name in chain(optional, *missing) if name not in names]
    for name in names:
        if name in KNOWN or name in RESULTS:
            continue
        if meant := difflib.get_close_matches(re.sub(r"\W+", "_", name.lower()), absent, n=1, cutoff=0.75):
            raise InputError(f"unknown column {name!r}: did you mean {meant[0]}? If not, rename it further")
    if missing:
        advice = "; `serial-inventory solve --format csv` adds a policy" if missing[0][0] in POLICY else ""
        raise InputError(f"missing column: {', '.join(' or '.join(group) for group in missing)}{advice}")
    return names
