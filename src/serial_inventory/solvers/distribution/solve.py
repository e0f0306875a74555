"""The methods for a distribution network."""

from collections.abc import Sequence

from ...model.distribution import Distribution
from ...model.errors import InputError
from ...model.names import SEARCHES
from ...model.policy import Policy
from ..budget import Budget
from ..solution import Solution
from .bound import distribution_bound
from .costs import Costs
from .heuristics import clustered, planned_alone, steady_quantities
from .refined import refined


def solve_network(budget: Budget, network: Distribution, method: str) -> Solution:
    """Every method gets the best reorder points for its quantities. None proves anything of the quantities."""
    if method == "heuristic2":
        raise InputError("heuristic2 is for chains and assemblies; a distribution network has heuristic1")
    costs = Costs(network, budget)
    start = (
        steady_quantities(network, method == "power-of-two")
        if method in ("eoq", "power-of-two")
        else clustered(network)
    )
    policy = costs.policy(refined(costs, start) if method in SEARCHES else costs.best_points(start))
    cost = costs.performance(policy).cost
    stopped = method in SEARCHES and budget.spent
    return Solution(method, policy, cost, False, min(cost, distribution_bound(network)), budget.nodes, stopped)


def solve_alone(network: Distribution) -> Solution:
    """What it costs if each site plans for itself. Such a policy may miss the targets."""
    policy = planned_alone(network)
    return Solution("alone", policy, Costs(network).performance(policy).cost)


def with_best_points(network: Distribution, order_quantities: Sequence[int]) -> tuple[Policy, float]:
    """The best policy with these quantities, and its cost."""
    costs, quantities = Costs(network), network.quantities_in_end_items(order_quantities)
    policy = costs.policy(costs.best_points(tuple(quantities[j] for j in costs.order)))
    return policy, costs.performance(policy).cost
