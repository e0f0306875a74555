"""Checking a user's policy against a network, and counting it in end items."""

from collections.abc import Sequence

from ..errors import InputError
from ..network import Network
from ..policy import Policy, whole_quantities
from ..small_batches import in_whole_lots
from ..tree import NO_RECEIVER


def quantities_in_end_items(network: Network, order_quantities: Sequence[int]) -> list[int]:
    """Check that each stage has a quantity that makes a whole number of end items, and return those numbers."""
    quantities = whole_quantities(order_quantities)
    _require_one_each(network, quantities)
    counted = []
    for stage, (q, units) in enumerate(zip(quantities, network.units, strict=True), start=1):
        if q % units:
            raise InputError(f"the quantity {q} is not a multiple of the {units} that go into one end item", stage)
        counted.append(q // units)
    return counted


def policy_in_end_items(network: Network, policy: Policy) -> Policy:
    """Check a policy, and return the one in end items that places the same orders. It need not be nested."""
    if not isinstance(policy, Policy):
        raise InputError(f"expected a Policy, not {type(policy).__name__}")
    _require_one_each(network, policy.order_quantities)
    policy = in_whole_lots(network, policy)
    quantities = quantities_in_end_items(network, policy.order_quantities)
    points = [r // units for r, units in zip(policy.reorder_points, network.units, strict=True)]
    return Policy(reorder_points=points, order_quantities=quantities)


def require_nested(network: Network, quantities: Sequence[int]) -> None:
    """Check that these quantities, in end items, are multiples of each other where the network asks for it."""
    for stage, below in enumerate(network.nested_on):
        if below == NO_RECEIVER or quantities[stage] % quantities[below] == 0:
            continue
        reason = f"quantities are not nested: {quantities[stage]} is not a multiple of "
        reason += f"stage {below + 1}'s {quantities[below]}"
        if max(network.units) > 1:
            reason += ", counted in end items"
        if network.control == "local":
            reason += "; only `simulate` takes such a policy"
        raise InputError(reason, stage + 1)


def _require_one_each(network: Network, quantities: Sequence[int]) -> None:
    if len(quantities) != network.stages:
        raise InputError(f"there are {len(quantities)} order quantities for {network.stages} stages")
