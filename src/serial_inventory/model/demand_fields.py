"""From the ways in which people give demand to one of its models."""

import math
import re

from .checks import amount
from .demand import CompoundPoisson, Demand, Normal, is_overdispersed
from .errors import InputError, unknown
from .fields import OrderSizes

DISTRIBUTIONS = ("compound-poisson", "normal", "poisson")


def demand_from(
    rate: float | None,
    mean_size: float | None,
    sizes: OrderSizes | None,
    mean: float | None,
    sd: float | None,
    distribution: str | None,
) -> Demand:
    """The arguments are the demand fields of `Stage`, in order. Where they say a thing twice, they must agree."""
    if rate is None and mean is None:
        raise InputError("demand_rate is empty in every row, and there is no demand_mean")
    first = (
        amount(mean, "the mean demand", positive=True)
        if rate is None
        else amount(rate, "the demand rate", positive=True)
    )
    kind = distribution and re.sub(r"[\s_]+", "-", distribution.lower())
    if kind not in (None, *DISTRIBUTIONS):
        raise InputError(unknown("demand_distribution", distribution, DISTRIBUTIONS))

    demand: Demand
    if mean_size is None and not sizes and sd is not None and kind != "poisson":
        mean, sd = first if mean is None else mean, amount(sd, "the deviation of demand")
        is_normal = kind == "normal" or (kind is None and not is_overdispersed(mean, sd))
        demand = Normal(mean, sd) if is_normal else CompoundPoisson.matching(mean, sd)
        if rate is not None and not math.isclose(rate, demand.rate, rel_tol=1e-3):
            _require_same("demand_rate", rate, "demand_mean", mean)
        return demand
    if kind == "normal":
        raise InputError("normal demand needs demand_sd, and takes no order sizes")

    if mean_size is None and not sizes and rate and mean:
        mean_size = mean / rate
    one_order = CompoundPoisson(1, sizes=sizes) if sizes else CompoundPoisson(1, 1 if mean_size is None else mean_size)
    rate = first / one_order.mean_size if rate is None else first
    demand = CompoundPoisson(rate, sizes=sizes) if sizes else CompoundPoisson(rate, one_order.mean_size)
    _require_same("mean_order_size", mean_size, "order_sizes", demand.mean_size, 1e-6)
    _require_same("demand_mean", mean, "the rate with the order sizes", demand.units_per_time)
    _require_same("demand_sd", sd, "the rate with the order sizes", math.sqrt(demand.variance_per_time))
    if kind == "poisson" and demand.mean_size != 1:
        raise InputError("Poisson demand is for one unit at a time; with order sizes it is compound-poisson")
    return demand


def _require_same(field: str, given: float | None, other: str, implied: float, tolerance: float = 1e-3) -> None:
    if given is not None and not math.isclose(given, implied, rel_tol=tolerance):
        raise InputError(f"{field} is {given:g}, but {other} implies {implied:g}; give only one of them")
