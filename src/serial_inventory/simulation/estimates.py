"""`simulate`: set up the physical system, run it, and turn batch means into confidence intervals."""

import math
from dataclasses import dataclass

import numpy as np

from ..model.checks import whole
from ..model.errors import InputError
from ..model.network import Network, require_network
from ..model.policy import Performance, Policy
from . import events
from .customers import CustomerStream
from .events import Total
from .layout import lay_out, memory_of
from .measures import measures_of

BATCHES = 40  # enough for their variance to be known well, and few enough for each to be long
STUDENT_T = 2.022690920036761  # the 97.5% point with BATCHES − 1 degrees of freedom; SciPy is slow to import
MEMORIES_PER_BATCH = 10  # which leaves the means of neighbouring batches nearly independent
DEFAULT_CUSTOMERS = 1_000_000
LONGEST_DEFAULT = 1_000_000_000  # minutes of work; a longer run must be asked for
_MOST_CUSTOMERS = 10**13
_BLOCK = 2**16  # customers drawn at a time, which bounds the memory


@dataclass(frozen=True)
class Estimate:
    """A simulated mean, and the half-width of its 95% confidence interval."""

    mean: float
    half_width: float

    def __format__(self, style: str) -> str:
        """With a number's format, such as ".2f", it reads "72.03 ± 0.12"."""
        return f"{self.mean:{style}} ± {self.half_width:{style}}" if style else str(self)


def simulate(system: Network, policy: Policy, *, customers: int | None = None, seed: int = 0) -> Performance[Estimate]:
    """Estimate what `evaluate` computes, by playing out every order and shipment.

    Under local control the quantities need not be nested; a supplier then ships what it has.

    The run is cut into 40 batches, after one more as warm-up. For their means to be nearly independent,
    a batch spans at least ten times the total lead time plus the longest order cycle.

    Args:
        customers: the customer orders measured; by default a million, or more if the batches need it.
        seed: the same seed gives the same run.
    """
    network = require_network(system)
    layout, state = lay_out(network, policy)
    seed = whole(seed, "the seed", 0, 2**64 - 1)
    stream = customer_stream(network, seed)
    lateness = source_of_lateness(network, seed)
    per_batch = _batch_length(customers, customers_per_memory=stream.rate * memory_of(network, layout.quantities))

    totals = np.zeros((BATCHES + 1, len(Total), len(layout.owners)))
    durations = np.zeros(BATCHES + 1)
    for batch in range(BATCHES + 1):
        for done in range(0, per_batch, _BLOCK):
            gaps, places, sizes = stream.next(min(_BLOCK, per_batch - done))
            state = events.run(layout, state, gaps, places, sizes, totals[batch], lateness)
            durations[batch] += gaps.sum()
    return measures_of(network, policy.order_quantities, totals[1:, :, : network.stages], durations[1:], _ratio)


def customer_stream(network: Network, seed: int) -> CustomerStream:
    """Random customers for all the stages that have any."""
    demands = {stage: customers.demand for stage, customers in network.customers.items()}
    return CustomerStream(demands, np.random.default_rng(seed))


def source_of_lateness(network: Network, seed: int) -> np.random.Generator | None:
    """The random numbers of the lead times, if any are random. They are not the customers', who thus stay the same."""
    return np.random.default_rng(seed).spawn(1)[0] if network.lead_time_sds else None


def _batch_length(customers: int | None, customers_per_memory: float) -> int:
    """The customers in one batch, for a run of so many or of the default length. Too short a run is refused."""
    needed = BATCHES * math.ceil(MEMORIES_PER_BATCH * (customers_per_memory + 1))
    if customers is None and needed <= LONGEST_DEFAULT:
        customers = max(needed, DEFAULT_CUSTOMERS)
    if customers is None or whole(customers, "the number of customers", 1, _MOST_CUSTOMERS) < needed:
        raise InputError(f"honest intervals for this policy need at least {needed:,} customers: ask for that many")
    return math.ceil(customers / BATCHES)


def _ratio(sums: np.ndarray, per: np.ndarray) -> Estimate:
    """The ratio of two totals over all batches, with the delta method's interval."""
    if not per.any():
        raise InputError("a retailer had no customer at all: simulate more of them")
    mean = sums.sum() / per.sum()
    standard_error = np.std(sums - mean * per, ddof=1) / per.mean() / math.sqrt(BATCHES)
    return Estimate(float(mean), float(STUDENT_T * standard_error))
