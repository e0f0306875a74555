"""The gate: the verdict must be the recorded one, and the simulator must agree with the exact costs."""

import math
from pathlib import Path

from ..files.atomic import write_text
from ..files.records import read_csv
from ..model.errors import InputError

LEAST_COVERAGE = 0.88  # of 95% intervals: over four standard errors below, with 150 of them
LARGEST_MISS = 2.5  # half-widths: five standard errors


def surprises(claims: list[dict[str, str]], recorded: list[dict[str, str]]) -> list[str]:
    """Each difference from the paper that is new, has moved, or has gone."""
    expected = {row["id"]: row for row in recorded}
    found = []
    for claim in claims:
        record = expected.pop(claim["id"], None)
        now = f"{claim['id']} is {claim['status']} at {claim['computed']} (printed: {claim['published']})"
        if record is None:
            if claim["status"] in ("erratum", "differs"):
                found.append(f"{now}, which is not on the recorded list")
        elif record["status"] != claim["status"] or not _same(record["computed"], claim["computed"]):
            found.append(f"{now}, but is recorded as {record['status']} at {record['computed']}")
    return found + [f"{name} is recorded, but is no longer a claim" for name in expected]


def _same(a: str, b: str) -> bool:
    try:
        return math.isclose(float(a), float(b), rel_tol=1e-8, abs_tol=1e-9)
    except ValueError:
        return a == b


def check_results(claims: Path, recorded: Path, coverage: Path, path: Path) -> None:
    """Fail with every surprise, or write a line that says what was checked."""
    rows, total = read_csv(claims), read_csv(coverage)[-1]
    problems = surprises(rows, read_csv(recorded))
    simulated = f"{total['covered']} of {total['policies']} simulated intervals cover the exact cost"
    if int(total["covered"]) < LEAST_COVERAGE * int(total["policies"]) or float(total["largest_miss"]) > LARGEST_MISS:
        problems.append(f"{simulated}, and the worst misses by {float(total['largest_miss']):.1f} half-widths")
    if problems:
        raise InputError("\n  ".join([f"the results are not those recorded in {recorded}:", *problems]))
    write_text(path, f"All {len(rows)} claims have their recorded status and value; {simulated}.\n")
