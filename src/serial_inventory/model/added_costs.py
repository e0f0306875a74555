"""Echelon holding costs from local ones, and back.

In any network, a stage's local cost is its echelon cost plus the local costs of all that goes into one of its units.
The sums are in decimals, so that 1 − 0.4 gives the same number as typing 0.6.
"""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from graphlib import TopologicalSorter

from .network import Edge
from .time_units import QuotingError, TimeUnits

_SPREADSHEET_ROUNDING = Decimal("1e-14")  # an echelon cost below this share of the local one is 0


def local_costs(echelon: Sequence[float], edges: Sequence[Edge], quantities_per: Sequence[int]) -> list[float]:
    """h'_j, from h_j."""
    local = [Decimal(repr(cost)) for cost in echelon]
    suppliers: dict[int, list[int]] = {stage: [] for stage in range(len(local))}
    for supplier, receiver in edges:
        suppliers[receiver].append(supplier)
    for stage in TopologicalSorter(suppliers).static_order():  # each after its suppliers
        local[stage] += sum(quantities_per[supplier] * local[supplier] for supplier in suppliers[stage])
    return list(map(float, local))


def echelon_costs(local: Sequence[float], edges: Sequence[Edge], quantities_per: Sequence[int]) -> list[float]:
    """h_j, from h'_j. No stage may take value away."""
    given = [Decimal(repr(cost)) for cost in local]
    echelon = given.copy()
    for supplier, receiver in edges:
        echelon[receiver] -= quantities_per[supplier] * given[supplier]
    for stage, (own, added) in enumerate(zip(given, echelon, strict=True)):
        if abs(added) < own * _SPREADSHEET_ROUNDING:
            echelon[stage] = Decimal(0)
        elif added < 0:
            raise QuotingError(partial(_rise_upstream, float(own), float(own - added)), stage + 1)
    return list(map(float, echelon))


def _rise_upstream(local: float, inputs: float, time_units: TimeUnits) -> str:
    """Word the error of a stage whose local cost is below that of its inputs."""
    here, upstream = (time_units.quote("local_holding_cost", cost) for cost in (local, inputs))
    clash = f"{here} here, but {upstream} for what goes into it"
    return f"local holding costs rise upstream: {clash}. Are the stages reversed? Stage 1 faces the customer"
