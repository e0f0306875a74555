"""From the fields of a chain's stages to a system, catching the slips that are usual in practice; and back."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from .checks import InputError, amount
from .demand import CompoundPoisson
from .fields import Stage
from .policy import Policy
from .system import Assembly, Chain, System
from .tree import receivers_from


def build_system(stages: Sequence[Stage]) -> System:
    """A chain, or an assembly if any row fills in `feeds`."""
    receivers: Sequence[int] = range(-1, len(stages) - 1)
    tree: dict[str, Any] = {}
    if any(stage.feeds for stage in stages):
        names = [stage.name or "" for stage in stages]
        tree = {"names": names, "feeds": [_feeds(stage.feeds, j, names) for j, stage in enumerate(stages, 1)]}
        receivers = receivers_from(tree["feeds"], len(stages), names)
    backorder_cost, stage = _chain_wide(stages, "backorder_cost", required=True)
    return (Assembly if tree else Chain)(
        demand=_demand(stages),
        backorder_cost=amount(backorder_cost, "the backorder cost", stage, positive=True),
        echelon_holding_costs=_echelon_costs(stages, receivers),
        lead_times=_column(stages, "lead_time"),
        fixed_costs=_column(stages, "fixed_cost"),
        **tree,
    )


def build_policy(stages: Sequence[Stage], system: System) -> Policy:
    """The policy in the rows, checked against the system."""
    policy = Policy(reorder_points=_column(stages, "reorder_point"), order_quantities=_column(stages, "order_quantity"))
    system.rules(policy)
    return policy


def stages_of(system: System) -> list[Stage]:
    """Fields from which `build_system` makes this system again, but for its names."""
    demand = system.demand
    return [
        Stage(
            feeds=receiver + 1 if isinstance(system, Assembly) and receiver >= 0 else None,
            demand_rate=demand.rate,
            mean_order_size=demand.mean_size,
            order_sizes=demand.sizes,
            echelon_holding_cost=system.echelon_holding_costs[j],
            lead_time=system.lead_times[j],
            fixed_cost=system.fixed_costs[j],
            backorder_cost=system.backorder_cost,
        )
        for j, receiver in enumerate(system.receivers)
    ]


def _column(stages: Sequence[Stage], column: str) -> list[Any]:
    values = [getattr(stage, column) for stage in stages]
    if None in values:
        raise InputError(f"{column} is empty; every stage needs one, even if it is 0", values.index(None) + 1)
    return values


def _chain_wide(stages: Sequence[Stage], column: str, required: bool = False) -> tuple[Any, int]:
    """The one value that the rows give, or None, and the stage that gives it."""
    value, source = None, 1
    for number, stage in enumerate(stages, start=1):
        given = getattr(stage, column)
        if value is None and given is not None:
            value, source = given, number
        elif given not in (None, value):
            raise InputError(
                f"{column} is ambiguous: {given} here, but {value} at stage {source}. "
                "It holds for the whole chain, so give it once or repeat it unchanged",
                number,
            )
    if required and value is None:
        raise InputError(f"{column} is empty in every row")
    return value, source


def _demand(stages: Sequence[Stage]) -> CompoundPoisson:
    rate, stage = _chain_wide(stages, "demand_rate", required=True)
    amount(rate, "the demand rate", stage, positive=True)
    mean, mean_stage = _chain_wide(stages, "mean_order_size")
    sizes, sizes_stage = _chain_wide(stages, "order_sizes")
    try:
        demand = CompoundPoisson(rate, sizes=sizes) if sizes else CompoundPoisson(rate, 1 if mean is None else mean)
    except InputError as error:
        raise InputError(str(error), sizes_stage if sizes else mean_stage) from None
    if mean is not None and not math.isclose(mean, demand.mean_size, rel_tol=1e-6):
        raise InputError(f"mean_order_size is {mean}, but order_sizes has mean {demand.mean_size:g}", mean_stage)
    return demand


def _echelon_costs(stages: Sequence[Stage], receivers: Sequence[int]) -> list[float]:
    """Take them from whichever holding column is complete, and check the other against it."""
    if all(stage.local_holding_cost is None for stage in stages):
        return _column(stages, "echelon_holding_cost")
    given = all(stage.echelon_holding_cost is not None for stage in stages)
    column = "echelon_holding_cost" if given else "local_holding_cost"
    # Decimals, so that 1 − 0.4 gives the same number as typing 0.6.
    echelon = [Decimal(repr(amount(x, column, j))) for j, x in enumerate(_column(stages, column), start=1)]
    local = echelon.copy()
    for item, receiver in enumerate(receivers):
        if given:  # an item's echelon cost is part of the local cost of everything downstream
            while receiver >= 0:
                local[receiver] += echelon[item]
                receiver = receivers[receiver]
        elif receiver >= 0:
            echelon[receiver] -= local[item]
    other, implied = ("local_holding_cost", local) if given else ("echelon_holding_cost", echelon)
    for j, stage in enumerate(stages):
        if abs(echelon[j]) < local[j] * Decimal("1e-14"):  # a spreadsheet's own rounding
            echelon[j] = Decimal(0)
        if echelon[j] < 0:
            raise InputError(
                f"local holding costs rise upstream: {float(local[j]):g} here, but "
                f"{float(local[j] - echelon[j]):g} for what goes into it. Are the stages reversed? "
                "Stage 1 faces the customer",
                j + 1,
            )
        typed = getattr(stage, other)
        if typed is not None and not math.isclose(typed, implied[j], rel_tol=1e-9):
            raise InputError(
                f"the two holding columns disagree: {other} is {typed}, but {column} implies {float(implied[j]):g}",
                j + 1,
            )
    return [float(h) for h in echelon]


def _feeds(text: str | int | None, stage: int, names: list[str]) -> int | str | None:
    """A stage's number or its name."""
    if not isinstance(text, str):
        return text
    match = re.fullmatch(r"(\d{1,9})([.,]0{1,2})?", text)
    if not match or (text in names and int(match[1]) > len(names)):
        return text
    if text in names and names.index(text) + 1 != int(match[1]):
        raise InputError(f"feeds {text} is ambiguous: it is one stage's number and another's name", stage)
    return int(match[1])
