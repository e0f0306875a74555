"""A network of stages and edges, in the user's own units and order."""

import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import Enum
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from . import checks
from .arrivals import Arrivals
from .concerns import Concern
from .customers import Customers
from .errors import InputError
from .fields import FIELDS
from .limits import MAX_LEAD_TIME_SD, MAX_PERIOD_RATIO, MAX_QUANTITY, MIN_LEAD_TIME_SD
from .lot_rules import NO_MAXIMUM, LotRules
from .policy import Performance
from .time_units import QuotingError, TimeUnits
from .words import in_a_list, stage_labels


class Shape(Enum):
    """Which class has made a network."""

    CHAIN = "chain"
    ASSEMBLY = "assembly"
    DISTRIBUTION = "distribution"


class Edge(NamedTuple):
    """Goods flow from one stage to another. Stages are indices, from 0."""

    supplier: int
    receiver: int


@dataclass(frozen=True, kw_only=True)
class Network(ABC):
    """What every `Chain`, `Assembly` and `Distribution` is. Lists start at stage 1, and are stored as tuples.

    Args:
        lead_times: L_j, from stage j's supplier to stage j.
        fixed_costs: k_j, per batch.
        min_quantities: the least that a batch may be. Like the other lot rules, it is optional, and None at a stage
            without one.
        max_quantities: the most that a batch may be.
        quantity_multiples: pack sizes.
        review_periods: T_j, optional. The stage orders, and is sent goods, only at multiples of it. With None or 0,
            it does so whenever the stage that it supplies can.
        lead_time_sds: optional. The stage's lead time is then random, with a gamma law and this standard deviation.
    """

    lead_times: Sequence[float]
    fixed_costs: Sequence[float]
    min_quantities: Sequence[int | None] | None = None
    max_quantities: Sequence[int | None] | None = None
    quantity_multiples: Sequence[int | None] | None = None
    review_periods: Sequence[float | None] | None = None
    lead_time_sds: Sequence[float | None] | None = None

    shape: ClassVar[Shape]

    if TYPE_CHECKING:  # These are arguments of some shapes and follow from the arguments of others.

        @property
        def control(self) -> str:
            """`echelon` or `local`."""

        @property
        def local_holding_costs(self) -> Sequence[float]:
            """h'_j, the full cost of holding one of stage j's own units there for a unit of time."""

    def __post_init__(self) -> None:
        self._store("lead_times", self._listed("lead_times", check_length=False))  # they count the stages
        for name in SHARED_FIELDS:
            self._check_list(name)
        if self.lead_time_sds:
            self._check_deviations()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Take only the arguments from a pickle: what an earlier release cached beside them may mean something else."""
        for argument in fields(self):
            self._store(argument.name, state.get(argument.name, argument.default))

    @property
    def stages(self) -> int:
        """The number of stages."""
        return len(self.lead_times)

    @property
    def delivery_times(self) -> Sequence[float]:
        """The time from a supplier's shipment until the goods are on each stage's shelf.

        The translation and the simulator read this, and never the argument, so a further delay need only be added here.
        """
        return self.lead_times

    @property
    def delivery_sds(self) -> Sequence[float]:
        """The standard deviation of each of those times."""
        return [sd or 0.0 for sd in self.lead_time_sds] if self.lead_time_sds else [0.0] * self.stages

    @property
    def planned_sds(self) -> Sequence[float]:
        """Those that the solvers take. Any that they cannot are 0, and are named in `omissions`."""
        return self.delivery_sds

    @property
    def given_periods(self) -> Sequence[float]:
        """The review periods as they were given, with 0 for a blank."""
        return [period or 0.0 for period in self.review_periods] if self.review_periods else [0.0] * self.stages

    @property
    @abstractmethod
    def periods(self) -> Sequence[float]:
        """The time between each stage's reviews, once it has taken on those of others; 0 if they are continuous."""

    @property
    @abstractmethod
    def edges(self) -> Sequence[Edge]:
        """Who supplies whom. A stage that is no edge's receiver buys from outside."""

    @property
    @abstractmethod
    def customers(self) -> Mapping[int, Customers]:
        """By the index of each stage that has any."""

    @property
    @abstractmethod
    def units(self) -> Sequence[int]:
        """How many of each stage's own units go into one end item, which is what a customer takes."""

    @property
    @abstractmethod
    def nested_on(self) -> Sequence[int]:
        """For each stage, the one of whose quantity its own must be a multiple, in end items; or `NO_RECEIVER`."""

    @property
    def warnings(self) -> list[str]:
        """Where the model may not suit this network, or does not take it as it was given."""
        return [*self.omissions, *self.cautions(self.labels, TimeUnits())]

    def cautions(self, labels: Sequence[str], time_units: TimeUnits) -> list[str]:
        """The warnings that hold for a simulation too, with these names for the stages, and times in these units."""
        return list(self._review_warnings(labels, time_units)) if self.review_periods else []

    @property
    def omissions(self) -> tuple[str, ...]:
        """Warnings of input that the simulator takes, and the solvers do not."""
        return ()

    @property
    def proviso(self) -> str:
        """The omissions in brief, as a clause to follow any claim that rests on them; or nothing."""
        return ""

    @property
    def labels(self) -> list[str]:
        """What messages call each stage."""
        return stage_labels([""] * self.stages)

    @cached_property
    def lot_rules(self) -> LotRules | None:
        """In each stage's own units; None if there are none."""
        if not (self.min_quantities or self.max_quantities or self.quantity_multiples):
            return None

        def filled(rules: Sequence[int | None] | None, no_rule: int) -> tuple[int, ...]:
            if not rules:
                return (no_rule,) * self.stages
            return tuple(rule or no_rule for rule in rules)

        return LotRules(
            minima=filled(self.min_quantities, no_rule=1),
            maxima=filled(self.max_quantities, no_rule=NO_MAXIMUM),
            multiples=filled(self.quantity_multiples, no_rule=1),
            nested_on=tuple(self.nested_on),
        )

    def allows(self, order_quantities: Sequence[int]) -> bool:
        """Whether these keep the lot rules."""
        return self.lot_rules is None or self.lot_rules.allow(order_quantities)

    @property
    def has_target(self) -> bool:
        """Whether some stage has a service target."""
        return any(customers.has_target for customers in self.customers.values())

    def missed_targets(self, performance: Performance[float]) -> list[tuple[int, str]]:
        """Each target that this service falls short of, as its stage and its name."""
        missed = []
        for stage, customers in self.customers.items():
            service = performance.fill_rate, performance.no_stockout
            if self.shape is Shape.DISTRIBUTION:
                service = performance.retailer_fill_rates[stage] or 0.0, performance.retailer_no_stockouts[stage] or 0.0
            missed += [(stage, target) for target in customers.missed_targets(*service)]
        return missed

    @cached_property
    def has_branches(self) -> bool:
        """Whether some stage has several suppliers."""
        return len({edge.receiver for edge in self.edges}) < len(self.edges)

    @property
    def demand_model(self) -> str:
        """The name of its model of demand, or the names of its retailers' models."""
        return ", ".join(dict.fromkeys(customers.demand.name for customers in self.customers.values()))

    @property
    def policy_class(self) -> str:
        """In words, the policies among which a solver chooses."""
        words = f"{self.control} (r, nq) policies"
        if self.has_branches and self.control == "echelon":
            words += " nested by total lead time"
            if self.review_periods:
                words += " and review period"
        conditions = []
        if self.lot_rules:
            conditions.append("keep the lot rules")
        if self.has_target:
            conditions.append("meet the target")
        if conditions:
            words += f" that {' and '.join(conditions)}"
        if self.review_periods and self.stages > 1:
            words += ", on one calendar of reviews"
        return words + self.proviso

    def arrivals(self, supplier: int, receiver: int) -> Arrivals:
        """The deliveries to the first stage of an edge, beside the reviews at which they can go along it."""
        period = min(self.periods[supplier], self.periods[receiver])
        return Arrivals(self.delivery_times[supplier], self.delivery_sds[supplier], period)

    def _review_warnings(self, labels: Sequence[str], time_units: TimeUnits) -> Iterator[str]:
        """Warn where a stage's own period has given way to another's, or its goods come just too late for a review."""
        interval = time_units.of("review_period").interval
        for stage, (given, period) in enumerate(zip(self.given_periods, self._tree_periods, strict=True)):
            if given and not math.isclose(given, period):
                text = f"{labels[stage]} is reviewed every {interval(period)}, not every {interval(given)}"
                yield Concern.PERIOD.warning(f"{text}, since no stage that it supplies orders more often")

        receivers = defaultdict(list)  # a warehouse's deliveries may suit some retailers' reviews, and not others'
        for supplier, receiver in self.edges:
            receivers[supplier, self.arrivals(supplier, receiver)].append(labels[receiver])
        kinds = Counter(supplier for supplier, _ in receivers)
        for (supplier, arrivals), served in receivers.items():
            if miss := arrivals.near_miss(labels[supplier], time_units):
                yield Concern.NEAR_MISS.warning(
                    f"for {in_a_list(served, most=5)}, {miss}" if kinds[supplier] > 1 else miss
                )

    @property
    def _tree_periods(self) -> Sequence[float]:
        """Each stage's period, once it has taken on that of the stages it supplies, but none from another branch."""
        return self.periods

    def _check_deviations(self) -> None:
        """Beyond these limits, the law of a lead time cannot be tabulated."""
        shortest = min(filter(None, self.given_periods), default=math.inf)
        for stage, (mean, sd) in enumerate(zip(self.lead_times, self.delivery_sds, strict=True), start=1):
            if sd and not MIN_LEAD_TIME_SD * mean <= sd <= MAX_LEAD_TIME_SD * mean:
                raise QuotingError(partial(_deviation_out_of_range, mean, sd), stage)
            if sd > MAX_PERIOD_RATIO * shortest:
                reason = f"the lead time's deviation is over {MAX_PERIOD_RATIO:,} times the shortest review period"
                raise InputError(f"{reason}; leave that blank, for continuous review", stage)

    def _check_list(self, name: str, *, positive: bool = False) -> None:
        """Check the list of one field of `Stage`, and store it. An optional list of blanks is stored as None."""
        field = FIELDS[name]
        if field.optional and getattr(self, field.plural) is None:
            return
        what = f"the {field.noun or name.replace('_', ' ')}"
        checked: list[float | None] = []
        for stage, value in enumerate(self._listed(field.plural), start=1):
            if value is None and field.optional:
                checked.append(field.blank)
            elif field.whole:
                checked.append(checks.whole(value, what, 1, MAX_QUANTITY, stage))
            else:
                checked.append(checks.amount(value, what, stage, positive=positive, field=name))
        is_blank = field.optional and set(checked) == {field.blank}
        self._store(field.plural, None if is_blank else tuple(checked))

    def _listed(self, argument: str, *, check_length: bool = True) -> tuple:
        """An argument's values, after checking that it is a list with one for each stage."""
        values = checks.listed(getattr(self, argument), argument)
        if check_length and len(values) != self.stages:
            raise InputError(f"unequal lengths: {argument} has {len(values)} entries, but lead_times has {self.stages}")
        return values

    def _store(self, argument: str, value: Any) -> None:
        """Replace an argument by its checked form, although the class is frozen."""
        object.__setattr__(self, argument, value)


def _deviation_out_of_range(mean: float, sd: float, time_units: TimeUnits) -> str:
    """Word the error of a deviation that is too small or too large for its lead time."""
    limits = (
        f"from {MIN_LEAD_TIME_SD:g} to {MAX_LEAD_TIME_SD} times the lead time of {time_units.quote('lead_time', mean)}"
    )
    return f"the lead time's deviation must be 0, or {limits}, not {time_units.quote('lead_time_sd', sd)}"


def list_fields(kind: type) -> list[str]:
    """The fields of `Stage` that a class of networks takes as lists, under their plurals."""
    arguments = {argument.name for argument in fields(kind)}
    return [name for name, field in FIELDS.items() if field.plural in arguments]


SHARED_FIELDS = list_fields(Network)


def require_network(network: object) -> Network:
    """Return the argument if it is a network."""
    if not isinstance(network, Network):
        raise InputError(f"expected a Chain or an Assembly or a Distribution, not {type(network).__name__}")
    return network
