"""All the checks of one case."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from serial_inventory import Chain, Distribution, Network, Policy, Solution, evaluate, solve

from . import layout, rivals, tuning
from .cases import Case
from .findings import Check, Finding, Verdict, within
from .plain_search import Candidate, PlainSearch
from .simulation import check_by_simulation, simulated_checks

Solver = Callable[[Network, str], Solution]

OUT_OF_EFFORT = "its own limit of work"
LUMPS = "takes no account of lumps"  # which bears on the fill rate, and not on the cost
# A warning with one of these phrases says that the normal model is unfit for the network.
UNFIT_PHRASES = ("normal demand is negative", "rounding to whole units matters", LUMPS)
DISCLAIMER = "the target is not assured"


def solve_as_the_command_does(network: Network, method: str) -> Solution:
    """Solve a network with the command's default limit on work."""
    return solve(network, method, max_nodes="auto")


@dataclass
class Report:
    """What the audit learnt from one case. The numbers are None if there was no plan.

    Attributes:
        seconds: the process time of the default solve.
        gap: the share of the cost by which the lower bound is below it.
        excess: the share by which the default costs more than the best rival; 0 if none is cheaper.
        stopped: whether the default's search said that it ran out of effort.
        search_ran_out_of_time: whether the clock ended the plain search.
    """

    case: Case
    findings: list[Finding] = field(default_factory=list)
    seconds: float | None = None
    gap: float | None = None
    excess: float | None = None
    stopped: bool = False
    search_ran_out_of_time: bool = False

    def with_verdict(self, verdict: Verdict) -> list[Finding]:
        """Return the findings that have this verdict."""
        return [finding for finding in self.findings if finding.verdict == verdict]


def audit_case(case: Case, solver: Solver = solve_as_the_command_does) -> Report:
    """Solve a case and run every check that applies to it. Tests plant faults through `solver`."""
    report = Report(case)
    try:
        network = case.network()
        started = time.process_time()
        solution = solver(network, "optimal")
        report.seconds = time.process_time() - started
    except Exception as error:  # a refusal or a crash, which must not end the audit
        report.findings.append(Finding(Check.PLAN, Verdict.FAILED, detail=_describe(error)))
        return report
    report.gap = solution.gap
    report.stopped = solution.stopped or any(OUT_OF_EFFORT in warning for warning in solution.warnings)
    CaseAudit(report, network, solution, solver).run()
    return report


