"""One fill rate for all the units of a file, met by one price on shortage."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..files.entries import Entry
from ..model.checks import target
from ..model.errors import InputError
from ..solvers.api import evaluate
from .compute import results_of
from .tasks import LEAST_PRICE, MOST_PRICE, Solve, Watch
from .totals import Service, units_of

_CLOSE_ENOUGH = 0.005  # of the share of units that may go short, by which the target may be passed
_PRECISION = 1e-3  # of the price, where a few items' whole units keep the fill rate from coming that close
_LONGEST_GUESS = 3.0  # by which its logarithm first moves. Steps then grow until the target is bracketed.


@dataclass(frozen=True)
class _Serve:
    """Find only the service of a plan."""

    solve: Solve

    def run(self, entry: Entry, watch: Watch | None) -> Service:
        return Service.of(units_of(entry.network), evaluate(entry.network, self.solve.policy(entry)))


def catalogue_target(value: object) -> float | None:
    """A user's `catalogue_fill_rate`, as in 0.95, 95 or "95%"."""
    if value is None:
        return None
    try:
        number = float(str(value).removesuffix("%"))
    except ValueError:
        raise InputError(f"--catalogue-fill-rate takes a share such as 95%, not {value!r}") from None
    return target(number / 100 if number > 1 or str(value).endswith("%") else number, "--catalogue-fill-rate")


def with_price(solve: Solve, entries: Sequence[Entry], goal: float, jobs: int, tell: Callable[[str], None]) -> Solve:
    """The task with the least price at which its plans serve the share `goal` of all units. `tell` shows progress."""
    from scipy.optimize import brentq
    from scipy.special import logit

    if not entries:
        return solve
    slack = _CLOSE_ENOUGH * (1 - goal)
    fill_rates: dict[float, float] = {}  # by the logarithm of each price that has been tried

    def excess(log_price: float) -> float:
        """In log-odds, which are nearly linear in that logarithm."""
        if log_price not in fill_rates:
            services = []
            for _, own in results_of(entries, len(entries), _Serve(replace(solve, price=math.exp(log_price))), jobs):
                services.append(own)
                tell(f"price {len(fill_rates) + 1} on shortage, {len(services):,} of {len(entries):,} chains")
            fill_rates[log_price] = Service.total(x for x in services if isinstance(x, Service)).fill_rate
        found = fill_rates[log_price]
        return 0.0 if goal <= found <= goal + slack else logit(np.clip(found, 1e-9, 1 - 1e-9)) - logit(goal + slack / 2)

    selling = [(entry.network, j, x) for entry in entries for j, x in entry.network.customers.items()]
    holding = np.log([network.local_holding_costs[j] for network, j, _ in selling])
    limits = holding.min() + math.log(LEAST_PRICE), holding.max() + math.log(MOST_PRICE)
    usual = np.average(holding, weights=[x.demand.units_per_time for _, _, x in selling])
    last = price = float(np.clip(usual + logit(goal), *limits))  # the newsvendor's price, for an item of the usual cost
    step = 0.0
    while excess(price) * excess(last) > 0:
        step = math.copysign(max(min(1.3 * abs(excess(price)), _LONGEST_GUESS), 3 * abs(step), 0.05), excess(price))
        last, price = price, float(np.clip(price - step, *limits))
        if price == last:
            break
    if excess(price) * excess(last) < 0:
        brentq(excess, last, price, xtol=_PRECISION)
    enough = [log_price for log_price, found in fill_rates.items() if found >= goal]
    if not enough:
        raise InputError(
            f"--catalogue-fill-rate cannot be met: the highest price serves {max(fill_rates.values()):.4%}"
        )
    return replace(solve, price=math.exp(min(enough)))
