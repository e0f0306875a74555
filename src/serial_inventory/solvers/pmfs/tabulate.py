"""The pmf of a lead-time demand. For chains, no other code of the solvers reads a time."""

from ...model.demand import Normal
from ...model.lead_time_demand import LeadTimeDemand
from ...model.problem import ChainProblem
from .compound import compound_poisson
from .mixtures import mixture
from .normal import normal
from .pmf import Pmf
from .tuning import TRUNCATION, WIDE_DEVIATION


def negligible_tail(chain: ChainProblem) -> float:
    """The probability that may be cut from either tail of a pmf, so that about `TRUNCATION` of the cost is lost."""
    total = chain.total_demand
    tail = TRUNCATION
    if not (chain.allows_fft and total.variance > WIDE_DEVIATION**2):
        tail /= chain.cost_ratio  # a unit in the tail may cost this many times more than others
    if 0 < total.orders < 1:
        tail *= total.orders  # the whole cost may come from the rare times with any demand
    return tail


def pmf_of(lead_time_demand: LeadTimeDemand, tail: float) -> Pmf:
    """Tabulate it, with at most the probability `tail` lost on either side; or as `mixtures.py` says."""
    demand, time = lead_time_demand
    if lead_time_demand.is_mixture:
        return mixture(lead_time_demand)
    if isinstance(demand, Normal):
        return normal(demand, time.constant, tail)
    return compound_poisson(demand, time.constant, tail)