class CaseAudit:
    """The checks of a case that has a solution. They write to its report."""

    def __init__(self, report: Report, network: Network, solution: Solution, solver: Solver) -> None:
        self._report = report
        self._network = network
        self._solution = solution
        self._solver = solver
        self._rival_costs: dict[str, float] = {}

    def run(self) -> None:
        """Run the checks. One that raises has failed, and the others still run."""
        steps = {
            Check.PLAN: self._check_plan,
            Check.COST: self._check_by_simulation,
            Check.HEURISTICS: self._check_heuristics,
            Check.RULE: self._check_added_rule,
            Check.RAISED_TARGET: self._check_raised_targets,
            Check.CONTROL: self._check_control,
            Check.PADDING: self._check_padding,
            Check.SEARCH: self._check_plain_search,
            Check.ORDER: self._check_order,
            Check.BOUND: self._check_bound,
        }
        for check, step in steps.items():
            try:
                self._report.findings += step()
            except Exception as error:
                self._report.findings.append(Finding(check, Verdict.FAILED, detail=_describe(error)))
        cheapest = min([self._solution.cost, *self._rival_costs.values()])
        self._report.excess = _excess(self._solution.cost, cheapest)

    def _random(self, check: Check) -> np.random.Generator:
        """Return random numbers that depend only on the case and the check."""
        case = self._report.case
        return np.random.default_rng([case.seed, case.number, *check.encode()])

    def _check_plan(self) -> list[Finding]:
        """The policy keeps the lot rules, and `evaluate` confirms its cost and, if the model is fit, its targets."""
        policy = self._solution.policy
        performance = evaluate(self._network, policy)
        faults = []
        for stage, quantity in enumerate(policy.order_quantities):
            minimum, pack = layout.lot_rules_of(self._network, stage)
            if quantity < minimum or quantity % pack:
                faults.append(f"stage {stage + 1} breaks its lot rules")
        if not np.isclose(self._solution.cost, performance.cost, rtol=tuning.ROUNDING):
            faults.append(f"the cost is {self._solution.cost:.8g}, but `evaluate` gives {performance.cost:.8g}")
        for retailer in layout.retailers_of(self._network):
            fill_rate, no_stockout = layout.service_of(performance, retailer)
            miss = max(retailer.target_fill_rate - fill_rate, retailer.target_no_stockout - no_stockout)
            if miss > tuning.ROUNDING and not self._is_unfit():
                faults.append(f"by `evaluate`, stage {retailer.stage + 1} misses its target by {miss:.2g}")
        verdict = Verdict.FAILED if faults else Verdict.PASSED
        return [Finding(Check.PLAN, verdict, detail="; ".join(faults))]

    def _is_unfit(self) -> bool:
        """Say whether the result warns that the normal model is unfit. The command prints both kinds of warning."""
        return bool(self._warnings_of_unfitness())

    def _warnings_of_unfitness(self) -> list[str]:
        """Return the warnings that say so."""
        warnings = [*self._network.warnings, *self._solution.warnings]
        return [warning for warning in warnings if any(phrase in warning for phrase in UNFIT_PHRASES)]

    def _claims_an_unfit_target(self) -> bool:
        """Say whether such a warning is about a retailer with a target, and yet does not disclaim that."""
        is_distribution = isinstance(self._network, Distribution)
        return any(
            DISCLAIMER not in warning
            for retailer in layout.retailers_of(self._network)
            for warning in self._warnings_of_unfitness()
            if retailer.target_fill_rate or retailer.target_no_stockout
            if not is_distribution or warning.startswith(f"stage {retailer.stage + 1}:")
        )

    def _check_by_simulation(self) -> list[Finding]:
        """The cost and the targets hold in a simulation."""
        if self._claims_an_unfit_target():
            return [Finding(Check.TARGET, Verdict.FAILED, detail="the model is unfit, but the target is claimed")]
        unfit = self._warnings_of_unfitness()
        if any(LUMPS not in warning for warning in unfit):
            return [Finding(check, Verdict.EXEMPT) for check in simulated_checks(self._network)]
        solution = self._solution
        findings = check_by_simulation(self._network, solution.policy, solution.cost, self._random(Check.COST))
        return [Finding(x.check, Verdict.EXEMPT) if unfit and x.check == Check.TARGET else x for x in findings]

    def _check_heuristics(self) -> list[Finding]:
        """No other method is cheaper."""
        findings = [
            self._against(Check.HEURISTICS, method, self._solver(self._network, method))
            for method in rivals.heuristics_for(self._network)
        ]
        return [max(findings, key=lambda finding: (finding.verdict == Verdict.FAILED, finding.value))]

    def _check_added_rule(self) -> list[Finding]:
        """One more lot rule does not make the plan cheaper."""
        name, stricter = rivals.with_a_rule_added(self._network, self._solution.policy, self._random(Check.RULE))
        return [self._against(Check.RULE, name, self._solver(stricter, "optimal"))]

    def _check_raised_targets(self) -> list[Finding]:
        """Higher targets do not make the plan cheaper."""
        if Check.TARGET not in simulated_checks(self._network):
            return []
        stricter = rivals.with_targets_raised(self._network)
        return [self._against(Check.RAISED_TARGET, "higher targets", self._solver(stricter, "optimal"))]

    def _check_control(self) -> list[Finding]:
        """Where echelon policies include the local ones, they are no dearer, whichever control the case has."""
        is_chain = isinstance(self._network, Chain) and self._network.stages > 1
        if not (is_chain or layout.late_components(self._network)):
            return []
        if self._network.control == "echelon":
            local = self._solver(replace(self._network, control="local"), "optimal")
            return [self._against(Check.CONTROL, "local control", local)]
        echelon = self._solver(replace(self._network, control="echelon"), "optimal")
        detail = f"echelon control costs {echelon.cost:.6g}, and local control {self._solution.cost:.6g}"
        return [within(Check.CONTROL, _excess(echelon.cost, self._solution.cost), tuning.RIVAL_TOLERANCE, detail)]

    def _check_padding(self) -> list[Finding]:
        """Padding the late components' lead times does no better: by just enough for the targets, and while it pays."""
        network = self._network
        best = None
        for deviations in tuning.PADDINGS if layout.late_components(network) else ():
            policy = self._solver(rivals.with_padded_lead_times(network, deviations), "optimal").policy
            performance = evaluate(network, policy)
            if best and performance.cost >= best.cost:
                break
            if not network.missed_targets(performance):
                best = Candidate(policy, performance.cost)
        return [self._against(Check.PADDING, "padding", best, tuning.PADDING_TOLERANCE)] if best else []

    def _check_plain_search(self) -> list[Finding]:
        """The plain search finds nothing cheaper. It is undecided if it never got as far as other quantities."""
        policy = self._solution.policy
        search = PlainSearch(self._network, Candidate(policy, self._solution.cost))
        best = search.run()
        self._report.search_ran_out_of_time = search.ran_out_of_time
        undecided = Finding(Check.SEARCH, Verdict.UNDECIDED, detail="`evaluate` is too slow to try other quantities")
        if best is None:
            return [undecided]
        finding = self._against(Check.SEARCH, "the plain search", best)
        has_moved = any(x.policy.order_quantities != policy.order_quantities for x in search.candidates)
        if finding.verdict == Verdict.PASSED and search.ran_out_of_time and not has_moved:
            return [undecided]
        return [finding]

    def _check_order(self) -> list[Finding]:
        """Each retailer gets the same policy if the rows are in another order. Equal retailers may swap theirs."""
        if not isinstance(self._network, Distribution):
            return []
        case = self._report.case
        warehouse, *retailers = case.rows
        order = self._random(Check.ORDER).permutation(len(retailers)).tolist()
        if order == sorted(order):
            order.reverse()
        shuffled = replace(case, rows=[warehouse, *(retailers[index] for index in order)])
        other = self._solver(shuffled.network(), "optimal")

        is_same = _policy_by_row(case, self._solution.policy) == _policy_by_row(shuffled, other.policy)
        verdict = Verdict.PASSED if is_same else Verdict.FAILED
        stages = [index + 2 for index in order]
        detail = f"with the retailers in the order {stages}, the cost is {other.cost:.6g} by {other.policy}"
        return [Finding(Check.ORDER, verdict, abs(_excess(self._solution.cost, other.cost)), detail)]

    def _check_bound(self) -> list[Finding]:
        """The lower bound is below the cost of the default and of every rival."""
        costs = {"the default": self._solution.cost, **self._rival_costs}
        name = min(costs, key=costs.get)
        bound = self._solution.lower_bound
        detail = f"the bound is {bound:.8g}, and {name} costs {costs[name]:.8g}"
        return [within(Check.BOUND, _excess(bound, costs[name]), tuning.ROUNDING, detail)]

    def _against(
        self, check: Check, name: str, rival: Solution | Candidate, tolerance: float = tuning.RIVAL_TOLERANCE
    ) -> Finding:
        """Record a rival's cost, and judge the default against it."""
        self._rival_costs[name] = rival.cost
        detail = f"the default costs {self._solution.cost:.6g}; {name} gives {rival.cost:.6g} by {rival.policy}"
        return within(check, _excess(self._solution.cost, rival.cost), tolerance, detail)


def _excess(cost: float, other: float) -> float:
    """Return the share by which a cost is above another. Costs that are 0 but for rounding count as equal."""
    return (cost - other) / max(other, tuning.ROUNDING)


def _policy_by_row(case: Case, policy: Policy) -> Counter:
    """Count the combinations of a row with its reorder point and quantity, which no order of the rows changes."""
    rows = [tuple(sorted(row.items())) for row in case.rows]
    return Counter(zip(rows, policy.reorder_points, policy.order_quantities, strict=True))


def _describe(error: Exception) -> str:
    """Return an error's type and message."""
    return f"{type(error).__name__}: {error}"
