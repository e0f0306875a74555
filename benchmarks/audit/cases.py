"""Seeded cases, as the rows of a chain file. The ranges keep every case within the product's documented limits."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from serial_inventory import Network, read_chains

Row = dict[str, Any]

KINDS = ("chain", "tree", "distribution")
KIND_PROBABILITIES = (0.4, 0.2, 0.4)

LEAD_TIME = "lead_time (days)"
LEAD_TIME_SD = "lead_time_sd (days)"
REVIEW_PERIOD = "review_period (days)"
HOLDING_COST = "local_holding_cost (per year)"
BACKORDER_COST = "backorder_cost (per year)"
MEAN = "demand_mean (per day)"
DEVIATION = "demand_sd (per day)"

# A pair is a range, which is drawn from evenly on a logarithmic scale. A list is drawn from with equal probabilities.
VOLUMES = (0.02, 5_000)  # units a day, at all retailers together
HOLDING_COSTS = (0.03, 30)  # a year, of a purchased item
FIXED_COSTS = (2, 900)
RETAILER_FIXED_COSTS = (2, 50)
BACKORDER_RATIOS = (4, 100)  # of the backorder cost to the retailer's holding cost
RETAILERS = (2, 30)
RETAILER_WEIGHTS = (1, 100)  # to which their volumes are proportional
MINIMUM_RATIOS = (0.5, 20)  # of a minimum to the stage's EOQ
LEAD_TIMES = [0, 1, 2, 5, 7, 14, 21, 30, 45, 60, 90]
RETAILER_LEAD_TIMES = [0, 1, 1, 2, 2, 3, 5, 7]
MARKUPS = [1, 1.2, 1.2, 1.5, 2]  # of a stage's holding cost over that of its inputs; 1 adds no value
TARGETS = [0.8, 0.85, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999]
PACKS = [6, 10, 12, 24, 25, 50, 100, 144]
STEADY_VARIATIONS = [0.1, 0.2, 0.3, 0.3, 0.4, 0.5]  # the deviation of a day's demand over its mean
LUMPY_VARIATIONS = [0.3, 0.5, 1, 1.5]
MEAN_ORDER_SIZES = [1.5, 3, 10]
ORDER_SIZES = ["6:0.6 12:0.3 24:0.1", "1:0.9 50:0.1", "2:0.5 4:0.5", "1:0.7 5:0.3"]
DEMAND_MODELS = ["steady", "steady", "poisson", "poisson", "geometric", "listed"]
OBJECTIVES = ["backorder cost", "backorder cost", "fill rate", "fill rate", "no stockout", "cost and fill rate"]
PERIODS = [0, 0, 1, 7, 7, 14, 28]  # in days; 0 is continuous review
RETAILER_PERIODS = [0, 1, 1, 7]
LATENESS = [0, 0.1, 0.2, 0.3, 0.5]  # the deviation of a lead time over its mean
MOST_LATE_UNITS = 190_000  # which leaves room for demand's own deviation, under the limit of 200,000 for both

TIMED = 1 / 3  # the usual share of cases that have review periods, random lead times or both
PER_ORDER = 1 / 4  # the probability that a case may have costs per order
PER_ORDER_SHARES = [0, 0.5, 1, 1]  # of a stage's fixed cost, which then becomes one
FREE_ORDERS = 0.2  # the probability of no fixed cost
HAS_RULES = 0.5  # the probability that a case may have lot rules. The next two are then those of each stage.
HAS_PACK = 0.5
HAS_MINIMUM = 0.25
LEAST_STEADY_VOLUME = 5  # units a day; slower demand is Poisson, as whole units cannot be steady
MOST_LISTED_VOLUME = 30  # units a day; faster demand has geometric sizes, whose customers need not be drawn
LEAST_HISTORY_VOLUME = 20  # units a day; slower lumpy demand is given by its mean order size, and not its deviation
LARGEST_MINIMUM = 200_000


@dataclass(frozen=True)
class Case:
    """One drawn network.

    Attributes:
        seed: the seed of the audit.
        number: the case's number under that seed.
        kind: one of `KINDS`.
        rows: a row of a chain file for each stage, without its name and number. Stage 1 is the end item or warehouse.
    """

    seed: int
    number: int
    kind: str
    rows: Sequence[Row]

    @property
    def name(self) -> str:
        """The name of the chain, and of its file."""
        return f"seed{self.seed}-case{self.number}"

    def table(self) -> pd.DataFrame:
        """Return the chain file."""
        rows = [{"chain": self.name, "stage": number, **row} for number, row in enumerate(self.rows, start=1)]
        return pd.DataFrame(rows, dtype=object)

    def network(self) -> Network:
        """Read the chain file as the command would. The network's unit of time is the year."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # notes on how the file was read
            return read_chains(self.table())[self.name]


