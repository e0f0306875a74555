"""The outcomes of the experiments in `probes.py`, as `results/evidence.json` stores them."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from ..files.atomic import write_text


@dataclass(frozen=True)
class WorkedExample:
    """The chain of Figures 1–4. A pair is (right, left) for slopes and gaps, and (true, lower bound) otherwise."""

    points: int  # of Figure 3, and at how many the single-stage function lies above:
    above_as_printed: int  # G_3, with the constant as printed
    above_as_corrected: int  # G_3, with the constant corrected
    above_chen: int  # Chen's Ĝ_3
    best_n: list[int]
    q: int  # q_2
    increment: float  # in inventory cost, from n = 5 to n = 6
    limit: float  # of that increment, for the lower bound
    slopes: list[float]  # of I_3, far out
    gaps: list[float]  # between I_3 at n = 3 and at n = 2, far out
    lower_slopes: list[float]
    lower_gaps: list[float]


@dataclass(frozen=True)
class Slopes:
    """The example of §3.3."""

    correct: list[float]  # by Propositions 6 and 7
    last_term: float  # by Proposition 7, if every term takes the last one's local holding cost


@dataclass(frozen=True)
class OneCluster:
    """A case of Group 1: its own clusters, and Heuristic I if all stages formed one."""

    clusters: list[list[int]]
    one_cluster_q: int
    one_cluster_cost: float


@dataclass(frozen=True)
class BaseStockCost:
    """An optimal cost without fixed costs, and the part of it that is stock in transit."""

    cost: float
    transit: float


@dataclass(frozen=True)
class TieCoding:
    """One way to code the clustering, and the cases of Group 1 in which each heuristic is then optimal."""

    coding: str
    heuristic1: int
    heuristic2: int


@dataclass(frozen=True)
class Evidence:
    """All that the claims need beyond the studies."""

    example: WorkedExample
    slopes: Slopes
    group3_readings: list[dict]  # a row per `reading`, with a column for each of Group 3's printed statistics
    group1: list[OneCluster]
    deterministic_quantities: list[list[float]]  # the optimum of each case of Group 1 under constant demand
    single_stage: list[list[float]]  # the optimal quantity and the EOQ of each of its first stages, taken alone
    no_fixed_costs: list[BaseStockCost]  # Group 4's scenario 2
    assembly_errors: list[float]  # of both deterministic policies on each random tree, in percent
    tie_codings: list[TieCoding]

    def write(self, path: Path) -> None:
        """Store it as JSON."""
        write_text(path, json.dumps(asdict(self)))

    @classmethod
    def read(cls, path: Path) -> "Evidence":
        """Undo `write`."""
        stored = json.loads(path.read_text())
        typed = {
            "example": WorkedExample(**stored["example"]),
            "slopes": Slopes(**stored["slopes"]),
            "group1": [OneCluster(**case) for case in stored["group1"]],
            "no_fixed_costs": [BaseStockCost(**case) for case in stored["no_fixed_costs"]],
            "tie_codings": [TieCoding(**coding) for coding in stored["tie_codings"]],
        }
        return cls(**stored | typed)
