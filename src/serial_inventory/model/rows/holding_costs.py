"""Echelon or local holding costs, from whichever of the three ways to give them a file uses."""

import math
from collections.abc import Sequence
from functools import partial

from ..added_costs import echelon_costs, local_costs
from ..checks import amount
from ..errors import InputError
from ..fields import Stage
from ..network import Edge
from ..time_units import QuotingError, TimeUnits
from .columns import chain_wide, complete_column, is_complete

_ECHELON = "echelon_holding_cost"
_LOCAL = "local_holding_cost"


def echelon_holding_costs(stages: Sequence[Stage], edges: Sequence[Edge], quantities_per: Sequence[int]) -> list[float]:
    """For a chain or an assembly, in which no stage may take value away."""
    stages = _with_carrying_costs(stages)
    if all(stage.local_holding_cost is None for stage in stages):
        return complete_column(stages, _ECHELON)
    if is_complete(stages, _ECHELON):
        echelon = _checked_column(stages, _ECHELON)
        _require_agreement(stages, _LOCAL, local_costs(echelon, edges, quantities_per))
    else:
        echelon = echelon_costs(_checked_column(stages, _LOCAL), edges, quantities_per)
        _require_agreement(stages, _ECHELON, echelon)
    return echelon


def local_holding_costs(stages: Sequence[Stage], edges: Sequence[Edge]) -> list[float]:
    """For a distribution network, in which a retailer may hold stock more cheaply than the warehouse."""
    stages = _with_carrying_costs(stages)
    if not is_complete(stages, _ECHELON):
        return complete_column(stages, _LOCAL)
    local = local_costs(_checked_column(stages, _ECHELON), edges, quantities_per=[1] * len(stages))
    _require_agreement(stages, _LOCAL, local)
    return local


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


def _checked_column(stages: Sequence[Stage], field: str) -> list[float]:
    """The costs in a column that no stage may leave blank."""
    return [amount(cost, field, stage, field=field) for stage, cost in enumerate(complete_column(stages, field), 1)]


def _require_agreement(stages: Sequence[Stage], field: str, implied: Sequence[float]) -> None:
    """Check what was typed in one holding column against the costs that the other implies."""
    other = _LOCAL if field == _ECHELON else _ECHELON
    for number, (stage, cost) in enumerate(zip(stages, implied, strict=True), start=1):
        typed = getattr(stage, field)
        if typed is not None and not math.isclose(typed, cost, rel_tol=1e-9):
            raise QuotingError(partial(_disagreement, field, typed, other, cost), number)


def _disagreement(field: str, typed: float, other: str, implied: float, time_units: TimeUnits) -> str:
    """Word the error of a value that is not the one that the other holding column implies."""
    quote = partial(time_units.quote, field)
    clash = f"{field} is {quote(typed, digits=12)}, but {other} implies {quote(implied)}"
    return f"the two holding columns disagree: {clash}"
