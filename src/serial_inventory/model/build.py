"""From the fields of a chain's stages to a system, catching the slips that are usual in practice; and back."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from . import checks
from .assembly import Assembly
from .chain import Chain
from .checks import MAX_QUANTITY, amount, real, whole
from .demand import Demand, Normal
from .demand_fields import demand_from
from .distribution import Distribution
from .errors import InputError
from .fields import DEMAND, FIELDS, LOT_RULES, TARGETS, Stage
from .policy import Policy
from .system import System
from .tree import receivers_from

_CHAIN_WIDE = [name for name, field in FIELDS.items() if field.chain_wide]
_HOLDING = ("echelon_holding_cost", "local_holding_cost")


def build_system(stages: Sequence[Stage]) -> System:
    """A chain, or an assembly if any row fills in `feeds`."""
    receivers: Sequence[int] = range(-1, len(stages) - 1)
    tree: dict[str, Any] = {}
    if any(stage.feeds for stage in stages):
        names = [stage.name or "" for stage in stages]
        tree = {
            "names": names,
            "feeds": [stage_named(stage.feeds, j, names, "feeds") for j, stage in enumerate(stages, 1)],
        }
        receivers = receivers_from(tree["feeds"], len(stages), names)
    end = receivers.index(-1) + 1
    stages = [stage if j == end else without_zeros(stage) for j, stage in enumerate(stages, start=1)]
    per = [_quantity_per(stage.quantity_per, j, j == end) for j, stage in enumerate(stages, start=1)]
    targets: dict[str, Any] = {name: share(*_chain_wide(stages, name), name) for name in TARGETS}
    backorder_cost, stage = _chain_wide(stages, "backorder_cost", required=not any(targets.values()))
    control, _ = _chain_wide(stages, "control")
    return (Assembly if tree else Chain)(
        demand=_demand(stages),
        backorder_cost=checks.backorder_cost(backorder_cost, any(targets.values()), stage),
        echelon_holding_costs=_echelon_costs(with_carrying_costs(stages), receivers, per),
        lead_times=column(stages, "lead_time"),
        fixed_costs=column(stages, "fixed_cost"),
        quantities_per=per,
        control=(control or "echelon").lower(),
        **lot_rules_in(stages),
        **targets,
        **tree,
    )


def lot_rules_in(stages: Sequence[Stage]) -> dict[str, Any]:
    """A system's arguments for the lot rules. As in ERP systems, 0 stands for no rule."""
    lists = {plural: [getattr(stage, field) or None for stage in stages] for field, plural in LOT_RULES.items()}
    return {plural: values for plural, values in lists.items() if any(values)}


def share(value: float | None, stage: int, name: str) -> float | None:
    """A service target. No share is above 1, so a larger number is a percentage."""
    return checks.target(value / 100 if value and value > 1 else value or None, name, stage)


def keeping_quantities(stages: Sequence[Stage]) -> list[Stage]:
    """The same stages, with lot rules that allow only the order quantities that they give."""
    if all(stage.order_quantity is None for stage in stages):
        raise InputError("there is no order_quantity to keep")
    kept = []
    for j, stage in enumerate(stages, start=1):
        if stage.order_quantity is not None:
            q = whole(stage.order_quantity, "the order quantity", 1, MAX_QUANTITY, j)
            if q < (stage.min_quantity or 1) or q > (stage.max_quantity or q) or q % (stage.quantity_multiple or 1):
                raise InputError(f"the order quantity {q} cannot be kept, since it breaks the stage's lot rules", j)
            stage = stage._replace(min_quantity=q, max_quantity=q)
        kept.append(stage)
    return kept


def build_policy(stages: Sequence[Stage], system: System | Distribution) -> Policy:
    """The policy in the rows, checked against the system."""
    policy = Policy(reorder_points=column(stages, "reorder_point"), order_quantities=column(stages, "order_quantity"))
    if system.control == "echelon":
        system.rules(policy)
    return policy


def stages_of(system: System) -> list[Stage]:
    """Fields from which `build_system` makes this system again, but for its names."""
    demand = system.demand
    lists = {
        field: getattr(system, plural) for field, plural in {**LOT_RULES, "quantity_per": "quantities_per"}.items()
    }
    if isinstance(demand, Normal):
        wanted = Stage(demand_mean=demand.mean, demand_sd=demand.sd, demand_distribution=demand.name)
    else:
        wanted = Stage(demand_rate=demand.rate, mean_order_size=demand.mean_size, order_sizes=demand.sizes)
    return [
        wanted._replace(
            feeds=receiver + 1 if isinstance(system, Assembly) and receiver >= 0 else None,
            echelon_holding_cost=system.echelon_holding_costs[j],
            lead_time=system.lead_times[j],
            fixed_cost=system.fixed_costs[j],
            backorder_cost=system.backorder_cost,
            target_fill_rate=system.target_fill_rate,
            target_no_stockout=system.target_no_stockout,
            control=system.control,
            **{field: values[j] for field, values in lists.items() if values},
        )
        for j, receiver in enumerate(system.receivers)
    ]


