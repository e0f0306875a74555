"""The verdict on every claim: its status follows from the printed digits and the computed evidence."""

from itertools import chain
from pathlib import Path

from ..files.records import read_csv
from .digits import agrees, show
from .evidence import Evidence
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


def judge_all(published: Path, evidence: Evidence) -> list[dict[str, str]]:
    """Judge the statements in the text, then the cells of the tables."""
    findings = chain(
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
    by_id = {finding.id: finding for finding in findings}
    in_text = [judge(statement, by_id[statement["id"]]) for statement in read_csv(published / "statements.csv")]
    return in_text + [judge(*pair) for pair in cells.statements_and_findings(published)]
