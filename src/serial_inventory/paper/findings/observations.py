"""Observations 2–7 of §4.2. A general remark is tested on every comparison that its grid allows."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from ...studies import SAME
from .. import causes, results
from ..evidence import Evidence
from . import PARAMETERS, Finding, Suspicion, distinct
from .groups import divided

_LABELS = {
    "k₁": "k1",
    "k₂": "k2",
    "k₃": "k3",
    "h₁": "h1",
    "h₂": "h2",
    "h₃": "h3",
    "L": "lead_times",
    "b": "backorder_cost",
}
_COSTS = {"k1": 10, "k2": 100, "k3": 100, "h1": 0.1, "h2": 0.1, "h3": 1, "backorder_cost": 50}


def worst_cases(evidence: Evidence) -> Iterator[Finding]:
    """Observations 2 and 7."""
    cases = results.three_stage_cases("group1").join(pd.DataFrame(evidence.group1))

    def statistics(errors: pd.Series) -> dict:
        bad, worst = cases[errors > 2.5], cases.loc[errors.idxmax()]
        return {
            "count": len(bad),
            "parameters": distinct({label: bad[column] for label, column in _LABELS.items()}),
            "worst": {"L": worst.lead_times, "b": worst.backorder_cost},
        }

    theirs = statistics(divided(cases, "heuristic1"))
    for key, value in statistics(cases.error).items():
        yield Finding(f"observation2.{key}", value, suspicions=(Suspicion(causes.ERRORS_DIVIDED, theirs[key]),))
    eight = results.having(cases, **_COSTS)
    case = results.having(eight, L1=0.5, L2=0.5, L3=2).iloc[0]
    yield Finding(
        "observation2.clusters",
        dict(zip(("first cluster", "second cluster", "third cluster"), case.clusters, strict=False)),
    )
    yield Finding("observation2.heuristic", {"q": case.heuristic1_order_quantities})
    yield Finding("observation2.optimal", {"q": case.optimal_order_quantities})
    yield Finding("observation2.one_cluster", {"q": [case.one_cluster_q] * 3})
    others = eight[eight.case != case.case]
    left = 100 * (others.one_cluster_cost / others.optimal_cost - 1)
    note = f"The largest error left in those {len(others)} cases is {left.max():.3f}%."
    yield Finding("observation2.others", (left > others.error / 2).sum(), note)
    yield Finding("observation7.quantities", {"heuristic": case.heuristic_q1, "optimal": case.optimal_q1})
    yield Finding("observation7.error", case.error)


def chain_length(evidence: Evidence) -> Iterator[Finding]:
    """Observation 3."""
    costs = results.having(results.cases("group4"), name="scenario2").optimal_cost.to_numpy()
    free = pd.DataFrame(evidence.no_fixed_costs)
    steps, falls = len(costs) - 1, (np.diff(costs - free.transit) < 0).sum()
    yield Finding(
        "observation3",
        (np.diff(costs) <= 0).sum(),
        f"On proved optima, over {steps} doublings of N. The rise is the cost of stock in transit: "
        f"without it, cost falls in {falls} of the {steps}.",
    )
    suspicion = Suspicion(causes.TRANSIT_FREE, (np.diff(free.cost - free.transit) >= 0).sum())
    note = f"Scenario 2 with every k = 0, over {steps} doublings of N."
    yield Finding("observation3.no_fixed_costs", (np.diff(free.cost) >= 0).sum(), note, (suspicion,))


def where_to_cut() -> Iterator[Finding]:
    """Observations 4 and 5."""
    cases = results.three_stage_cases("group1")
    yield _better_cut("observation4.holding", cases, "h", upstream=True)
    yield _better_cut("observation4.lead_time", cases, "L", upstream=False)
    yield _better_cut("observation5", cases, "k", upstream=False)
    table = results.having(cases, backorder_cost=50, **dict.fromkeys(("h1", "h2", "h3"), 1), L1=2, L2=2, L3=2)
    dear = {
        j: results.having(table, **{f"k{i}": 100 if i == j else 10 for i in (1, 2, 3)}).optimal_cost.iloc[0]
        for j in (1, 2, 3)
    }
    yield Finding("observation5.example", {"stages": sorted(dear, key=lambda j: -dear[j])})


def _better_cut(name: str, cases: pd.DataFrame, symbol: str, *, upstream: bool) -> Finding:
    """Start with two stages at the high value, and compare the optimal costs after cutting either one."""
    low, high = cases[f"{symbol}1"].min(), cases[f"{symbol}1"].max()
    losses = []  # by how much the paper's choice is the dearer one, in percent
    for down, up in combinations((f"{symbol}{j}" for j in "123"), 2):
        rest = [key for key in PARAMETERS if key not in (down, up)]
        cut_down, cut_up = (
            results.having(cases, **{down: a, up: b}).set_index(rest).optimal_cost
            for a, b in ((low, high), (high, low))
        )
        losses += list(100 * ((cut_up / cut_down if upstream else cut_down / cut_up) - 1))
    wrong, ties = sum(x > SAME for x in losses), sum(abs(x) <= SAME for x in losses)
    note = f"Of {len(losses)} comparisons in Group 1, {len(losses) - wrong - ties} agree and {ties} tie."
    if wrong:
        note += f" In the other {wrong}, the paper's choice costs up to {max(losses):.2f}% more."
    return Finding(name, wrong, note)


def larger_quantities(evidence: Evidence) -> Iterator[Finding]:
    """Observation 6."""
    alone = np.array(evidence.single_stage)
    note = f"On the {len(alone)} distinct first stages of Group 1, each taken alone."
    yield Finding("observation6.single_stage", (alone[:, 0] <= alone[:, 1]).sum(), note)
    smaller = np.stack(results.cases("group1").optimal_order_quantities) <= evidence.deterministic_quantities
    yield Finding(
        "observation6",
        smaller.mean() < 0.5,
        f"{smaller.sum()} counterexamples among the {smaller.size:,} optimal quantities of Group 1, against the "
        'exact deterministic optimum. So "tend to" is right, and the introduction\'s "always" is not.'
        if smaller.any()
        else f"No counterexample among the {smaller.size:,} optimal quantities of Group 1.",
    )