def draw_case(seed: int, number: int, timed: float = TIMED) -> Case:
    """Draw a case from these two numbers. With the probability `timed`, it then gets reviews or random lead times."""
    random = np.random.default_rng([seed, number])
    kind = str(random.choice(KINDS, p=KIND_PROBABILITIES))
    volume = _between(random, VOLUMES)
    if kind == "distribution":
        rows = _distribution_rows(random, volume)
    else:
        rows = _convergent_rows(random, volume, has_branches=kind == "tree")
    if random.random() < HAS_RULES:
        for row in rows:
            row.update(_lot_rules(random, row, volume))
    if random.random() < timed:
        _add_timing(random, rows, kind)
        _limit_lateness(rows, volume)
    if random.random() < PER_ORDER:
        for row in rows:
            row["cost_per_order"] = row["fixed_cost"] * _one_of(random, PER_ORDER_SHARES)
            row["fixed_cost"] -= row["cost_per_order"]
    return Case(seed, number, kind, rows)


def _add_timing(random: np.random.Generator, rows: list[Row], kind: str) -> None:
    """Add review periods, random lead times or both."""
    has_reviews, is_late = _one_of(random, [(True, False), (False, True), (True, True)])
    shared_period = _one_of(random, RETAILER_PERIODS)
    shares_period = _one_of(random, [True, True, False])
    for stage, row in enumerate(rows):
        is_retailer = (stage > 0) == (kind == "distribution")
        if has_reviews and is_retailer:
            row[REVIEW_PERIOD] = shared_period if shares_period else _one_of(random, RETAILER_PERIODS)
        elif has_reviews:
            row[REVIEW_PERIOD] = _one_of(random, PERIODS)
        if is_late:
            row[LEAD_TIME_SD] = _rounded(row[LEAD_TIME] * _one_of(random, LATENESS))


def _limit_lateness(rows: list[Row], volume: float) -> None:
    """Halve the lead times' deviations until their spread, in units, is within what the solvers take."""
    late = [row for row in rows if LEAD_TIME_SD in row]
    while volume * math.hypot(*(row[LEAD_TIME_SD] for row in late)) > MOST_LATE_UNITS:
        for row in late:
            row[LEAD_TIME_SD] /= 2


def _convergent_rows(random: np.random.Generator, volume: float, has_branches: bool) -> list[Row]:
    """Draw a chain of 1 to 6 stages, or a tree of 3 to 6, which sells `volume` units a day."""
    receivers = _tree(random) if has_branches else [None, *range(random.integers(6))]
    rows: list[Row] = [{LEAD_TIME: _one_of(random, LEAD_TIMES), "fixed_cost": _fixed_cost(random)} for _ in receivers]
    if len(rows) > 1:
        rows[0][LEAD_TIME] = _one_of(random, RETAILER_LEAD_TIMES)

    value = _between(random, HOLDING_COSTS)
    for stage in reversed(range(len(rows))):
        inputs = [row[HOLDING_COST] for row, receiver in zip(rows, receivers, strict=True) if receiver == stage]
        cost = sum(inputs) * _one_of(random, MARKUPS) if inputs else _rounded(value * random.uniform(1, 5))
        rows[stage][HOLDING_COST] = round(cost, 8)

    if has_branches:
        for row, receiver in zip(rows[1:], receivers[1:], strict=True):
            row["feeds"] = receiver + 1
    rows[0].update(_demand(random, _one_of(random, DEMAND_MODELS), volume, _one_of(random, STEADY_VARIATIONS)))
    rows[0].update(_objective(random, rows[0][HOLDING_COST]))
    rows[0]["control"] = _one_of(random, ["echelon", "local"])
    return rows


def _tree(random: np.random.Generator) -> list[Any]:
    """Draw the index of each item's receiver, with None for the end item. Some item has two components or more."""
    items = random.integers(3, 7)
    while True:
        receivers = [int(random.integers(item)) for item in range(1, items)]
        if len(set(receivers)) < len(receivers):
            return [None, *receivers]


