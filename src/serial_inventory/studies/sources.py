"""Where a study's cases come from: a product grid, a sweep over N, a seeded sample, or a chain file.

Each source yields its `cases`, names the `fields` that it sets, and can `count` them, refusing bad ones at once.
"""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..files.chain_file import ChainFile
from ..files.history.source import HistorySource
from ..model.build import stages_of
from ..model.errors import InputError
from ..model.fields import FIELDS
from .cases import Case, require_fields, stages_with, with_unit_sizes
from .samples import DistributionSample, Sample

_DETERMINISTIC_FIELDS = ("demand_rate", "echelon_holding_cost", "fixed_cost")
_BECOME_HOLDING_COSTS = {"unit_cost", "carrying_rate"}
_END_ITEM_PER = "quantity_per_1"  # the first stage goes into no other, so this is no axis


@dataclass(frozen=True)
class GridBlock:
    """Every combination of the values listed, by field. A key such as `fixed_cost_2` sets one stage."""

    name: str
    stages: int
    values: dict[str, list]

    def axes(self, fields: Iterable[str], kind: str) -> dict[str, list]:
        """The values of each chain-wide field, and of each other field at each stage. The last varies fastest."""
        axes = {}
        for field in fields:
            keys = [field] if FIELDS[field].chain_wide else [f"{field}_{j + 1}" for j in range(self.stages)]
            for key in (key for key in keys if key != _END_ITEM_PER):
                if key not in self.values and field not in self.values:
                    raise InputError(f"the grid needs {field}")
                axes[key] = self.values.get(key) or self.values[field]
        if unused := set(self.values) - {*axes, *fields}:
            raise InputError(f"{min(unused)} has no place in this {kind} grid of {self.stages} stages")
        return axes

    def fields(self) -> list[str]:
        """The fields that it sets, in the order of the axes."""
        given = {_field_of(key) for key in self.values}
        return [field for field in FIELDS if field in given]

    def case(self, number: int, point: Mapping[str, Any]) -> Case:
        """The case with one value on each axis."""
        values = {
            field: point[field] if field in point else [point.get(f"{field}_{j + 1}") for j in range(self.stages)]
            for field in self.fields()
        }
        return Case(number, self.name, stages_with(with_unit_sizes(values), self.stages))


@dataclass(frozen=True)
class Grid:
    """One block of combinations after another."""

    blocks: list[GridBlock]

    def fields(self) -> set[str]:
        return {field for block in self.blocks for field in block.fields()}

    def cases(self) -> Iterator[Case]:
        numbers = itertools.count()
        for block in self.blocks:
            axes = block.axes(block.fields(), "stochastic")
            for point in itertools.product(*axes.values()):
                yield block.case(next(numbers), dict(zip(axes, point, strict=True)))

    def count(self) -> int:
        """The corners stand for the rest: each number at its least or greatest, at all stages alike."""
        total = 0
        for block in self.blocks:
            require_fields("grid", block.fields())
            axes = block.axes(block.fields(), "stochastic")
            total += math.prod(map(len, axes.values()))
            choices: list[list[dict[str, Any]]] = []
            for field in block.fields():
                own = {key: values for key, values in axes.items() if _field_of(key) == field}
                if FIELDS[field].kind != "number":
                    choices.append([{field: value} for value in own[field]])
                else:
                    low, high = ({key: pick(values) for key, values in own.items()} for pick in (min, max))
                    choices.append([low] if low == high else [low, high])
            for corner in itertools.product(*choices):
                block.case(0, {key: value for part in corner for key, value in part.items()}).checked()
        return total


@dataclass(frozen=True)
class DeterministicGrid:
    """Combinations under constant demand. They are too many to list, so only the axes are stored."""

    block: GridBlock

    def axes(self) -> dict[str, list[float]]:
        return self.block.axes(_DETERMINISTIC_FIELDS, "deterministic")

    def count(self) -> int:
        axes = self.axes()
        if 0 in axes[f"echelon_holding_cost_{self.block.stages}"] + axes["fixed_cost_1"]:
            raise InputError("the last holding cost and the first fixed cost must be positive")
        return math.prod(map(len, axes.values()))


@dataclass(frozen=True)
class SweepBlock:
    """Identical stages, for each number of `stages`. A `total_` value is shared equally among them."""

    name: str
    stages: list[int]
    values: dict[str, Any]


@dataclass(frozen=True)
class Sweep:
    """One sweep over N after another."""

    blocks: list[SweepBlock]

    def fields(self) -> set[str]:
        return {key.removeprefix("total_") for block in self.blocks for key in block.values}

    def cases(self) -> Iterator[Case]:
        numbers = itertools.count()
        for block in self.blocks:
            for n in block.stages:
                values = {
                    key.removeprefix("total_"): value / n if key.startswith("total_") else value
                    for key, value in block.values.items()
                }
                yield Case(next(numbers), block.name, stages_with(with_unit_sizes(values), n))

    def count(self) -> int:
        for block in self.blocks:
            require_fields("sweep", [key.removeprefix("total_") for key in block.values])
            if twice := [key for key in block.values if f"total_{key}" in block.values]:
                raise InputError(f"the sweep needs either {twice[0]} or total_{twice[0]}")
        return len([case.checked() for case in self.cases()])


@dataclass(frozen=True)
class File:
    """The chains of a chain file, with their demand from a history if there is one. See `HistorySource`."""

    path: str
    history: str | None = None
    history_columns: dict[str, str] | None = None
    history_sheet: str | None = None
    history_dates: str | None = None

    def fields(self) -> set[str]:
        return {name for name, field in FIELDS.items() if field.in_studies} - _BECOME_HOLDING_COSTS | {"supplied_by"}

    def cases(self) -> Iterator[Case]:
        history = None
        if self.history:
            history = HistorySource(self.history, self.history_columns or {}, self.history_sheet, self.history_dates)
        for number, entry in enumerate(ChainFile(self.path, history=history)):
            if isinstance(entry, InputError):
                raise entry
            yield Case(number, entry.name, stages_of(entry.network), tuple(entry.warnings))

    def count(self) -> int:
        return sum(1 for _ in self.cases())


Source = Grid | DeterministicGrid | Sweep | Sample | DistributionSample | File


def _field_of(key: str) -> str:
    return re.sub(r"_\d+$", "", key)
