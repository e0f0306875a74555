"""The one place that chooses a solver, and one of its methods."""

from ..model.errors import InputError, unknown
from ..model.names import METHODS
from ..model.problem.kinds import DistributionProblem, Problem, TreeProblem
from .budget import Budget
from .constrained.solver import ConstrainedSolver
from .serial.per_order import chain_solver
from .solver import Method, Solver


def solver_for(problem: Problem, budget: Budget) -> Solver:
    """The solver for a problem's shape, control and targets. Its searches draw on `budget`."""
    if isinstance(problem, DistributionProblem):
        from .distribution.solver import DistributionSolver  # which loads SciPy, and so is slow to import

        return DistributionSolver(problem, budget)
    if isinstance(problem, TreeProblem) or problem.control == "local" or problem.customers.has_target:
        return ConstrainedSolver(problem, budget)
    return chain_solver(problem, budget)


def method_of(solver: Solver, name: str) -> Method:
    """One of a solver's methods. No other ever runs in the place of one that it lacks."""
    require_method(name)
    methods = solver.methods()
    if name not in methods:
        raise InputError(f"{name} is not a method for this kind of network; choose from {', '.join(methods)}")
    return methods[name]


def require_method(name: str) -> None:
    """Refuse a name that no solver knows."""
    if name not in METHODS:
        raise InputError(unknown("method", name, METHODS))
