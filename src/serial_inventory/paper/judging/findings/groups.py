"""The statistics of the four groups in §4.1. Every error and gap is in percent."""

from collections.abc import Iterator

import pandas as pd

from ... import results
from ...comparison import is_optimal, percent_above
from ...experiments.evidence import Evidence, TieCoding
from ...inputs import Inputs
from .. import causes
from . import Finding, Suspicion, count, distinct

HEURISTICS = ("heuristic1", "heuristic2")
_SMALL_B = 10  # Group 1 has b = 10 or 50
_COST_DECIMALS = 4  # as Tables 1 and 2 print costs

# The paper says neither how Group 4 treats ties in k/h, nor which bound it uses. The first of each fits its figures.
_GROUP4_COSTS = {"ties apart": "heuristic1-ties-apart_cost", "ties merged": "heuristic1_cost"}
_GROUP4_BOUNDS = {"reallocated bound": "reallocated_bound", "plain bound": "bound"}
# The statistics printed for each scenario. The first and the last chain have N = 2 and N = 64.
_GROUP4_STATISTICS = {"scenario1": ["mean", "max", "first", "last"], "scenario2": ["mean", "max"]}


def divided_errors(cases: pd.DataFrame, method: str) -> pd.Series:
    """Group 1's errors as we suspect that the paper took them: divided by 100 in the cases with b = 10."""
    errors = cases[f"{method}_error"]
    return errors.mask(cases.backorder_cost == _SMALL_B, errors / 100)


def group1(inputs: Inputs, evidence: Evidence) -> Iterator[Finding]:
    """Both heuristics against the optimum, on 1,024 three-stage chains."""
    cases = results.cases(inputs, "group1")
    yield Finding("group1.cases", len(cases))
    parameters = {
        "λ": cases.demand_rate,
        "b": cases.backorder_cost,
        "h": cases.echelon_holding_costs,
        "L": cases.lead_times,
        "k": cases.fixed_costs,
    }
    yield Finding("group1.parameters", distinct(parameters))
    yield Finding("group1.largest_local_cost", results.first_local_holding_costs(cases).max())

    for method in HEURISTICS:
        errors = cases[f"{method}_error"]
        for statistic in ("mean", "max"):
            suspicion = Suspicion(causes.ERRORS_DIVIDED, divided_errors(cases, method).agg(statistic))
            yield Finding(f"group1.{method}.{statistic}", errors.agg(statistic), suspicions=(suspicion,))
        note = _other_ways_to_count(cases, method, evidence.tie_codings)
        yield Finding(f"group1.{method}.optimal", count(is_optimal(errors)), note)

    yield Finding("group1.ranking", cases.heuristic1_error.mean() <= cases.heuristic2_error.mean())
    yield from _effect_of_small_b(cases)


def _other_ways_to_count(cases: pd.DataFrame, method: str, codings: list[TieCoding]) -> str:
    """A note on how often a heuristic is optimal in Group 1, if ties are treated or costs compared in other ways."""
    by_coding = [getattr(coding, method) for coding in codings]
    ties_apart = count(is_optimal(cases[f"{method}-ties-apart_error"]))
    rounded_costs = cases[f"{method}_cost"].round(_COST_DECIMALS)
    equal_when_rounded = count(rounded_costs == cases.optimal_cost.round(_COST_DECIMALS))
    return (
        f"The count depends on how ties in k/h are rounded: {len(by_coding)} plain ways to code the clustering give "
        f"{min(by_coding)} to {max(by_coding)}. Keeping all ties apart gives {ties_apart}, and counting costs that "
        f"are equal to {_COST_DECIMALS} decimals gives {equal_when_rounded}."
    )


def _effect_of_small_b(cases: pd.DataFrame) -> Iterator[Finding]:
    """The remark that with the smaller b each heuristic is optimal less often, yet has a lower mean error."""
    errors = cases[[f"{method}_error" for method in HEURISTICS]]
    small_b = errors[cases.backorder_cost == _SMALL_B]
    large_b = errors[cases.backorder_cost != _SMALL_B]

    # Each statistic below is a series, with one value for each heuristic.
    small_b_optima = is_optimal(small_b).sum()
    large_b_optima = is_optimal(large_b).sum()
    note = _by_backorder_cost(small_b_optima, large_b_optima, "d")
    yield Finding("group1.small_b.optimal", (small_b_optima < large_b_optima).all(), note)

    small_b_means = small_b.mean()
    large_b_means = large_b.mean()
    note = _by_backorder_cost(small_b_means, large_b_means, ".3f")
    suspicion = Suspicion(causes.ERRORS_DIVIDED, (small_b_means / 100 < large_b_means).all())
    yield Finding("group1.small_b.mean", (small_b_means < large_b_means).all(), note, suspicions=(suspicion,))


def _by_backorder_cost(small_b: pd.Series, large_b: pd.Series, format_spec: str) -> str:
    """A note that gives a statistic of each heuristic's errors, under each backorder cost."""

    def both(column: str) -> str:
        return f"{small_b[column]:{format_spec}} and {large_b[column]:{format_spec}}"

    return f"For b = 10 and b = 50: Heuristic I, {both('heuristic1_error')}; Heuristic II, {both('heuristic2_error')}."


