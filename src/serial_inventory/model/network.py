"""A network of stages and edges, in the user's own units and order."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from . import checks
from .customers import Customers
from .errors import InputError
from .fields import FIELDS
from .limits import MAX_QUANTITY
from .lot_rules import NO_MAXIMUM, LotRules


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
    """

    lead_times: Sequence[float]
    fixed_costs: Sequence[float]
    min_quantities: Sequence[int | None] | None = None
    max_quantities: Sequence[int | None] | None = None
    quantity_multiples: Sequence[int | None] | None = None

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
    @abstractmethod
    def warnings(self) -> list[str]:
        """Where the model may not suit this network."""

    @cached_property
    def lot_rules(self) -> LotRules | None:
        """In each stage's own units; None if there are none."""
        if not (self.min_quantities or self.max_quantities or self.quantity_multiples):
            return None
        blanks = [None] * self.stages
        return LotRules(
            minima=tuple(x or 1 for x in self.min_quantities or blanks),
            maxima=tuple(x or NO_MAXIMUM for x in self.max_quantities or blanks),
            multiples=tuple(x or 1 for x in self.quantity_multiples or blanks),
            nested_on=tuple(self.nested_on),
        )

    def allows(self, order_quantities: Sequence[int]) -> bool:
        """Whether these keep the lot rules."""
        return self.lot_rules is None or self.lot_rules.allow(order_quantities)

    @property
    def has_target(self) -> bool:
        """Whether some stage has a service target."""
        return any(customers.has_target for customers in self.customers.values())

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
        conditions = []
        if self.lot_rules:
            conditions.append("keep the lot rules")
        if self.has_target:
            conditions.append("meet the target")
        return f"{words} that {' and '.join(conditions)}" if conditions else words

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
                checked.append(checks.amount(value, what, stage, positive=positive))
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
