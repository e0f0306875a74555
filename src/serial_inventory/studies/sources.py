"""Where a study's cases come from: a product grid, a sweep over N, a seeded sample, or a chain file.

Each source yields its `cases`, names the `fields` that it sets, and can `count` them, refusing bad ones at once.
"""

import itertools
import math
import random
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..files.chain_file import ChainFile
from ..model.build import stages_of
from ..model.checks import InputError
from ..model.fields import FIELDS, REQUIRED
from .cases import Case, stages_with

_DETERMINISTIC_FIELDS = ("demand_rate", "echelon_holding_cost", "fixed_cost")
_SETS_ORDER_SIZES = {"mean_order_size", "order_sizes", "demand_mean", "demand_sd"}
_BECOME_ECHELON_COSTS = {"local_holding_cost", "unit_cost", "carrying_rate"}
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
        return Case(number, self.name, stages_with(_with_unit_sizes(values), self.stages))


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
            _require_fields("grid", block.fields())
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
                yield Case(next(numbers), block.name, stages_with(_with_unit_sizes(values), n))

    def count(self) -> int:
        for block in self.blocks:
            _require_fields("sweep", [key.removeprefix("total_") for key in block.values])
            if twice := [key for key in block.values if f"total_{key}" in block.values]:
                raise InputError(f"the sweep needs either {twice[0]} or total_{twice[0]}")
        return len([case.checked() for case in self.cases()])


@dataclass(frozen=True)
class Sample:
    """Seeded draws. A range is log-uniform, or uniform if it starts at 0."""

    size: int
    seed: int
    stages: list[int]  # the least and the most
    ranges: dict[str, list]  # by field; `backorder_ratio`, b / h'_1, may stand for `backorder_cost`
    compound_share: float | None = None  # of the cases that draw a mean order size
    trees: bool = False

    def fields(self) -> set[str]:
        return {key.replace("backorder_ratio", "backorder_cost") for key in self.ranges}

    def cases(self) -> Iterator[Case]:
        return map(self._case, range(self.size))

    def count(self) -> int:
        """The extremes stand for the rest: all at their greatest, and then each cost rate at its least."""
        _require_fields("sample", self.fields())
        if {"backorder_ratio", "backorder_cost"} <= set(self.ranges):
            raise InputError("the sample needs either backorder_cost or backorder_ratio")
        if "backorder_ratio" in self.ranges and "echelon_holding_cost" not in self.ranges:
            raise InputError("backorder_ratio needs echelon_holding_cost")
        if self.compound_share is not None and "mean_order_size" not in self.ranges:
            raise InputError("compound_share needs mean_order_size")
        for key, ends in {**self.ranges, "stages": self.stages}.items():
            if ends[0] > ends[-1]:
                raise InputError(f"the range of {key} must start with its lower end")
        greatest = {key: ends[-1:] for key, ends in self.ranges.items()}
        corners = [greatest]
        for key in ("echelon_holding_cost", "backorder_cost", "backorder_ratio"):
            if key in self.ranges and self.ranges[key][0] > 0:
                corners.append(greatest | {key: self.ranges[key][:1]})
        for ranges in corners:
            replace(self, ranges=ranges, stages=self.stages[-1:], compound_share=1)._case(0).checked()
        return self.size

    def _case(self, number: int) -> Case:
        """Stored studies rest on the order of these draws, and on `random()`, which Python keeps stable."""
        source = random.Random(f"{self.seed}/{number}")

        def draw(key: str) -> Any:
            low, high, u = self.ranges[key][0], self.ranges[key][-1], source.random()
            # Six digits, so that the last bit of a platform's pow() cannot change a case.
            value = low if low == high else float(f"{low * (high / low) ** u if low else high * u:.6g}")
            return round(value) if key in FIELDS and FIELDS[key].whole else value

        n = self.stages[0] + int(source.random() * (self.stages[-1] - self.stages[0] + 1))
        given = [field for field in FIELDS if field in self.ranges and field != "mean_order_size"]
        values = {field: [draw(field) for _ in range(n)] for field in given if not FIELDS[field].chain_wide}
        values |= {field: draw(field) for field in given if FIELDS[field].chain_wide}
        if "backorder_ratio" in self.ranges:
            values["backorder_cost"] = draw("backorder_ratio") * math.fsum(values["echelon_holding_cost"])
        share = 1 if self.compound_share is None else self.compound_share
        if "mean_order_size" in self.ranges and source.random() < share:
            values["mean_order_size"] = draw("mean_order_size")
        if self.trees:  # the first three items form a line, so the tree is at least three levels deep
            values["feeds"] = [(i or None) if i < 3 else 1 + int(source.random() * i) for i in range(n)]
        if "unit_cost" in values:  # value only rises downstream
            values["unit_cost"].sort(reverse=True)
        return Case(number, None, stages_with(_with_unit_sizes(values), n))


@dataclass(frozen=True)
class File:
    """The chains of a chain file."""

    path: str

    def fields(self) -> set[str]:
        return {name for name, field in FIELDS.items() if field.in_studies} - _BECOME_ECHELON_COSTS

    def cases(self) -> Iterator[Case]:
        for number, entry in enumerate(ChainFile(self.path)):
            if isinstance(entry, InputError):
                raise entry
            yield Case(number, entry.name, stages_of(entry.system), tuple(entry.warnings))

    def count(self) -> int:
        return sum(1 for _ in self.cases())


Source = Grid | DeterministicGrid | Sweep | Sample | File


def _field_of(key: str) -> str:
    return re.sub(r"_\d+$", "", key)


def _with_unit_sizes(values: dict[str, Any]) -> dict[str, Any]:
    """Where nothing says how large orders are, the stored case says that they are for one unit."""
    return values if _SETS_ORDER_SIZES & set(values) else values | {"mean_order_size": 1.0}


def _require_fields(source: str, given: Iterable[str]) -> None:
    for group in REQUIRED:
        if not set(group) & set(given):
            raise InputError(f"the {source} needs {' or '.join(group)}")
