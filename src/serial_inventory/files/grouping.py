"""Sorting a file's rows into chains, so that a row which has gone astray never leaves a shorter chain behind."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from .cells import Row, Unreadable
from .text import loosely


class Fault(NamedTuple):
    """Why a chain cannot be trusted, and the row that shows it."""

    row: int
    cause: str


class _Placed(NamedTuple):
    row: int
    chain: str
    stage: int | None  # None if it cannot be read, and 0 if it is empty, as in a row of totals


def group(rows: list[Row], at: int | None, stage_at: int) -> tuple[dict[str, list[Row]], dict[str, Fault]]:
    """The rows by the name in column `at`, and the chains whose rows are in doubt.

    As under a merged cell, a row with no name continues the stages of the row above.
    """
    names = dict.fromkeys(cells[at] for _, cells in rows if cells[at]) if at is not None else {}
    if at is None or not names:
        return {"": rows}, {}
    groups: dict[str, list[Row]] = {}
    faults: dict[str, Fault] = {}
    placed: list[_Placed] = []
    strays: dict[int, str] = {}  # by place in the file, why a row may belong to another chain
    name = next(iter(names))
    for number, cells in rows:
        stage, above = _stage(cells[stage_at]), placed[-1].stage if placed else None
        if cells[at]:
            name = cells[at]
        elif len(names) > 1 and (stage is None or above is None or abs(stage - above) != 1):
            strays[len(placed)] = "the row does not name its chain"
            faults.setdefault(name, Fault(number, strays[len(placed)]))
        if isinstance(name, Unreadable):
            strays[len(placed)] = f"the chain's name is {name.cause}"
            faults.setdefault(name, Fault(number, strays[len(placed)]))
        cells[at] = name
        groups.setdefault(name, []).append((number, cells))
        placed.append(_Placed(number, name, stage))
    return groups, dict(_left_short(placed, strays)) | dict(_spelt_twice(groups, stage_at)) | faults


def _stage(text: str) -> int | None:
    if not text:
        return 0
    match = re.fullmatch(r"(\d{1,9})([.,]0{1,2})?", text)
    return int(match[1]) if match and not isinstance(text, Unreadable) else None


def _spelt_twice(groups: dict[str, list[Row]], stage_at: int) -> Iterator[tuple[str, Fault]]:
    spellings: dict[str, str] = {}
    for name, rows in groups.items():
        twin = spellings.setdefault(loosely(name), name)
        if twin != name and not {cells[stage_at] for _, cells in rows} & {cells[stage_at] for _, cells in groups[twin]}:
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
