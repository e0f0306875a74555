"""The verdict on every claim: its status follows from the printed digits and the computed evidence."""

from itertools import chain
from pathlib import Path

from ..files.records import read_csv
from .digits import agrees, show
from .evidence import Evidence
from .findings import Finding, cells, groups, observations, theory


def judge(statement: dict[str, str], finding: Finding) -> dict[str, str]:
    """One row of `claims.csv`. A cause counts only if assuming it really gives the printed value."""
    row = statement | {"computed": "", "status": "not_checkable", "note": finding.note}
    row |= {"cause": "", "cause_kind": "", "cause_value": ""}
    if finding.computed is None:
        return row
    row["computed"] = show(finding.computed)
    if agrees(statement["published"], finding.computed):
        return row | {"status": "reproduced"}
    for cause, value, note in finding.suspicions:
        if agrees(statement["published"], value):
            explained = {"cause": cause.headline, "cause_kind": cause.kind, "cause_value": show(value)}
            return row | explained | {"status": "erratum", "note": f"{note} {finding.note}".strip()}
    return row | {"status": "differs"}


def judge_all(published: Path, evidence: Evidence) -> list[dict[str, str]]:
    """Judge the statements in the text, then the cells of the tables."""
    findings = chain(
        theory.deterministic(),
        theory.worked_numbers(evidence),
        theory.assembly(evidence),
        theory.beyond_reach(),
        groups.group1(evidence),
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
