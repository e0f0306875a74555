"""What was found for one chain of a file, and what a reader should know before trusting it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import sub
from typing import NamedTuple

from ..files.entries import Entry
from ..model.doubts import notices_of
from ..model.errors import Location
from ..model.network import Network
from ..model.notices import Concern, Notice
from ..model.policy import Performance, Policy, installation_reorder_points
from ..model.problem.end_items import policy_in_end_items
from ..model.small_batches import in_whole_lots
from ..model.tree import downstream_first
from ..simulation.estimates import Estimate
from ..solvers.solution import Solution
from .imports import Rule
from .orders import Instruction, instructions
from .summary import warnings_of

_SPREAD = Notice(
    Concern.SIMULATED,
    "the history has only totals, so the replay spreads each evenly over its period, which flatters the service",
)
_NESTING = "In an assembly under echelon control, quantities are nested in order of total lead time."
_OF_THE_MODEL = (Concern.UNFIT, Concern.TREND, Concern.AUTOCORRELATION, Concern.SHORT, Concern.REPLACED)

_LEAST_SAVING = 1e-6  # of the cost, that is worth a warning
_LEAST_LUCK = 0.005  # the same, if one search has merely done better than another


class Measures(NamedTuple):
    """The two that a comparison needs."""

    cost: float
    fill_rate: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """A policy that was either found or given. `files/result_fields.py` says which attributes are written out.

    Attributes:
        solution: None if the policy was given.
        performance: None if no measures were asked for.
        simulated: whether the measures are estimates.
        is_replay: whether they are instead what happened on the entry's history.
        replayed: what would have happened there, beside measures that are the model's; None if there is no history.
        today: the measures of the policy in the file; None if there is none to compare with, or it could not be priced.
        today_replayed: as `replayed`, for that policy.
        price: on shortage, which steered the plan to a catalogue's target. It is in none of the costs.
        rules: for an ERP system; and `in_erp`, what they would give there, if that differs from the plan.
        remarks: the notices of the solver, and of that comparison.
    """

    entry: Entry
    policy: Policy
    solution: Solution | None = None
    performance: Performance | None = None
    simulated: bool = False
    is_replay: bool = False
    replayed: Performance[float] | None = None
    today: Measures | None = None
    today_replayed: Performance[float] | None = None
    price: float | None = None
    rules: Sequence[Rule] = ()
    in_erp: Measures | None = None
    remarks: Sequence[Notice] = ()

    @property
    def network(self) -> Network:
        """In the user's units and order."""
        return self.entry.network

    @property
    def location(self) -> Location:
        """The chain's, in its file."""
        return self.entry.location()

    @property
    def cost(self) -> float | Estimate:
        """Of the policy, per `period`."""
        if self.solution:
            return self.solution.cost
        assert self.performance
        return self.performance.cost

    @property
    def former(self) -> Policy | None:
        """The policy in the file, if the one that was found is compared with it."""
        return self.entry.policy if self.today else None

    @property
    def saving(self) -> float | None:
        """On that one, under the same demand."""
        return self.today.cost - self.solution.cost if self.today and self.solution else None

    @property
    def period(self) -> str:
        """The unit of time of the costs, for a sentence."""
        return self.entry.cost_per or "unit of time"

    @property
    def replayed_over(self) -> str | None:
        """In a replay, the periods that were played."""
        return self.entry.past.span if self.is_replay and self.entry.past else None

    @property
    def stage_numbers(self) -> range:
        """From 1."""
        return range(1, self.network.stages + 1)

    @property
    def labels(self) -> list[str]:
        """What to call each stage."""
        return self.entry.labels

    @property
    def instructions(self) -> list[Instruction]:
        """What each stage is to do."""
        return instructions(self.entry, self.policy, self.labels)

    @property
    def ordering_rules(self) -> list[str] | None:
        """The same as text, where reviews or random lead times are given. The numbers alone do not then say it all."""
        if self.network.review_periods or self.network.lead_time_sds:
            return list(map(str, self.instructions))
        return None

    @property
    def supplied_by(self) -> Sequence[int | None] | None:
        """In a distribution network, the number of each stage's supplier."""
        return self.network.links.get("supplied_by")

    @property
    def feeds(self) -> list[int | None] | None:
        """In an assembly, the number of each item's receiver."""
        return self.network.links.get("feeds")

    @property
    def nesting_order(self) -> list[int] | None:
        """In an assembly that runs as its equivalent chain, the items' numbers in that one's order."""
        network = self.network
        if network.nests_by_lead_time or (self.feeds and network.control == "echelon" and not network.has_branches):
            return [item + 1 for item in downstream_first(network.nested_on)]
        return None

    @property
    def nesting_note(self) -> str | None:
        """What that order means."""
        return _NESTING if self.nesting_order else None

    @cached_property
    def installation_points(self) -> list[int | None] | None:
        """In a chain, the reorder points on each stage's own stock that place the same orders, where there are any."""
        network = self.network
        if network.links:
            return None
        if network.control == "local":
            return list(self.policy.reorder_points)
        points = installation_reorder_points(policy_in_end_items(network, self.policy))
        raised = map(sub, self.policy.reorder_points, in_whole_lots(network, self.policy).reorder_points)
        by_stage = zip(points, network.units, raised, strict=True)
        return [None if point is None else point * units + rise for point, units, rise in by_stage]

    @property
    def proof(self) -> str:
        """What is known about the policy's optimality, in plain words; nothing, if the policy was given."""
        if self.solution is None:
            return ""
        if self.solution.stopped:
            return f"{self.solution.proof}. Raise --time-limit or --max-nodes to go on"
        return self.solution.proof

    @property
    def warnings(self) -> list[str]:
        """All that concern the chain."""
        return warnings_of(self.entry.doubts, self.notices)

    @cached_property
    def notices(self) -> list[Notice]:
        """From reading the chain, from its model, and from this result."""
        found = [*self.entry.notices, *notices_of(self.network, self.labels, self.entry.time_units)]
        if self.is_replay:  # which rests on no model of demand
            found = [notice for notice in found if notice.kind not in _OF_THE_MODEL]
        found += self.remarks
        if self.simulated:
            found += [notice for x in self.network.customers.values() for notice in x.demand.simulation_notices()]
        if (self.is_replay or self.replayed) and self.entry.past and self.entry.past.is_spread:
            found.append(_SPREAD)
        if self.solution:
            found += self._cheaper_plans(self.solution)
        else:
            found += [Notice(Concern.SHORTCOMING, text) for text in self._shortcomings()]
        return list(dict.fromkeys(found))  # several retailers may all say the same

    def _cheaper_plans(self, solution: Solution) -> list[Notice]:
        """Reasons to think that a plan could be cheaper."""
        found = []
        local = solution.local_cost
        is_nested = self.network.nests_by_lead_time  # otherwise only the luck of the two searches differs
        if local and local < solution.cost * (1 - (_LEAST_SAVING if is_nested else _LEAST_LUCK)):
            saving = (
                f"with --control local the cost is {local:.4f}, which is {100 * (1 - local / solution.cost):.3g}% less"
            )
            found.append(
                Notice(Concern.DEARER, f"nesting by lead time is dear here: {saving}" if is_nested else saving)
            )
        if solution.stopped:
            found.append(Notice(Concern.DEARER, self.proof))
        return found

    def _shortcomings(self) -> list[str]:
        """How a given policy falls short of what the file asks. A simulation is too noisy to tell."""
        found = []
        if not self.network.allows(self.policy.order_quantities):
            found.append("the order quantities break the lot rules")
        measures = self.performance
        if measures is None or self.simulated:
            return found
        for stage, target in self.network.missed_targets(measures):
            place = f" at {self.labels[stage]}" if self.network.warehouse is not None else ""
            found.append(f"the policy misses {target}{place}")
        return found
