"""The tables that only `results/report.html` shows: lists of claims, and the evidence on those that differ."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from ...files.tables import Noted, Table
from .. import results
from ..comparison import percent_above
from ..contents import PRINTED_TABLES
from ..digits import decimals, rounded
from ..experiments.evidence import TieCoding
from ..inputs import Inputs
from ..judging.findings.observations import LARGE_ERROR
from ..judging.verdict import Claim

# How the ids end of the claims that only restate a study's parameters.
_INPUTS = ("parameters", "stages", "holding_costs", "deterministic.fixed_costs", "demand_rates", "local_cost")


def listing(claims: dict[str, Claim], *prefixes: str) -> Table:
    """The claims whose ids start with one of the prefixes. Parameters are left out, unless they differ."""
    rows = []
    for name, claim in claims.items():
        is_matching_input = name.endswith(_INPUTS) and claim["status"] == "reproduced"
        if name.startswith(prefixes) and not is_matching_input:
            status = claim["status"].replace("_", " ")
            recomputed = rounded(claim["computed"], claim["published"])
            rows.append([claim["description"], status, claim["published"], recomputed])
    return Table(["Claim", "Status", "Printed", "Recomputed"], rows, text_columns=2)


def grounds(claims: list[Claim]) -> Table:
    """The claims on which a conclusion rests. The cells of a printed table are too many to list, and are counted."""
    cells: dict[str, list[Claim]] = {}
    rows: list[list[str | Noted]] = []
    for claim in claims:
        if claim["id"].partition(".")[0] in PRINTED_TABLES:
            cells.setdefault(claim["where"].partition(",")[0], []).append(claim)
        else:
            recomputed = rounded(claim["computed"], claim["published"])
            rows.append([_described(claim), claim["status"].replace("_", " "), claim["published"], recomputed])
    for table, in_table in cells.items():
        for status, count in Counter(claim["status"] for claim in in_table).items():
            rows.append([f"{table}: {count} of {len(in_table)} cells", status.replace("_", " "), "", ""])
    return Table(["Claim", "Status", "Printed", "Recomputed"], rows, text_columns=2)


def explained(claims: list[Claim]) -> Table:
    """The claims that one cause explains, each with the value that assuming the cause gives."""
    rows = []
    for claim in claims:
        printed = claim["published"]
        values = printed, rounded(claim["computed"], printed), rounded(claim["cause_value"], printed)
        rows.append([_described(claim), *values])
    return Table(["Claim", "Printed", "Recomputed", "Assuming the cause"], rows, text_columns=1)


def _described(claim: Claim) -> str | Noted:
    """Where a claim stands and what it says, with our note on it."""
    text = f"{claim['where']}: {claim['description']}"
    return Noted(text, claim["note"]) if claim["note"] else text


def tie_codings(codings: list[TieCoding]) -> Table:
    """A row for each pair of counts of optimal cases, with the number of codings that give it and the first of them."""
    names_by_counts: dict[tuple[int, int], list[str]] = {}
    for coding in codings:
        names_by_counts.setdefault((coding.heuristic1, coding.heuristic2), []).append(coding.coding)
    rows = []
    for (heuristic1, heuristic2), names in sorted(names_by_counts.items()):
        rows.append([names[0], str(len(names)), str(heuristic1), str(heuristic2)])
    return Table(
        header=["For example (clustering, ratio, precision)", "Codings", "Heuristic I", "Heuristic II"],
        rows=rows,
        caption=f"Cases of Group 1 in which each heuristic is optimal, under {len(codings)} ways to code the "
        "clustering. All mean to merge ties, and differ only in rounding.",
        text_columns=1,
    )


def readings(claims: dict[str, Claim], *, group: int, statistics: pd.DataFrame) -> Table:
    """A group's printed figures, and under them ours. `statistics` has a row per reading and a column per figure."""
    group_claims = [claims[f"group{group}.{column}"] for column in statistics.columns]
    descriptions = [claim["description"] for claim in group_claims]
    printed = [claim["published"] for claim in group_claims]
    rows = [["As printed", *printed]]
    for reading, values in statistics.iterrows():
        cells = [f"{value:.{decimals(text)}f}" for value, text in zip(values, printed, strict=True)]
        rows.append([reading, *cells])
    return Table(
        header=["Reading", *descriptions],
        rows=rows,
        caption=f"Group {group} under each reading tried. The first reading is the one that this report uses.",
        text_columns=1,
    )


def simulated(inputs: Inputs) -> Table:
    """The corrected rows of Tables 3 and 4 and the worst cases of Group 1, exact and simulated."""
    cases = results.cases(inputs, "group1").set_index("case")
    runs = results.having(results.simulations(inputs), study="group1")
    # config/paper.yaml simulates every case of Group 1 that has a large error, and the corrected rows, which have none.
    is_corrected_row = runs.case.map(cases.heuristic1_error) <= LARGE_ERROR
    worst_for_each_b = cases.heuristic1_error.groupby(cases.backorder_cost).idxmax()
    shown = runs[is_corrected_row | runs.case.isin(worst_for_each_b)]
    return Table(
        header=["Case", "Policy", "Exact cost", "Simulated", "Error (%)", "Simulated"],
        rows=[_simulated_row(run, cases.loc[run["case"]]) for run in shown.to_dict("records")],
        caption="The corrected rows of Tables 3 and 4, and Group 1's worst case for each b, with 95% intervals.",
        text_columns=2,
    )


def _simulated_row(run: dict, case: pd.Series) -> list[str]:
    """The cells for one simulated policy: its cost and its error, each exact and then simulated."""
    exact_error = percent_above(run["exact_cost"], case.optimal_cost)
    simulated_error = percent_above(run["simulated_cost"], case.optimal_cost)
    error_margin = 100 * run["half_width"] / case.optimal_cost
    parameters = (
        f"b = {case.backorder_cost:g}; k = {_spaced(case.fixed_costs)}; "
        f"h = {_spaced(case.echelon_holding_costs)}; L = {_spaced(case.lead_times)}"
    )
    return [
        parameters,
        "Optimal" if run["method"] == "optimal" else "Heuristic I",
        f"{run['exact_cost']:.2f}",
        f"{run['simulated_cost']:.2f} ± {run['half_width']:.2f}",
        f"{exact_error:.2f}",
        f"{simulated_error:.2f} ± {error_margin:.2f}",
    ]


def _spaced(values: Sequence[float]) -> str:
    return " ".join(f"{value:g}" for value in values)
