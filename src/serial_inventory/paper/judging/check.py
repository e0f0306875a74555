"""The gate: the verdict must be the recorded one, and the simulator must agree with the exact costs."""

import math
from pathlib import Path

from ...files.atomic import write_text
from ...files.records import read_csv
from ...model.errors import InputError

LEAST_COVERAGE = 0.88  # of 95% intervals: over four standard errors below, with the 189 of the paper's config
LARGEST_MISS = 2.5  # half-widths: five standard errors


def surprises(claims: list[dict[str, str]], recorded: list[dict[str, str]]) -> list[str]:
    """A sentence for each difference from the paper that is new, has moved, or has gone.

    `claims` are the rows of claims.csv, and `recorded` those of config/published/differences.csv.
    """
    unmatched = {row["id"]: row for row in recorded}
    found = []
    for claim in claims:
        record = unmatched.pop(claim["id"], None)
        now = f"{claim['id']} is {claim['status']} at {claim['computed']} (printed: {claim['published']})"
        if record is None:
            if claim["status"] in ("erratum", "differs"):
                found.append(f"{now}, which is not on the recorded list")
        elif record["status"] != claim["status"] or not _same(record["computed"], claim["computed"]):
            found.append(f"{now}, but is recorded as {record['status']} at {record['computed']}")
    for name in unmatched:
        found.append(f"{name} is recorded, but is no longer a claim")
    return found


def _same(recorded: str, computed: str) -> bool:
    """Whether two values are the same text, or numbers that differ only in the last of their ten stored digits."""
    try:
        return math.isclose(float(recorded), float(computed), rel_tol=1e-8, abs_tol=1e-9)
    except ValueError:
        return recorded == computed


def check_results(claims: Path, recorded: Path, coverage: Path, path: Path) -> None:
    """Fail with every surprise, or write a line that says what was checked."""
    rows = read_csv(claims)
    problems = surprises(rows, read_csv(recorded))

    total = read_csv(coverage)[-1]  # the row for all selections together
    covered = int(total["covered"])
    policies = int(total["policies"])
    largest_miss = float(total["largest_miss"])
    simulated = f"{covered} of {policies} simulated intervals cover the exact cost"
    if covered < LEAST_COVERAGE * policies or largest_miss > LARGEST_MISS:
        problems.append(f"{simulated}, and the worst misses by {largest_miss:.1f} half-widths")

    if problems:
        raise InputError("\n  ".join([f"the results are not those recorded in {recorded}:", *problems]))
    write_text(path, f"All {len(rows)} claims have their recorded status and value; {simulated}.\n")
