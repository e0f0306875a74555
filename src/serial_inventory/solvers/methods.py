"""`solve`, and the registry of methods behind it."""

from collections.abc import Callable
from dataclasses import dataclass

from ..model.checks import InputError, unknown, whole
from ..model.names import METHODS
from ..model.policy import Policy
from ..model.system import System, require_system
from .serial.heuristics import eoq, heuristic1, heuristic2, power_of_two
from .serial.optimal import Budget, optimal
from .serial.prepared import PreparedChain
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
    """A policy and its exact long-run cost per unit of time.

    Only the method `optimal` fills in the rest. `proved` says that no nested (r, nq) policy costs less;
    if the node budget ran out first, `lower_bound` says how much less one could cost.
    """

    method: str
    policy: Policy
    cost: float
    proved: bool = False
    lower_bound: float | None = None
    nodes: int = 0

    @property
    def gap(self) -> float | None:
        """The share of `cost` that a better policy could save at most."""
        return None if self.lower_bound is None else 1 - self.lower_bound / self.cost if self.cost else 0.0


def solve(system: System, method: str = "optimal", *, max_nodes: Budget = None, merge_ties: bool = True) -> Solution:
    """Choose reorder points and order quantities for a `Chain` or an `Assembly`.

    method: `optimal`, `refined`, `heuristic1` or `heuristic2` (§3.4), `power-of-two` (§3.2) or `eoq` (§2).
    max_nodes: the work that `optimal` may do; None for no limit, "auto" for a budget that suits the size.
    merge_ties: whether a heuristic puts neighbours with equal k/h into one cluster.

    >>> from serial_inventory import Chain, Poisson
    >>> chain = Chain(demand=Poisson(12), backorder_cost=25, echelon_holding_costs=[0.6, 0.3, 0.1],
    ...               lead_times=[1, 2, 4], fixed_costs=[20, 60, 200])
    >>> solve(chain).policy
    Policy(reorder_points=(13, 38, 89), order_quantities=(35, 70, 210))
    """
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS))
    if max_nodes not in (None, "auto"):
        max_nodes = whole(max_nodes, "max_nodes", 1, 2**62)
    return solve_prepared(PreparedChain(require_system(system).chain), system, method, max_nodes, merge_ties)


def solve_prepared(
    prepared: PreparedChain, system: System, method: str, max_nodes: Budget, merge_ties: bool
) -> Solution:
    """`solve`, for callers that run several methods on one system."""
    if method != "optimal":
        return Solution(method, *prepared.policy(HEURISTICS[method](prepared, merge_ties), system))
    proof = optimal(prepared, max_nodes)
    policy, cost = prepared.policy(proof.ratios, system)
    floor = cost if proof.proved else max(0.0, proof.lower_bound - system.cost_offset)
    return Solution(method, policy, cost, proof.proved, floor, proof.nodes)
