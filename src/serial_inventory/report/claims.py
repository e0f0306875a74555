"""The verdict on every claim: its status follows from the printed digits and the computed evidence."""

import json
from pathlib import Path

from ..files.tables import write_csv
from . import results
from .digits import agrees, show
from .findings import Finding, cells, groups, observations, theory

ASSUMED = " With that, we get "  # in a note, between an erratum's cause and the value that it gives


def judge(statement: dict[str, str], finding: Finding) -> dict[str, str]:
    """One row of `claims.csv`. A cause counts only if assuming it really gives the printed value."""
    published = statement["published"]
    if finding.computed is None:
        return statement | {"computed": "", "status": "not_checkable", "note": finding.note}
    status, note = "reproduced", finding.note
    if not agrees(published, finding.computed):
        cause = next((cause for cause in finding.causes if agrees(published, cause.value)), None)
        status = "erratum" if cause else "differs"
        note = f"{cause.text}{ASSUMED}{show(cause.value)}. {note}".strip() if cause else note
    return statement | {"computed": show(finding.computed), "status": status, "note": note}


def write(statements: str, evidence_file: str, path: str) -> None:
    """Judge the statements in the text, then the cells of the tables."""
    published, evidence = str(Path(statements).parent), json.loads(Path(evidence_file).read_text())
    found = {
        finding.id: finding
        for findings in (
            theory.deterministic(),
            theory.worked_numbers(evidence),
            theory.assembly(evidence),
            theory.beyond_reach(),
            groups.group1(),
            groups.group2(published),
            groups.group3(evidence),
            groups.group4(),
            observations.worst_cases(evidence),
            observations.chain_length(evidence),
            observations.where_to_cut(),
            observations.larger_quantities(evidence),
        )
        for finding in findings
    }
    pairs = [(row, found[row["id"]]) for row in results.printed(published, "statements").to_dict("records")]
    write_csv(path, [judge(*pair) for pair in (*pairs, *cells.statements_and_findings(published))])
