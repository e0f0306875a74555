"""Ordering up to a level, where a stage is drawn on in lots of several units.

Solvers order whole `Network.lots`. But a stage whose rules fix its batch at a divisor of its lot, such as 1, places the
same orders as one that orders a lot at a time. So the solvers plan that, and pay for all the batches in the lot.
"""

from collections.abc import Mapping

from .lot_rules import LotRules
from .network import Network
from .policy import Policy

SmallBatches = Mapping[int, int]  # by stage, a batch that is only a part of the stage's lot


def small_batches(network: Network) -> SmallBatches:
    """Those that the lot rules prescribe."""
    if network.lot_rules is None:
        return {}
    found = {}
    for stage, lot in enumerate(network.lots):
        allowed = network.lot_rules.allowed_alone(stage)
        if len(allowed) == 1 and allowed[0] < lot and lot % allowed[0] == 0:
            found[stage] = allowed[0]
    return found


def rules_for_whole_lots(network: Network) -> LotRules:
    """The network's lot rules, in which a stage with a small batch is held to one lot."""
    rules = network.lot_rules
    assert rules
    for stage in small_batches(network):
        rules = rules.freed(stage, up_to=network.lots[stage])
    return rules


def small_batches_in(network: Network, policy: Policy) -> SmallBatches:
    """The prescribed ones that a policy has; but none, unless their levels and all other quantities are whole lots."""
    r, q = policy.reorder_points, policy.order_quantities
    batches = {stage: batch for stage, batch in small_batches(network).items() if q[stage] == batch}
    amounts = (_level(r[j], q[j]) if j in batches else q[j] for j in range(network.stages))
    return batches if all(amount % lot == 0 for amount, lot in zip(amounts, network.lots, strict=True)) else {}


def in_whole_lots(network: Network, policy: Policy) -> Policy:
    """The policy that places the same orders with one lot in place of each small batch."""
    return _with_batches(policy, {stage: network.lots[stage] for stage in small_batches_in(network, policy)})


def in_small_batches(network: Network, policy: Policy) -> Policy:
    """The reverse, for a solver's policy."""
    q = policy.order_quantities
    batches = {stage: batch for stage, batch in small_batches(network).items() if q[stage] == network.lots[stage]}
    return _with_batches(policy, batches)


def _with_batches(policy: Policy, batches: Mapping[int, int]) -> Policy:
    """Some stages order up to the same level as before, in other batches."""
    if not batches:
        return policy
    r, q = list(policy.reorder_points), list(policy.order_quantities)
    for stage, batch in batches.items():
        r[stage], q[stage] = _level(r[stage], q[stage]) - batch, batch
    return Policy(reorder_points=r, order_quantities=q)


def _level(point: int, batch: int) -> int:
    """The one multiple of the batch that a position can be after ordering."""
    return (point + batch) // batch * batch
