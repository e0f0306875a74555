"""`solve`, `best_policy` and `lower_bound`, which choose a solver by the network and its control."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.distribution import Distribution
from ..model.errors import InputError, unknown
from ..model.names import METHODS, SEARCHES
from ..model.networks import AnyNetwork, policy_class, require_network
from ..model.policy import Policy
from .budget import Budget, Limits, MaxNodes
from .constrained.bounds import constrained_bound
from .constrained.solve import meeting_targets, solve_constrained, with_other_control
from .serial.bound import induced_penalty
from .serial.prepared import PreparedChain, to_ratios
from .serial.solve import solve_prepared
from .solution import Solution


def solve(
    system: AnyNetwork,
    method: str = "optimal",
    *,
    gap: float = 0.0,
    time_limit: float | None = None,
    max_nodes: MaxNodes = None,
    merge_ties: bool = True,
) -> Solution:
    """Choose reorder points and order quantities for a `Chain`, an `Assembly` or a `Distribution`.

    Args:
        method: `optimal`, `refined`, `heuristic1` or `heuristic2` (§3.4), `power-of-two` (§3.2) or `eoq` (§2).
        gap: `optimal` may stop once no policy can be cheaper by more than this share, such as 1e-4 for 0.01%.
        time_limit: in seconds, for `optimal` and `refined`. Only this can make a result differ from run to run.
        max_nodes: the work that `optimal` may do; None for no limit, "auto" for about a minute, `refined` too.
        merge_ties: whether a heuristic puts neighbours with equal k/h into one cluster.

    Examples:
        >>> from serial_inventory import Chain, Poisson
        >>> chain = Chain(demand=Poisson(12), backorder_cost=25, echelon_holding_costs=[0.6, 0.3, 0.1],
        ...               lead_times=[1, 2, 4], fixed_costs=[20, 60, 200])
        >>> solve(chain).policy
        Policy(reorder_points=(13, 38, 89), order_quantities=(35, 70, 210))
    """
    return solve_within(Budget(Limits(gap, time_limit, max_nodes)), system, method, merge_ties)


def best_policy(system: AnyNetwork, order_quantities: Sequence[int]) -> Policy:
    """The policy with these quantities and the best reorder points: r_j(q_j) of equation (7), in the paper's model."""
    return _with_best_points(require_network(system), order_quantities)[0]


def with_quantities(system: AnyNetwork, order_quantities: Sequence[int], method: str) -> Solution:
    """The result of a user's own method, whose quantities must keep the lot rules."""
    policy, cost = _with_best_points(system, order_quantities)
    if not system.allows(policy.order_quantities):
        raise InputError("the quantities break the lot rules")
    return Solution(method, policy, cost)


def _with_best_points(system: AnyNetwork, order_quantities: Sequence[int]) -> tuple[Policy, float]:
    if isinstance(system, Distribution):
        from .distribution.solve import with_best_points

        return with_best_points(system, order_quantities)
    nested, unit = system.nested(order_quantities), system.demand.common_factor
    if any(q % unit for q in nested):
        raise InputError(f"every order size is a multiple of {unit}, so the quantities must be too")
    if system.is_textbook:
        return PreparedChain(system.chain).policy(to_ratios(nested, unit), system)
    return meeting_targets(system, system.from_chain_order(nested), Budget(), keep_quantities=True)


def lower_bound(system: AnyNetwork, *, reallocate: bool = False) -> float:
    """The induced-penalty bound of Chen and Zheng (1994). It leaves out lot rules.

    With `reallocate`, each cluster's fixed costs are first shared in proportion to its holding costs,
    weighted for backorders. That bound is usually far tighter; the larger of the two is a bound too.
    Under a service target or local control, it is always the one that is used. A `Distribution` has its own.
    """
    system = require_network(system)
    if isinstance(system, Distribution):
        from .distribution.bound import distribution_bound

        return distribution_bound(system)
    if system.is_textbook:
        return induced_penalty(PreparedChain(system.chain), reallocate) - system.cost_offset
    return constrained_bound(system)


def solve_within(budget: Budget, system: AnyNetwork, method: str, merge_ties: bool, compare: bool = True) -> Solution:
    """`solve`, for callers that watch the search. With `compare`, the other kind of control is tried too."""
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS))
    system = require_network(system)
    if isinstance(system, Distribution):
        from .distribution.solve import solve_network

        return replace(solve_network(budget, system, method), policy_class=policy_class(system))
    if system.is_textbook:
        solution = solve_prepared(PreparedChain(system.chain, budget), system, method, merge_ties)
    else:
        solution = solve_constrained(budget, system, method, merge_ties)
    solution = replace(solution, policy_class=policy_class(system))
    return with_other_control(solution, budget, system) if compare and method in SEARCHES else solution
