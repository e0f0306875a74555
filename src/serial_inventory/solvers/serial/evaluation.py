"""The cost and service of any nested policy in a chain."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.policy import Performance
from ...model.problem.kinds import ChainProblem, ProblemPolicy, TreeProblem
from .. import effort
from ..pmfs.table import PmfTable
from ..pmfs.tabulate import negligible_tail
from .levels import chain_deficit


class Stock(NamedTuple):
    """The long-run state of a chain or a tree."""

    levels: np.ndarray  # that the end item's stock can have; below 0, customers wait
    probabilities: np.ndarray  # of each
    on_hand: Sequence[float]  # each stage's mean


def stock_in_chain(problem: ChainProblem, policy: ProblemPolicy) -> Stock:
    """Under echelon reorder points. If all order sizes share a factor, stock is taken to start at a multiple of it."""
    tail = negligible_tail(problem)
    pmfs = [demand.pmf(tail) for demand in problem.lead_time_demands]
    demands = PmfTable.of(pmfs, tail=tail, allow_fft=problem.allows_fft, meter=effort.new_meter())
    q = np.array(policy.quantities)
    r = np.array(policy.reorder_points)
    spacing = math.gcd(problem.demand.common_factor, policy.quantities[-1])
    on_hand = np.empty(problem.stages)
    first, probabilities = chain_deficit(demands, np.arange(len(q)), q, r, spacing, np.empty(len(q)), on_hand)
    levels = -np.arange(first, first + len(probabilities))
    on_hand[0] = mean_of(np.maximum(levels, 0), probabilities)
    return Stock(levels, probabilities, on_hand.tolist())


def performance_of(problem: ChainProblem | TreeProblem, quantities: Sequence[int], stock: Stock) -> Performance[float]:
    """Price the stock that a policy with these quantities keeps, and measure the service that it gives."""
    levels, probabilities, on_hand = stock
    backorders = mean_of(np.maximum(-levels, 0), probabilities)
    fill_rate = mean_of(problem.demand.fill_rate_at(np.maximum(levels, 0)), probabilities)
    ordering = problem.true_ordering_cost(quantities)
    holding = sum(h * units for h, units in zip(problem.local_holding_costs, on_hand, strict=True))
    holding += problem.waiting_cost
    shortage = problem.customers.backorder_cost * backorders
    return Performance(
        cost=ordering + holding + problem.transit_cost + shortage,
        ordering_cost=ordering,
        holding_cost=holding,
        transit_cost=problem.transit_cost,
        backorder_cost=shortage,
        on_hand=tuple(on_hand),
        backorders=backorders,
        fill_rate=min(1.0, fill_rate),  # the probabilities may add up to a hair more
        no_stockout=min(1.0, mean_of(levels >= 0, probabilities)),
    )


def mean_of(values: np.ndarray, probabilities: np.ndarray) -> float:
    """An expectation. It is not a BLAS dot product, whose rounding would depend on the number of threads."""
    return float((values * probabilities).sum())
