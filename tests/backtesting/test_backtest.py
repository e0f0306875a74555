import html
import io
import json
import math
import re
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from made_up_sales import DAYS, START, catalogue, items_of, sales_at

from serial_inventory import InputError, backtest, solve_all
from serial_inventory.backtesting.outcomes import Outcome, rival
from serial_inventory.backtesting.textbook import SAFETY_FACTORS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ITEMS, SALES = catalogue(6, drift=0.04, target_fill_rate=0.95)


def by_hand(name, sales, plans, lead_time=14):
    """One stage, event by event: the units asked for and served, the mean stock, and the orders."""
    day = pd.Timedelta("1D")
    changes = [((pd.Timestamp(x.date) - START) / day, "plan", (x.reorder_point, x.order_quantity)) for x in plans]
    first, _, (r, q) = changes[0]
    now = first - 28
    events = [((x.date - START) / day, "sale", x.quantity) for x in sales.itertuples() if x.date >= START + now * day]
    position = stock = r + q - int(q * zlib.crc32(name.encode()) / 2**32)
    coming, units, served, held, orders = [], 0, 0, 0.0, 0
    for time, kind, value in sorted([*changes, *events, (DAYS, "end", 0)]):
        for arrival, amount in [*(x for x in coming if x[0] <= time), (time, 0)]:
            held += max(stock, 0) * max(arrival - max(now, first), 0)
            now, stock = arrival, stock + amount
        coming = [x for x in coming if x[0] > time]
        if kind == "plan":
            r, q = value
        elif kind == "sale":
            units += value * (time >= first)
            served += min(value, max(stock, 0)) * (time >= first)
            stock, position = stock - value, position - value
        if position <= r:
            amount = math.ceil((r + 1 - position) / q) * q
            coming.append((time + lead_time, amount))
            position += amount
            orders += time >= first
    return units, served, held / (DAYS - first), orders * 365 / (DAYS - first)


def test_what_is_delivered_agrees_with_a_simulation_by_hand():
    result = backtest(ITEMS, SALES, forecast="auto")
    for row, cost in zip(result.chains.query("rule == 'plan'").itertuples(), ITEMS.unit_cost, strict=True):
        plans = result.plans[result.plans.chain == row.chain].itertuples()
        units, served, stock, orders = by_hand(row.chain, SALES[SALES["item"] == row.chain], plans)
        assert (row.units, row.units_short, row.on_hand, row.orders) == pytest.approx(
            (units, units - served, stock, orders)
        )
        assert row.cost == pytest.approx(0.25 * cost * stock + 10 * orders)
    by_rule = result.chains.groupby("rule")[["units", "units_short", "on_hand", "cost"]].sum()
    pd.testing.assert_frame_equal(by_rule, result.totals.set_index("rule")[by_rule.columns])


def test_the_textbook_rule_is_the_eoq_with_z_deviations():
    result = backtest(ITEMS[:1], SALES)
    sales = SALES[SALES["item"] == "i0"]
    daily = sales.groupby((sales.date - START).dt.days).quantity.sum().reindex(range(DAYS), fill_value=0)
    plans = result.plans.copy()
    for place, day in enumerate(range(182, DAYS, 28)):
        mean, sd = daily[day - 182 : day].agg(["mean", "std"])
        plans.loc[place, "reorder_point"] = math.ceil(14 * mean + 1.644854 * sd * 14**0.5)
        plans.loc[place, "order_quantity"] = round(math.sqrt(2 * 10 * 365 * mean / (0.25 * ITEMS.unit_cost[0])))
    units, served, stock, _ = by_hand("i0", sales, plans.itertuples())
    row = result.totals.set_index("rule").loc["textbook"]
    assert (row.fill_rate, row.on_hand) == pytest.approx((served / units, stock))


