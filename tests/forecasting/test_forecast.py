import numpy as np
import pandas as pd
import pytest
from made_up_sales import DAYS, START, catalogue, items_of, sales_at

from serial_inventory import InputError, backtest, read_chains, solve_all
from serial_inventory.forecasting import model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
END = START + pd.Timedelta(days=DAYS)
ITEM = items_of(["a"], target_fill_rate=0.95)
STEADY = sales_at("a", np.full(DAYS, 10), size=3)
MEAN, SD = "demand_mean (per day)", "demand_sd (per day)"


def forecast_of(demands, lead=14):
    return model.forecast(demands, np.ones(demands.shape, bool), np.full(len(demands), lead), horizon=28, week=7)


def weeks(*totals, item="a", start=END):
    return pd.DataFrame(
        {"item": item, "date": pd.date_range(start, periods=len(totals), freq="7D"), "forecast": totals}
    )


@pytest.mark.parametrize("seed", range(3))
def test_steady_demand_gets_its_plain_moments(seed):
    random = np.random.default_rng(seed)
    demands = random.poisson(random.uniform(1, 30, (200, 1)), (200, DAYS)) * random.choice([1, 5], (200, 1))
    found = forecast_of(demands)
    assert found.level == pytest.approx(demands.mean(axis=1), rel=0.02)
    assert np.median(found.variance / demands.var(axis=1)) == pytest.approx(1 + 14 / DAYS, rel=0.03)


def test_a_drifting_level_is_followed_and_its_error_is_counted():
    random = np.random.default_rng(0)
    rates = 20 * np.exp(np.cumsum(random.normal(0, 0.04, (300, DAYS + 42)), axis=1))
    demands = random.poisson(rates)
    found = forecast_of(demands[:, :DAYS])
    sold = demands[:, DAYS + 14 : DAYS + 28].sum(axis=1)
    errors = sold - 14 * found.level
    assert np.abs(errors).mean() < 0.7 * np.abs(sold - 14 * demands[:, :DAYS].mean(axis=1)).mean()
    assert np.mean(errors < 2 * np.sqrt(14 * found.variance)) > 0.9


def test_an_item_with_few_sales_borrows_the_lumpiness_of_others():
    random = np.random.default_rng(0)
    demands = (random.random((300, DAYS)) < 0.04) * np.ceil(random.lognormal(2, 1.2, (300, DAYS)))
    demands[0] = 15 * (np.arange(DAYS) % 100 == 0)  # four sales of the usual size, and none of the large ones
    assert forecast_of(demands).lumpiness[0] > 1.5 * demands[0].var() / demands[0].mean()


def test_one_freak_sale_does_not_widen_the_other_items():
    random = np.random.default_rng(0)
    demands = random.poisson(20 * np.exp(np.cumsum(random.normal(0, 0.03, (200, DAYS)), axis=1)))
    usual = forecast_of(demands).variance[1:]
    demands[0, 200] = 80_000
    assert np.median(forecast_of(demands).variance[1:] / usual) == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize("seed", range(20))
def test_any_history_gives_a_positive_level_and_variance(seed):
    random = np.random.default_rng(seed)
    shape = random.choice([1, 2, 30]), random.choice([2, 3, 12, 200])
    demands = random.choice([1, 0.01, 1e6]) * random.poisson(random.choice([0.02, 1, 1000]), shape) ** random.integers(
        3
    )
    is_known = random.random(shape) < 0.9
    is_known[:, :2] = True
    demands = demands * is_known
    demands[:, 1] += ~demands.any(axis=1)
    leads = random.choice([0, 0.2, 3, 500], shape[0])
    found = model.forecast(demands, is_known, leads, random.choice([0, 1, 28]), random.choice([7, 1, 7 / 91]))
    assert np.isfinite(found.variance).all()
    assert (found.level > 0).all()


@pytest.mark.parametrize(("drift", "least_gain", "most_cost"), [(0.04, 0.1, 2), (0, -0.01, 1.05)])
@pytest.mark.sampled(every=2)
def test_on_later_sales_it_keeps_more_of_the_promise(drift, least_gain, most_cost):
    items, sales = catalogue(40, drift, target_fill_rate=0.95)
    plain, auto = (backtest(items, sales, forecast=x).totals.iloc[0] for x in (None, "auto"))
    assert auto.fill_rate > plain.fill_rate + least_gain
    assert auto.cost < most_cost * plain.cost


def test_new_and_stopped_items_and_a_file_of_one():
    rates = {
        "new": np.r_[np.zeros(DAYS - 20), np.full(20, 10)],
        "stopped": np.r_[np.full(DAYS - 100, 10), np.zeros(100)],
    }
    sales = pd.concat([STEADY, *(sales_at(name, own) for name, own in rates.items())])
    plan = solve_all(items_of(["a", *rates], target_fill_rate=0.95), history=sales, forecast="auto")
    assert plan[MEAN].tolist() == pytest.approx([30, 10, 0.1], rel=0.15)
    assert "stopped selling" in plan.warnings[2]
    alone = read_chains(ITEM, history=STEADY, forecast="auto")["a"]
    assert alone.demand.units_per_time == pytest.approx(30 * 365, rel=0.1)


def test_the_output_has_the_demand_that_was_planned_for():
    plan = solve_all(ITEM, history=STEADY, forecast="auto")
    assert solve_all(plan).reorder_point.item() == plan.reorder_point.item()