def group2(inputs: Inputs) -> Iterator[Finding]:
    """What the text says about Tables 1 and 2. Their cells are in `cells.py`."""
    cases = results.three_stage_cases(inputs, "group2")
    table1 = results.having(cases, name="table1")
    table2 = results.having(cases, name="table2")
    yield Finding("group2.cases", {"Table 1": len(table1), "Table 2": len(table2), "all": len(cases)})
    parameters = {
        "N": results.stage_counts(cases),
        "h": cases.echelon_holding_costs,
        "L": cases.lead_times,
        "k₂ in Table 1": table1.k2,
        "b in Table 2": table2.backorder_cost,
    }
    yield Finding("group2.parameters", distinct(parameters))
    yield Finding("group2.table1.mean", table1.error.mean())

    # A slip in a printed row would carry over to the statistics of the rows.
    printed1 = results.printed(inputs, "table1").astype(float)
    printed2 = results.printed(inputs, "table2").astype(float)
    note = "This is the mean of the printed rows, of which row 10 differs from ours too."
    suspicion = Suspicion(causes.SWAPPED_DIGITS, printed2.error.mean(), note)
    yield Finding("group2.table2.mean", table2.error.mean(), suspicions=(suspicion,))

    printed_optima = sum(count(table.optimal_cost == table.heuristic_cost) for table in (printed1, printed2))
    suspicion = Suspicion(causes.TIES_APART, printed_optima, "This is the count among the printed rows.")
    yield Finding("group2.optimal", count(is_optimal(cases.error)), suspicions=(suspicion,))


def group3(inputs: Inputs, evidence: Evidence) -> Iterator[Finding]:
    """The cases of Group 2 again, with orders of mean size 5. The notes give other readings of that size."""
    cases = results.cases(inputs, "group3")
    table1 = results.having(cases, name="table1")
    table2 = results.having(cases, name="table2")
    yield Finding("group3.cases", {"first": len(table1), "last": len(table2), "all": len(cases)})
    yield Finding("group3.parameters", set(cases.mean_order_size))
    statistics = {
        "table1.mean": table1.heuristic1_error.mean(),
        "table1.max": table1.heuristic1_error.max(),
        "table2.mean": table2.heuristic1_error.mean(),
        "table2.max": table2.heuristic1_error.max(),
        "optimal": count(is_optimal(cases.heuristic1_error)),
    }
    for statistic, value in statistics.items():
        tried = "; ".join(f"{row['reading']}: {row[statistic]:.3g}" for row in evidence.group3_readings)
        note = f"The paper does not state the distribution of order sizes. Readings tried: {tried}."
        yield Finding(f"group3.{statistic}", value, note)


def group4_readings(cases: pd.DataFrame) -> pd.DataFrame:
    """The printed statistics of Heuristic I's gap to the bound, with a row for each tie rule and each bound.

    The first row is the paper's experiment. Columns have names such as "scenario1.mean".
    """
    rows = {}
    for ties, cost_column in _GROUP4_COSTS.items():
        for bound, bound_column in _GROUP4_BOUNDS.items():
            gaps = percent_above(cases[cost_column], cases[bound_column]).groupby(cases.name)
            row = {}
            for scenario, statistics in _GROUP4_STATISTICS.items():
                for statistic in statistics:
                    row[f"{scenario}.{statistic}"] = gaps.agg(statistic)[scenario]
            rows[f"{ties}, {bound}"] = row
    return pd.DataFrame.from_dict(rows, orient="index")


def group4(inputs: Inputs) -> Iterator[Finding]:
    """Heuristic I against a lower bound, on chains of 2 to 64 stages."""
    cases = results.cases(inputs, "group4")
    yield from _group4_parameters(cases)

    for statistic, by_reading in group4_readings(cases).items():
        others = "; ".join(f"{reading}: {value:.3f}" for reading, value in by_reading.iloc[1:].items())
        note = f"With {by_reading.index[0]}. Other readings: {others}."
        yield Finding(f"group4.{statistic}", by_reading.iloc[0], note)

    errors = percent_above(cases["heuristic1-ties-apart_cost"], cases.optimal_cost)
    gaps = cases["heuristic1-ties-apart_error"]  # this study measures its errors against the bound
    note = f"Against the proved optima, the largest error in the {len(cases)} chains is {errors.max():.2f}%."
    yield Finding("group4.slack", count(errors >= gaps), note)


def _group4_parameters(cases: pd.DataFrame) -> Iterator[Finding]:
    """As N grows, scenario 1 keeps each stage's k, h and L, and scenario 2 keeps their sums."""
    first = results.having(cases, name="scenario1")
    parameters = {
        "N": results.stage_counts(first),
        "λ": first.demand_rate,
        "b": first.backorder_cost,
        "k": first.fixed_costs.map(max),
        "h": first.echelon_holding_costs.map(max),
        "L": first.lead_times.map(max),
    }
    yield Finding("group4.scenario1.parameters", distinct(parameters))

    second = results.having(cases, name="scenario2")
    parameters = {
        "N": results.stage_counts(second),
        "λ": second.demand_rate,
        "b": second.backorder_cost,
        "Σk": second.fixed_costs.map(sum),
        "Σh": second.echelon_holding_costs.map(sum),
        "ΣL": second.lead_times.map(sum),
    }
    yield Finding("group4.scenario2.parameters", distinct(parameters))
