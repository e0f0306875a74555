"""The parts of which the paper makes its heuristics, for a user's own. They take and give the user's units."""

import copy
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..model import limits
from ..model.chain import Chain, require_chain
from ..model.checks import amount, whole
from ..model.demand.pmf import Pmf
from ..model.errors import InputError
from ..model.network import without_lot_rules
from ..model.problem.kinds import ChainProblem
from ..model.problem.translation import translate
from ..model.words import beyond
from . import clustering
from .api import require_papers_model
from .pmfs.tabulate import negligible_tail
from .serial import single_stage
from .serial.cost_functions import CostTable, cost_tables, single_stage_table
from .serial.prepared import PreparedChain, to_ratios
from .serial.recursion import Penalty

if TYPE_CHECKING:
    from scipy.stats import rv_discrete


def lead_time_demand(chain: Chain, stage: int, *, cumulative: bool = False) -> "rv_discrete":
    """D_j of equation (5), the demand in one stage's lead time; or D̃_j = D_1 + … + D_j of §3.2.

    With review periods or random lead times, it is the demand in the whole time that the stage must cover.

    Args:
        stage: j, from 1.
        cumulative: whether to give D̃_j.

    Returns:
        A SciPy law in stage j's own units, with `pmf`, `cdf`, `ppf`, `mean`, `expect` and the rest. The arrays `xk`
            and `pk` hold its values and their probabilities. Tails too thin to change the chain's cost are cut off.
    """
    from scipy.stats import rv_discrete  # slow to import, and only this needs it

    problem, steps = _in_solvers_terms(chain)
    j = whole(stage, "the stage", 1, chain.stages) - 1
    demands = problem.cumulative_demands if cumulative else problem.lead_time_demands
    least, probabilities = demands[j].pmf(negligible_tail(problem))
    return rv_discrete(values=(steps[j] * (least + np.arange(len(probabilities))), probabilities))


def cost_functions(chain: Chain, order_quantities: Sequence[int]) -> tuple[Callable[[ArrayLike], np.ndarray], ...]:
    """G_1, …, G_N of equations (5) and (9): each stage's cost at the echelon position y, with its induced penalty.

    G_j depends only on the quantities below stage j, and takes those stages to have their best reorder points.
    Its mean over r_j + 1, …, r_j + q_j is I_j of equation (6). The least such mean plus k_j λμ / q_j is C_j of (11).

    Returns:
        A function for each stage. It takes a whole position in the stage's own units, or an array of them.
    """
    chain = require_papers_model(chain)
    problem, steps = _in_solvers_terms(chain)
    ratios = to_ratios(translate(chain).problem_quantities(order_quantities))
    tables = cost_tables(PreparedChain(problem), ratios)
    return tuple(partial(_cost_at, table, step) for table, step in zip(tables, steps, strict=True))


def clusters(chain: Chain, *, merge_ties: bool = True) -> list[range]:
    """The partition that meets conditions (i) and (ii) of §2: the ratios Σk/Σh rise from each cluster to the next.

    Args:
        merge_ties: whether neighbours with equal ratios form one cluster.

    Returns:
        The numbers of each cluster's stages, from stage 1 up.
    """
    problem, _ = _in_solvers_terms(chain)
    partition = clustering.clusters(problem.fixed_costs, problem.holding_costs, bool(merge_ties))
    return [range(cluster.start + 1, cluster.stop + 1) for cluster in partition]


