"""The compare step: what a referee asks of a study's methods, as CSV files. No part of it holds all cases at once."""

STATISTICS = ("mean", "median", "p95", "max")
POLICY = ("reorder_points", "order_quantities")

# The columns of the tables that may have no rows. The worst cases have their parameters too.
BY_FACTOR = ["factor", "level", "method", "cases", *(f"{name}_error" for name in STATISTICS)]
PAIRS = ["method", "other", "wins", "ties", "losses"]
WORST_CASES = ["method", "case", "error", "cost", "benchmark_cost", *POLICY, "rival", *(f"rival_{x}" for x in POLICY)]
TIMES = ["method", "cases", *(f"{name}_ms" for name in STATISTICS)]
