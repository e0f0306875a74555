"""A chain made ready for the kernels, and the best policy for given order quantities."""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul

import numpy as np

from ...model.chain import Chain
from ...model.errors import InputError
from ...model.lot_rules import NO_MAXIMUM
from ...model.policy import Policy
from ...model.system import System
from ..budget import Budget
from .convolution import FFT_WIDTH
from .lead_time_demand import TRUNCATION, distribution, negligible
from .recursion import ChainArrays, recursion

_PENALTY_TAIL = 100  # a penalty's tail is only moved inwards, not dropped, so it may be this much heavier
_WIDEST_KEPT = 10_000  # a wider distribution is worked out again rather than fill the memory
_CALL_EFFORT = 10_000  # of the Python around each evaluation


class PreparedChain:
    """A chain with its distributions of demand worked out, for many evaluations.

    Stock is counted in `unit`s, the order sizes' common factor. Solvers describe nested quantities by their
    ratios: q_1 / unit, q_2 / q_1, and so on.
    """

    def __init__(self, chain: Chain, budget: Budget | None = None) -> None:
        self.chain, self.budget = chain, budget or Budget()
        self.unit = unit = chain.demand.common_factor
        self.rules = chain.lot_rules if chain.has_lot_rules and chain.lot_rules.binding else None
        self.bounds: dict[bool, float] = {}  # found by `induced_penalty`, and asked for again by each method
        self._tail = negligible(chain)
        self._distributions: dict[float, tuple[int, np.ndarray]] = {}
        self._solved: dict[tuple[int, ...], tuple[float, list[float], list[int]]] = {}
        least, chances = zip(*map(self.demand_over, chain.lead_times), strict=True)
        rate = chain.demand.units_per_time / unit
        shortage = (chain.backorder_cost + chain.local_holding_costs[0]) * unit
        allow_fft = chain.allows_fft
        # An FFT leaves noise in the tails, which must be cut too or the arrays would only grow.
        noise = TRUNCATION if allow_fft and max(map(len, chances)) > FFT_WIDTH else 0.0
        self.arrays = ChainArrays(
            holding=np.array([h * unit for h in chain.echelon_holding_costs]),
            weights=np.array([weight * unit for weight in _weights(chain)]),
            ordering=np.array([k * rate for k in chain.fixed_costs]),
            shortage=shortage,
            means=np.array([time * rate for time in chain.lead_times]),
            least=np.array(least),
            offsets=np.array([0, *accumulate(map(len, chances))]),
            chances=np.concatenate(chances),
            tail=shortage * max(min(_PENALTY_TAIL * self._tail, TRUNCATION), noise),
            allow_fft=allow_fft,
            effort=self.budget.effort,
        )
        self._costs, self._points = np.empty(chain.stages), np.empty(chain.stages, np.int64)

    def demand_over(self, time: float) -> tuple[int, np.ndarray]:
        """The least demand over `time`, in units, and the probabilities from there on."""
        found = self._distributions.get(time) or distribution(self.chain.demand, time, self._tail, self.unit)
        if len(found[1]) <= _WIDEST_KEPT:
            self._distributions[time] = found
        return found

    def cost(self, ratios: Sequence[int]) -> float:
        """The total cost under optimal reorder points, Σ C_j(q_j)."""
        return self._solve(tuple(ratios))[0]

    def _solve(self, ratios: tuple[int, ...]) -> tuple[float, list[float], list[int]]:
        if ratios not in self._solved:
            self.budget.effort[0] += _CALL_EFFORT
            total = recursion(self.arrays, np.array(ratios), self._costs, self._points)
            self._solved[ratios] = total, self._costs.tolist(), self._points.tolist()
        return self._solved[ratios]

    def scales(self, lower: int, pattern: Sequence[int]) -> range:
        """The quantities that lot rules allow the stage above the `lower` first, given the ratios above it."""
        if not self.rules:
            return range(1, NO_MAXIMUM + 1)
        return self.rules.scales([1] * lower + list(accumulate([1, *pattern], mul)))

    def within_rules(self, ratios: list[int]) -> list[int]:
        """The same ratios, or near ones that keep the lot rules."""
        quantities = list(accumulate(ratios, mul))
        if not self.rules or self.rules.allow(quantities):
            return ratios
        return to_ratios(self.rules.nearest(quantities, self.arrays.weights.tolist()))

    def stage_costs(self, ratios: Sequence[int]) -> tuple[float, ...]:
        """Each C_j(q_j) of equation (11)."""
        return tuple(self._solve(tuple(ratios))[1])

    def policy(self, ratios: Sequence[int], system: System) -> tuple[Policy, float]:
        """The best policy with these ratios and its cost, in the system that this chain stands for."""
        cost, _, points = self._solve(tuple(ratios))
        r = [point * self.unit for point in points]
        q = [quantity * self.unit for quantity in accumulate(ratios, mul)]
        for j in reversed(range(len(r) - 1)):
            if self.chain.echelon_holding_costs[j] == 0:  # moving stock down is free: never hold it back
                r[j] = r[j + 1] + q[j + 1] - q[j]
            elif system.has_branches and (self.chain.lead_times[j + 1] == 0 or self.arrays.least[j + 1] >= 0):
                r[j] = min(r[j], r[j + 1] + q[j + 1] - q[j])  # a higher point costs the same, but never binds
        policy = Policy(reorder_points=system.from_chain_order(r), order_quantities=system.from_chain_order(q))
        return system.from_end_items(policy), cost - system.cost_offset


def _weights(chain: Chain) -> list[float]:
    """h_j b² / ((b + h'_j)(b + h'_{j+1})): under steady demand, a batch of q costs stage j this times q / 2."""
    b, local = chain.backorder_cost, (*chain.local_holding_costs, 0.0)
    return [h * b / (b + local[j]) * b / (b + local[j + 1]) for j, h in enumerate(chain.echelon_holding_costs)]


def to_ratios(quantities: Sequence[int], unit: int = 1) -> list[int]:
    """Turn nested quantities into ratios."""
    if quantities[0] % unit:
        raise InputError(f"every order size is a multiple of {unit}, so the quantities must be too")
    return [q // below for below, q in zip([unit, *quantities], quantities, strict=False)]


def stage_costs(chain: Chain, order_quantities: Sequence[int]) -> tuple[float, ...]:
    """The costs C_j(q_j) of equation (11), which add up to the cost of `best_policy` (Proposition 3)."""
    if not isinstance(chain, Chain):
        raise InputError("Proposition 3 is about serial systems: pass a Chain")
    if chain.has_target or chain.control != "echelon":
        raise InputError("Proposition 3 is about echelon control without a service target")
    ratios = to_ratios(chain.nested(order_quantities), chain.demand.common_factor)
    return PreparedChain(chain.chain).stage_costs(ratios)
