"""Seeded samples of cases: chains, assemblies, or distribution networks.

Each case has a generator of its own, seeded by the sample's seed and the case's number. Stored studies rest on the
order of the draws, and on using only `random()`, whose stream Python keeps the same from one release to the next.

A range is a list of its two ends, or of one value that is not drawn. It is log-uniform, or uniform if it starts at 0.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..model.errors import InputError
from ..model.fields import FIELDS, Stage
from .cases import Case, check_first, require_fields, stages_with, with_unit_sizes

_SIGNIFICANT_DIGITS = 6  # of a drawn value, so that the last bit of a platform's pow() cannot change a case
_LEAST_TREE_DEPTH = 3  # so many of a tree's first stages form a line
_WAREHOUSE = 1  # its number among a distribution network's stages
_COST_RATES = ("echelon_holding_cost", "backorder_cost", "backorder_ratio")


@dataclass(frozen=True)
class Sample:
    """A sample of chains or of assemblies.

    Attributes:
        size: the number of cases.
        seed: with a case's number, it decides all of that case's draws.
        stages: the least and the most stages in a case.
        ranges: by field. `backorder_ratio`, which is b / h'_1, may stand for `backorder_cost`.
        compound_share: the share of cases that draw a mean order size, if not all do. The rest order single units.
        trees: whether the cases are assemblies.
    """

    size: int
    seed: int
    stages: list[int]
    ranges: dict[str, list]
    compound_share: float | None = None
    trees: bool = False

    def fields(self) -> set[str]:
        """The fields that it sets."""
        return {"backorder_cost" if key == "backorder_ratio" else key for key in self.ranges}

    def cases(self) -> Iterator[Case]:
        """Draw the cases, one at a time."""
        return map(self._case, range(self.size))

    def count(self) -> int:
        """The number of cases."""
        return self.size

    def check(self) -> None:
        """Check the ranges, the extreme cases and the first few."""
        require_fields("sample", self.fields())
        if "backorder_ratio" in self.ranges and "backorder_cost" in self.ranges:
            raise InputError("the sample needs either backorder_cost or backorder_ratio")
        if "backorder_ratio" in self.ranges and "echelon_holding_cost" not in self.ranges:
            raise InputError("backorder_ratio needs echelon_holding_cost")
        if self.compound_share is not None and "mean_order_size" not in self.ranges:
            raise InputError("compound_share needs mean_order_size")
        _require_rising(self.ranges)
        _require_rising({"stages": self.stages})

        most_stages = self.stages[-1]
        for ranges in self._extreme_ranges():
            extreme = replace(self, ranges=ranges, stages=[most_stages], compound_share=1)
            extreme._case(0).checked()
        check_first(self.cases())

    def _extreme_ranges(self) -> Iterator[dict[str, list]]:
        """Yield ranges of one value each: all at their greatest, and then the same with one cost rate at its least."""
        greatest = {key: [ends[-1]] for key, ends in self.ranges.items()}
        yield greatest
        for key in _COST_RATES:
            if key not in self.ranges:
                continue
            least = self.ranges[key][0]
            if least > 0:
                yield {**greatest, key: [least]}

    def _case(self, number: int) -> Case:
        """Draw the case with this number: its number of stages, then its values, then its shape."""
        generator = _generator_for(self.seed, number)
        stage_count = _draw_stage_count(self.stages, generator)
        values = self._draw_values(stage_count, generator)
        if self.trees:
            values["feeds"] = _draw_tree(stage_count, generator)
        return Case(number=number, name=None, stages=stages_with(with_unit_sizes(values), stage_count))

    def _draw_values(self, stage_count: int, generator: random.Random) -> dict[str, Any]:
        """Draw a list for each field of a stage, and then one value for each chain-wide field."""
        values: dict[str, Any] = {}
        fields = [field for field in FIELDS if field in self.ranges and field != "mean_order_size"]
        for field in fields:
            if not FIELDS[field].chain_wide:
                values[field] = [_draw(field, self.ranges, generator) for _ in range(stage_count)]
        for field in fields:
            if FIELDS[field].chain_wide:
                values[field] = _draw(field, self.ranges, generator)

        if "backorder_ratio" in self.ranges:
            first_local_holding_cost = math.fsum(values["echelon_holding_cost"])
            values["backorder_cost"] = _draw("backorder_ratio", self.ranges, generator) * first_local_holding_cost
        if "mean_order_size" in self.ranges:
            share = 1 if self.compound_share is None else self.compound_share
            if generator.random() < share:
                values["mean_order_size"] = _draw("mean_order_size", self.ranges, generator)
        if "unit_cost" in values:  # value only rises downstream
            values["unit_cost"].sort(reverse=True)
        return values


@dataclass(frozen=True)
class DistributionSample:
    """A sample of distribution networks. Stage 1 is the warehouse, and each retailer draws its own values.

    Attributes:
        size: the number of cases.
        seed: with a case's number, it decides all of that case's draws.
        stages: the least and the most stages in a case, with the warehouse.
        warehouse: its ranges by field, where they differ from the retailers'.
        ranges: the retailers', by field.
    """

    size: int
    seed: int
    stages: list[int]
    warehouse: dict[str, list]
    ranges: dict[str, list]

    def fields(self) -> set[str]:
        """The fields that it sets."""
        return {"supplied_by", *self.ranges, *self.warehouse}

    def cases(self) -> Iterator[Case]:
        """Draw the cases, one at a time."""
        return map(self._case, range(self.size))

    def count(self) -> int:
        """The number of cases."""
        return self.size

    def check(self) -> None:
        """Check the ranges and the first few cases."""
        unused = set(self.ranges) - set(FIELDS)
        if unused:
            raise InputError(f"{min(unused)} has no place in a sample with a warehouse")
        if self.stages[0] < 2:
            raise InputError("a network has at least 2 stages, since the warehouse is one")
        require_fields("sample", self.ranges)
        _require_rising(self.warehouse)
        _require_rising(self.ranges)
        _require_rising({"stages": self.stages})
        check_first(self.cases())

    def _case(self, number: int) -> Case:
        """Draw the case with this number: its number of stages, then the warehouse, then each retailer."""
        generator = _generator_for(self.seed, number)
        stage_count = _draw_stage_count(self.stages, generator)

        # The chain-wide fields describe customers, and the warehouse has none.
        warehouse_ranges = {field: ends for field, ends in self.ranges.items() if not FIELDS[field].chain_wide}
        warehouse_ranges.update(self.warehouse)
        stages = [_draw_stage(warehouse_ranges, generator)]

        retailers = [_draw_stage(self.ranges, generator) for _ in range(stage_count - 1)]
        for retailer in retailers:
            # A network has only one carrying rate, so the first that was drawn holds for all.
            stages.append(retailer._replace(supplied_by=_WAREHOUSE, carrying_rate=retailers[0].carrying_rate))
        return Case(number=number, name=None, stages=stages)


def _generator_for(seed: int, number: int) -> random.Random:
    """One case's own generator, so that a case does not depend on those before it."""
    return random.Random(f"{seed}/{number}")


