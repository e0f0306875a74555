"""The best policy that a few floods can find, from coarse lattices down to whole units."""

import math
from collections.abc import Sequence

import numpy as np

from ...model.policy import Policy
from ...model.system import System
from ..budget import Budget
from ..clustering import tree_ratios
from ..serial.prepared import PreparedChain, to_ratios
from .flood import Flood, Sweep
from .neighbours import Neighbours, Quantities
from .network import Network
from .points import value

_SMALL = 60  # up to this spread of stock, in units, the whole search is in whole units
_FINALISTS = 4  # that go on from one sweep to the next


def best_constrained(system: System, start: Sequence[int] | None, budget: Budget, *, keep_quantities: bool) -> Policy:
    """Search, also from the quantities `start` in end items; or choose only the reorder points for those."""
    network = Network(system, budget)
    own, unit = network.system, network.unit
    target = max(own.target_fill_rate or 0, own.target_no_stockout or 0)
    b, local_cost = own.backorder_cost, max(own.local_holding_costs)
    weights = [h * unit * max(target, b / (b + local_cost)) for h in own.echelon_holding_costs]
    neighbours = Neighbours(network, weights)
    quantities = [] if keep_quantities else [_steady_start(network, weights)]
    if start:
        quantities.append(tuple(x // unit for x in (start if network.is_tree else system.to_chain_order(start))))
    if not keep_quantities:
        quantities = [neighbours.within_rules(q) for q in quantities]
    network.require_evaluable(quantities[-1])
    starts = [(q, _natural_points(network, q)) for q in quantities]
    for sweep in _sweeps(network, float(np.average(quantities[0], weights=weights)), keep_quantities):
        found = Flood(network, neighbours, budget, sweep).run(starts)
        starts = [(candidate.quantities, candidate.local) for candidate in found[:_FINALISTS]]
    return _policy(system, network, *starts[0])


def _steady_start(network: Network, weights: list[float]) -> Quantities:
    """The clusters under steady demand, rounded to multiples."""
    ratios = tree_ratios(np.array([network.ordering]), np.array([weights]), np.array(network.parents))[0]
    q = [1] * len(weights)
    for item in network.order:
        below = q[network.parents[item]] if network.parents[item] >= 0 else 1
        q[item] = below * max(1, round(math.sqrt(2 * ratios[item]) / below))
    return tuple(q)


def _natural_points(network: Network, q: Quantities) -> tuple[float, ...]:
    """Echelon points that are a lead time's mean demand apart."""
    rate = network.system.demand.units_per_time / network.unit
    return tuple(
        rate * time - q[parent] if parent >= 0 else 0.0
        for time, parent in zip(network.system.lead_times, network.parents, strict=True)
    )


def _sweeps(network: Network, typical_quantity: float, keep_quantities: bool) -> list[Sweep]:
    """A wide sweep, and then closer ones around its best."""
    spread = math.hypot(network.deviation, typical_quantity / 4)
    if spread <= _SMALL and network.is_local and not (network.is_tree or network.system.has_target):
        echelon = PreparedChain(network.system.chain)  # whose cost for given quantities no local policy beats
        sweeps = [Sweep(1, 5e8, 0.003, 0.0, True, lambda q: echelon.cost(to_ratios(q)))]
    elif spread <= _SMALL:
        sweeps = [Sweep(1, 5e8, 0.03 if network.is_local else 0.003, 0.0, True)]
    else:
        wide = Sweep(spread / 12, 6e7, 0.01 if network.is_local else 0.002, 0.04, True)
        sweeps = [wide, Sweep(max(1, spread / 50), 2e7, 0.0, 0.01, False)]
        sweeps += [Sweep(1, 3e7, 0.0, 0.0, False)] if spread <= 8 * _SMALL else []
    return [sweep._replace(stride=None, changes_ratios=False) for sweep in sweeps] if keep_quantities else sweeps


def _policy(system: System, network: Network, quantities: Quantities, local: tuple[float, ...]) -> Policy:
    """Choose the shift in whole units, and put the result in the user's terms."""
    q, points = np.array(quantities), [round(point) for point in local]
    r = points.copy()
    r[network.order[0]] = value(network.steps, network.demands, network.prices, q, np.array(points)).shift
    for item in () if network.is_local else network.order[1:]:
        r[item] += r[network.parents[item]] + quantities[network.parents[item]]
    r, q_in_units = ([x * network.unit for x in values] for values in (r, quantities))
    if not network.is_tree:
        r, q_in_units = system.from_chain_order(r), system.from_chain_order(q_in_units)
    return system.from_end_items(Policy(reorder_points=r, order_quantities=q_in_units))
