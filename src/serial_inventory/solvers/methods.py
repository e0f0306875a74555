"""`solve`, and the registry of methods behind it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..model.checks import InputError, unknown
from ..model.names import METHODS
from ..model.policy import Policy
from ..model.system import System, require_system
from .budget import PROOF, Budget, Limits, MaxNodes
from .serial.bound import induced_penalty
from .serial.heuristics import eoq, heuristic1, heuristic2, power_of_two
from .serial.optimal import optimal
from .serial.prepared import PreparedChain, to_ratios
from .serial.refined import refined

# Each takes a prepared chain and the rule for ties, and returns ratios of quantities.
HEURISTICS: dict[str, Callable[[PreparedChain, bool], list[int]]] = {
    "heuristic1": heuristic1,
    "heuristic2": heuristic2,
    "refined": refined,
    "power-of-two": power_of_two,
    "eoq": eoq,
}


@dataclass(frozen=True)
class Solution:
    """A policy, its exact long-run cost per unit of time, and how much less another could cost.

    No nested (r, nq) policy costs less than `lower_bound`. `proved` says that the search has closed the gap between
    the two, which only the method `optimal` tries to do.
    """

    method: str
    policy: Policy
    cost: float
    proved: bool = False
    lower_bound: float = 0.0
    nodes: int = 0
    stopped: bool = False  # by the time limit or the budget of work, before the method was done

    @property
    def gap(self) -> float:
        """The share of `cost` that a better policy could save at most."""
        return 1 - self.lower_bound / self.cost if self.cost else 0.0


def solve(
    system: System,
    method: str = "optimal",
    *,
    gap: float = 0.0,
    time_limit: float | None = None,
    max_nodes: MaxNodes = None,
    merge_ties: bool = True,
) -> Solution:
    """Choose reorder points and order quantities for a `Chain` or an `Assembly`.

    method: `optimal`, `refined`, `heuristic1` or `heuristic2` (§3.4), `power-of-two` (§3.2) or `eoq` (§2).
    gap: `optimal` may stop once no policy can be cheaper by more than this share, such as 1e-4 for 0.01%.
    time_limit: in seconds, for `optimal` and `refined`. Only this limit can make a result differ from run to run.
    max_nodes: the work that `optimal` may do; None for no limit, "auto" for about a minute of it, `refined` too.
    merge_ties: whether a heuristic puts neighbours with equal k/h into one cluster.

    >>> from serial_inventory import Chain, Poisson
    >>> chain = Chain(demand=Poisson(12), backorder_cost=25, echelon_holding_costs=[0.6, 0.3, 0.1],
    ...               lead_times=[1, 2, 4], fixed_costs=[20, 60, 200])
    >>> solve(chain).policy
    Policy(reorder_points=(13, 38, 89), order_quantities=(35, 70, 210))
    """
    return solve_within(Budget(Limits(gap, time_limit, max_nodes)), system, method, merge_ties)


def best_policy(system: System, order_quantities: Sequence[int]) -> Policy:
    """The policy with these quantities and the best reorder points: r_j(q_j) of equation (7), in the paper's model."""
    ratios = to_ratios(require_system(system).nested(order_quantities), system.demand.common_factor)
    return PreparedChain(system.chain).policy(ratios, system)[0]


def solve_within(budget: Budget, system: System, method: str, merge_ties: bool) -> Solution:
    """`solve`, for callers that watch the search."""
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS))
    return solve_prepared(PreparedChain(require_system(system).chain, budget), system, method, merge_ties)


def solve_prepared(prepared: PreparedChain, system: System, method: str, merge_ties: bool) -> Solution:
    """`solve`, for callers that run several methods on one system."""
    budget, offset = prepared.budget, system.cost_offset
    if method == "optimal":
        proof = optimal(prepared, offset)
        ratios, floor, stopped = proof.ratios, proof.floor, not proof.closes(proof.floor)
    else:
        ratios = HEURISTICS[method](prepared, merge_ties)
        floor, stopped = induced_penalty(prepared, reallocate=True), method == "refined" and budget.out_of_time
    policy, cost = prepared.policy(ratios, system)
    proved = method == "optimal" and floor >= (cost + offset) * (1 - PROOF)
    lower_bound = cost if proved else min(max(0.0, floor - offset), cost)
    return Solution(method, policy, cost, proved, lower_bound, budget.nodes, stopped)
