"""The public functions on one network. Each translates it, asks its solver, and translates the result back."""

from collections.abc import Sequence

from ..model.chain import Chain, require_chain
from ..model.errors import InputError
from ..model.network import Network, require_network, without_lot_rules
from ..model.notices import Notice
from ..model.policy import Performance, Policy, whole_quantities
from ..model.problem.kinds import ChainProblem
from ..model.problem.translation import translate, translate_policy
from ..model.small_batches import small_batches
from .budget import Budget, Limits, MaxNodes
from .choice import solver_for
from .job import Job
from .serial.prepared import PreparedChain, to_ratios
from .solution import Solution
from .solver import approximations_of


def solve(
    system: Network,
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
            Under a target or local control, it takes the place of the search's own limit of work.
        max_nodes: the work that `optimal` may do; None for no limit, "auto" for about a minute, `refined` too.
        merge_ties: whether a heuristic puts neighbours with equal k/h into one cluster.

    Examples:
        >>> from serial_inventory import Chain, Poisson
        >>> chain = Chain(demand=Poisson(12), backorder_cost=25, echelon_holding_costs=[0.6, 0.3, 0.1],
        ...               lead_times=[1, 2, 4], fixed_costs=[20, 60, 200])
        >>> solve(chain).policy
        Policy(reorder_points=(13, 38, 89), order_quantities=(35, 70, 210))
    """
    budget = Budget(Limits(gap, time_limit, max_nodes))
    return Job(system, budget).solve(method, merge_ties=merge_ties, compare_controls=True)


def evaluate(system: Network, policy: Policy) -> Performance[float]:
    """Compute the long-run cost of a policy, its parts, and the service that it gives.

    The reorder points are echelon or local, as the system's `control` says. Lot rules and targets are not checked.
    """
    performance, _ = evaluation(system, policy)
    return performance


def evaluation(system: Network, policy: Policy) -> tuple[Performance[float], list[Notice]]:
    """The result of `evaluate`, and a notice for each reason for which it is approximate."""
    translation, translated = translate_policy(require_network(system), policy)
    performance = solver_for(translation.problem, Budget()).evaluate(translated)
    return translation.user_performance(performance), approximations_of(performance)


def best_policy(system: Network, order_quantities: Sequence[int]) -> Policy:
    """The policy with these quantities and the best reorder points: r_j(q_j) of equation (7), in the paper's model."""
    network = require_network(system)
    quantities = whole_quantities(order_quantities)
    if any(quantities[stage : stage + 1] != (batch,) for stage, batch in small_batches(network).items()):
        network = without_lot_rules(network)  # or else a lot would be taken to stand for the prescribed batch
    return Job(network).with_quantities(quantities).policy


def lower_bound(system: Network, *, reallocate: bool = False) -> float:
    """The induced-penalty bound of Chen and Zheng (1994). It gains little or nothing from lot rules.

    With `reallocate`, each cluster's fixed costs are first shared in proportion to its holding costs,
    weighted for backorders. That bound is usually far tighter; the larger of the two is a bound too.
    Under a service target or local control, it is always the one that is used. A `Distribution` has its own.
    """
    return Job(system).lower_bound(reallocate)


def stage_costs(chain: Chain, order_quantities: Sequence[int]) -> tuple[float, ...]:
    """The costs C_j(q_j) of equation (11), which add up to the cost of `best_policy` (Proposition 3)."""
    translation = translate(require_papers_model(chain))
    assert isinstance(translation.problem, ChainProblem)
    ratios = to_ratios(translation.problem_quantities(order_quantities))
    return PreparedChain(translation.problem).stage_costs(ratios)


def require_papers_model(chain: object) -> Chain:
    """Return the argument without its lot rules, if its cost splits into one term for each stage, as in §3.1."""
    chain = require_chain(chain, "Proposition 3 is about serial systems")
    if chain.has_target or chain.control != "echelon":
        raise InputError("Proposition 3 is about echelon control without a service target")
    if chain.costs_per_order and chain.demand.mean_size > 1:
        raise InputError("Proposition 3 is about a cost per batch, and here one order can hold several")
    if chain.review_periods:
        raise InputError("Proposition 3 is about continuous review")
    return without_lot_rules(chain)
