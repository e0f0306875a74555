"""From the ways in which people give demand to one of its models."""

import math
import re
from collections.abc import Callable

from ..checks import amount
from ..errors import InputError, unknown
from ..fields import Stage
from ..time_units import QuotingError
from .compound_poisson import CompoundPoisson
from .law import Demand, is_overdispersed
from .negative_binomial import NegativeBinomial
from .normal import Normal

# By its name in `demand_distribution`, the demand of each law that has a given mean and deviation.
_FROM_MOMENTS: dict[str, Callable[[float, float], Demand]] = {
    "compound-poisson": CompoundPoisson.matching,
    "negative-binomial": lambda mean, sd: NegativeBinomial(mean, sd * sd),
    "normal": Normal,
}
DEMAND_MODELS = (*_FROM_MOMENTS, "poisson")

# Fields that say a thing twice may differ by these shares, since people round what they type. A wider tolerance would
# accept coarser rounding, and hide more mistakes.
_AGREEMENT = 1e-3
_MEAN_SIZE_AGREEMENT = 1e-6  # between mean_order_size and order_sizes


def demand_from(stage: Stage) -> Demand:
    """Return the demand that a stage's demand fields describe. Where they say a thing twice, they must agree.

    If there is a deviation and nothing is said of order sizes, the model is fitted to the mean and the deviation.
    Otherwise it is built from the rate of orders and their sizes, and a deviation is only checked against it.
    """
    rate_or_mean = _rate_or_mean(stage)
    model = _named_model(stage)
    if stage.demand_sd is not None and not _gives_order_sizes(stage) and model != "poisson":
        return _from_moments(stage, rate_or_mean, model)
    if model not in (None, "poisson", "compound-poisson"):
        fault = "takes demand_sd, not order sizes" if _gives_order_sizes(stage) else "needs demand_sd"
        raise InputError(f"{model} demand {fault}")

    demand = _from_orders(stage, rate_or_mean)
    if model == "poisson" and demand.mean_size != 1:
        raise InputError("Poisson demand is for one unit at a time; with order sizes it is compound-poisson")
    return demand


def fitted(mean: float, sd: float) -> Demand:
    """The demand with this mean and deviation: compound Poisson if the variance is large enough, and else normal."""
    return CompoundPoisson.matching(mean, sd) if is_overdispersed(mean, sd) else Normal(mean, sd)


def _rate_or_mean(stage: Stage) -> float:
    """Return demand_rate, or demand_mean if that is blank. One of them must be given, and be positive."""
    if stage.demand_rate is not None:
        return amount(stage.demand_rate, "the demand rate", positive=True, field="demand_rate")
    if stage.demand_mean is not None:
        return amount(stage.demand_mean, "the mean demand", positive=True, field="demand_mean")
    raise InputError("demand_rate is empty, and there is no demand_mean")


def _named_model(stage: Stage) -> str | None:
    """Return the one of `DEMAND_MODELS` that demand_distribution names, in any case or spacing; None if it is blank."""
    if stage.demand_distribution is None:
        return None
    model = re.sub(r"[\s_]+", "-", stage.demand_distribution.lower())
    if model not in DEMAND_MODELS:
        raise InputError(unknown("demand_distribution", stage.demand_distribution, DEMAND_MODELS))
    return model


def _gives_order_sizes(stage: Stage) -> bool:
    """Return whether the stage gives a mean order size or a table of sizes."""
    return stage.mean_order_size is not None or bool(stage.order_sizes)


def _from_moments(stage: Stage, rate_or_mean: float, model: str | None) -> Demand:
    """Return the demand that has the stage's mean and deviation in one unit of time.

    Args:
        stage: a stage with a demand_sd.
        rate_or_mean: the result of `_rate_or_mean`, which serves as the mean if demand_mean is blank.
        model: the name of the law, or None to have it `fitted`.
    """
    mean = rate_or_mean if stage.demand_mean is None else stage.demand_mean
    sd = amount(stage.demand_sd, "the deviation of demand", field="demand_sd")
    demand = _FROM_MOMENTS[model](mean, sd) if model else fitted(mean, sd)

    # A demand_rate may count either the orders of the fitted model or its units.
    rate = stage.demand_rate
    if rate is not None and not math.isclose(rate, demand.rate, rel_tol=_AGREEMENT):
        _require_same("demand_rate", rate, "demand_mean", mean)
    return demand


def _from_orders(stage: Stage, rate_or_mean: float) -> CompoundPoisson:
    """Return the demand with the stage's rate of orders and their sizes. `rate_or_mean` is from `_rate_or_mean`."""
    mean_size = stage.mean_order_size
    if not _gives_order_sizes(stage) and stage.demand_rate and stage.demand_mean:
        mean_size = stage.demand_mean / stage.demand_rate

    def at_rate(rate: float) -> CompoundPoisson:
        """Return the demand with the stage's order sizes, at this many orders per unit of time."""
        if stage.order_sizes:
            return CompoundPoisson(rate, sizes=stage.order_sizes)
        return CompoundPoisson(rate, 1 if mean_size is None else mean_size)

    if stage.demand_rate is None:
        units_per_order = at_rate(1).mean_size
        demand = at_rate(rate_or_mean / units_per_order)
    else:
        demand = at_rate(rate_or_mean)

    _require_same("mean_order_size", mean_size, "order_sizes", demand.mean_size, _MEAN_SIZE_AGREEMENT)
    _require_same("demand_mean", stage.demand_mean, "the rate with the order sizes", demand.units_per_time)
    _require_same("demand_sd", stage.demand_sd, "the rate with the order sizes", math.sqrt(demand.variance_per_time))
    return demand


def _require_same(field: str, given: float | None, other: str, implied: float, tolerance: float = _AGREEMENT) -> None:
    """Raise an InputError if a field disagrees with what other fields imply.

    Args:
        field: the field's name.
        given: its value. A blank agrees with anything.
        other: the other fields, as the message names them.
        implied: the value that they imply.
        tolerance: the share by which the two values may differ.
    """
    if given is not None and not math.isclose(given, implied, rel_tol=tolerance):
        raise QuotingError(
            lambda time_units: (
                f"{field} is {time_units.quote(field, given)}, but {other} implies {time_units.quote(field, implied)}; "
                "give only one of them"
            )
        )
