"""The verdict on every claim: its status follows from the printed digits and the computed evidence."""

from itertools import chain

from ...files.records import read_csv
from ..digits import agrees, show
from ..experiments.evidence import Evidence
from ..inputs import Inputs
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


def judge_all(inputs: Inputs) -> list[dict[str, str]]:
    """Judge the statements in the text, then the cells of the tables."""
    evidence = Evidence.read(inputs.file("evidence.json"))
    findings = chain(
        theory.deterministic(inputs),
        theory.worked_numbers(evidence),
        theory.assembly(inputs, evidence),
        theory.beyond_reach(),
        groups.group1(inputs, evidence),
        groups.group2(inputs),
        groups.group3(inputs, evidence),
        groups.group4(inputs),
        observations.worst_cases(inputs, evidence),
        observations.chain_length(inputs, evidence),
        observations.where_to_cut(inputs),
        observations.larger_quantities(inputs, evidence),
    )
    by_id = {finding.id: finding for finding in findings}
    rows = []
    for statement in read_csv(inputs.file("published/statements.csv")):
        rows.append(judge(statement, by_id[statement["id"]]))
    for statement, finding in cells.statements_and_findings(inputs):
        rows.append(judge(statement, finding))
    return rows