def column(stages: Sequence[Stage], field: str) -> list[Any]:
    """The values of a field that no stage may leave blank."""
    values = [getattr(stage, field) for stage in stages]
    if None in values:
        raise InputError(f"{field} is empty; every stage needs one, even if it is 0", values.index(None) + 1)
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


def without_zeros(stage: Stage) -> Stage:
    """Upstream, a 0 for a value that holds for the whole chain counts as blank."""
    zeros = [name for name in _CHAIN_WIDE if getattr(stage, name) in (0, "0")]
    return stage._replace(**dict.fromkeys(zeros)) if zeros else stage


def _quantity_per(quantity_per: float | None, stage: int, is_end_item: bool) -> int:
    if quantity_per is None or (is_end_item and quantity_per == 0):
        return 1
    if real(quantity_per, "quantity_per", stage) % 1:
        raise InputError(f"quantity_per must be whole, not {quantity_per}: count this item in a smaller unit", stage)
    return whole(quantity_per, "quantity_per", 1, MAX_QUANTITY, stage)


def _demand(stages: Sequence[Stage]) -> Demand:
    """From the demand fields, whichever stages give them. An error names the last of those."""
    given = {name: _chain_wide(stages, name) for name in (*DEMAND, "demand_distribution")}
    try:
        return demand_from(Stage(**{name: value for name, (value, _) in given.items()}))
    except InputError as error:
        raise error.at_stage(max(stage for _, stage in given.values())) from None


def with_carrying_costs(stages: Sequence[Stage]) -> Sequence[Stage]:
    """Fill in local holding costs from unit costs, unless a holding column is complete."""
    if all(stage.unit_cost is None for stage in stages) or any(
        all(getattr(stage, column) is not None for stage in stages) for column in _HOLDING
    ):
        return stages
    rate, source = _chain_wide(stages, "carrying_rate")
    if rate is None:
        raise InputError("unit_cost needs a carrying_rate, the share of its value that holding a unit costs")
    amount(rate, "the carrying rate", source, positive=True)
    return [
        stage._replace(local_holding_cost=rate * amount(stage.unit_cost, "the unit cost", j))
        if stage.local_holding_cost is None and stage.unit_cost is not None
        else stage
        for j, stage in enumerate(stages, start=1)
    ]


def _echelon_costs(stages: Sequence[Stage], receivers: Sequence[int], per: Sequence[int]) -> list[float]:
    """Take them from whichever holding column is complete, and check the other against it."""
    if all(stage.local_holding_cost is None for stage in stages):
        return column(stages, "echelon_holding_cost")
    given = all(stage.echelon_holding_cost is not None for stage in stages)
    source = "echelon_holding_cost" if given else "local_holding_cost"
    # Decimals, so that 1 − 0.4 gives the same number as typing 0.6.
    echelon = [Decimal(repr(amount(x, source, j))) for j, x in enumerate(column(stages, source), start=1)]
    local = echelon.copy()
    for item, receiver in enumerate(receivers):
        if given:  # an item's echelon cost is part of the local cost of everything downstream
            count = per[item]
            while receiver >= 0:
                local[receiver] += count * echelon[item]
                count, receiver = count * per[receiver], receivers[receiver]
        elif receiver >= 0:
            echelon[receiver] -= per[item] * local[item]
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
                f"the two holding columns disagree: {other} is {typed}, but {source} implies {float(implied[j]):g}",
                j + 1,
            )
    return [float(h) for h in echelon]


def stage_named(text: str | int | None, stage: int, names: list[str], field: str) -> int | str | None:
    """A stage's number or its name."""
    if not isinstance(text, str):
        return text
    match = re.fullmatch(r"(\d{1,9})([.,]0{1,2})?", text)
    if not match or (text in names and int(match[1]) > len(names)):
        return text
    if text in names and names.index(text) + 1 != int(match[1]):
        raise InputError(f"{field} {text} is ambiguous: it is one stage's number and another's name", stage)
    return int(match[1])
