"""The statistics of the four groups in §4.1."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ...studies import SAME
from .. import results
from ..evidence import Evidence
from . import DIVIDED, Cause, Finding, distinct

HEURISTICS = ("heuristic1", "heuristic2")
OTHER_READING = (
    "The printed figure results if stages with equal k/h stay in separate clusters, unlike in Tables 1 and 2, "
    "and if the bound that the paper takes from Chen and Zheng reallocates fixed costs as ours does. We infer both."
)


def divided(cases: pd.DataFrame, method: str) -> pd.Series:
    """Group 1's errors, with those of the cases with b = 10 divided by 100."""
    errors = cases[f"{method}_error"]
    return errors.mask(cases.backorder_cost == 10, errors / 100)


def group1() -> Iterator[Finding]:
    cases = results.cases("group1")
    small = cases.backorder_cost == 10
    yield Finding("group1.cases", len(cases))
    columns = ("demand_rate", "backorder_cost", "echelon_holding_costs", "lead_times", "fixed_costs")
    yield Finding("group1.parameters", distinct(*(cases[column] for column in columns)))
    yield Finding("group1.largest_local_cost", cases.echelon_holding_costs.map(sum).max())
    errors = cases[[f"{method}_error" for method in HEURISTICS]]
    for method in HEURISTICS:
        ours = cases[f"{method}_error"]
        for statistic in ("mean", "max"):
            cause = Cause(divided(cases, method).agg(statistic), DIVIDED)
            yield Finding(f"group1.{method}.{statistic}", ours.agg(statistic), causes=(cause,))
        apart = (cases[f"{method}-ties-apart_error"] <= SAME).sum()
        rounded = (cases[f"{method}_cost"].round(4) == cases.optimal_cost.round(4)).sum()
        note = (
            "The count depends on ties in k/h. "
            f"Readings tried: ties apart, {apart}; costs equal to 4 decimals, {rounded}."
        )
        yield Finding(f"group1.{method}.optimal", (ours <= SAME).sum(), note)
    yield Finding("group1.ranking", errors.mean().is_monotonic_increasing)

    def compare(low: pd.Series, high: pd.Series, form: str) -> str:
        return f"For b = 10 and b = 50: Heuristic I, {low.iloc[0]:{form}} and {high.iloc[0]:{form}}; " + (
            f"Heuristic II, {low.iloc[1]:{form}} and {high.iloc[1]:{form}}."
        )

    low, high = (errors[small] <= SAME).sum(), (errors[~small] <= SAME).sum()
    yield Finding("group1.small_b.optimal", (low < high).all(), compare(low, high, "d"))
    low, high = errors[small].mean(), errors[~small].mean()
    cause = Cause((low / 100 < high).all(), DIVIDED)
    yield Finding("group1.small_b.mean", (low < high).all(), compare(low, high, ".3f"), (cause,))


def group2(published: Path) -> Iterator[Finding]:
    cases = results.three_stage_cases("group2")
    tables = {name: results.having(cases, name=name) for name in ("table1", "table2")}
    printed = {name: results.printed(published, name).astype(float) for name in tables}
    yield Finding("group2.cases", [*map(len, tables.values()), len(cases)])
    shared = cases.lead_times.str.len(), cases.echelon_holding_costs, cases.lead_times
    yield Finding("group2.parameters", distinct(*shared, tables["table1"].k2, tables["table2"].backorder_cost))
    follows = "The printed figure follows from the printed rows of Table 2, whose errata are listed separately."
    for name, rows in tables.items():
        yield Finding(f"group2.{name}.mean", rows.error.mean(), causes=(Cause(printed[name].error.mean(), follows),))
    as_printed = sum((rows.optimal_cost == rows.heuristic_cost).sum() for rows in printed.values())
    yield Finding("group2.optimal", (cases.error <= SAME).sum(), causes=(Cause(as_printed, follows),))


def group3(evidence: Evidence) -> Iterator[Finding]:
    cases, readings = results.cases("group3"), pd.DataFrame(evidence.group3_readings)
    tables = {name: results.having(cases, name=name).heuristic1_error for name in ("table1", "table2")}
    yield Finding("group3.cases", [*map(len, tables.values()), len(cases)])
    yield Finding("group3.parameters", distinct(cases.mean_order_size)[0])
    ours = {f"{name}.{how}": errors.agg(how) for name, errors in tables.items() for how in ("mean", "max")}
    for key, value in (ours | {"optimal": (cases.heuristic1_error <= SAME).sum()}).items():
        tried = "; ".join(f"{name}: {x:.3g}" for name, x in zip(readings.reading, readings[key], strict=True))
        note = f"The paper does not state the distribution of order sizes. Readings tried: {tried}."
        yield Finding(f"group3.{key}", value, note)


def group4_readings() -> pd.DataFrame:
    """The statistics of the gap under each tie rule and each bound. Ours is the first row."""
    cases, rows = results.cases("group4"), {}
    for ties, method in ("merged", "heuristic1"), ("apart", "heuristic1-ties-apart"):
        for name, bound in ("plain", "bound"), ("reallocated", "reallocated_bound"):
            gaps = (100 * (cases[f"{method}_cost"] / cases[bound] - 1)).groupby(cases.name)
            table = gaps.agg(["mean", "max", "first", "last"]).stack()
            rows[f"ties {ties}, {name} bound"] = {".".join(key): value for key, value in table.items()}
    return pd.DataFrame(rows).T.drop(columns=["scenario2.first", "scenario2.last"])


def group4() -> Iterator[Finding]:
    cases, readings = results.cases("group4"), group4_readings()
    for name, combine in ("scenario1", max), ("scenario2", sum):
        rows = results.having(cases, name=name)
        costs = (rows[key].map(combine) for key in ("fixed_costs", "echelon_holding_costs", "lead_times"))
        values = distinct(rows.lead_times.str.len(), rows.demand_rate, rows.backorder_cost, *costs)
        yield Finding(f"group4.{name}.parameters", values)
    for key, values in readings.items():
        note = "Readings tried: " + "; ".join(f"{name}: {x:.3f}" for name, x in values.items()) + "."
        yield Finding(f"group4.{key}", values.iloc[0], note, (Cause(values.iloc[-1], OTHER_READING),))
    errors = 100 * (cases.heuristic1_cost / cases.optimal_cost - 1)
    note = f"Against the proved optima, the largest error in the {len(cases)} chains is {errors.max():.2f}%."
    yield Finding("group4.slack", (errors >= cases.heuristic1_error).sum(), note)
