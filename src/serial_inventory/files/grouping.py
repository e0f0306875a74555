"""Sorting a file's rows into chains, so that a row which has gone astray never leaves a shorter chain behind."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ..model.errors import RowNumber
from .cells import Cell, Row, Unreadable
from .options import flag
from .text import loosely

_NAME_LOCATIONS = flag("columns", {"location": "HEADER"})


class Fault(NamedTuple):
    """Why a chain cannot be trusted, and the row that shows it."""

    row: RowNumber
    cause: str


class Group(NamedTuple):
    """The rows of one chain.

    Attributes:
        item: the name under which a history has its sales.
        has_suppliers: whether its cells under `supplied_by` are read as such, and not as outside vendors.
    """

    name: str
    item: str
    rows: list[Row]
    fault: Fault | None = None
    has_suppliers: bool = True


class _Placed(NamedTuple):
    """A row, and where it claims to belong."""

    row: RowNumber
    chain: str
    stage: int | None  # None if it cannot be read, and 0 if it is empty, as in a row of totals


def by_chain(rows: list[Row], at: int | None, stage_at: int) -> list[Group]:
    """Group the rows by the name in the column `at`. The column `stage_at` has their stages.

    As under a merged cell, a row with no name continues the stages of the row above.
    """
    names = {str(cells[at]): cells[at] for _, cells in rows if cells[at]} if at is not None else {}
    if at is None or not names:
        return [Group("", "", rows)]
    groups: dict[str, list[Row]] = {}
    faults: dict[str, Fault] = {}
    placed: list[_Placed] = []
    strays: dict[int, str] = {}  # by place in the file, why a row may belong to another chain
    name = next(iter(names))
    for number, cells in rows:
        stage = _stage(cells[stage_at])
        above = placed[-1].stage if placed else None
        continues = stage is not None and above is not None and abs(stage - above) == 1
        name = str(cells[at]) or name
        if isinstance(names[name], Unreadable) or (not cells[at] and len(names) > 1 and not continues):
            strays[len(placed)] = _why_unnamed(names[name])
            faults.setdefault(name, Fault(number, strays[len(placed)]))
        groups.setdefault(name, []).append((number, [*cells[:at], cells[at] or names[name], *cells[at + 1 :]]))
        placed.append(_Placed(number, name, stage))
    faults = dict(_left_short(placed, strays)) | dict(_spelt_twice(groups, stage_at)) | faults
    return [Group(name, name, own, faults.get(name)) for name, own in groups.items()]


def one_per_row(rows: list[Row], at: int | None, location_at: int | None) -> list[Group]:
    """Make each row of an item master a chain of one stage. An item with several rows needs a location in each."""
    if at is None:
        return [Group("", "", rows)]
    counts = Counter(str(cells[at]) for _, cells in rows)
    groups: dict[str | RowNumber, Group] = {}
    for number, cells in rows:
        item = cells[at]
        location = cells[location_at] if location_at is not None and counts[str(item)] > 1 else ""
        name = f"{item} at {location}" if location else str(item)
        if not item or isinstance(item, Unreadable):
            groups[number] = Group(name, name, [(number, cells)], Fault(number, _why_unnamed(item)))
        elif name in groups:
            advice = f"if the rows are its stages, add the column stage, and if they are locations, {_NAME_LOCATIONS}"
            cause = f"it is also in row {groups[name].rows[0][0]}; {advice}"
            groups[name] = groups[name]._replace(fault=Fault(number, cause))
        else:
            groups[name] = Group(name, str(item), [(number, cells)])
    return list(groups.values())


def _why_unnamed(name: Cell) -> str:
    """Why a row's own cell does not give its chain."""
    return f"the chain's name is {name.cause}" if isinstance(name, Unreadable) else "the row does not name its chain"


def _stage(cell: Cell) -> int | None:
    """The stage in a cell, as `_Placed` has it."""
    if not cell:
        return 0
    match = re.fullmatch(r"(\d{1,9})([.,]0{1,2})?", str(cell))
    return int(match[1]) if match else None


def _spelt_twice(groups: dict[str, list[Row]], stage_at: int) -> Iterator[tuple[str, Fault]]:
    """The pairs of chains with much the same name and no stage in common."""
    stages = {name: {str(cells[stage_at]) for _, cells in rows} for name, rows in groups.items()}
    spellings: dict[str, str] = {}
    for name in groups:
        twin = spellings.setdefault(loosely(name), name)
        if twin != name and not stages[name] & stages[twin]:
            for either in (twin, name):
                yield either, Fault(groups[either][0][0], f"are {twin!r} and {name!r} one chain, spelt two ways?")


def _left_short(placed: list[_Placed], strays: dict[int, str]) -> Iterator[tuple[str, Fault]]:
    """The chains that look whole, but whose next stage may be in a row that fits nowhere.

    Where each chain's rows stand together, only the row's neighbours are in doubt.
    """
    stages: dict[str, Counter] = {}
    for _, chain, stage in placed:
        stages.setdefault(chain, Counter())[stage] += 1
    for i, (_, chain, stage) in enumerate(placed):
        own = stages[chain]
        if 1 not in own or (stage and (own[stage] > 1 or (stage > 1 and stage - 1 not in own))):
            strays.setdefault(i, f"it does not fit its chain {chain!r}")
    if not strays:
        return
    sound = [row for i, row in enumerate(placed) if i not in strays]
    stand_together = len(list(groupby(row.chain for row in sound))) == len({row.chain for row in sound})
    tops: dict[str, int] = {}
    for row in sound:
        tops[row.chain] = max(tops.get(row.chain, 0), row.stage or 0)
    seen = set()
    for i, cause in strays.items():
        number, own_chain, stage = placed[i]
        if stand_together:
            suspects = [placed[j].chain for j in (i - 1, i + 1) if 0 <= j < len(placed) and j not in strays]
        else:
            suspects = [] if stage in seen else list(tops)
            seen.add(stage)
        for chain in suspects:
            if chain != own_chain and stage in (None, tops[chain] + 1):
                yield chain, Fault(number, f"this row may be a stage of the chain, but {cause}")
