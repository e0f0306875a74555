"""Seeded samples of cases: chains, assemblies, or distribution networks."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..model.errors import InputError
from ..model.fields import FIELDS, Stage
from .cases import Case, require_fields, stages_with, with_unit_sizes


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
        require_fields("sample", self.fields())
        if {"backorder_ratio", "backorder_cost"} <= set(self.ranges):
            raise InputError("the sample needs either backorder_cost or backorder_ratio")
        if "backorder_ratio" in self.ranges and "echelon_holding_cost" not in self.ranges:
            raise InputError("backorder_ratio needs echelon_holding_cost")
        if self.compound_share is not None and "mean_order_size" not in self.ranges:
            raise InputError("compound_share needs mean_order_size")
        _require_rising({**self.ranges, "stages": self.stages})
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
            return _drawn(key, self.ranges[key], source)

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
        return Case(number, None, stages_with(with_unit_sizes(values), n))


@dataclass(frozen=True)
class Networks:
    """A sample of distribution networks. Stage 1 is the warehouse, and each retailer draws its own values."""

    size: int
    seed: int
    stages: list[int]  # the least and the most, with the warehouse
    warehouse: dict[str, list]  # its ranges, where they differ from the retailers'
    ranges: dict[str, list]

    def fields(self) -> set[str]:
        return {"supplied_by", *self.ranges, *self.warehouse}

    def cases(self) -> Iterator[Case]:
        return map(self._case, range(self.size))

    def count(self) -> int:
        if unused := set(self.ranges) - set(FIELDS):
            raise InputError(f"{min(unused)} has no place in a sample with a warehouse")
        if self.stages[0] < 2:
            raise InputError("a network has at least 2 stages, since the warehouse is one")
        require_fields("sample", self.ranges)
        _require_rising(self.warehouse)
        _require_rising({**self.ranges, "stages": self.stages})
        self._case(0).checked()
        return self.size

    def _case(self, number: int) -> Case:
        source = random.Random(f"{self.seed}/{number}")

        def stage(ranges: dict[str, list]) -> Stage:
            return stages_with({key: _drawn(key, ranges[key], source) for key in FIELDS if key in ranges}, 1)[0]

        n = self.stages[0] + int(source.random() * (self.stages[-1] - self.stages[0] + 1))
        warehouse = stage({key: x for key, x in self.ranges.items() if not FIELDS[key].chain_wide} | self.warehouse)
        retailers = [stage(self.ranges)._replace(supplied_by=1) for _ in range(n - 1)]
        return Case(
            number, None, [warehouse, *(x._replace(carrying_rate=retailers[0].carrying_rate) for x in retailers)]
        )


def _drawn(key: str, ends: list, source: random.Random) -> Any:
    low, high, u = ends[0], ends[-1], source.random()
    # Six digits, so that the last bit of a platform's pow() cannot change a case.
    value = low if low == high else float(f"{low * (high / low) ** u if low else high * u:.6g}")
    return round(value) if key in FIELDS and FIELDS[key].whole else value


def _require_rising(ranges: dict[str, list]) -> None:
    for key, ends in ranges.items():
        if ends[0] > ends[-1]:
            raise InputError(f"the range of {key} must start with its lower end")
