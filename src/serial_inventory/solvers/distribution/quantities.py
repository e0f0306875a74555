"""The order quantities that a solver may choose in a distribution network."""

import math
from collections.abc import Sequence

from ...model.lot_rules import NO_MAXIMUM, around
from ...model.problem.kinds import DistributionProblem

Quantities = tuple[int, ...]  # the warehouse's, and then the retailers'


def rounded(problem: DistributionProblem, wanted: Sequence[float], factor: int = 1) -> Quantities:
    """The nearest quantities that keep the lot rules. The retailers' are multiples of `factor` where those allow.

    The warehouse's is a multiple of what the retailers' have in common, since it then holds no odd remainders; unless
    its own lot rules would make that dearer than the remainders are.
    """
    of_retailers = [around(allowed(problem, j, factor), wanted[j])[0] for j in range(1, len(wanted))]
    common = math.gcd(*of_retailers)

    def steady_cost(q: int) -> float:
        """In units of h₀/2, if the quantity wanted is the economic one. Stock moves in steps of the common divisor."""
        return wanted[0] ** 2 / q + q - math.gcd(q, common)

    fitting = around(allowed(problem, 0, common), wanted[0])[0]
    free = around(allowed(problem, 0, 1), wanted[0])[0]
    return min(fitting, free, key=steady_cost), *of_retailers


def allowed(problem: DistributionProblem, stage: int, factor: int) -> range:
    """A stage's quantities that suit its lot rules and its order sizes: the multiples of `factor`, if any do."""
    needed = 1 if stage == 0 else problem.retailers[stage - 1].demand.common_factor
    wanted = math.lcm(factor, needed)
    if problem.lot_rules is None:
        return range(wanted, NO_MAXIMUM + 1, wanted)
    return problem.lot_rules.allowed(stage, wanted) or problem.lot_rules.allowed(stage, needed)