def test_a_users_forecast_gives_the_level_and_the_history_the_scatter():
    plain = solve_all(ITEM, history=STEADY)
    flat = solve_all(ITEM, history=STEADY, forecast=weeks(*[420.25] * 6, 9999))
    assert flat[MEAN].item() == pytest.approx(420.25 / 7)
    assert flat[SD].item() ** 2 / flat[MEAN].item() == pytest.approx(plain[SD].item() ** 2 / plain[MEAN].item())
    promotion = solve_all(ITEM, history=STEADY, forecast=weeks(210, 210, 1471.5, 210, 210, 210))
    assert promotion[MEAN].item() == pytest.approx(flat[MEAN].item())
    assert promotion.reorder_point.item() > 1.3 * flat.reorder_point.item()
    short = solve_all(ITEM, history=STEADY, forecast=weeks(210, 210, 210, 700, 700, 700), horizon="1 week")
    assert short[MEAN].item() == pytest.approx(30)


def test_a_forecast_may_have_a_column_for_each_month_and_items_that_are_new_or_absent():
    forecast = pd.DataFrame({"item": ["new", "ended"], "Jan 2026": [310, 0], "Feb 2026": [280, 0]})
    items = items_of(["a", "new", "ended"], target_fill_rate=0.95)
    plan = solve_all(items, history=pd.concat([STEADY, STEADY.assign(item="ended")]), forecast=forecast)
    assert plan[MEAN].tolist() == pytest.approx([30, 10, 1 / 42], rel=0.1)
    for warning, words in zip(plan.warnings, ["its own sales give", "no sales yet", "forecast is zero"], strict=True):
        assert words in warning


def test_a_season_in_a_forecast_is_met_in_a_backtest():
    rates = np.where(np.arange(DAYS + 14) < 280, 5, 20)
    forecast = pd.DataFrame({"item": "a", "date": pd.date_range(START, periods=DAYS + 14), "quantity": rates})
    sales = sales_at("a", rates[:DAYS])
    plain, told = (backtest(ITEM, sales, forecast=x).totals.fill_rate[0] for x in (None, forecast))
    assert plain < 0.6 < 0.9 < told


def test_days_after_the_horizon_may_be_lacking():
    plan = solve_all(ITEM, history=STEADY, forecast=weeks(70, 70, 70, 70))
    assert "lacks 2026-02-02 to 2026-02-15" in plan.warnings.item()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"forecast": weeks(1, 2, 3, 4, 5), "horizon": "8 weeks"}, "lacks 2026-02-09 to 2026-03-01"),
        ({"forecast": weeks(1, 2, 3, 4, start=END + pd.Timedelta("14D"))}, "lacks 2026-01-05 to 2026-01-18"),
        ({"forecast": pd.concat([weeks(1, 2), weeks(1, 2, 3, 4, item="b")])}, "chain 'a'.* 2026-01-19 to 2026-02-01"),
        ({"forecast": weeks(*range(8)).drop(2)}, "lacks 2026-01-19 to 2026-01-25"),
        ({"forecast": pd.concat([weeks(*range(8)).drop(2), weeks(*range(8), item="b")])}, "'a'.* lacks 2026-01-19"),
        ({"forecast": pd.DataFrame({"item": ["a"], "Jan 2026": 5, "Feb 2026": None, "Mar 2026": 5})}, "2026-02-01"),
        ({"forecast": weeks(1, -2, 3, 4)}, "is negative"),
        ({"forecast": weeks(1, "many", 3, 4)}, "row 1: the quantity must be a number"),
        ({"forecast": weeks(1, 2, 3, 4, item="b")}, "none of the chains"),
        ({"forecast": weeks(1, 2, 3, 4).rename(columns={"forecast": "f"})}, "--forecast-columns quantity=HEADER"),
        ({"forecast": "auto", "history": None}, "needs --history"),
        ({"horizon": "week"}, "needs --forecast"),
        ({"forecast": "auto", "forecast_period": "week"}, "needs a file"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        solve_all(ITEM, **{"history": STEADY} | options)


def test_an_error_in_a_forecast_names_a_dataframes_row_by_its_label():
    money = weeks(70, "$70", 70, 70).rename(columns={"date": "week", "forecast": "a"}).drop(columns="item")
    with pytest.raises(InputError, match="the forecast's DataFrame, row 'x': 'a' looks like money"):
        solve_all(ITEM, history=STEADY, forecast=money.set_axis(list("wxyz")))


def test_a_plan_from_a_history_says_once_that_it_is_for_steady_demand(run):
    items, sales = catalogue(3, target_fill_rate=0.95)
    sales.to_csv("sales.csv", index=False)
    for options, count in (([], 1), (["--forecast", "auto"], 0)):
        _, out, err = run(items.to_csv(index=False), "--history", "sales.csv", *options)
        assert (out + err).count("serial-inventory backtest") == count


@pytest.mark.parametrize(
    "typed", [{"mean_order_size": 3}, {"demand_rate (per day)": 0}, {"order_sizes": "1:0.5 2:0.5"}]
)
def test_a_typed_demand_has_no_bearing_on_a_forecast(typed):
    plain, replaced = (solve_all(items, history=STEADY, forecast="auto") for items in (ITEM, ITEM.assign(**typed)))
    assert replaced.reorder_point.item() == plain.reorder_point.item()


def test_a_slow_item_of_single_units_is_not_widened_with_drifting_ones():
    random = np.random.default_rng(0)
    demands = random.poisson(20 * np.exp(np.cumsum(random.normal(0, 0.04, (50, DAYS)), axis=1)))
    demands[:10] = random.random((10, DAYS)) < 0.03
    found = forecast_of(demands, lead=7)
    assert found.settings.widening > 3
    assert np.median(found.variance[:10] / found.level[:10]) < 2
