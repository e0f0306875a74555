"""What a check says about one case."""

from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    """The end of a check. Only the first counts as a pass."""

    PASSED = "passed"
    FAILED = "failed"
    UNDECIDED = "undecided"
    EXEMPT = "exempt"


class Check(StrEnum):
    """The checks, which benchmarks/audit/README.md describes."""

    PLAN = "plan"
    TARGET = "simulated target"
    COST = "simulated cost"
    HEURISTICS = "heuristics"
    RULE = "rule added"
    RAISED_TARGET = "target raised"
    CONTROL = "local control"
    PADDING = "padded lead times"
    SEARCH = "plain search"
    ORDER = "order of retailers"
    BOUND = "bound"
    SPEED = "speed"


@dataclass(frozen=True)
class Finding:
    """The result of one check.

    Attributes:
        value: how far off the result is, as a share; larger is worse. None if the check has no such measure.
        detail: what is needed to follow the finding up, in words.
    """

    check: Check
    verdict: Verdict
    value: float | None = None
    detail: str = ""


def within(check: Check, value: float, tolerance: float, detail: str) -> Finding:
    """Return a finding that passes if the value is at most the tolerance. A NaN fails."""
    verdict = Verdict.PASSED if value <= tolerance else Verdict.FAILED
    return Finding(check, verdict, value, detail)
