"""Each stage's part of a policy, as sentences that a planner can act on."""

from collections.abc import Iterator
from typing import NamedTuple

from ..files.entries import Entry
from ..model.doubts import needs_bookings
from ..model.network import Network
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
    """The parts of a stage's rule, of which a page stresses the second and the fourth."""

    when: str  # "Every 7 days, if the position of"
    stage: str
    condition: str  # "is at or below 40, it orders lots of"
    amount: str
    rest: str  # "from the depot.", and any further sentences

    def __str__(self) -> str:
        return " ".join(self)


def instructions(entry: Entry, policy: Policy, labels: list[str]) -> list[Instruction]:
    """One for each stage. `labels` says what to call the stages."""
    network = entry.network
    suppliers: list[list[str]] = [[] for _ in labels]
    receivers: list[list[int]] = [[] for _ in labels]
    for supplier, receiver in network.edges:
        suppliers[receiver].append(labels[supplier])
        receivers[supplier].append(receiver)

    found = []
    for j, period in enumerate(network.timing.periods):
        point = policy.reorder_points[j]
        quantity = policy.order_quantities[j]
        source = in_a_list(suppliers[j]) or "its outside supplier"
        if period:
            when = f"Every {entry.time_units.of('review_period').interval(period)}, if the position of"
            condition = f"is at or below {point:,}, it orders"
        else:
            when = "When the position of"
            condition = f"falls to {point:,} or below, it orders"
        if quantity == 1:
            verb, amount, rest = "enough to bring it up to", point + 1, f"from {source}."
        elif period:
            verb, amount, rest = "lots of", quantity, f"from {source} until it is above that."
        else:
            verb, amount, rest = "", quantity, f"from {source}."
        if receivers[j]:
            rest = " ".join([rest, *_as_a_supplier(network, j, receivers[j], labels)])
        found.append(Instruction(when, labels[j], f"{condition} {verb}".strip(), f"{amount:,}", rest))
    return found


def _as_a_supplier(network: Network, stage: int, receivers: list[int], labels: list[str]) -> Iterator[str]:
    """What else the promised service asks of a stage that supplies these others."""
    served = labels[receivers[0]] if len(receivers) == 1 else "the retailers"
    are_reviewed = any(network.timing.periods[j] for j in receivers)
    if network.control == "echelon":
        (end_item,) = network.customers
        count = network.units[stage]
        conversion = (
            f", counted as what goes into it: {count:,} for each unit of {labels[end_item]}" if count > 1 else ""
        )
        yield f"Its position includes all stock downstream{conversion}."
    elif are_reviewed and network.timing.periods[stage]:
        yield f"At a shared review it lets {served} order first, and counts that as owed."
    if any(network.timing.arrivals(stage, j).are_just_in_time for j in receivers):
        yield f"Its deliveries come just as {served} can order, and must be ready to go on at once."
    if are_reviewed and len(receivers) > 1:
        yield _BOOKINGS if needs_bookings(network) else _WHEN_SHORT
