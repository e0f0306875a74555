"""Echelon or local holding costs, from whichever of the three ways to give them a file uses.

In any network, a stage's local cost is its echelon cost plus the local costs of all that goes into one of its units.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from graphlib import TopologicalSorter

from .checks import amount
from .columns import chain_wide, complete_column, is_complete
from .errors import InputError
from .fields import Stage
from .network import Edge
from .time_units import QuotingError, TimeUnits

_ECHELON = "echelon_holding_cost"
_LOCAL = "local_holding_cost"
_SPREADSHEET_ROUNDING = Decimal("1e-14")  # an echelon cost below this share of the local one is 0


def echelon_holding_costs(stages: Sequence[Stage], edges: Sequence[Edge], quantities_per: Sequence[int]) -> list[float]:
    """For a chain or an assembly, in which no stage may take value away."""
    stages = _with_carrying_costs(stages)
    if all(stage.local_holding_cost is None for stage in stages):
        return complete_column(stages, _ECHELON)
    given, costs = _both_kinds(stages, edges, quantities_per)
    for stage, (echelon, local) in enumerate(zip(costs[_ECHELON], costs[_LOCAL], strict=True), start=1):
        if echelon < 0:
            raise QuotingError(partial(_rise_upstream, local, local - echelon), stage)
    _require_agreement(stages, given, costs)
    return costs[_ECHELON]


def local_holding_costs(stages: Sequence[Stage], edges: Sequence[Edge]) -> list[float]:
    """For a distribution network, in which a retailer may hold stock more cheaply than the warehouse."""
    stages = _with_carrying_costs(stages)
    if not is_complete(stages, _ECHELON):
        return complete_column(stages, _LOCAL)
    given, costs = _both_kinds(stages, edges, quantities_per=[1] * len(stages))
    _require_agreement(stages, given, costs)
    return costs[_LOCAL]


def _with_carrying_costs(stages: Sequence[Stage]) -> Sequence[Stage]:
    """Fill in blank local holding costs as unit cost × carrying rate, unless a holding column is complete."""
    if all(stage.unit_cost is None for stage in stages) or is_complete(stages, _ECHELON) or is_complete(stages, _LOCAL):
        return stages
    rate, source = chain_wide(stages, "carrying_rate")
    if rate is None:
        raise InputError("unit_cost needs a carrying_rate, the share of its value that holding a unit costs")
    amount(rate, "the carrying rate", source, positive=True, field="carrying_rate")
    filled = []
    for number, stage in enumerate(stages, start=1):
        if stage.local_holding_cost is None and stage.unit_cost is not None:
            stage = stage._replace(local_holding_cost=rate * amount(stage.unit_cost, "the unit cost", number))
        filled.append(stage)
    return filled


def _both_kinds(
    stages: Sequence[Stage], edges: Sequence[Edge], quantities_per: Sequence[int]
) -> tuple[str, dict[str, list[float]]]:
    """The name of the column that is complete, and the costs of both kinds that follow from it, by name.

    The sums are in decimals, so that 1 − 0.4 gives the same number as typing 0.6.
    """
    given = _ECHELON if is_complete(stages, _ECHELON) else _LOCAL
    values = complete_column(stages, given)
    echelon = [Decimal(repr(amount(value, given, stage, field=given))) for stage, value in enumerate(values, start=1)]
    local = echelon.copy()

    suppliers: dict[int, list[int]] = {j: [] for j in range(len(stages))}
    for supplier, receiver in edges:
        suppliers[receiver].append(supplier)
    for j in TopologicalSorter(suppliers).static_order():  # each stage after its suppliers
        inputs = sum(quantities_per[supplier] * local[supplier] for supplier in suppliers[j])
        if given == _ECHELON:
            local[j] += inputs
        else:
            echelon[j] -= inputs
        if abs(echelon[j]) < local[j] * _SPREADSHEET_ROUNDING:
            echelon[j] = Decimal(0)
    return given, {_ECHELON: list(map(float, echelon)), _LOCAL: list(map(float, local))}


def _require_agreement(stages: Sequence[Stage], given: str, costs: dict[str, list[float]]) -> None:
    """Check what was typed in the other holding column against what the column `given` implies."""
    other = _LOCAL if given == _ECHELON else _ECHELON
    for number, (stage, implied) in enumerate(zip(stages, costs[other], strict=True), start=1):
        typed = getattr(stage, other)
        if typed is not None and not math.isclose(typed, implied, rel_tol=1e-9):
            raise QuotingError(partial(_disagreement, other, typed, given, implied), number)


def _rise_upstream(local: float, inputs: float, time_units: TimeUnits) -> str:
    """Word the error of a stage whose local cost is below that of its inputs."""
    clash = f"{time_units.quote(_LOCAL, local)} here, but {time_units.quote(_LOCAL, inputs)} for what goes into it"
    return f"local holding costs rise upstream: {clash}. Are the stages reversed? Stage 1 faces the customer"


def _disagreement(field: str, typed: float, other: str, implied: float, time_units: TimeUnits) -> str:
    """Word the error of a value that is not the one that the other holding column implies."""
    quote = partial(time_units.quote, field)
    clash = f"{field} is {quote(typed, digits=12)}, but {other} implies {quote(implied)}"
    return f"the two holding columns disagree: {clash}"
