"""Reading one field down the rows of a network's stages. Errors name a stage by its number, from 1."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from ..distribution import SUPPORTED
from ..errors import InputError, unknown
from ..fields import FIELDS, Stage
from ..time_units import QuotingError, TimeUnits

_STAGE_NUMBER = re.compile(r"(\d{1,9})([.,]0{1,2})?")  # a spreadsheet may write 2 as 2.0


def is_complete(stages: Sequence[Stage], field: str) -> bool:
    """Whether every stage has a value."""
    return all(getattr(stage, field) is not None for stage in stages)


def complete_column(stages: Sequence[Stage], field: str) -> list[Any]:
    """The values of a field that no stage may leave blank."""
    values = [getattr(stage, field) for stage in stages]
    if None in values:
        raise InputError(f"{field} is empty; every stage needs one, even if it is 0", values.index(None) + 1)
    return values


def chain_wide(stages: Sequence[Stage], field: str) -> tuple[Any, int]:
    """The one value that the rows give, and the number of the first stage that gives it; or None and 1."""
    value = None
    source = 1
    for number, stage in enumerate(stages, start=1):
        given = getattr(stage, field)
        if given is None or given == value:
            continue
        if value is not None:
            raise QuotingError(partial(_ambiguity, field, given, value, source), number)
        value = given
        source = number
    return value, source


def _ambiguity(field: str, here: Any, there: Any, stage: int, time_units: TimeUnits) -> str:
    """Word the clash of a value with that of an earlier stage, which has this number."""
    if FIELDS[field].time:
        here, there = (time_units.quote(field, value, digits=12) for value in (here, there))
    return (
        f"{field} is ambiguous: {here} here, but {there} at stage {stage}. "
        "It holds for the whole chain, so give it once or repeat it unchanged"
    )


def named_stages(stages: Sequence[Stage], field: str) -> list[int | str | None]:
    """The values of `feeds` or `supplied_by`. Text that is meant as a stage's number becomes that number."""
    names = [stage.name or "" for stage in stages]
    values = [getattr(stage, field) for stage in stages]
    for j, text in enumerate(values):
        match = _STAGE_NUMBER.fullmatch(text) if isinstance(text, str) else None
        if not match:
            continue
        number = int(match[1])
        if text in names and number > len(names):  # a name made of digits, such as a part number
            continue
        if text in names and names.index(text) + 1 != number:
            raise InputError(f"{field} {text} is ambiguous: it is one stage's number and another's name", j + 1)
        values[j] = number
    return values


def names_supplier(stage: Stage) -> bool:
    """Whether its row fills in `supplied_by`, where 0 stands for none."""
    return stage.supplied_by not in (None, 0, "0")


def supplier_numbers(stages: Sequence[Stage]) -> list[int | None]:
    """For a distribution network, the number of each stage's supplier, and None for the warehouse.

    The warehouse's own supplier may be named, though it has no row.
    """
    names = [stage.name or "" for stage in stages]
    given = named_stages(stages, "supplied_by")
    suppliers: list[int | None] = []
    for stage, supplier in enumerate(given, start=1):
        if supplier and supplier in names:
            if names.count(supplier) > 1:
                raise InputError(f"supplied_by {supplier!r} is ambiguous: several stages have that name", stage)
            suppliers.append(names.index(supplier) + 1)
        elif isinstance(supplier, int) and 0 < supplier <= len(stages):
            suppliers.append(supplier)
        else:
            suppliers.append(None)

    for stage, (text, supplier) in enumerate(zip(given, suppliers, strict=True), start=1):
        is_supplier = stage in suppliers
        if supplier == stage:
            raise InputError("a stage cannot supply itself", stage)
        if supplier and is_supplier:
            advice = "A single line of stages needs no supplied_by"
            raise InputError(f"it is both supplied and a supplier, but {SUPPORTED}. {advice}", stage)
        if not supplier and not is_supplier:
            cause = unknown("supplied_by", text, list(filter(None, names))) if text else "supplied_by is empty"
            raise InputError(f"{cause}; {SUPPORTED}", stage)
    warehouses = [stage for stage, supplier in enumerate(suppliers, start=1) if supplier is None]
    if len(warehouses) > 1:
        raise InputError(f"it is a second warehouse, but {SUPPORTED}", warehouses[1])
    return suppliers
