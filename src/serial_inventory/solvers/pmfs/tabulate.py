"""How far into its tails a chain's demand is tabulated."""

from ...model.demand.tuning import TRUNCATION
from ...model.problem.kinds import ChainProblem
from .tuning import WIDE_DEVIATION


def negligible_tail(chain: ChainProblem) -> float:
    """The probability that may be cut from either tail of a pmf, so that about `TRUNCATION` of the cost is lost."""
    total = chain.total_demand
    tail = TRUNCATION
    if not (chain.allows_fft and total.variance > WIDE_DEVIATION**2):
        tail /= chain.cost_ratio  # a unit in the tail may cost this many times more than others
    if 0 < total.orders < 1:
        tail *= total.orders  # the whole cost may come from the rare times with any demand
    return tail
