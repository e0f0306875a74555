"""What a worker computes under constant demand: every method's error on a run of cases."""

import math
from functools import cache

import numpy as np

from ..solvers.constant.batch import Batch
from .plan import Plan


def solve_range(axes: dict[str, list[float]], start: int, stop: int, plan: Plan) -> dict[str, np.ndarray]:
    """Columns of parameters and errors for a run of deterministic cases."""
    columns = {"case": np.arange(start, stop)}
    stride = math.prod(map(len, axes.values()))
    for name, values in axes.items():
        stride //= len(values)
        runs = np.arange(start // stride, (stop - 1) // stride + 1)  # of equal values
        lengths = np.diff(np.clip(np.append(runs, runs[-1] + 1) * stride, start, stop))
        columns[name] = np.repeat(np.array(values, float)[runs % len(values)], lengths)
    h, k = (
        np.column_stack([values for name, values in columns.items() if name.startswith(key)])
        for key in ("echelon_holding_cost", "fixed_cost")
    )
    batch = Batch(columns["demand_rate"], h, k)
    cost = cache(lambda method: batch.cost(batch.quantities(method)))
    columns["benchmark_cost"] = benchmark = cost("optimal" if plan.benchmark == "optimum" else "relaxed")
    return columns | {f"{each.name}_error": 100 * (cost(each.function) / benchmark - 1) for each in plan.methods}
