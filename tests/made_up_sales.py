"""Seeded items and sales, for the tests of forecasts and backtests."""

import numpy as np
import pandas as pd

START = pd.Timestamp("2025-01-06")
DAYS = 364


def items_of(names, **columns):
    costs = {"unit_cost": 8.0, "carrying_rate (per year)": 0.25, "lead_time (days)": 14, "cost_per_order": 10}
    return pd.DataFrame({"item": names} | costs | columns)


def sales_at(name, rates, size=1, seed=0):
    """Orders that come at these rates, day by day, and have geometric sizes."""
    random = np.random.default_rng([seed, *name.encode()])
    days = np.repeat(np.arange(len(rates)), random.poisson(rates))
    minutes = np.sort(days * 1440 + random.integers(1, 1440, len(days)))
    quantities = random.geometric(1 / size, len(days))
    return pd.DataFrame({"item": name, "date": START + pd.to_timedelta(minutes, "min"), "quantity": quantities})


def catalogue(count, drift=0.0, seed=0, **columns):
    """Items of many kinds. The logarithm of each rate takes daily steps with the deviation `drift`."""
    random = np.random.default_rng(seed)
    names = [f"i{n}" for n in range(count)]
    sales = []
    for name in names:
        rates = random.uniform(0.3, 4) * np.exp(np.cumsum(random.normal(0, drift, DAYS)))
        sales.append(sales_at(name, rates, random.choice([1, 2, 6]), seed))
    items = items_of(names, unit_cost=random.lognormal(2.5, 1, count).round(2), **columns)
    return items, pd.concat(sales, ignore_index=True)
