"""Terms under which each stage of a chain, minding only its own charges, chooses its part of the optimum.

The construction is our own, and docs/mathematics/contracts.md derives it.
"""

from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from ..model.chain import Chain, require_chain
from ..model.demand.pmf import Pmf
from ..model.errors import InputError
from ..model.problem.kinds import ChainProblem
from ..model.problem.translation import translate
from ..model.small_batches import small_batches
from .api import solve
from .pmfs.tabulate import negligible_tail

_LEAST_PROBABILITY = 1e-9  # of a lead-time demand within a stage's window; below it, doubles cannot part its choices
MERGE = (
    "If stock costs about as much to hold here as at its supplier, give the two as one stage, with their lead times "
    "and ordering costs added up. The optimal cost then leaves out the stock in transit between them"
)


@dataclass(frozen=True)
class Contract:
    """One stage's terms, in its own units.

    It is charged on its echelon position of `lead_time` ago, less the demand since, as if supply were never short.

    Attributes:
        holding_cost: per unit and unit of time, where that is positive.
        backorder_cost: likewise, where it is negative.
        fixed_cost: for each batch.
        lead_time: its look-back, L_1 + … + L_j.
        reorder_point: with `order_quantity`, the stage's best choice under these terms. Any other that is as good
            places the same orders.
        expected_charge: per unit of time. Those of all the stages add up to the chain's optimal cost.
    """

    holding_cost: float
    backorder_cost: float
    fixed_cost: float
    lead_time: float
    reorder_point: int
    order_quantity: int
    expected_charge: float


def contracts(chain: Chain) -> tuple[Contract, ...]:
    """For each stage from stage 1, the charges under which its own best (r, q) is strictly its part of the optimum.

    The chain must have Poisson or compound Poisson demand, echelon control, continuous review and constant lead times.
    Where stock moves in lots, as it does if all order sizes are even, a stage chooses among whole lots.

    Examples:
        >>> from serial_inventory import Chain, Poisson
        >>> chain = Chain(demand=Poisson(1), backorder_cost=10, echelon_holding_costs=[1, 1, 1],
        ...               lead_times=[1, 1, 1], fixed_costs=[10, 10, 100])
        >>> [round(terms.backorder_cost / terms.holding_cost, 4) for terms in contracts(chain)]
        [9.2349, 7.3516, 4.5448]
    """
    _require_served(require_chain(chain, "contracts are for serial systems"))
    best = solve(chain, max_nodes="auto")
    if not best.proved:
        why = "give a backorder_cost in place of its target" if chain.has_target else best.proof
        raise InputError(f"contracts need a proved optimum, and this chain has none: {why}")
    if best.cost == 0:
        raise InputError("the optimum costs nothing, so there are no charges to share")
    translation = translate(chain)
    problem = translation.problem
    assert isinstance(problem, ChainProblem)
    points, quantities = translation.problem_policy(best.policy)

    terms = []
    for j, lead_time in enumerate(accumulate(chain.lead_times)):
        demand = problem.cumulative_demands[j].pmf(negligible_tail(problem))
        backorder, ordering, charge = _per_unit_of_holding(demand, points[j], quantities[j], stage=j + 1)
        holding = chain.local_holding_costs[j]
        lot = translation.unit * chain.units[j]  # the stage's own units in one of the problem's
        fixed = holding * lot * ordering / problem.demand.units_per_time
        r, q = best.policy.reorder_points[j], best.policy.order_quantities[j]
        terms.append(Contract(holding, holding * backorder, fixed, lead_time, r, q, holding * lot * charge))
    factor = best.cost / sum(own.expected_charge for own in terms)
    return tuple(_scaled(own, factor) for own in terms)


def _scaled(terms: Contract, factor: float) -> Contract:
    """A stage's best choice stays the same when all its charges grow by one factor."""
    return replace(
        terms,
        holding_cost=factor * terms.holding_cost,
        backorder_cost=factor * terms.backorder_cost,
        fixed_cost=factor * terms.fixed_cost,
        expected_charge=factor * terms.expected_charge,
    )


def _require_served(chain: Chain) -> None:
    if not chain.demand.has_poisson_arrivals:
        raise InputError(f"contracts need Poisson or compound Poisson demand, and not {chain.demand.name} demand")
    if chain.control != "echelon":
        raise InputError("contracts charge each stage on its echelon position, and so need echelon control")
    if chain.review_periods or chain.lead_time_sds:
        raise InputError("contracts charge on the demand of a fixed time, and so take no reviews or random lead times")
    if small_batches(chain):
        raise InputError("contracts take no batch that is smaller than the lot in which its stage is drawn on")


def _per_unit_of_holding(demand: Pmf, r: int, q: int, stage: int) -> tuple[float, float, float]:
    """With a holding rate of 1: the backorder rate and the kλμ that make (r, q) best, and the expected charge."""
    least, probabilities = demand
    positions = np.arange(r, r + q + 2)
    counted = np.clip(positions - least + 1, 0, len(probabilities))
    at_most = np.append(0.0, np.cumsum(probabilities))[counted]  # F(y)
    above = np.append(np.cumsum(probabilities[::-1])[::-1], 0.0)[counted]  # 1 − F(y), with all its digits
    if at_most[-2] - at_most[0] < _LEAST_PROBABILITY:
        reason = "the demand in its own and downstream lead times hardly ever lies within a batch above that point"
        raise InputError(f"no charge makes its reorder point strictly the best, as {reason}. {MERGE}", stage)

    # p / (p + 1) lies midway between the means of F over r, …, r + q − 1 and over r + 1, …, r + q.
    backorder = (at_most[:-2].sum() + at_most[1:-1].sum()) / (above[:-2].sum() + above[1:-1].sum())
    gaps = r - least - np.arange(len(probabilities))
    at_r = probabilities @ np.where(gaps > 0, gaps, -backorder * gaps)
    charges = at_r + np.append(0.0, np.cumsum(at_most - backorder * above)[:-1])  # G(r), …, G(r + q + 1)
    # The whole charge lies midway between the highest G within the window and the lowest beside it.
    charge = (max(charges[1], charges[-2]) + min(charges[0], charges[-1])) / 2
    return float(backorder), float(q * charge - charges[1:-1].sum()), float(charge)
