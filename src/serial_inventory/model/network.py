"""A network of stages and edges, in the user's own units and order."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from . import checks
from .customers import Customers
from .errors import InputError
from .fields import FIELDS
from .limits import MAX_QUANTITY
from .lot_rules import NO_MAXIMUM, LotRules
from .policy import Performance
from .timing.times import Timing

N = TypeVar("N", bound="Network")


class Edge(NamedTuple):
    """Goods flow from one stage to another. Stages are indices, from 0."""

    supplier: int
    receiver: int


@dataclass(frozen=True, kw_only=True)
class Network(ABC):
    """What every `Chain`, `Assembly` and `Distribution` is. Lists start at stage 1, and are stored as tuples.

    Args:
        lead_times: L_j, from stage j's supplier to stage j.
        fixed_costs: k_j, per batch. With `costs_per_order`, it may be left out.
        costs_per_order: optional; paid once for an order, however many batches it holds.
        min_quantities: the least that a batch may be. Like the other lot rules, it is optional, and None at a stage
            without one.
        max_quantities: the most that a batch may be.
        quantity_multiples: pack sizes.
        review_periods: T_j, optional. The stage orders, and is sent goods, only at multiples of it. With None or 0,
            it does so whenever the stage that it supplies can.
        lead_time_sds: optional. The stage's lead time is then random, with a gamma law and this standard deviation.
        names: optional; what solutions and warnings call the stages.
    """

    lead_times: Sequence[float]
    fixed_costs: Sequence[float] = ()
    costs_per_order: Sequence[float | None] | None = None
    min_quantities: Sequence[int | None] | None = None
    max_quantities: Sequence[int | None] | None = None
    quantity_multiples: Sequence[int | None] | None = None
    review_periods: Sequence[float | None] | None = None
    lead_time_sds: Sequence[float | None] | None = None
    names: Sequence[str] | None = field(default=None, compare=False)
    # Some lists as they were stored, by argument. `dataclasses.replace` passes this on with all the arguments, and it
    # shows which of them its caller has not given.
    _before: tuple[tuple[str, Sequence], ...] = field(default=(), compare=False, repr=False)

    if TYPE_CHECKING:  # These are arguments of some shapes and follow from the arguments of others.

        @property
        def control(self) -> str:
            """`echelon` or `local`."""

        @property
        def local_holding_costs(self) -> Sequence[float]:
            """h'_j, the full cost of holding one of stage j's own units there for a unit of time."""

    def __post_init__(self) -> None:
        self._store("lead_times", self._listed("lead_times", check_length=False))  # they count the stages
        self._store("fixed_costs", self._listed("fixed_costs", check_length=False))
        if self.stages and not self.fixed_costs:
            if self.costs_per_order is None:
                raise InputError("give fixed_costs or costs_per_order, with one cost for each stage")
            self._store("fixed_costs", (0.0,) * self.stages)
        for name in SHARED_FIELDS:
            self._check_list(name)
        if self._is_passed_on("names") and len(self.names or ()) != self.stages:
            self._store("names", None)  # they belong to other stages
        if self.names is not None:
            self._store("names", tuple("" if name is None else str(name) for name in self._listed("names")))
            self._remember("names")
        if self.lead_time_sds:
            self.given_timing.require_tabulable()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Take only the arguments from a pickle: what an earlier release cached beside them may mean something else."""
        for argument in fields(self):
            self._store(argument.name, state.get(argument.name, argument.default))

    @property
    def stages(self) -> int:
        """The number of stages."""
        return len(self.lead_times)

    def cost_per_order(self, stage: int) -> float:
        """That of the stage with this index; 0 if it has none."""
        return (self.costs_per_order and self.costs_per_order[stage]) or 0.0

    @cached_property
    def given_timing(self) -> Timing:
        """The arguments about time, as one value. A further delay need only be added here."""
        blank = (0.0,) * self.stages
        deviations = [sd or 0.0 for sd in self.lead_time_sds] if self.lead_time_sds else blank
        periods = [period or 0.0 for period in self.review_periods] if self.review_periods else blank
        return Timing(self.lead_times, deviations, periods)

    @property
    @abstractmethod
    def timing(self) -> Timing:
        """As the network runs, once each stage has taken on the periods of those that it must keep in step with."""

    @property
    def chain_timing(self) -> Timing:
        """That of its equivalent chain, if it is an assembly."""
        return self.timing

    @property
    def nests_by_lead_time(self) -> bool:
        """Whether it has branches and yet runs as its equivalent chain, so that they must keep to each other."""
        return False

    @property
    def warehouse(self) -> int | None:
        """The index of the stage whose retailers each have customers of their own, if there is one."""
        return None

    @property
    def links(self) -> dict[str, list[int | None]]:
        """The column of a chain file that joins its stages, by their numbers. A chain needs none."""
        return {}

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
    def lots(self) -> Sequence[int]:
        """Each stage is drawn on in multiples of so many of its own units: 8 legs, if tables sell in pairs."""

    @property
    @abstractmethod
    def nested_on(self) -> Sequence[int]:
        """For each stage, the one of whose quantity its own must be a multiple, in end items; or `NO_RECEIVER`."""

    @property
    @abstractmethod
    def warnings(self) -> list[str]:
        """Where the model may not suit this network, or does not take it as it was given."""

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
            if performance.retailer_fill_rates:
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

    def _check_list(self, name: str, *, positive: bool = False) -> None:
        """Check the list of one field of `Stage`, and store it. An optional list of blanks is stored as None."""
        column = FIELDS[name]
        if column.optional and getattr(self, column.plural) is None:
            return
        what = f"the {column.noun or name.replace('_', ' ')}"
        checked: list[float | None] = []
        for stage, value in enumerate(self._listed(column.plural), start=1):
            if value is None and column.optional:
                checked.append(column.blank)
            elif column.whole:
                checked.append(checks.whole(value, what, 1, MAX_QUANTITY, stage))
            else:
                checked.append(checks.amount(value, what, stage, positive=positive, field=name))
        is_blank = column.optional and set(checked) == {column.blank}
        self._store(column.plural, None if is_blank else tuple(checked))

    def _listed(self, argument: str, *, check_length: bool = True) -> tuple:
        """An argument's values, after checking that it is a list with one for each stage."""
        values = checks.listed(getattr(self, argument), argument)
        if check_length and len(values) != self.stages:
            raise InputError(f"unequal lengths: {argument} has {len(values)} entries, but lead_times has {self.stages}")
        return values

    def _store(self, argument: str, value: Any) -> None:
        """Replace an argument by its checked form, although the class is frozen."""
        object.__setattr__(self, argument, value)

    def _remember(self, *arguments: str) -> None:
        """Note these lists, in this order, for any copy that `dataclasses.replace` makes."""
        others = [(name, values) for name, values in self._before if name not in arguments]
        self._store("_before", (*others, *((name, getattr(self, name)) for name in arguments)))

    def _is_passed_on(self, argument: str) -> bool:
        """Whether a list is the very one that the network which is being copied has remembered."""
        return any(name == argument and values is getattr(self, name) for name, values in self._before)


def list_fields(kind: type) -> list[str]:
    """The fields of `Stage` whose lists, under their plurals, set a network of this class apart from others."""
    arguments = {argument.name for argument in fields(kind) if argument.compare}
    return [name for name, column in FIELDS.items() if column.plural in arguments]


SHARED_FIELDS = list_fields(Network)


def changed(network: Network, **arguments: Any) -> Network:
    """`dataclasses.replace`, for arguments that only some kinds of network take."""
    return replace(network, **arguments)


# The arguments of a network that has none.
NO_LOT_RULES: dict[str, Any] = {"min_quantities": None, "max_quantities": None, "quantity_multiples": None}


def without_lot_rules(network: N) -> N:
    """The same network, with every stage free to order any quantity."""
    return replace(network, **NO_LOT_RULES) if network.lot_rules else network


def require_network(network: object) -> Network:
    """Return the argument if it is a network."""
    if not isinstance(network, Network):
        raise InputError(f"expected a Chain or an Assembly or a Distribution, not {type(network).__name__}")
    return network
