"""Replicate a simulation until it tells whether a policy's cost and targets hold, or the work allowed is spent."""

import math
from typing import NamedTuple

import numpy as np
from scipy import stats

from serial_inventory import Distribution, Network, Policy

from . import layout, tuning
from .findings import Check, Finding, Verdict
from .replications import ConvergentSimulator, DistributionSimulator, Totals


class Mean(NamedTuple):
    """A simulated mean and its standard error."""

    value: float
    error: float


class Simulation:
    """Independent replications of a network under a policy.

    Attributes:
        draws: the number of random times drawn so far.
    """

    def __init__(self, network: Network, policy: Policy, random: np.random.Generator) -> None:
        self.draws = 0
        self.retailers = layout.retailers_of(network)
        is_distribution = isinstance(network, Distribution)
        self.simulator = (DistributionSimulator if is_distribution else ConvergentSimulator)(network, policy)
        self._random = random
        self._totals: list[list[Totals]] = []
        self._flows = layout.flows(network)
        self._ordering_cost = float(np.dot(network.fixed_costs, np.divide(self._flows, policy.order_quantities)))

    @property
    def replications(self) -> int:
        """The number of replications so far."""
        return len(self._totals)

    def extend(self, replications: int, most_draws: float = math.inf) -> None:
        """Replicate until there are so many replications in all, or `most_draws` random times have been drawn."""
        while self.replications < replications and self.draws < most_draws:
            totals, draws = self.simulator.replicate(self._random)
            self._totals.append(totals)
            self.draws += draws

    def cost(self) -> Mean:
        """Estimate the cost per unit of time. Batches and transit follow from the flows, and have no error."""
        value = self._ordering_cost + self.simulator.transit_cost
        residuals = np.zeros(self.replications)
        for index, retailer in enumerate(self.retailers):
            per_unit, own_residuals = self._ratio(index, "cost", "units")
            value += self._flows[retailer.stage] * per_unit
            residuals += self._flows[retailer.stage] * own_residuals
        return Mean(value, _standard_error(residuals))

    def fill_rate(self, index: int) -> Mean:
        """Estimate the fill rate of one of `retailers`."""
        value, residuals = self._ratio(index, "served", "units")
        return Mean(value, _standard_error(residuals))

    def no_stockout(self, index: int) -> Mean:
        """Estimate the share of time with no stockout at one of `retailers`, which must have a target for it."""
        value, residuals = self._ratio(index, "time_in_stock", "time")
        return Mean(value, _standard_error(residuals))

    def _ratio(self, index: int, numerator: str, denominator: str) -> tuple[float, np.ndarray]:
        """Return the ratio of two of a retailer's `Totals`, and each replication's residual by the delta method."""
        above = np.array([getattr(totals[index], numerator) for totals in self._totals])
        below = np.array([getattr(totals[index], denominator) for totals in self._totals])
        ratio = float(above.sum() / below.sum())
        return ratio, (above - ratio * below) / below.mean()


def _standard_error(residuals: np.ndarray) -> float:
    """Return the standard error of the mean of independent values."""
    return float(np.std(residuals, ddof=1)) / math.sqrt(len(residuals))


def check_by_simulation(
    network: Network, policy: Policy, cost: float, random: np.random.Generator, most_draws: float = tuning.MOST_DRAWS
) -> list[Finding]:
    """Check a policy's reported cost, and the network's targets if it has any."""
    simulation = Simulation(network, policy, random)
    if tuning.FIRST_LOOK * simulation.simulator.draws_per_replication > most_draws:
        detail = "the policy orders too many batches for even the shortest simulation"
        return [Finding(check, Verdict.UNDECIDED, detail=detail) for check in simulated_checks(network)]

    simulation.extend(tuning.FIRST_LOOK)
    while True:
        findings = [_judge_cost(simulation, cost), *_judge_targets(simulation)]
        is_decided = all(finding.verdict != Verdict.UNDECIDED for finding in findings)
        if is_decided or simulation.draws >= most_draws:
            return findings
        simulation.extend(math.ceil(tuning.LOOK_GROWTH * simulation.replications), most_draws)


def simulated_checks(network: Network) -> list[Check]:
    """Return the checks by simulation that apply to a network."""
    has_target = any(x.target_fill_rate or x.target_no_stockout for x in layout.retailers_of(network))
    return [Check.COST, Check.TARGET] if has_target else [Check.COST]


def _judge_cost(simulation: Simulation, reported: float) -> Finding:
    """Judge the share by which the reported cost differs from the simulated one."""
    simulated = simulation.cost()
    scale = simulated.value or 1.0  # with no lead time and no fixed cost, a policy may cost nothing
    difference = Mean(abs(reported - simulated.value) / scale, simulated.error / scale)
    verdict = _verdict(simulation, difference, tuning.COST_TOLERANCE)
    detail = f"reported {reported:.6g}, simulated {simulated.value:.6g} with standard error {simulated.error:.2g}"
    return Finding(Check.COST, verdict, difference.value, detail)


def _judge_targets(simulation: Simulation) -> list[Finding]:
    """Judge every target, and return the finding for the worst one; or no finding if there is no target."""
    findings = []
    for index, retailer in enumerate(simulation.retailers):
        measures = [
            ("fill rate", retailer.target_fill_rate, simulation.fill_rate),
            ("no stockout", retailer.target_no_stockout, simulation.no_stockout),
        ]
        for name, target, estimate in measures:
            if not target:
                continue
            service = estimate(index)
            miss = Mean(target - service.value, service.error)
            verdict = _verdict(simulation, miss, tuning.TARGET_TOLERANCE)
            detail = (
                f"stage {retailer.stage + 1}: {name} {service.value:.2%} with standard error {service.error:.2%}, "
                f"for a target of {target:.1%}"
            )
            findings.append(Finding(Check.TARGET, verdict, miss.value, detail))
    best_first = [Verdict.PASSED, Verdict.UNDECIDED, Verdict.FAILED]
    findings.sort(key=lambda finding: (best_first.index(finding.verdict), finding.value))
    return findings[-1:]


def _verdict(simulation: Simulation, estimate: Mean, tolerance: float) -> Verdict:
    """Say on which side of the tolerance the estimate's confidence interval lies, if on either."""
    freedom = simulation.replications - 1
    low = estimate.value - stats.t.isf(tuning.RISK_OF_FALSE_FAILURE, freedom) * estimate.error
    high = estimate.value + stats.t.isf(tuning.RISK_OF_FALSE_PASS, freedom) * estimate.error
    if low > tolerance:
        return Verdict.FAILED
    is_long_enough = simulation.replications * simulation.simulator.memories >= tuning.LEAST_MEMORIES
    if high <= tolerance and is_long_enough:
        return Verdict.PASSED
    return Verdict.UNDECIDED