@pytest.mark.parametrize("options", [{"forecast": "auto"}, {}, {"forecast": "auto", "catalogue_fill_rate": 0.97}])
@pytest.mark.sampled(every=3)
def test_later_sales_change_no_earlier_plan(options):
    """Not even a return that cancels an earlier sale, or an item that is new."""
    cut = START + pd.Timedelta(days=238)
    items = pd.concat([ITEMS, items_of(["new"], target_fill_rate=0.95)], ignore_index=True)
    changed = SALES.assign(quantity=SALES.quantity.where(SALES.date < cut, 5 * SALES.quantity))
    returns = SALES[SALES.date < cut].tail(40).assign(date=cut + pd.Timedelta("1h"), quantity=lambda x: -x.quantity)
    new = sales_at("new", np.r_[np.zeros(240), np.full(100, 3)])
    late = new.tail(1).assign(date=START + pd.Timedelta(days=360))
    before, after = (
        backtest(items, x, **options).plans for x in (pd.concat([SALES, late]), pd.concat([changed, returns, new]))
    )
    earlier = [x[x.date <= str(cut.date())].reset_index(drop=True) for x in (before, after)]
    assert earlier[0].date.nunique() == 3
    pd.testing.assert_frame_equal(*earlier)
    assert not before.equals(after)
    assert after[after.chain == "new"].date.min() == "2025-09-29"


@pytest.mark.parametrize("options", [{}, {"forecast": "auto"}, {"catalogue_fill_rate": 0.97}])
def test_each_plan_is_the_one_that_solve_made_then(options):
    plans = backtest(ITEMS, SALES, first_plan="2025-12-01", **options).plans.query("date == '2025-12-01'")
    then = solve_all(ITEMS, history=SALES, history_until="2025-11-30", **options)
    for name in ("reorder_point", "order_quantity"):
        assert plans[name].tolist() == then[name].tolist()


def test_todays_policy_is_played_where_there_is_one():
    items = ITEMS.assign(**{"Reorder Level": [30, 50, *[None] * 4], "Reorder Qty": [60, 90, *[None] * 4]})
    result = backtest(items, SALES)
    assert result.totals.chains.tolist() == [6, 6, 2, 2]
    plans = result.plans.query("chain == 'i1'").assign(reorder_point=50, order_quantity=90).itertuples()
    units, served, _, _ = by_hand("i1", SALES[SALES["item"] == "i1"], plans)
    assert result.chains.query("chain == 'i1' and rule == 'today'").fill_rate.item() == pytest.approx(served / units)


def network(kind):
    stages = {
        "chain": "x",
        "stage": [1, 2, 3],
        "name": ["a", "b", "c"],
        "lead_time": [2, 3, 5],
        "fixed_cost": [4, 9, 30],
    }
    shapes = {
        "chain": {"local_holding_cost": [0.3, 0.2, 0.1], "backorder_cost": 6},
        "assembly": {
            "feeds": [None, 1, 1],
            "quantity_per": [1, 2, 1],
            "local_holding_cost": [0.5, 0.1, 0.1],
            "backorder_cost": 9,
        },
        "distribution": {
            "supplied_by": [3, 3, None],
            "local_holding_cost": [0.3, 0.2, 0.1],
            "backorder_cost": [6, 5, None],
        },
    }
    shapes["reviewed"] = shapes["chain"] | {"review_period": 2, "lead_time_sd": [0, 0, 1], "quantity_multiple": 4}
    return pd.DataFrame(stages | shapes[kind])


@pytest.mark.parametrize("kind", ["chain", "distribution", "assembly", "reviewed"])
@pytest.mark.sampled(every=2)
def test_on_steady_sales_any_network_delivers_its_promise(kind):
    shops = ["a", "b"] if kind == "distribution" else ["a"]
    sales = pd.concat([sales_at(shop, np.full(3000, 4)).assign(item="x", location=shop) for shop in shops])
    totals = backtest(network(kind), sales, "refined", first_plan="2027-01-01", horizon="2 years").totals
    plan, textbook = totals.iloc[0], totals.iloc[1]
    assert plan.fill_rate == pytest.approx(plan.promised_fill_rate, abs=0.02)
    assert (plan.cost, plan.on_hand) == pytest.approx((plan.promised_cost, plan.promised_on_hand), rel=0.06)
    assert plan.cost < textbook.cost