def _draw_integer(least: int, most: int, generator: random.Random) -> int:
    """Draw uniformly from `least`, …, `most`."""
    return least + int(generator.random() * (most - least + 1))


def _draw_stage_count(ends: list[int], generator: random.Random) -> int:
    """Draw uniformly from a range of numbers of stages."""
    return _draw_integer(ends[0], ends[-1], generator)


def _draw_tree(stage_count: int, generator: random.Random) -> list[int | None]:
    """Draw the stage that each stage feeds, counted from 1. It is always an earlier one, and None for the end item."""
    feeds: list[int | None] = [None]
    for stage in range(2, stage_count + 1):
        if stage <= _LEAST_TREE_DEPTH:
            feeds.append(stage - 1)
        else:
            feeds.append(_draw_integer(1, stage - 1, generator))
    return feeds


def _draw_stage(ranges: dict[str, list], generator: random.Random) -> Stage:
    """Draw one stage's values, in the order of `FIELDS`."""
    values = {field: _draw(field, ranges, generator) for field in FIELDS if field in ranges}
    return stages_with(values, 1)[0]


def _draw(key: str, ranges: dict[str, list], generator: random.Random) -> Any:
    """Draw from `ranges[key]`. A range of one value uses up a random number too, so widening it moves no other draw."""
    low = ranges[key][0]
    high = ranges[key][-1]
    uniform = generator.random()
    if low == high:
        value = low
    elif low == 0:
        value = _rounded(high * uniform)
    else:
        value = _rounded(low * (high / low) ** uniform)

    if key in FIELDS and FIELDS[key].whole:
        return round(value)
    return value


def _rounded(value: float) -> float:
    return float(f"{value:.{_SIGNIFICANT_DIGITS}g}")


def _require_rising(ranges: dict[str, list]) -> None:
    """Refuse the first range whose ends are the wrong way round, or that must be one value."""
    for key, ends in ranges.items():
        if key == "review_period" and ends[0] != ends[-1]:
            raise InputError("review periods that are drawn would not nest, so give one value and not a range")
        if ends[0] > ends[-1]:
            raise InputError(f"the range of {key} must start with its lower end")
