"""The columns of a chain file, and how a header is matched to them."""

import difflib
import re

from ..model.checks import InputError

HOLDING = ("echelon_holding_cost", "local_holding_cost")
POLICY = ("reorder_point", "order_quantity")
REQUIRED = ("stage", "demand_rate", "backorder_cost", "lead_time", "fixed_cost")
NUMERIC = (*REQUIRED, *HOLDING, "mean_order_size", *POLICY)
KNOWN = ("chain", "name", "feeds", "order_sizes", *NUMERIC)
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
RESULTS = ("method", *MEASURES, *(f"{name}_half_width" for name in MEASURES))  # what the commands add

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
    absent = [name for name in KNOWN if name not in names and (needs_policy or name not in POLICY)]
    if any(name in names for name in HOLDING):
        absent = [name for name in absent if name not in HOLDING]
    for name in names:
        if name in KNOWN or name in RESULTS:
            continue
        if meant := difflib.get_close_matches(re.sub(r"\W+", "_", name.lower()), absent, n=1, cutoff=0.75):
            raise InputError(f"unknown column {name!r}: did you mean {meant[0]}? If not, rename it further")
    missing = [name for name in (*REQUIRED, *POLICY) if name in absent]
    if HOLDING[0] in absent:
        missing.append(" or ".join(HOLDING))
    if missing:
        advice = "; `serial-inventory solve --format csv` adds a policy" if missing[0] in POLICY else ""
        raise InputError(f"missing column: {', '.join(missing)}{advice}")
    return names
