"""Observations 2–7 of §4.2. A general remark is tested on every comparison that its grid allows."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from ....studies import SAME
from ... import results
from ...comparison import percent_above
from ...experiments.evidence import Evidence
from ...inputs import Inputs
from .. import causes
from . import PARAMETERS, Finding, Suspicion, count, distinct
from .groups import divided_errors

LARGE_ERROR = 2.5  # percent: observation 2 is about the cases above this
# The paper finds eight such cases. They have these costs, and differ in their lead times.
_COSTS_OF_THE_EIGHT = {"k1": 10, "k2": 100, "k3": 100, "h1": 0.1, "h2": 0.1, "h3": 1, "backorder_cost": 50}
_LEAD_TIMES_OF_THE_WORST = {"L1": 0.5, "L2": 0.5, "L3": 2}


def worst_cases(inputs: Inputs, evidence: Evidence) -> Iterator[Finding]:
    """Observations 2 and 7: which cases of Group 1 have the largest errors, and what one cluster would do for them."""
    cases = results.three_stage_cases(inputs, "group1").join(pd.DataFrame(evidence.group1))

    ours = _large_errors(cases, cases.error)
    if_divided = _large_errors(cases, divided_errors(cases, "heuristic1"))
    for key, value in ours.items():
        suspicion = Suspicion(causes.ERRORS_DIVIDED, if_divided[key])
        yield Finding(f"observation2.{key}", value, suspicions=(suspicion,))

    # The rest is about the cases that the paper names, whether or not they are our worst.
    eight = results.having(cases, **_COSTS_OF_THE_EIGHT)
    worst = results.having(eight, **_LEAD_TIMES_OF_THE_WORST).iloc[0]
    labels = ("first cluster", "second cluster", "third cluster")
    yield Finding("observation2.clusters", dict(zip(labels, worst.clusters, strict=False)))
    yield Finding("observation2.heuristic", {"q": worst.heuristic1_order_quantities})
    yield Finding("observation2.optimal", {"q": worst.optimal_order_quantities})
    yield Finding("observation2.one_cluster", {"q": [worst.one_cluster_q] * len(results.STAGES)})

    # We take "similar results" in the other seven to mean that one cluster removes at least half of the error.
    others = eight[eight.case != worst.case]
    error_left = percent_above(others.one_cluster_cost, others.optimal_cost)
    note = f"The largest error left in those {len(others)} cases is {error_left.max():.3f}%."
    yield Finding("observation2.others", count(error_left > others.error / 2), note)

    yield Finding("observation7.quantities", {"heuristic": worst.heuristic_q1, "optimal": worst.optimal_q1})
    yield Finding("observation7.error", worst.error)


def _large_errors(cases: pd.DataFrame, errors: pd.Series) -> dict:
    """What observation 2 would report, were these the errors: how many are large, in which cases, and the worst."""
    large = cases[errors > LARGE_ERROR]
    worst = cases.loc[errors.idxmax()]
    parameters = {
        "k₁": large.k1,
        "k₂": large.k2,
        "k₃": large.k3,
        "h₁": large.h1,
        "h₂": large.h2,
        "h₃": large.h3,
        "L": large.lead_times,
        "b": large.backorder_cost,
    }
    return {
        "count": len(large),
        "parameters": distinct(parameters),
        "worst": {"L": worst.lead_times, "b": worst.backorder_cost},
    }


def chain_length(inputs: Inputs, evidence: Evidence) -> Iterator[Finding]:
    """Observation 3: in Group 4's scenario 2 the optimal cost rises with N, but without fixed costs it falls."""
    costs = results.having(results.cases(inputs, "group4"), name="scenario2").optimal_cost.to_numpy()
    base_stock_costs = np.array([chain.cost for chain in evidence.no_fixed_costs])
    transit_costs = np.array([chain.transit for chain in evidence.no_fixed_costs])  # the same under every policy
    doublings = len(costs) - 1

    falls_without_transit = count(np.diff(costs - transit_costs) < 0)
    note = (
        f"On proved optima, over {doublings} doublings of N. The rise is the cost of stock in transit: "
        f"without it, cost falls in {falls_without_transit} of the {doublings}."
    )
    yield Finding("observation3", count(np.diff(costs) <= 0), note)

    counterexamples = count(np.diff(base_stock_costs) >= 0)
    suspicion = Suspicion(causes.TRANSIT_FREE, count(np.diff(base_stock_costs - transit_costs) >= 0))
    note = f"Scenario 2 with every k = 0, over {doublings} doublings of N."
    yield Finding("observation3.no_fixed_costs", counterexamples, note, suspicions=(suspicion,))


