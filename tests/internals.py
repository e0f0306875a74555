"""Ways into the solvers for tests that look below the public functions."""

from serial_inventory.model.problem.translation import translate
from serial_inventory.model.timing.durations import Duration
from serial_inventory.solvers.budget import Budget, Limits
from serial_inventory.solvers.choice import method_of, solver_for
from serial_inventory.solvers.serial.prepared import PreparedChain


def prepare(network):
    return PreparedChain(translate(network).problem)


def pmf_over_one_period(demand):
    return demand.pmf(Duration(1.0), 1e-15)


def raw_answer(network, method="optimal", **limits):
    """What the solver says, before anything has looked at its bound."""
    return method_of(solver_for(translate(network).problem, Budget(Limits(**limits))), method)(True)
