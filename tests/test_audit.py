"""The audit's simulator is right, each of its checks fires on a planted fault, and a small draw passes."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.audit import command, layout, tuning
from benchmarks.audit.cases import BACKORDER_COST, DEVIATION, HOLDING_COST, KINDS, LEAD_TIME, MEAN, Case, draw_case
from benchmarks.audit.checks import Report, audit_case
from benchmarks.audit.findings import Check, Verdict
from benchmarks.audit.plain_search import Candidate, PlainSearch
from benchmarks.audit.simulation import Simulation, check_by_simulation
from benchmarks.audit.summary import speed_finding, summarise
from serial_inventory import (
    Assembly,
    Chain,
    CompoundPoisson,
    Distribution,
    InputError,
    Normal,
    Poisson,
    Policy,
    best_policy,
    evaluate,
    read_chains,
    simulate,
    solve,
)

DEMANDS = {
    "poisson": Poisson(3),
    "geometric": CompoundPoisson(1, 3),
    "listed": CompoundPoisson(1, sizes={2: 0.75, 6: 0.25}),
    "normal": Normal(3, 1),
}
SHAPES = ["echelon chain", "local chain", "echelon tree", "local tree", "distribution", "cross-dock"]


def small_network(shape, demand):
    """Return a network and a policy under which every stage is often short. The targets only ask for the measure."""
    if shape in ("distribution", "cross-dock"):
        network = Distribution(
            supplied_by=[None, 1, 1],
            demands=[None, demand, Poisson(1)],
            backorder_costs=[None, 5, 9],
            target_no_stockouts=[None, 0.5, 0.5],
            local_holding_costs=[1, 1.5, 2],
            lead_times=[3, 1, 0],
            fixed_costs=[9, 2, 1],
        )
        points = [5, 3, -1] if shape == "distribution" else [-9, 14, 4]
        return network, Policy(reorder_points=points, order_quantities=[14, 4, 6])

    control, kind = shape.split()
    arguments = {"demand": demand, "backorder_cost": 5, "target_no_stockout": 0.5, "control": control}
    arguments |= {"echelon_holding_costs": [1, 0.5, 0.3, 0.2], "lead_times": [1, 2, 0.5, 1], "fixed_costs": [1] * 4}
    network = Chain(**arguments) if kind == "chain" else Assembly(**arguments, feeds=[None, 1, 1, 3])
    points = [3, 9, 7, 10] if control == "echelon" else [3, 4, -4, 1]
    quantities = {"echelon tree": [4, 24, 8, 8], "local tree": [4, 12, 8, 16]}.get(shape, [4, 8, 8, 24])
    return network, Policy(reorder_points=points, order_quantities=quantities)


def simulated_measures(network, policy):
    """Return the audit's estimates of the cost, and of each retailer's fill rate and share of time in stock."""
    simulation = Simulation(network, policy, np.random.default_rng(0))
    simulation.extend(30)
    measures = [simulation.cost()]
    for index in range(len(simulation.retailers)):
        measures += [simulation.fill_rate(index), simulation.no_stockout(index)]
    return measures


def same_measures(network, performance):
    """Return the same measures from one of the product's results."""
    services = [layout.service_of(performance, retailer) for retailer in layout.retailers_of(network)]
    return [performance.cost, *(measure for service in services for measure in service)]


@pytest.mark.parametrize("demand", ["poisson", "geometric", "listed"])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_simulator_agrees_with_exact_costs(shape, demand):
    network, policy = small_network(shape, DEMANDS[demand])
    exact = same_measures(network, evaluate(network, policy))
    for ours, theirs in zip(simulated_measures(network, policy), exact, strict=True):
        assert abs(ours.value - theirs) <= 4 * ours.error <= 0.04 * max(theirs, 1)


def with_timing(network):
    """Return the network with review periods and random lead times. A tree's components stay on time."""
    if isinstance(network, Distribution):
        return replace(network, review_periods=[1, 2, 0.5], lead_time_sds=[time / 3 for time in network.lead_times])
    sds = [0.4, 0, 0, 0] if isinstance(network, Assembly) else [0.4, 1, 0, 0.5]
    return replace(network, review_periods=[None, 1.5, 0.75, None], lead_time_sds=sds)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_simulator_agrees_with_the_costs_under_reviews_and_random_lead_times(shape):
    network, policy = small_network(shape, DEMANDS["geometric"])
    network = with_timing(network)
    exact = same_measures(network, evaluate(network, policy))
    for ours, theirs in zip(simulated_measures(network, policy), exact, strict=True):
        assert abs(ours.value - theirs) <= 4 * ours.error <= 0.04 * max(theirs, 1)


