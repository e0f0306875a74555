"""The verdict in brief: which of the paper's conclusions stand, and the distinct findings against it."""

from collections import Counter
from fnmatch import fnmatch
from typing import NamedTuple

from ..digits import rounded
from .causes import CAUSES, Cause

Claim = dict[str, str]  # a row of claims.csv

# Each conclusion, and the ids of the claims on which it rests, with wildcards as in file names.
_CONCLUSIONS = {
    "The optimal policies and costs of Tables 1 and 2 are right.": ["table[12].*.optimal_*"],
    "Under constant demand the heuristic is 94% effective, and in nine cases of ten no dearer than power-of-two.": [
        "deterministic.*"
    ],
    "Under random demand Heuristic I is near the optimum, and better than Heuristic II.": [
        "group1.ranking",
        "group2.table1.mean",
    ],
    "It loses little as the chain grows to 64 stages.": ["group4.scenario1.*", "group4.*.max", "group4.slack"],
    "With fixed costs, a shorter chain is cheaper.": ["observation3"],
    "Cut holding costs upstream, and lead times and fixed costs downstream.": ["observation[45]*"],
    "Random demand tends to call for larger quantities.": ["observation6*"],
    "The heuristic carries over to assembly systems.": ["assembly.*"],
    "A small backorder cost lowers the heuristics' mean error.": ["group1.small_b.mean"],
    "Without fixed costs, a longer chain is cheaper.": ["observation3.no_fixed_costs"],
}


class Verdict(NamedTuple):
    """What the claims add up to."""

    claims: dict[str, Claim]  # by id
    conclusions: dict[str, list[Claim]]  # the claims on which each rests
    findings: dict[Cause, list[Claim]]  # the claims that each cause explains; the most important first

    @classmethod
    def of(cls, rows: list[Claim]) -> "Verdict":
        """Sum up the rows of claims.csv."""
        claims = {row["id"]: row for row in rows}
        conclusions = {
            conclusion: [row for row in rows if any(fnmatch(row["id"], pattern) for pattern in patterns)]
            for conclusion, patterns in _CONCLUSIONS.items()
        }
        findings = {}
        for cause in CAUSES:
            explained = [row for row in rows if row["cause"] == cause.headline]
            if explained:
                findings[cause] = explained
        return cls(claims=claims, conclusions=conclusions, findings=findings)

    @property
    def standing(self) -> list[str]:
        """The conclusions that have claims, all of which reproduce."""
        return [
            conclusion
            for conclusion, claims in self.conclusions.items()
            if {claim["status"] for claim in claims} == {"reproduced"}
        ]

    @property
    def fallen(self) -> list[str]:
        """The other conclusions."""
        return [conclusion for conclusion in self.conclusions if conclusion not in self.standing]

    @property
    def counts(self) -> Counter[str]:
        """The number of claims of each status."""
        return Counter(claim["status"] for claim in self.claims.values())

    def ours(self, claim: str) -> str:
        """Our value for the claim with this id, with one digit more than is printed."""
        return rounded(self.claims[claim]["computed"], self.claims[claim]["published"])

    def text(self) -> str:
        """A few lines for a terminal."""
        counts = self.counts
        mean = "group1.heuristic1.mean"
        worst = "group1.heuristic1.max"
        return (
            f"Shang (2005): {len(self.standing)} of {len(_CONCLUSIONS)} conclusions stand, and "
            f"{counts['reproduced']} of {len(self.claims)} printed numbers and claims reproduce.\n"
            f"{len(self.findings)} findings explain {counts['erratum']} of the rest; {counts['differs']} differ "
            f"for no known cause, and {counts['not_checkable']} cannot be checked.\n"
            f"The one that matters most: Heuristic I's mean error in Group 1 is {self.ours(mean)}% and its largest "
            f"{self.ours(worst)}%, not {self.claims[mean]['published']}% and {self.claims[worst]['published']}%.\n"
        )
