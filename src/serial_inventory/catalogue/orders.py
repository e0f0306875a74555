"""Each stage's part of a policy, as a sentence that a planner can act on."""

from typing import NamedTuple

from ..files.chain_file import Entry
from ..model.distribution import Distribution
from ..model.policy import Policy
from ..model.words import in_a_list

_BOOKINGS = (
    "It books a retailer's lot as soon as that retailer's position falls to its reorder point, without waiting for the "
    "review, and counts it as owed from then. When it is short, it serves the bookings in their order."
)
_WHEN_SHORT = (
    "When it is short, lots go out in the order in which the retailers came to need them; "
    "for small lots, that is much like sharing in proportion to the orders."
)


class Instruction(NamedTuple):
    """The parts of such a sentence, of which a page stresses the second and the fourth."""

    when: str  # "Every 7 days, if the position of"
    stage: str
    condition: str  # "is at or below 40, it orders lots of"
    amount: str
    rest: str  # "from the depot."

    def __str__(self) -> str:
        return " ".join(self)


def instructions(entry: Entry, policy: Policy, labels: list[str]) -> list[Instruction]:
    """One for each stage. `labels` says what to call the stages."""
    suppliers: list[list[str]] = [[] for _ in labels]
    for supplier, receiver in entry.network.edges:
        suppliers[receiver].append(labels[supplier])

    found = []
    for j, period in enumerate(entry.network.periods):
        point = policy.reorder_points[j]
        quantity = policy.order_quantities[j]
        source = in_a_list(suppliers[j]) or "its outside supplier"
        if period:
            when = f"{entry.time_units.of('review_period').every(period).capitalize()}, if the position of"
            condition = f"is at or below {point:,}, it orders"
        else:
            when = "When the position of"
            condition = f"falls to {point:,} or below, it orders"
        if quantity == 1:
            order = f"{condition} enough to bring it up to", f"{point + 1:,}", f"from {source}."
        elif period:
            order = f"{condition} lots of", f"{quantity:,}", f"from {source} until it is above that."
        else:
            order = condition, f"{quantity:,}", f"from {source}."
        found.append(Instruction(when, labels[j], *order))

    network = entry.network
    if isinstance(network, Distribution) and network.stages > 2 and any(network.periods[j] for j in network.retailers):
        own = found[network.warehouse]
        sharing = _BOOKINGS if network.needs_bookings else _WHEN_SHORT
        found[network.warehouse] = own._replace(rest=f"{own.rest} {sharing}")
    return found
