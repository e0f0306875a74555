"""Time stockpyl on the cases that arrive as JSON, and print its seconds and cost for each."""

import json
import sys
import timeit
from functools import partial

from stockpyl.demand_source import DemandSource
from stockpyl.rq import r_q_poisson_exact
from stockpyl.ssm_serial import optimize_base_stock_levels

# The truncation at which its costs agree with ours to 1e-9.
TAILS = {f"{kind}_{side}_tail_prob": 1e-14 for kind in ("ltd", "sum_ltd") for side in ("lower", "upper")}


def optimal_cost(rate, b, h, lead_times, k):
    if len(h) == 1:
        return r_q_poisson_exact(h[0], b, k[0], rate, lead_times[0])[2]
    return optimize_base_stock_levels(
        num_nodes=len(h),
        echelon_holding_cost=dict(enumerate(h, start=1)),
        lead_time=dict(enumerate(lead_times, start=1)),
        stockout_cost=b,
        demand_source=DemandSource(type="P", mean=rate),
        **TAILS,
    )[1]


def timed(call):
    """The result and the least seconds of up to four calls, of which none starts after the first half second."""
    times = []
    while len(times) < 4 and sum(times) < 0.5:
        start = timeit.default_timer()
        result = call()
        times.append(timeit.default_timer() - start)
    return result, min(times)


if __name__ == "__main__":
    json.dump([timed(partial(optimal_cost, *case)) for case in json.load(sys.stdin)], sys.stdout)
