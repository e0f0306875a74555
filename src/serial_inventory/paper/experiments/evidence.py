"""The outcomes of the experiments in `probes.py`, as `results/evidence.json` stores them.

In that file a dataclass is an object, and a named tuple is a list in the order of its fields.
"""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

from ...files.atomic import write_text


class Limits(NamedTuple):
    """What a function of y tends to at either end."""

    right: float  # as y → ∞
    left: float  # as y → −∞


class BestMultiple(NamedTuple):
    """The n for which q_3 = n q_2 costs stage 3 least."""

    by_true_cost: int
    by_lower_bound: int


@dataclass(frozen=True)
class WorkedExample:
    """What §3.2 says about the chain of Figures 1–4."""

    points: int  # of Figure 3, and at how many the single-stage function lies above:
    above_as_printed: int  # G_3, with the constant as printed
    above_as_corrected: int  # G_3, with the constant corrected
    above_chen: int  # Chen's Ĝ_3
    best_n: BestMultiple
    q: int  # q_2
    increment: float  # in inventory cost, from n = 5 to n = 6
    limit: float  # of that increment, for the lower bound
    slopes: Limits  # of I_3
    gaps: Limits  # between I_3 at n = 3 and at n = 2
    lower_slopes: Limits  # the same two for the lower bound on I_3
    lower_gaps: Limits

    @classmethod
    def from_json(cls, stored: dict) -> "WorkedExample":
        """Give the stored lists their names again."""
        fields = dict(stored)
        fields["best_n"] = BestMultiple(*stored["best_n"])
        for name in ("slopes", "gaps", "lower_slopes", "lower_gaps"):
            fields[name] = Limits(*stored[name])
        return cls(**fields)


class ClusterSlopes(NamedTuple):
    """The asymptotic slope in Q of a cluster's inventory cost, by each proposition."""

    proposition6: float
    proposition7: float


@dataclass(frozen=True)
class Slopes:
    """The example of §3.3."""

    correct: ClusterSlopes
    last_term: float  # by Proposition 7, if every term takes the last one's local holding cost


@dataclass(frozen=True)
class OneCluster:
    """A case of Group 1: its own clusters, and Heuristic I if all stages formed one."""

    clusters: list[list[int]]  # the stages of each, counted from 1
    one_cluster_q: int
    one_cluster_cost: float


class SingleStageQuantities(NamedTuple):
    """A single stage's best order quantity under random demand, and under constant demand."""

    optimal: int
    eoq: float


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
    single_stage: list[SingleStageQuantities]  # of each of its distinct first stages, taken alone
    no_fixed_costs: list[BaseStockCost]  # Group 4's scenario 2
    assembly_errors: list[float]  # of both deterministic policies on each random tree, in percent
    tie_codings: list[TieCoding]

    def write(self, path: Path) -> None:
        """Store it as JSON."""
        write_text(path, json.dumps(asdict(self)))

    @classmethod
    def read(cls, path: Path) -> "Evidence":
        """Load what `write` stored."""
        stored = json.loads(path.read_text())
        slopes = stored["slopes"]
        return cls(
            example=WorkedExample.from_json(stored["example"]),
            slopes=Slopes(correct=ClusterSlopes(*slopes["correct"]), last_term=slopes["last_term"]),
            group3_readings=stored["group3_readings"],
            group1=[OneCluster(**case) for case in stored["group1"]],
            deterministic_quantities=stored["deterministic_quantities"],
            single_stage=[SingleStageQuantities(*pair) for pair in stored["single_stage"]],
            no_fixed_costs=[BaseStockCost(**case) for case in stored["no_fixed_costs"]],
            assembly_errors=stored["assembly_errors"],
            tie_codings=[TieCoding(**coding) for coding in stored["tie_codings"]],
        )
