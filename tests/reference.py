"""Slow, plain calculations that share no code with the package, and seeded random systems."""

import numpy as np
from scipy import stats

from serial_inventory import Assembly, Chain, CompoundPoisson, Distribution, Normal, Poisson


def chain(rate, b, h, lead_times, k):
    demand = rate if isinstance(rate, CompoundPoisson | Normal) else Poisson(rate)
    return Chain(demand=demand, backorder_cost=b, echelon_holding_costs=h, lead_times=lead_times, fixed_costs=k)


def random_fields(seed, stages=None, *, zeros=True):
    """Small systems over wide ranges of b, with every kind of demand, and with zeros where they are allowed."""
    rng = np.random.default_rng(seed)
    n = stages or rng.integers(1, 5)
    rate = rng.uniform(0.3, 3)
    demands = Poisson(2 * rate), CompoundPoisson(rate, 2.0), CompoundPoisson(rate, sizes={1: 0.7, 4: 0.3})
    h, lead_times, k = rng.uniform(0.3, 2, n), rng.uniform(0.1, 2, n), np.exp(rng.uniform(-1, 3.5, n))
    if zeros:
        for values in (h[:-1], lead_times, k):
            values[rng.random(len(values)) < 0.12] = 0
    return {
        "demand": demands[rng.integers(3)],
        "backorder_cost": np.exp(rng.uniform(-1, 5)),
        "echelon_holding_costs": h,
        "lead_times": lead_times,
        "fixed_costs": k,
    }


def random_chain(seed, stages=None, *, zeros=True):
    return Chain(**random_fields(seed, stages, zeros=zeros))


def random_feeds(seed, items):
    """A tree at least three levels deep, in which item 1 is the end item."""
    rng = np.random.default_rng(seed)
    return [None, 1, 2, *(int(rng.integers(1, i + 1)) for i in range(3, items))]


def random_assembly(seed, items=6):
    return Assembly(**random_fields(seed, items, zeros=False), feeds=random_feeds(seed, items))


def random_quantities(seed, stages):
    rng = np.random.default_rng(seed)
    return np.cumprod([rng.integers(1, 7), *rng.integers(1, 4, stages - 1)]).tolist()


def demand_pmf(demand, time):
    """P(D = 0), P(D = 1), … as a Poisson mixture of convolutions of the order size."""
    arrivals = demand.rate * time
    counts = np.arange(int(arrivals + 12 * np.sqrt(arrivals) + 30))
    weights = stats.poisson.pmf(counts, arrivals)
    if demand.mean_size == 1:
        return weights
    if demand.sizes is None:
        x = np.arange(int(len(counts) * demand.mean_size * 2))
        pmf = weights[1:] @ stats.nbinom.pmf(x - counts[1:, None], counts[1:, None], 1 / demand.mean_size)
        pmf[0] = weights[0]
    else:
        size = np.bincount(*zip(*demand.sizes, strict=True))
        pmf, power = np.zeros(len(counts) * len(size)), np.ones(1)
        for weight in weights:
            pmf[: len(power)] += weight * power
            power = np.convolve(power, size)
    return pmf[: np.flatnonzero(pmf > 1e-28)[-1] + 1]


def top_down_cost(chain, r, q):
    """Equations (2)–(3), word for word."""
    position = dict.fromkeys(range(r[-1] + 1, r[-1] + q[-1] + 1), 1 / q[-1])
    cost = sum(k * chain.demand.units_per_time / size for k, size in zip(chain.fixed_costs, q, strict=True))
    for j in reversed(range(chain.stages)):
        level = {}
        for d, chance in enumerate(demand_pmf(chain.demand, chain.lead_times[j]).tolist()):
            for y, p in position.items():
                level[y - d] = level.get(y - d, 0) + p * chance
        cost += chain.echelon_holding_costs[j] * sum(x * p for x, p in level.items())
        position = {}
        for x, p in level.items() if j else ():
            while x > r[j - 1] + q[j - 1]:
                x -= q[j - 1]
            position[x] = position.get(x, 0) + p
    shortage = chain.backorder_cost + sum(chain.echelon_holding_costs)
    return cost + shortage * sum(-x * p for x, p in level.items() if x < 0)


def exhaustive_costs(chain, largest):
    """The cost of every nested q up to `largest`, by recursion (19) on one wide grid.

    Each expectation shortens the grid on the left, so nothing is extrapolated.
    """
    pmfs = [demand_pmf(chain.demand, time) for time in chain.lead_times]
    reach = sum(map(len, pmfs)) + largest + 2
    grid = np.arange(-reach, reach)
    costs = {}

    def search(j, y, below, quantities, ordering):
        values = np.convolve(chain.echelon_holding_costs[j] * y + below, pmfs[j], "valid")
        y = y[len(pmfs[j]) - 1 :]
        sums = np.concatenate([np.cumsum(values[::-1])[::-1], [0]])
        step = quantities[-1] if quantities else 1
        for q in range(step, largest + 1, step):
            means = (sums[:-q] - sums[q:]) / q
            first = means.argmin()
            fixed = ordering + chain.fixed_costs[j] * chain.demand.units_per_time / q
            if j == chain.stages - 1:
                costs[(*quantities, q)] = fixed + means[first]
            else:
                i = np.arange(len(y))
                search(j + 1, y, values[np.minimum(i, first + (i - first) % q)], (*quantities, q), fixed)

    search(0, grid, (chain.backorder_cost + sum(chain.echelon_holding_costs)) * np.maximum(-grid, 0), (), 0)
    return costs


def planning_chain(case, **changes):
    """A chain of data/planning_cases.json."""
    fields = dict(case["chain"])
    demand = CompoundPoisson(fields.pop("demand_rate"), fields.pop("mean_order_size"))
    return Chain(demand=demand, **fields | changes)


def network(warehouse, retailers, **more):
    """From the warehouse's (L, h′, k), which is stage 1, and each retailer's (demand or rate, L, h′, b, k)."""
    demands, lead_times, h, b, k = zip((None, *warehouse[:2], None, warehouse[2]), *retailers, strict=True)
    return Distribution(
        supplied_by=[None] + [1] * len(retailers),
        demands=[Poisson(x) if isinstance(x, int | float) else x for x in demands],
        backorder_costs=b,
        local_holding_costs=h,
        lead_times=lead_times,
        fixed_costs=k,
        **more,
    )


def random_network(seed, retailers, rates=(0.3, 2), lumpy=True):
    rng = np.random.default_rng(seed)

    def retailer():
        rate = rng.uniform(*rates)
        kinds = Poisson(rate), CompoundPoisson(rate, 1.8), CompoundPoisson(rate, sizes={1: 0.7, 4: 0.3})
        return (
            kinds[rng.integers(3) * lumpy],
            rng.uniform(0.3, 2),
            rng.uniform(1, 2),
            rng.uniform(4, 40),
            rng.uniform(1, 12),
        )

    return network(
        (rng.uniform(0.5, 3), rng.uniform(0.3, 1), rng.uniform(3, 40)), [retailer() for _ in range(retailers)]
    )
