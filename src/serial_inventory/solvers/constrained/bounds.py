"""Lower bounds under a service target, and for a tree under local control."""

import math
from collections.abc import Iterator

import numpy as np

from ...model.chain import Chain
from ...model.system import System
from ..clustering import chain_ratios
from ..serial.bound import induced_penalty
from ..serial.convolution import convolve
from ..serial.prepared import PreparedChain
from .levels import Demands
from .network import Network
from .points import Prices

_POINTS = 30  # per deviation of demand, on the lattice on which the best multiplier is sought


def constrained_bound(system: System) -> float:
    """No policy of the system's class that meets its targets costs less."""
    if system.has_branches and system.control == "local":
        return sum(map(constrained_bound, _paths(system.in_end_items)))
    chain = system.chain
    bound = _with_target(chain) if chain.has_target else induced_penalty(PreparedChain(chain), reallocate=True)
    return max(0.0, bound - system.cost_offset)


def _paths(tree: System) -> Iterator[Chain]:
    """One chain for each purchased item, down to the end item. Each item's costs are shared among its chains."""
    receivers, h = tree.receivers, tree.echelon_holding_costs
    paths = [[leaf] for leaf in sorted(set(range(tree.stages)) - set(receivers))]
    for path in paths:
        while receivers[path[0]] >= 0:
            path.insert(0, receivers[path[0]])
    for path in paths:
        shares = [h[path[-1]] / sum(h[other[-1]] for other in paths if item in other) for item in path]
        yield Chain(
            demand=tree.demand,
            backorder_cost=tree.backorder_cost * shares[0],
            echelon_holding_costs=[h[item] * share for item, share in zip(path, shares, strict=True)],
            lead_times=[tree.lead_times[item] for item in path],
            fixed_costs=[tree.fixed_costs[item] * share for item, share in zip(path, shares, strict=True)],
            target_fill_rate=tree.target_fill_rate,
            target_no_stockout=tree.target_no_stockout,
        )


def _with_target(chain: Chain) -> float:
    """The induced-penalty bound, with a reward for service in place of the strictest target. Any reward will do."""
    from scipy.optimize import minimize_scalar

    network = Network(chain)
    holding, target = network.prices.holding, int(network.prices.targets.argmax())
    ratios = chain_ratios(np.array([network.ordering]), holding[None], False)[0]
    ordering, quantity = holding * ratios, math.sqrt(2 * ratios[-1]) / network.prices.targets[target]
    step = max(1.0, (network.deviation + quantity / 4) / _POINTS)
    coarse, typical = (
        network.lattice(step),
        (chain.shortage_price * network.unit + holding.sum()) * (1 + network.deviation + quantity),
    )

    def bound(arrays: tuple[Demands, Prices], log_reward: float) -> float:
        return _rewarded(network, *arrays, ordering, target, typical * math.exp(log_reward), quantity)

    best = minimize_scalar(lambda x: -bound(coarse, x), bounds=(-9, 3), options={"xatol": 0.03})
    return -best.fun if step == 1 else bound(network.lattice(1), best.x)


def _rewarded(
    network: Network,
    demands: Demands,
    prices: Prices,
    ordering: np.ndarray,
    target: int,
    reward: float,
    quantity: float,
) -> float:
    """Each stage pays the level c at which the area between c and its cost function W is its ordering cost."""
    step, service = prices.step, prices.service[target]
    # The penalty is tabulated from `first`. It is linear to the left with the slope −`fall`, and flat to the right.
    first, fall = -1, prices.shortage * step
    penalty = reward * (service[-1] - np.concatenate([[0], service])) + fall * (np.arange(len(service) + 1) == 0)
    total = reward * (prices.targets[target] - service[-1])
    for which, h, k in zip(network.steps.demands[::-1], prices.holding * step, ordering / step, strict=True):
        chances = demands.chances[demands.offsets[which] : demands.offsets[which + 1]]
        margin = math.ceil(quantity / step) + 2 if k else 2
        reach = np.arange(len(chances) - 1 + margin, 0, -1)
        extended = np.concatenate([penalty[0] + fall * reach, penalty, np.full(len(reach), penalty[-1])])
        w = convolve(extended, chances, demands.allow_fft)[0][len(chances) - 1 : len(extended)]
        first, fall = first + demands.least[which] - margin, fall - h
        w += h * (first + np.arange(len(w)) - demands.least[which] - (chances * np.arange(len(chances))).sum())
        level = min(((k + np.cumsum(np.sort(w))) / np.arange(1, len(w) + 1)).min(), w[0], w[-1])
        penalty = np.maximum(np.minimum.accumulate(w) - level, 0)
        penalty = penalty[: 1 + np.argmin(penalty)]
        total += level
    return total
