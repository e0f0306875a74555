"""Replays against a count by hand, and against the model on sales that follow it."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pipeline import ROOT

from serial_inventory import Policy, evaluate, read_chains, replay

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

COLUMNS = "chain,stage,name,{},backorder_cost,local_holding_cost,lead_time,fixed_cost,reorder_point,order_quantity\n"
ONE_STAGE = COLUMNS.format("remark") + "a,1,,,10,1,2,8,1,4\n"
NETWORKS = {
    "chain": COLUMNS.format("control") + "a,1,x,,9,2,1,5,3,4\na,2,,,,1,3,20,9,12\n",
    "local assembly": COLUMNS.format("feeds,control")
    + "a,1,x,,local,9,3,1,5,3,4\na,2,,1,,,1,2,9,2,8\na,3,,1,,,1,3,9,6,8\n",
    "distribution": COLUMNS.format("supplied_by") + "a,1,w,,,1,3,20,8,16\na,2,x,w,9,2,1,5,3,4\na,3,y,w,9,2,2,5,4,6\n",
}


def frame(text):
    return pd.read_csv(io.StringIO(text))


def test_one_stage_by_hand(run):
    """It starts with 5. The sale of 4 at noon leaves 1, and orders 4 for the time 2.5. The sale of 3 finds 1."""
    Path("sales.csv").write_text("sku,date,qty\na,2025-01-01,4\na,2025-01-02,3\nb,2025-01-05,1\n")
    status, out, _ = run(ONE_STAGE, "--history", "sales.csv", "--replay", "--format", "csv", command="simulate")
    found = frame(out).iloc[0]
    stock = 5 * 0.5 + 1 * 1 + 2 * 2.5
    assert status == 0
    assert (found.fill_rate, found.no_stockout, found.on_hand) == pytest.approx((5 / 7, 4 / 5, stock / 5))
    assert found.cost == pytest.approx((8 + stock + 10 * 2) / 5)
    assert found.replayed_over == "5 days from 2025-01-01 to 2025-01-05"
    assert "cost_half_width" not in found


@pytest.mark.parametrize("name", NETWORKS)
def test_on_sales_that_follow_the_model_a_replay_gives_the_exact_measures(name):
    random = np.random.default_rng(0)
    days = 14_000
    shops = ["x", "y"] if name == "distribution" else ["x"]
    seconds = random.integers(days * 86_400, size=2 * days * len(shops))
    times = np.datetime64("1990-01-01") + seconds.astype("timedelta64[s]")
    sales = pd.DataFrame({"sku": "a", "store": random.choice(shops, len(times)), "date": times, "qty": 1})
    chains = frame(NETWORKS[name])

    found = replay(chains, sales)
    network = read_chains(chains.assign(demand_rate=chains.backorder_cost * 2 / 9))["a"]
    exact = evaluate(network, Policy(reorder_points=chains.reorder_point, order_quantities=chains.order_quantity))
    assert found.cost[0] == pytest.approx(exact.cost, rel=0.02)
    assert found.on_hand.tolist() == pytest.approx(exact.on_hand, rel=0.05)
    assert found.fill_rate.dropna().mean() == pytest.approx(exact.fill_rate, abs=0.015)


def test_totals_are_spread_over_their_periods_in_the_files_units():
    chains = frame(ONE_STAGE.replace("_cost,l", "_cost (per day),l").replace("_time", "_time (days)"))
    weekly = replay(chains, frame("sku,W1,W2,W3,W4\na,7,14,missing,7\n"))
    days = np.datetime64("2025-01-01") + np.arange(21)
    daily = replay(chains, pd.DataFrame({"sku": "a", "date": days, "qty": np.repeat([1, 2, 1], 7)}))
    assert (weekly.cost[0], weekly.fill_rate[0]) == pytest.approx((daily.cost[0], daily.fill_rate[0]))
    assert "flatters the service" in weekly.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "--replay needs --history"),
        (("--history", "sales.csv", "--seed", "1"), "no place in a replay"),
        (("--history", "sales.csv"), "row 2, chain 'a': it has no rows in sales.csv"),
    ],
)
def test_refusals(run, options, message):
    Path("sales.csv").write_text("sku,date,qty\nb,2025-01-01,4\nb,2025-01-02,3\n")
    typed = ONE_STAGE.replace("remark", "demand_rate").replace(",,,", ",,2,")
    status, _, err = run(typed, "--replay", *options, command="simulate")
    assert (status, message in err) == (2, True)


def test_the_page_shows_the_replay_of_the_plan_and_of_todays_rules(run):
    chains, sales = ROOT / "examples/spares_today.csv", ROOT / "examples/sales.csv"
    options = "--history", str(sales), "--control", "local", "--method", "eoq"
    run(chains.read_bytes(), *options, "-o", "plan.html")
    plan = frame(run(chains.read_bytes(), *options, "--format", "csv")[1])
    page = re.sub(r"(\s|<[^>]*>)+", " ", Path("plan.html").read_text())
    for name, source in ("The plan", plan), ("Today&#39;s policy", chains):
        for fill_rate in replay(source, sales, control="local").fill_rate:
            assert re.search(rf"{name} [\d.]+% {fill_rate:.1%}", page)
