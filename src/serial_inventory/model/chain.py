"""A serial chain, and the limits on its size."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from . import checks
from .errors import InputError
from .system import System


@dataclass(frozen=True, kw_only=True)
class Chain(System):
    """A serial system (§3). Stage 1 faces demand, and stage N buys from an outside supplier.

    Args:
        demand: `Poisson`, `CompoundPoisson` or `Normal`.
        backorder_cost: b, per unit and unit of time.
        echelon_holding_costs: h_j, the part of the holding cost that stage j adds.
        lead_times: L_j, from stage j's supplier to stage j.
        fixed_costs: k_j, per batch.
        quantities_per: optional; how many of each stage's units go into one of the stage it supplies. A stage's
            holding cost, reorder point, order quantity and stock are in its own units.
        min_quantities: optional, as are the other lot rules; None at a stage without one.
        max_quantities: the most that a batch may be.
        quantity_multiples: pack sizes.
        target_fill_rate: the share of units to serve at once. A target makes the backorder cost optional.
        target_no_stockout: the share of time with no customer waiting.
        control: `echelon`, or `local` if each stage watches only its own stock. Reorder points are of that kind.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_network()
        _require_within_limits(self.chain)

    @property
    def chain(self) -> "Chain":
        return self.in_end_items

    @cached_property
    def allows_fft(self) -> bool:
        """Whether the noise of an FFT stays far below 1e-9 of the cost.

        The noise is near 1e-16 of (b + h'_1) times the deviation of all lead-time demand. The cost is at least of
        the order of min(h_j, b) times the deviation of demand up to stage j, for every j.
        """
        if self.cost_ratio <= checks.MAX_FFT_COST_RATIO:
            return True
        b, times = self.shortage_price, list(accumulate(self.lead_times))
        least_cost = max(min(h, b) * math.sqrt(time) for h, time in zip(self.echelon_holding_costs, times, strict=True))
        return (b + self.local_holding_costs[0]) * math.sqrt(times[-1]) <= checks.MAX_FFT_COST_RATIO * least_cost


def _require_within_limits(chain: Chain) -> None:
    """Refuse, before anything is allocated, a chain too large to compute or too lopsided for doubles."""
    b, h, rate = chain.shortage_price, chain.local_holding_costs, chain.demand.units_per_time
    time, k = sum(chain.lead_times), chain.fixed_costs
    eoq = max(math.sqrt(2 * rate * sum(k[j:]) * (1 / h[j] + 1 / b)) for j in range(chain.stages))
    deviation = math.sqrt(chain.demand.variance_per_time * time)
    sizes = chain.demand.sizes
    spread = max(deviation, sizes[-1][0] if sizes else chain.demand.mean_size)
    units = "; count in larger units, such as cases or pallets"
    for what, value, limit, advice in (
        ("mean demand over the total lead time", rate * time, checks.MAX_LEAD_TIME_DEMAND, units),
        ("the standard deviation of lead-time demand", deviation, checks.MAX_DEMAND_DEVIATION, units),
        ("the order quantity that the costs imply", eoq, checks.MAX_IMPLIED_QUANTITY, units),
        ("the ratio of holding cost to backorder cost", h[0] / b, 1 / checks.MIN_BACKORDER_RATIO, ""),
        ("the ratio of the largest cost rate to the least", chain.cost_ratio, checks.MAX_COST_RATIO, ""),
        (
            "with shortages so much dearer than stock, the order size or deviation of demand",
            0 if chain.allows_fft else spread,
            checks.MAX_DIRECT_SPREAD,
            units,
        ),
    ):
        if value > limit:
            raise InputError(f"{what} is {value:.3g}, above the limit of {limit:,.0f}{advice}")