def _distribution_rows(random: np.random.Generator, volume: float) -> list[Row]:
    """Draw a warehouse and its retailers, which sell about `volume` units a day together."""
    holding_cost = _between(random, HOLDING_COSTS)
    warehouse = {LEAD_TIME: _one_of(random, LEAD_TIMES), "fixed_cost": _fixed_cost(random), HOLDING_COST: holding_cost}

    shared = {
        "fixed_cost": _fixed_cost(random, RETAILER_FIXED_COSTS),
        HOLDING_COST: round(holding_cost * _one_of(random, MARKUPS), 8),
        "supplied_by": 1,
    }
    objective = _objective(random, shared[HOLDING_COST])
    has_one_objective = _one_of(random, [True, True, True, False])
    model = _one_of(random, DEMAND_MODELS)
    variation = _one_of(random, STEADY_VARIATIONS)
    weights = [_between(random, RETAILER_WEIGHTS) for _ in range(round(_between(random, RETAILERS)))]

    rows = [warehouse]
    for weight in weights:
        mean = max(VOLUMES[0], _rounded(volume * weight / sum(weights)))
        row = {LEAD_TIME: _one_of(random, RETAILER_LEAD_TIMES), **shared}
        row.update(_demand(random, model, mean, variation * random.uniform(0.5, 1)))
        row.update(objective if has_one_objective else _objective(random, shared[HOLDING_COST]))
        rows.append(row)
    return rows


def _demand(random: np.random.Generator, model: str, mean: float, steady_variation: float) -> Row:
    """Draw the cells of a demand of `mean` units a day. Steady demand has the deviation `steady_variation` × mean."""
    if model == "steady" and mean >= LEAST_STEADY_VOLUME:
        deviation = max(1.0, _rounded(mean * steady_variation))
        return {MEAN: mean, DEVIATION: deviation, "demand_distribution": "normal"}
    if model in ("steady", "poisson"):
        return {MEAN: mean}
    if model == "listed" and mean <= MOST_LISTED_VOLUME:
        return {MEAN: mean, "order_sizes": _one_of(random, ORDER_SIZES)}
    if mean < LEAST_HISTORY_VOLUME:
        return {MEAN: mean, "mean_order_size": _one_of(random, MEAN_ORDER_SIZES)}
    return {MEAN: mean, DEVIATION: _rounded(mean * _one_of(random, LUMPY_VARIATIONS))}


def _objective(random: np.random.Generator, holding_cost: float) -> Row:
    """Draw the cells of a backorder cost, a target, or both, for a retailer with this holding cost."""
    backorder_cost = _rounded(holding_cost * _between(random, BACKORDER_RATIOS))
    target = _one_of(random, TARGETS)
    cells = {
        "backorder cost": {BACKORDER_COST: backorder_cost},
        "fill rate": {"target_fill_rate": target},
        "no stockout": {"target_no_stockout": target},
        "cost and fill rate": {BACKORDER_COST: backorder_cost, "target_fill_rate": target},
    }
    return cells[_one_of(random, OBJECTIVES)]


def _lot_rules(random: np.random.Generator, row: Row, volume: float) -> Row:
    """Draw the cells of a stage's pack and minimum. `volume` is its units a day, unless it has demand of its own."""
    cells = {}
    if random.random() < HAS_PACK:
        cells["pack_size"] = _one_of(random, PACKS)
    if random.random() < HAS_MINIMUM:
        fixed_cost = max(row["fixed_cost"], FIXED_COSTS[0])  # so that a stage with free orders gets a real minimum too
        eoq = math.sqrt(2 * fixed_cost * 365 * row.get(MEAN, volume) / row[HOLDING_COST])
        minimum = _rounded(eoq * _between(random, MINIMUM_RATIOS))
        cells["min_quantity"] = min(math.ceil(minimum), LARGEST_MINIMUM)
    return cells


def _fixed_cost(random: np.random.Generator, limits: tuple[float, float] = FIXED_COSTS) -> float:
    """Draw a fixed cost, which is either 0 or between the limits."""
    return 0.0 if random.random() < FREE_ORDERS else _between(random, limits)


def _between(random: np.random.Generator, limits: tuple[float, float]) -> float:
    """Draw a number of two digits, evenly on a logarithmic scale."""
    return _rounded(math.exp(random.uniform(*np.log(limits))))


def _one_of(random: np.random.Generator, values: Sequence[Any]) -> Any:
    """Draw one of the values, and keep its type."""
    return values[random.integers(len(values))]


def _rounded(number: float) -> float:
    """Round to two significant digits, as a planner would."""
    return float(f"{number:.2g}")
