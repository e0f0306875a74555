"""A retailer's whole catalogue, planned from a year of order lines."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from commands import measure
from empty_run import empty_run_seconds

ITEMS = 4_000
ROWS = 500_000
LINES_PER_INVOICE = 20


def write_files(folder):
    """Write items.csv and sales.csv. Items differ widely in how often they sell, and order sizes have a long tail."""
    random = np.random.default_rng(0)
    codes = np.array([f"{10_000 + item}A" for item in range(ITEMS)])
    prices = random.lognormal(0.8, 1, ITEMS).round(2) + 0.05
    popularity = random.lognormal(0, 1.3, ITEMS)
    items = random.choice(ITEMS, ROWS, p=popularity / popularity.sum())
    items[random.permutation(ROWS)[:ITEMS]] = np.arange(ITEMS)  # so that each has a sale
    quantities = np.ceil(random.lognormal(1, 0.7, ITEMS)[items] * random.lognormal(0, 1.2, ROWS)).astype(int)
    is_return = (random.random(ROWS) < 0.02) & (np.bincount(items)[items] > 20)
    invoices = np.arange(ROWS) // LINES_PER_INVOICE
    minutes = np.sort(random.integers(365 * 24 * 60, size=invoices[-1] + 1))
    sales = {
        "InvoiceNo": 500_000 + invoices,
        "StockCode": codes[items],
        "Description": np.char.add("ARTICLE OF THE KIND ", codes[items]),
        "Quantity": np.where(is_return, -quantities, quantities),
        "InvoiceDate": pd.Timestamp("2025-01-01") + pd.to_timedelta(minutes[invoices], "min"),
        "UnitPrice": prices[items].round(2),
        "CustomerID": 12_000 + invoices % 4_000,
        "Country": "United Kingdom",
    }
    pd.DataFrame(sales).to_csv(folder / "sales.csv", index=False)
    costs = {"carrying_rate (per year)": "25%", "target_fill_rate": "95%", "lead_time (days)": 14, "fixed_cost": 10}
    pd.DataFrame({"sku": codes, "unit_cost": (0.6 * prices).round(2), **costs}).to_csv(
        folder / "items.csv", index=False
    )


def timed(arguments, rows, limit, megabytes, work):
    """Time a whole command on two cores. Its output must have so many rows."""
    program = Path(sys.executable).with_name("serial-inventory")
    command = [program, *arguments, "items.csv", "--history", "sales.csv", "--jobs", "2", "-o", "out.csv"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_files(folder)
        usage = min(measure(command, folder) for _ in range(2))  # the first may have to compile
        assert len(pd.read_csv(folder / "out.csv")) >= rows
    empty_run = empty_run_seconds()
    result = f"{usage.seconds / empty_run:.1f}× its time; {usage.megabytes:.0f} MB"
    is_met = usage.seconds <= limit * empty_run and usage.megabytes < megabytes
    return work, f"an empty run, {empty_run:.1f} s", result, is_met


def planning():
    yield timed(["solve"], ITEMS, 9, 400, f"{ITEMS:,} items from {ROWS:,} sales")


def backtesting():
    """A few items first sell after the last plan, and are left out."""
    yield timed(["backtest", "--forecast", "auto"], 1.98 * ITEMS, 40, 600, "their backtest, with seven forecasts each")
