"""The verdict on every claim: its status follows from the printed digits and the computed evidence."""

from itertools import chain
from pathlib import Path

from ..files.records import read_csv
from .digits import agrees, show
from .evidence import Evidence
from .findings import Finding, cells, groups, observations, theory


def judge(statement: dict[str, str], finding: Finding) -> dict[str, str]:
    """One row of `claims.csv`: the printed statement, our value, and one of four statuses.

    not_checkable: we have no value.
    reproduced:    our value agrees with the printed digits.
    erratum:       it does not, but the value that we get by assuming a suspected cause does.
    differs:       neither does.
    """
    row = statement | {
        "computed": "",
        "status": "not_checkable",
        "note": finding.note,
        "cause": "",
        "cause_kind": "",
        "cause_value": "",
    }
    if finding.computed is None:
        return row
    row["computed"] = show(finding.computed)
    if agrees(statement["published"], finding.computed):
        return row | {"status": "reproduced"}
    for suspicion in finding.suspicions:
        if agrees(statement["published"], suspicion.value):
            return row | {
                "status": "erratum",
                "note": f"{suspicion.note} {finding.note}".strip(),
                "cause": suspicion.cause.headline,
                "cause_kind": suspicion.cause.kind,
                "cause_value": show(suspicion.value),
            }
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
    rows = []
    for statement in read_csv(published / "statements.csv"):
        rows.append(judge(statement, by_id[statement["id"]]))
    for statement, finding in cells.statements_and_findings(published):
        rows.append(judge(statement, finding))
    return rows