def test_every_format(run):
    items = ITEMS.replace("i0", "<b>=1").to_csv(index=False)
    SALES.replace("i0", "<b>=1").to_csv("sales.csv", index=False)

    def command(*options):
        status, out, _ = run(
            items, "--history", "sales.csv", "--first-plan", "2025-11-01", *options, command="backtest"
        )
        assert status == 0
        return out

    table = pd.read_csv(io.StringIO(command("--format", "csv")))
    nested = json.loads(command("--format", "json"))
    assert table.query("scope == 'all'").cost.tolist() == pytest.approx([rule["cost"] for rule in nested["all"]])
    assert len(nested["chains"][0]["plans"]) == 3
    assert f"{table.fill_rate[0]:.1%}" in command()
    command("-o", "test.xlsx")
    pd.testing.assert_frame_equal(pd.read_excel("test.xlsx"), table, check_dtype=False)
    command("-o", "test.html")
    page = Path("test.html").read_text()
    assert "&lt;b&gt;=1" in page
    assert "<b>=1" not in page
    assert "that the plans left short" in page


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"first_plan": "2026-06-01"}, "two days before it and one after"),
        ({"first_plan": "soon"}, "takes a date or a period"),
        ({"horizon": "often"}, "a period is"),
        ({"history": None}, "needs a history"),
        ({"source": items_of(["i0", "other"], target_fill_rate=0.9)}, "'other'.*it has no rows"),
        ({"source": items_of(["i0", "other"], target_fill_rate=0.9).set_axis(["x", "y"])}, "row 'y', chain 'other'"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        backtest(**{"source": ITEMS, "history": SALES} | options)


@pytest.mark.parametrize("typed", ["from all the sales", 0, 2])
def test_a_new_item_joins_when_it_has_sold_unless_the_user_has_typed_its_demand(typed):
    sales = pd.concat([SALES, sales_at("new", np.r_[np.zeros(300), np.full(60, 3)])])
    items = items_of(["new"], target_fill_rate=0.95)
    items = (
        solve_all(items, history=sales) if isinstance(typed, str) else items.assign(**{"demand_mean (per day)": typed})
    )
    assert backtest(items, sales).plans.date.min() == ("2025-07-07" if typed == 2 else "2025-11-24")


def test_a_policy_that_cannot_be_read_is_not_dropped_in_silence():
    result = backtest(ITEMS[:1].assign(reorder_point="3O", order_quantity=60), SALES)
    assert "today's policy is not compared" in result.chains.warnings[0]


@pytest.mark.parametrize("place", [5, -5], ids=["planned from", "played"])
def test_a_freak_sale_is_named(place):
    sales = SALES[SALES["item"] == "i0"].reset_index(drop=True)
    assert "real sale" not in backtest(ITEMS[:1], sales, horizon="1 year").chains.warnings[0]
    row = sales.index[place]
    sales.loc[row, "quantity"] = 9000
    assert f"row {row}, with 9,000 of its" in backtest(ITEMS[:1], sales, horizon="1 year").chains.warnings[0]


@pytest.mark.parametrize("sizes", [(9000, 9000), (9000, 8000, 9000), (90000, 900)])
def test_freak_sales_do_not_hide_each_other(sizes):
    sales = SALES[SALES["item"] == "i0"].reset_index(drop=True)
    rows = [5, 20, 40][: len(sizes)]
    sales.loc[rows, "quantity"] = sizes
    warnings = backtest(ITEMS[:1], sales, horizon="1 year").chains.warnings[0]
    largest_first = sorted(zip(rows, sizes, strict=True), key=lambda sale: -sale[1])
    assert re.findall(r"row (\d+) \(([\d,]+)\)", warnings) == [(str(row), f"{size:,}") for row, size in largest_first]
    assert f"with {sum(sizes):,} of its" in warnings


@pytest.mark.parametrize("forecast", [None, "auto"])
@pytest.mark.parametrize("size", [440_044, 4_006_381_333_931], ids=["typed twice", "a barcode"])
def test_a_sale_too_large_to_plan_for_is_named_in_the_error(size, forecast):
    sales = SALES[SALES["item"] == "i0"].reset_index(drop=True)
    sales.loc[5, "quantity"] = size
    for command in (backtest, solve_all):
        with pytest.raises(InputError) as error:
            command(ITEMS[:1], history=sales, forecast=forecast)
        assert str(error.value).count(f"row 5, with {size:,} of its") == 1


def test_a_freak_sale_is_not_blamed_for_another_fault():
    sales = SALES[SALES["item"] == "i0"].reset_index(drop=True)
    sales.loc[5, "quantity"] = 9000
    with pytest.raises(InputError, match="multiple must be") as error:
        solve_all(ITEMS[:1].assign(pack_size=-1), history=sales)
    assert "real sale" not in str(error.value)


def test_the_page_names_the_freak_sale_of_each_shop_once(run):
    sales = pd.concat([sales_at(shop, np.full(DAYS, 2)).assign(item="x", location=shop) for shop in "ab"])
    sales = sales.reset_index(drop=True)
    sales.loc[[5, len(sales) - 5], "quantity"] = 900, 800
    sales.to_csv("sales.csv", index=False)
    options = "--history", "sales.csv", "--method", "heuristic1", "--horizon", "10 weeks", "-o", "test.html"
    assert run(network("distribution").to_csv(index=False), *options, command="backtest")[0] == 0
    named = re.findall(r"at '(\w)', [^<]*row (\d+), with (\d+) of its", html.unescape(Path("test.html").read_text()))
    assert named == [("a", "7", "900"), ("b", str(len(sales) - 3), "800")]
    assert "huge sales" in Path("test.html").read_text().partition("<h2>")[0], "beside the figures that they spoil"


def test_the_page_says_at_its_top_that_a_chain_is_left_out(run):
    sales = SALES.reset_index(drop=True)
    sales.loc[5, "quantity"] = 440_044
    sales.to_csv("sales.csv", index=False)
    assert run(ITEMS.to_csv(index=False), "--history", "sales.csv", "-o", "test.html", command="backtest")[0] == 2
    assert "1 of 6 chains could not be done" in Path("test.html").read_text().partition("<h2>")[0]


def test_a_chain_whose_sales_cannot_be_played_fails_alone():
    """It has a typed demand to plan from, but only one day with a known demand."""
    days = pd.date_range(START, periods=DAYS)
    unknown = pd.DataFrame({"item": "odd", "date": days, "quantity": [*[None] * (DAYS - 1), 5]})
    odd = items_of(["odd"], target_fill_rate=0.95).assign(**{"demand_mean (per day)": 2})
    items = pd.concat([ITEMS[:1], odd], ignore_index=True)
    with pytest.warns(UserWarning, match="left out: .*chain 'odd'.* only one day"):
        result = backtest(items, pd.concat([SALES, unknown]), horizon="1 year", errors="warn")
    assert set(result.chains.chain) == {"i0"}


def test_the_rival_is_read_off_the_textbook_rules_curve():
    curve = [Outcome(1e6, 1e6 - 1e5 / 2**z, cost=100 * 1.2**z) for z in SAFETY_FACTORS]
    assert rival(curve, Outcome(1e6, 1e6 - 1e5 / 2**3)) == pytest.approx((3, 100 * 1.2**3), rel=1e-3)
    assert rival(curve, Outcome(1e6, 5e5)) is None


def test_a_shop_that_opens_late_does_not_hold_back_its_network():
    rates = {"a": np.full(DAYS, 2), "b": np.r_[np.zeros(300), np.full(64, 2)]}
    sales = pd.concat([sales_at(shop, own).assign(item="x", location=shop) for shop, own in rates.items()])
    result = backtest(network("distribution"), sales, "heuristic1", horizon="10 weeks")
    assert result.totals.units[0] == sales.quantity[sales.date >= "2025-07-07"].sum()