@pytest.mark.parametrize("is_timed", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_simulator_counts_orders_as_the_solvers_do(shape, is_timed):
    network, policy = small_network(shape, DEMANDS["geometric"])
    network = replace(with_timing(network) if is_timed else network, costs_per_order=[30] * network.stages)
    cost, *_ = simulated_measures(network, policy)
    assert abs(cost.value - evaluate(network, policy).cost) <= 4 * cost.error <= 0.02 * cost.value


@pytest.mark.parametrize("shape", ["echelon tree", "local tree"])
def test_the_simulator_agrees_with_the_costs_of_late_components(shape):
    network, policy = small_network(shape, DEMANDS["geometric"])
    network = replace(with_timing(network), lead_time_sds=[0.4, 1, 0.3, 0.5])
    sampled = same_measures(network, evaluate(network, policy))
    for ours, theirs in zip(simulated_measures(network, policy), sampled, strict=True):
        assert abs(ours.value - theirs) <= 4 * ours.error <= 0.04 * max(theirs, 1)


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize("demand", ["normal", "geometric"])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_simulator_agrees_with_the_products(shape, demand):
    network, policy = small_network(shape, DEMANDS[demand])
    estimates = same_measures(network, simulate(network, policy))
    for ours, theirs in zip(simulated_measures(network, policy), estimates, strict=True):
        assert abs(ours.value - theirs.mean) <= 4 * np.hypot(ours.error, theirs.half_width / 2)


def test_the_largest_volume_is_decided_even_with_a_quantity_of_one():
    costs = {"echelon_holding_costs": [1, 1], "fixed_costs": [0, 0], "backorder_cost": 20}
    chain = Chain(demand=Poisson(5000), lead_times=[2, 90], **costs)
    policy = best_policy(chain, [1, 1])
    [finding] = check_by_simulation(chain, policy, evaluate(chain, policy).cost, np.random.default_rng(0))
    assert finding.verdict == Verdict.PASSED


@pytest.mark.parametrize(("error", "most_draws"), [(0, 1_000), (tuning.COST_TOLERANCE, 2_000_000)])
def test_a_simulation_that_cannot_tell_is_undecided(error, most_draws):
    network, policy = small_network("echelon chain", Poisson(3))
    cost = evaluate(network, policy).cost * (1 + error)
    findings = check_by_simulation(network, policy, cost, np.random.default_rng(0), most_draws)
    assert findings[0].verdict == Verdict.UNDECIDED


@pytest.mark.parametrize("shape", ["echelon chain", "local tree", "distribution"])
@pytest.mark.sampled(every=3)
def test_the_plain_search_comes_near_the_default_from_a_poor_start(shape):
    network, policy = small_network(shape, Poisson(3))
    found = PlainSearch(network, Candidate(policy, evaluate(network, policy).cost), seconds=np.inf).run()
    assert found.cost == evaluate(network, found.policy).cost
    assert found.cost < 1.03 * solve(network).cost


@pytest.mark.sampled(every=10)
@pytest.mark.parametrize("first", range(0, 1000, 100))
def test_drawn_cases_are_within_the_limits(first):
    cases = [draw_case(0, number, timed=0.5) for number in range(first, first + 100)]
    assert {case.kind for case in cases} == set(KINDS)
    assert all(case.network().stages == len(case.rows) for case in cases)


def test_a_case_depends_only_on_its_seed_and_number():
    assert draw_case(3, 7) == draw_case(3, 7)
    assert draw_case(3, 8).rows != draw_case(3, 7).rows != draw_case(4, 7).rows


def test_a_small_draw_passes(tmp_path, short_search):
    """The empty run is given as so long that speed cannot fail."""
    options = ["--count", "4", "--kinds", "chain", "tree", "--jobs", "1", "--empty-run", "1000"]
    assert command.main([*options, "--output", str(tmp_path)]) == 0
    assert "Of 4 cases, 0 failed a check, 0 left one undecided" in (tmp_path / "summary.txt").read_text()


CHAIN = Case(
    seed=0,
    number=0,
    kind="chain",
    rows=[
        {LEAD_TIME: 2, "fixed_cost": 5, HOLDING_COST: 3, MEAN: 4, "target_fill_rate": 0.9},
        {LEAD_TIME: 14, "fixed_cost": 40, HOLDING_COST: 2, "pack_size": 10},
    ],
)
RETAILER = {LEAD_TIME: 1, "fixed_cost": 1, HOLDING_COST: 30, "supplied_by": 1, BACKORDER_COST: 300}
RETAILERS = Case(
    seed=0,
    number=1,
    kind="distribution",
    rows=[{LEAD_TIME: 5, "fixed_cost": 4, HOLDING_COST: 20}, RETAILER | {MEAN: 1}, RETAILER | {MEAN: 0.3}],
)


@pytest.fixture
def short_search(monkeypatch):
    """Keep the plain search to a few evaluations, which suffice to find the planted faults."""
    monkeypatch.setattr(tuning, "SEARCH_EVALUATIONS", 30)


def failed_checks(case, fault):
    """Audit a case whose default solution, and no rival's, is changed by `fault(network, solution)`."""

    def solver(network, method):
        solution = solve(network, method)
        is_default = method == "optimal" and network == case.network()
        return fault(network, solution) if is_default else solution

    return {finding.check for finding in audit_case(case, solver).with_verdict(Verdict.FAILED)}


def priced(network, solution, policy):
    """Return the solution with another policy, at its true cost."""
    return replace(solution, policy=policy, cost=evaluate(network, policy).cost, lower_bound=0.0)


def shifted(network, solution, units):
    """Return the solution with all reorder points higher by so many units."""
    points = [point + units for point in solution.policy.reorder_points]
    return priced(network, solution, replace(solution.policy, reorder_points=points))


def refused(network, solution):
    raise InputError("these quantities take too long to come round together")


def outside_the_packs(network, solution):
    return priced(network, solution, solve(replace(network, quantity_multiples=[None, 7])).policy)


RIVALS = {Check.HEURISTICS, Check.RULE, Check.RAISED_TARGET, Check.CONTROL, Check.SEARCH}
FAULTS = {
    "none": (lambda network, solution: solution, set()),
    "a refusal": (refused, {Check.PLAN}),
    "a broken pack": (outside_the_packs, {Check.PLAN}),
    "too little stock": (lambda network, solution: shifted(network, solution, -3), {Check.PLAN, Check.TARGET}),
    "too much stock": (lambda network, solution: shifted(network, solution, 30), RIVALS),
    "a cost 1% too low": (lambda _, x: replace(x, cost=0.99 * x.cost, lower_bound=0.0), {Check.PLAN, Check.COST}),
    "a bound too high": (lambda _, x: replace(x, lower_bound=1.0001 * x.cost), {Check.BOUND}),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_fails_its_checks_and_no_others(name, short_search):
    fault, expected = FAULTS[name]
    assert failed_checks(CHAIN, fault) == expected


@pytest.mark.slow
def test_a_plan_that_depends_on_the_order_of_the_retailers_fails(short_search):
    assert failed_checks(RETAILERS, lambda network, solution: solution) == set()
    assert Check.ORDER in failed_checks(RETAILERS, lambda network, solution: shifted(network, solution, 1))


def test_a_local_chain_fails_if_its_echelon_twin_is_dearer(short_search):
    case = replace(CHAIN, rows=[CHAIN.rows[0] | {"control": "local"}, CHAIN.rows[1]])

    def solver(network, method):
        solution = solve(network, method)
        return shifted(network, solution, 30) if network.control == "echelon" else solution

    assert [finding.check for finding in audit_case(case, solver).with_verdict(Verdict.FAILED)] == [Check.CONTROL]


def test_an_unfit_normal_model_is_exempt_and_counted(short_search):
    case = replace(CHAIN, rows=[CHAIN.rows[0] | {DEVIATION: 6, "demand_distribution": "normal"}, CHAIN.rows[1]])
    report = audit_case(case)
    assert {finding.check for finding in report.with_verdict(Verdict.EXEMPT)} == {Check.COST, Check.TARGET}
    assert "1 were exempt" in summarise([report], empty_run=1000)[0]


@pytest.mark.parametrize(("seconds", "excess", "fails"), [(0.8, 0.0004, False), (1.0, 0, True), (0.8, 0.0006, True)])
def test_the_averages_fail_the_run(seconds, excess, fails):
    report = Report(CHAIN, [speed_finding(seconds, empty_run=1)], seconds=seconds, gap=0.0, excess=excess)
    assert summarise([report], empty_run=1)[1] == fails


def test_a_slow_solve_fails_and_an_endless_one_is_given_up(monkeypatch):
    assert speed_finding(17, empty_run=1).verdict == Verdict.PASSED
    assert speed_finding(19, empty_run=1).verdict == Verdict.FAILED

    def endless(network, method):
        while True:
            pass

    monkeypatch.setattr(command, "solve_as_the_command_does", endless)
    with pytest.raises(TimeoutError):
        command.solve_within(0.01, CHAIN.network(), "optimal")


@pytest.mark.parametrize("kind", KINDS)
def test_a_failure_is_saved_as_a_chain_file(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(command, "solve_as_the_command_does", refused)
    options = ["--count", "1", "--kinds", kind, "--jobs", "1", "--empty-run", "1000", "--output", str(tmp_path)]
    assert command.main(options) == 1
    [saved] = (tmp_path / "failed").glob("*.csv")
    case = draw_case(0, int(saved.stem.removeprefix("seed0-case")))
    assert read_chains(saved) == {case.name: case.network()}
    assert "come round together" in saved.with_suffix(".txt").read_text()
