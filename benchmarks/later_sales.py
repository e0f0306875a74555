"""The figures of docs/guides/forecasts.md: backtests on two public data sets, which are not part of this project.

    later_sales.py ONLINE_RETAIL.csv WEEKLY_SALES.csv

The first has the columns StockCode, Quantity, InvoiceDate and UnitPrice, and the second Product_Code and W0 to W51.
"""

import sys
import warnings
import zlib
from pathlib import Path

import numpy as np
import pandas as pd

from serial_inventory import backtest
from serial_inventory.backtesting.outcomes import Outcome, rival
from serial_inventory.files.tables import Table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from made_up_sales import catalogue, items_of

FIRST_PLAN = "2011-06-01"
TARGET = {"set": {"target_fill_rate": 0.95}}
WAYS = {
    "plain": TARGET,
    "auto": TARGET | {"forecast": "auto"},
    "auto, one target": {"forecast": "auto", "catalogue_fill_rate": 0.95},
}


def online_retail(path):
    """The items that sold on five days before the first plan: in two halves by a hash of their codes, and all."""
    sales = pd.read_csv(path, dtype={"StockCode": str}, parse_dates=["InvoiceDate"])
    early = sales[(sales.InvoiceDate < FIRST_PLAN) & (sales.Quantity > 0)]
    days = early.InvoiceDate.dt.date.groupby(early.StockCode).nunique()
    prices = sales[sales.UnitPrice > 0].groupby("StockCode").UnitPrice.median().reindex(days.index[days >= 5]).dropna()
    items = items_of(prices.index, unit_cost=prices.to_numpy(), **{"carrying_rate (per year)": 0.15})
    halves = np.array([zlib.crc32(code.encode() + b"half") % 2 for code in prices.index])
    for name, own in (("first half", items[halves == 0]), ("second half", items[halves == 1]), ("all", items)):
        yield f"Online Retail, {name}", own, sales


def cases(retail, weekly):
    yield from online_retail(retail)
    weeks = pd.read_csv(weekly)
    yield "weekly sales", items_of(weeks.Product_Code), weeks
    yield "made up, steady", *catalogue(400, seed=21)
    yield "made up, drifting", *catalogue(400, drift=0.04, seed=22)


def row(name, items, sales, way):
    result = backtest(items, sales, jobs=2, **WAYS[way])
    plan, textbook = result.totals.itertuples()

    def outcome(line):
        return Outcome(plan.units, plan.units * line.fill_rate, cost=line.cost)

    found = rival(list(map(outcome, result.textbook.itertuples())), outcome(plan))
    against = f"{plan.cost / found[1] - 1:+.0%}" if found else ""
    measures = [f"{x.fill_rate:.1%}; {x.cost:,.0f}" for x in (plan, textbook)]
    return [name, way, str(plan.chains), *measures, against]


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    rows = [row(*case, way) for case in cases(*sys.argv[1:]) for way in WAYS]
    print(Table(["Sales", "Plan", "Items", "Served; cost", "Textbook", "At equal service"], rows, "", 2).text())