def where_to_cut(inputs: Inputs) -> Iterator[Finding]:
    """Observations 4 and 5: a cut in h saves more upstream, and a cut in L or k saves more downstream."""
    cases = results.three_stage_cases(inputs, "group1")
    yield _better_cut("observation4.holding", cases, "h", upstream=True)
    yield _better_cut("observation4.lead_time", cases, "L", upstream=False)
    yield _better_cut("observation5", cases, "k", upstream=False)

    # The example is Table 3's rows with one k = 100. Cutting it to 10 always leads to the same chain, so the dearer
    # the row, the larger the saving.
    table3 = results.having(cases, backorder_cost=50, h1=1, h2=1, h3=1, L1=2, L2=2, L3=2)
    cost_before_cut = {}
    for stage in results.STAGES:
        fixed_costs = {"k1": 10, "k2": 10, "k3": 10}
        fixed_costs[f"k{stage}"] = 100
        cost_before_cut[stage] = results.having(table3, **fixed_costs).optimal_cost.iloc[0]
    by_saving = sorted(results.STAGES, key=lambda stage: cost_before_cut[stage], reverse=True)
    yield Finding("observation5.example", {"stages": by_saving})


def _better_cut(claim: str, cases: pd.DataFrame, symbol: str, *, upstream: bool) -> Finding:
    """Count the counterexamples to the advice to cut h, L or k `upstream`, or else downstream.

    Each comparison starts with two stages at the high value, and sets the optimal costs after cutting either one
    side by side. It is made for every pair of stages, and every choice of the other parameters.
    """
    columns = [f"{symbol}{stage}" for stage in results.STAGES]
    low = cases[columns[0]].min()
    high = cases[columns[0]].max()
    excesses = []  # by how much the paper's choice is the dearer one, in percent
    for lower_stage, upper_stage in combinations(columns, 2):
        cut_downstream = _optimal_costs(cases, {lower_stage: low, upper_stage: high})
        cut_upstream = _optimal_costs(cases, {lower_stage: high, upper_stage: low})
        if upstream:
            excesses.extend(percent_above(cut_upstream, cut_downstream))
        else:
            excesses.extend(percent_above(cut_downstream, cut_upstream))

    counterexamples = count(np.array(excesses) > SAME)
    ties = count(np.abs(excesses) <= SAME)
    agreeing = len(excesses) - counterexamples - ties
    note = f"Of {len(excesses)} comparisons in Group 1, {agreeing} agree and {ties} tie."
    if counterexamples:
        note += f" In the other {counterexamples}, the paper's choice costs up to {max(excesses):.2f}% more."
    return Finding(claim, counterexamples, note)


def _optimal_costs(cases: pd.DataFrame, fixed: dict[str, float]) -> pd.Series:
    """The optimal costs of the cases with these parameters, indexed by the others so that like meets like."""
    others = [name for name in PARAMETERS if name not in fixed]
    return results.having(cases, **fixed).set_index(others).optimal_cost


def larger_quantities(inputs: Inputs, evidence: Evidence) -> Iterator[Finding]:
    """Observation 6: random demand calls for larger quantities than constant demand, at one stage and in a chain."""
    not_above_eoq = [stage for stage in evidence.single_stage if stage.optimal <= stage.eoq]
    note = f"On the {len(evidence.single_stage)} distinct first stages of Group 1, each taken alone."
    yield Finding("observation6.single_stage", len(not_above_eoq), note)

    quantities = np.stack(results.cases(inputs, "group1").optimal_order_quantities)  # by case and stage
    counterexamples = count(quantities <= evidence.deterministic_quantities)
    if counterexamples:
        note = (
            f"{counterexamples} counterexamples among the {quantities.size:,} optimal quantities of Group 1, against "
            'the exact deterministic optimum. So "tend to" is right, and the introduction\'s "always" is not.'
        )
    else:
        note = f"No counterexample among the {quantities.size:,} optimal quantities of Group 1."
    most_are_larger = counterexamples < quantities.size / 2
    yield Finding("observation6", most_are_larger, note)
