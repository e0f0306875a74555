"""Where a study's cases come from: a product grid, or a sweep over N. See also `samples` and `file_source`.

Each source yields its `cases`, names the `fields` that it sets, and can `count` them. It can also `check` them in a
moment, which finds most faults before any job starts.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..model.errors import InputError
from ..model.fields import FIELDS
from .cases import Case, check_first, require_fields, stages_with, with_unit_sizes
from .factor_names import TOTAL, field_and_stage

_DETERMINISTIC_FIELDS = ("demand_rate", "echelon_holding_cost", "fixed_cost")
_END_ITEM_PER = "quantity_per_1"  # the first stage goes into no other, so this is no axis


@dataclass(frozen=True)
class GridBlock:
    """Every combination of the values listed, by field. A key such as `fixed_cost_2` sets one stage."""

    name: str
    stages: int
    values: dict[str, list]

    def axes(self, fields: Iterable[str], kind: str) -> dict[str, list]:
        """List the values of each chain-wide field, and of each other field at each stage.

        Args:
            fields: those that the block must set. It may set no others.
            kind: "stochastic" or "deterministic", for the message of an error.

        Returns:
            The values by keys such as `demand_rate` and `fixed_cost_2`. The last axis varies fastest.
        """
        axes = {}
        for field in fields:
            for key in self._axis_keys(field):
                if key in self.values:
                    axes[key] = self.values[key]
                elif field in self.values:
                    axes[key] = self.values[field]
                else:
                    raise InputError(f"the grid needs {field}")
        unused = set(self.values) - set(axes) - set(fields)
        if unused:
            raise InputError(f"{min(unused)} has no place in this {kind} grid of {self.stages} stages")
        return axes

    def fields(self) -> list[str]:
        """The fields that it sets, in the order of the axes."""
        given = {field_and_stage(key)[0] for key in self.values}
        return [field for field in FIELDS if field in given]

    def case(self, number: int, point: Mapping[str, Any]) -> Case:
        """The case at a `point`, which has one value for each axis."""
        values = {}
        for field in self.fields():
            if field in point:
                values[field] = point[field]
            else:
                values[field] = [point.get(key) for key in self._stage_keys(field)]
        return Case(number=number, name=self.name, stages=stages_with(with_unit_sizes(values), self.stages))

    def _stage_keys(self, field: str) -> list[str]:
        """`fixed_cost_1`, `fixed_cost_2`, and so on."""
        return [f"{field}_{stage}" for stage in range(1, self.stages + 1)]

    def _axis_keys(self, field: str) -> list[str]:
        """The keys of a field's axes: one for the whole chain, or one for each stage."""
        if FIELDS[field].chain_wide:
            return [field]
        return [key for key in self._stage_keys(field) if key != _END_ITEM_PER]


@dataclass(frozen=True)
class Grid:
    """One block of combinations after another."""

    blocks: list[GridBlock]

    def fields(self) -> set[str]:
        """The fields that any block sets."""
        fields: set[str] = set()
        for block in self.blocks:
            fields.update(block.fields())
        return fields

    def cases(self) -> Iterator[Case]:
        """Yield every combination. The numbers run on from one block to the next."""
        numbers = itertools.count()
        for block in self.blocks:
            axes = block.axes(block.fields(), "stochastic")
            for combination in itertools.product(*axes.values()):
                point = dict(zip(axes, combination, strict=True))
                yield block.case(next(numbers), point)

    def count(self) -> int:
        """The number of cases."""
        return sum(_combinations(block.axes(block.fields(), "stochastic")) for block in self.blocks)

    def check(self) -> None:
        """Check the first few cases, and those at the corners."""
        for block in self.blocks:
            require_fields("grid", block.fields())
            axes = block.axes(block.fields(), "stochastic")
            for corner in _corners(block.fields(), axes):
                block.case(0, corner).checked()
        check_first(self.cases())


@dataclass(frozen=True)
class DeterministicGrid:
    """Combinations under constant demand. They are too many to list, so only the axes are stored."""

    block: GridBlock

    def fields(self) -> set[str]:
        """The fields that it sets."""
        return set(_DETERMINISTIC_FIELDS)

    def axes(self) -> dict[str, list[float]]:
        """The values of the demand rate, and of each stage's holding cost and fixed cost."""
        return self.block.axes(_DETERMINISTIC_FIELDS, "deterministic")

    def count(self) -> int:
        """The number of cases."""
        return _combinations(self.axes())

    def check(self) -> None:
        """Check that each case has a finite, positive lot size."""
        axes = self.axes()
        last_holding_costs = axes[f"echelon_holding_cost_{self.block.stages}"]
        first_fixed_costs = axes["fixed_cost_1"]
        if 0 in last_holding_costs or 0 in first_fixed_costs:
            raise InputError("the last holding cost and the first fixed cost must be positive")


@dataclass(frozen=True)
class SweepBlock:
    """Identical stages, for each number of `stages`. A `total_` value is shared equally among them."""

    name: str
    stages: list[int]
    values: dict[str, Any]

    def fields(self) -> set[str]:
        """The fields that it sets, whether for each stage or as a total."""
        return {key.removeprefix(TOTAL) for key in self.values}

    def case(self, number: int, stage_count: int) -> Case:
        """The case with this many stages."""
        values = {}
        for key, value in self.values.items():
            if key.startswith(TOTAL):
                values[key.removeprefix(TOTAL)] = value / stage_count
            else:
                values[key] = value
        return Case(number=number, name=self.name, stages=stages_with(with_unit_sizes(values), stage_count))


@dataclass(frozen=True)
class Sweep:
    """One sweep over N after another."""

    blocks: list[SweepBlock]

    def fields(self) -> set[str]:
        """The fields that any block sets."""
        fields: set[str] = set()
        for block in self.blocks:
            fields.update(block.fields())
        return fields

    def cases(self) -> Iterator[Case]:
        """Yield a case for each number of stages. The cases' numbers run on from one block to the next."""
        numbers = itertools.count()
        for block in self.blocks:
            for stage_count in block.stages:
                yield block.case(next(numbers), stage_count)

    def count(self) -> int:
        """The number of cases."""
        return sum(len(block.stages) for block in self.blocks)

    def check(self) -> None:
        """Check every case."""
        for block in self.blocks:
            require_fields("sweep", block.fields())
            for key in block.values:
                if TOTAL + key in block.values:
                    raise InputError(f"the sweep needs either {key} or {TOTAL}{key}")
        for case in self.cases():
            case.checked()


def _combinations(axes: dict[str, list]) -> int:
    """The number of points in a grid with these axes."""
    return math.prod(len(values) for values in axes.values())


def _corners(fields: list[str], axes: dict[str, list]) -> Iterator[dict[str, Any]]:
    """Yield the points of a grid at which every field takes one of its `_extremes`."""
    extremes = [_extremes(field, axes) for field in fields]
    for combination in itertools.product(*extremes):
        corner: dict[str, Any] = {}
        for part in combination:
            corner.update(part)
        yield corner


def _extremes(field: str, axes: dict[str, list]) -> list[dict[str, Any]]:
    """List the settings of one field that are worth checking, each as a value for each of the field's axes.

    A number is at its least or at its greatest, at all stages alike. Text has no order, so every value of it counts.
    """
    if FIELDS[field].kind != "number":
        return [{field: value} for value in axes[field]]
    keys = [key for key in axes if field_and_stage(key)[0] == field]
    least = {key: min(axes[key]) for key in keys}
    greatest = {key: max(axes[key]) for key in keys}
    if least == greatest:
        return [least]
    return [least, greatest]
