"""The methods for echelon control without a service target."""

from collections.abc import Callable

from ...model.system import System
from ..budget import PROOF
from ..solution import Solution
from .bound import induced_penalty
from .heuristics import eoq, heuristic1, heuristic2, power_of_two
from .optimal import optimal
from .prepared import PreparedChain
from .refined import refined

# Each takes a prepared chain and the rule for ties, and returns ratios of quantities.
HEURISTICS: dict[str, Callable[[PreparedChain, bool], list[int]]] = {
    "heuristic1": heuristic1,
    "heuristic2": heuristic2,
    "refined": refined,
    "power-of-two": power_of_two,
    "eoq": eoq,
}


def solve_prepared(prepared: PreparedChain, system: System, method: str, merge_ties: bool) -> Solution:
    """One method on the prepared chain that stands for the system."""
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
