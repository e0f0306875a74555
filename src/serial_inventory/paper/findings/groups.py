"""The statistics of the four groups in §4.1."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ...studies import SAME
from .. import causes, results
from ..evidence import Evidence
from . import Finding, Suspicion, distinct

HEURISTICS = ("heuristic1", "heuristic2")


def divided(cases: pd.DataFrame, method: str) -> pd.Series:
    """Group 1's errors, with those of the cases with b = 10 divided by 100."""
    errors = cases[f"{method}_error"]
    return errors.mask(cases.backorder_cost == 10, errors / 100)


def group1(evidence: Evidence) -> Iterator[Finding]:
    cases = results.cases("group1")
    yield Finding("group1.cases", len(cases))
    stages = {"h": cases.echelon_holding_costs, "L": cases.lead_times, "k": cases.fixed_costs}
    yield Finding("group1.parameters", distinct({"λ": cases.demand_rate, "b": cases.backorder_cost, **stages}))
    yield Finding("group1.largest_local_cost", cases.echelon_holding_costs.map(sum).max())
    for method in HEURISTICS:
        ours = cases[f"{method}_error"]
        for statistic in ("mean", "max"):
            suspicion = Suspicion(causes.ERRORS_DIVIDED, divided(cases, method).agg(statistic))
            yield Finding(f"group1.{method}.{statistic}", ours.agg(statistic), suspicions=(suspicion,))
        counts = [getattr(coding, method) for coding in evidence.tie_codings]
        note = (
            f"The count depends on how ties in k/h are rounded: {len(counts)} plain ways to code the clustering give "
            f"{min(counts)} to {max(counts)}. Keeping all ties apart gives "
            f"{(cases[f'{method}-ties-apart_error'] <= SAME).sum()}, and counting costs that are equal to 4 decimals "
            f"gives {(cases[f'{method}_cost'].round(4) == cases.optimal_cost.round(4)).sum()}."
        )
        yield Finding(f"group1.{method}.optimal", (ours <= SAME).sum(), note)

    errors, small = cases[[f"{method}_error" for method in HEURISTICS]], cases.backorder_cost == 10
    yield Finding("group1.ranking", errors.mean().is_monotonic_increasing)
    low, high = (errors[small] <= SAME).sum(), (errors[~small] <= SAME).sum()
    yield Finding("group1.small_b.optimal", (low < high).all(), _by_backorder_cost(low, high, "d"))
    low, high = errors[small].mean(), errors[~small].mean()
    suspicion = Suspicion(causes.ERRORS_DIVIDED, (low / 100 < high).all())
    yield Finding("group1.small_b.mean", (low < high).all(), _by_backorder_cost(low, high, ".3f"), (suspicion,))


def _by_backorder_cost(low: pd.Series, high: pd.Series, form: str) -> str:
    first, second = (f"{a:{form}} and {b:{form}}" for a, b in zip(low, high, strict=True))
    return f"For b = 10 and b = 50: Heuristic I, {first}; Heuristic II, {second}."


def group2(published: Path) -> Iterator[Finding]:
    cases = results.three_stage_cases("group2")
    first, second = results.having(cases, name="table1"), results.having(cases, name="table2")
    yield Finding("group2.cases", {"Table 1": len(first), "Table 2": len(second), "all": len(cases)})
    shared = {"N": cases.lead_times.str.len(), "h": cases.echelon_holding_costs, "L": cases.lead_times}
    own = {"k₂ in Table 1": first.k2, "b in Table 2": second.backorder_cost}
    yield Finding("group2.parameters", distinct(shared | own))
    yield Finding("group2.table1.mean", first.error.mean())

    printed = [results.printed(published, name).astype(float) for name in ("table1", "table2")]
    note = "This is the mean of the printed rows, of which row 10 differs from ours too."
    suspicion = Suspicion(causes.SWAPPED_DIGITS, printed[1].error.mean(), note)
    yield Finding("group2.table2.mean", second.error.mean(), suspicions=(suspicion,))
    count = sum((rows.optimal_cost == rows.heuristic_cost).sum() for rows in printed)
    suspicion = Suspicion(causes.TIES_APART, count, "This is the count among the printed rows.")
    yield Finding("group2.optimal", (cases.error <= SAME).sum(), suspicions=(suspicion,))


def group3(evidence: Evidence) -> Iterator[Finding]:
    cases, readings = results.cases("group3"), pd.DataFrame(evidence.group3_readings)
    tables = {name: results.having(cases, name=name).heuristic1_error for name in ("table1", "table2")}
    yield Finding("group3.cases", {"first": len(tables["table1"]), "last": len(tables["table2"]), "all": len(cases)})
    yield Finding("group3.parameters", set(cases.mean_order_size))
    ours = {f"{name}.{how}": errors.agg(how) for name, errors in tables.items() for how in ("mean", "max")}
    for key, value in (ours | {"optimal": (cases.heuristic1_error <= SAME).sum()}).items():
        tried = "; ".join(f"{name}: {x:.3g}" for name, x in zip(readings.reading, readings[key], strict=True))
        note = f"The paper does not state the distribution of order sizes. Readings tried: {tried}."
        yield Finding(f"group3.{key}", value, note)


def group4_readings() -> pd.DataFrame:
    """The statistics of the gap under each tie rule and each bound. The first row is the paper's experiment."""
    cases, rows = results.cases("group4"), {}
    for ties, method in ("apart", "heuristic1-ties-apart"), ("merged", "heuristic1"):
        for name, bound in ("reallocated", "reallocated_bound"), ("plain", "bound"):
            gaps = (100 * (cases[f"{method}_cost"] / cases[bound] - 1)).groupby(cases.name)
            table = gaps.agg(["mean", "max", "first", "last"]).stack()
            rows[f"ties {ties}, {name} bound"] = {".".join(key): value for key, value in table.items()}
    return pd.DataFrame(rows).T.drop(columns=["scenario2.first", "scenario2.last"])


def group4() -> Iterator[Finding]:
    cases = results.cases("group4")
    for name, sign, combine in ("scenario1", "", max), ("scenario2", "Σ", sum):
        rows = results.having(cases, name=name)
        chain = {"N": rows.lead_times.str.len(), "λ": rows.demand_rate, "b": rows.backorder_cost}
        stages = {"k": rows.fixed_costs, "h": rows.echelon_holding_costs, "L": rows.lead_times}
        combined = {sign + symbol: values.map(combine) for symbol, values in stages.items()}
        yield Finding(f"group4.{name}.parameters", distinct(chain | combined))
    for key, values in group4_readings().items():
        others = "; ".join(f"{name}: {x:.3f}" for name, x in values.iloc[1:].items())
        yield Finding(f"group4.{key}", values.iloc[0], f"With {values.index[0]}. Other readings: {others}.")
    errors = 100 * (cases["heuristic1-ties-apart_cost"] / cases.optimal_cost - 1)
    note = f"Against the proved optima, the largest error in the {len(cases)} chains is {errors.max():.2f}%."
    yield Finding("group4.slack", (errors >= cases["heuristic1-ties-apart_error"]).sum(), note)
