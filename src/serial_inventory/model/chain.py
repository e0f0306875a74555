"""A serial chain."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from .convergent import ConvergentNetwork
from .errors import InputError
from .problem.translation import equivalent_chain
from .tree import in_line


@dataclass(frozen=True, kw_only=True)
class Chain(ConvergentNetwork):
    """A serial system (§3). Stage 1 faces demand, and stage N buys from an outside supplier.

    It takes the arguments of every `Network`, which are the lead times, the fixed costs and the lot rules, and these.

    Args:
        demand: `Poisson`, `CompoundPoisson`, `NegativeBinomial` or `Normal`.
        backorder_cost: b, per unit and unit of time.
        echelon_holding_costs: h_j, the part of the holding cost that stage j adds.
        local_holding_costs: h'_j, the full cost of holding a unit there. Give either these or the echelon costs.
        quantities_per: optional; how many of each stage's units go into one of the stage it supplies. A stage's
            holding cost, reorder point, order quantity and stock are in its own units.
        target_fill_rate: the share of units to serve at once. A target makes the backorder cost optional.
        target_no_stockout: the share of time with no customer waiting.
        control: `echelon`, or `local` if each stage watches only its own stock. Reorder points are of that kind.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_tree()
        equivalent_chain(self).require_within_limits()

    @cached_property
    def receivers(self) -> tuple[int, ...]:
        return in_line(self.stages)

    @property
    def chain_order(self) -> tuple[int, ...]:
        return tuple(range(self.stages))

    @property
    def chain_lead_times(self) -> Sequence[float]:
        return self.given_timing.lead_times


def require_chain(network: object, reason: str) -> Chain:
    """Return the argument if it is a chain. `reason` says why it must be."""
    if not isinstance(network, Chain):
        raise InputError(f"{reason}: pass a Chain, not {type(network).__name__}")
    return network