class SingleStage:
    """The (r, q) problem of equation (18): one stage, whose supplier is never short.

    It costs C(r, q) = (k λμ + G(r + 1) + … + G(r + q)) / q, where G(y) = E[h (y − D)⁺ + b (y − D)⁻].

    Stages add up, with `+` or `sum`. The sum has all their costs under one r and one q, as in equation (15).

    Args:
        demand: D, from `lead_time_demand` or from `scipy.stats.rv_discrete(values=…)`.
        holding_cost: h. It may be 0 only in a term of a sum.
        backorder_cost: b.
        fixed_cost: k, per batch.
        units_per_time: λμ, the mean demand in a unit of time. Only a fixed cost needs it.
    """

    def __init__(
        self,
        demand: "rv_discrete",
        *,
        holding_cost: float,
        backorder_cost: float,
        fixed_cost: float = 0.0,
        units_per_time: float | None = None,
    ) -> None:
        h = amount(holding_cost, "the holding cost")
        b = amount(backorder_cost, "the backorder cost", positive=True)
        ordering = amount(fixed_cost, "the fixed cost")
        if ordering and units_per_time is None:
            raise InputError("a fixed cost needs `units_per_time`, the mean demand in a unit of time")
        if units_per_time is not None:
            ordering *= amount(units_per_time, "the demand per unit of time", positive=True)

        least, probabilities = _tabulated(demand)
        mean = least + float(np.arange(len(probabilities)) @ probabilities)
        self._stage = single_stage.SingleStage(Penalty(least - 1, (b + h) * probabilities), h, mean, ordering)
        self._backorder_cost = b

    def __add__(self, other: "SingleStage") -> "SingleStage":
        if not isinstance(other, SingleStage):
            return NotImplemented
        total = copy.copy(self)
        total._stage = self._stage.plus(other._stage)
        total._backorder_cost += other._backorder_cost
        return total

    def __radd__(self, other: int) -> "SingleStage":
        return self if other == 0 else NotImplemented  # `sum` starts from 0

    def cost_function(self, y: ArrayLike) -> np.ndarray:
        """G(y), at a whole position or an array of them."""
        return _cost_at(single_stage_table(self._stage), 1, y)

    def reorder_point(self, order_quantity: int) -> int:
        """The r that minimises C(r, q), as in equation (7). Of several that tie, it is the least."""
        return self._solvable().reorder_point(_quantity(order_quantity))

    def cost(self, order_quantity: int) -> float:
        """C(r, q) under that reorder point."""
        return float(self._solvable().cost(_quantity(order_quantity)))

    def best_quantity(self, multiple_of: int = 1) -> int:
        """The q with the least such cost, among the multiples of a number, as in step 2 of §3.4."""
        stage = self._solvable()
        eoq = math.sqrt(2 * stage.ordering * (1 / stage.holding + 1 / self._backorder_cost))
        if eoq > limits.MAX_QUANTITY:
            raise InputError(f"the costs imply a quantity of {beyond(eoq, limits.MAX_QUANTITY)}")
        return int(stage.best_quantity(whole(multiple_of, "`multiple_of`", 1, limits.MAX_QUANTITY)))

    def _solvable(self) -> single_stage.SingleStage:
        """The solvers' form of the problem, if it has an optimum that doubles can find."""
        if self._stage.holding == 0:
            raise InputError("a single stage needs a positive holding cost: free stock has no finite optimum")
        ratio = self._backorder_cost / self._stage.holding
        if not limits.MIN_BACKORDER_RATIO <= ratio <= limits.MAX_COST_RATIO:
            allowed = f"from {limits.MIN_BACKORDER_RATIO:g} to {limits.MAX_COST_RATIO:g}"
            raise InputError(f"the backorder cost must be {allowed} times the holding cost, not {ratio:.3g} times")
        return self._stage


def _in_solvers_terms(chain: Chain) -> tuple[ChainProblem, list[int]]:
    """A chain's problem; and for each stage, how many of its own units make one of the problem's."""
    chain = require_chain(chain, "the paper's building blocks are for serial systems")
    translation = translate(without_lot_rules(chain))
    assert isinstance(translation.problem, ChainProblem)
    return translation.problem.with_batches_as_orders(), [translation.unit * units for units in chain.units]


def _cost_at(table: CostTable, step: int, y: ArrayLike) -> np.ndarray:
    """Look up a user's positions, in a table that counts `step` units at a time."""
    positions = _whole_numbers(y, "positions")
    if (positions % step).any():
        raise InputError(f"this stage's stock moves {step} units at a time, so positions must be multiples of {step}")
    return table.at(positions // step)


def _tabulated(demand: "rv_discrete") -> Pmf:
    """A law's probabilities at all whole numbers from its least value to its greatest."""
    if not hasattr(demand, "xk"):
        sources = "`lead_time_demand` or `scipy.stats.rv_discrete(values=…)`"
        raise InputError(f"the demand must be a table of probabilities from {sources}, not {type(demand).__name__}")
    values = _whole_numbers(demand.xk, "the values of demand")
    least = int(values.min())
    whole(int(values.max()) - least, "the range of demand", 0, limits.MAX_RANDOM_RANGE)
    return Pmf(least, np.bincount(values - least, demand.pk / demand.pk.sum()))


def _whole_numbers(given: ArrayLike, what: str) -> np.ndarray:
    """Return an array of integers; 5.0 counts as 5."""
    numbers = np.asarray(given)
    largest = limits.MAX_REORDER_POINT
    if numbers.dtype.kind not in "iuf" or not ((abs(numbers) <= largest) & (numbers == np.floor(numbers))).all():
        raise InputError(f"{what} must be whole numbers from {-largest:,} to {largest:,}")
    return numbers.astype(np.int64)


def _quantity(order_quantity: int) -> int:
    return whole(order_quantity, "the order quantity", 1, limits.MAX_QUANTITY)
