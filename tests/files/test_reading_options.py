"""A file gives its right result, or a message with the option that does. The tests paste those options."""

import io
import re
import shlex
from datetime import date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date
from pipeline import ROOT

from serial_inventory import InputError, read_chains, replay, solve_all

FOLDER = ROOT / "tests/data/exports"
THE_PLAN = {"reorder_point": [73], "order_quantity": [137]}
DAILY = pd.read_csv(FOLDER / "plain.csv", parse_dates=["date"]).set_index("date").quantity
TOTALS = np.random.default_rng(0).poisson(140, 30)
ITEM = (FOLDER / "item.csv").read_text()


@pytest.fixture
def command(run):
    """Run a command line, in which names stand for stored files or for `files`. Returns a table and messages."""

    def command(line, **files):
        for name, content in files.items():
            Path(f"{name}.csv").write_text(content, encoding="utf-8")
        words = [str(FOLDER / x) if (FOLDER / x).is_file() and not Path(x).is_file() else x for x in shlex.split(line)]
        status, out, err = run(Path(words[1]).read_bytes(), *words[2:], "--format", "csv", command=words[0])
        assert status == (2 if "error: " in err else 0)
        return pd.read_csv(io.StringIO(out)) if out else None, err

    return command


def assert_has(table, expected):
    for name, values in expected.items():
        column = table[name] if name in table else table.filter(like=name).iloc[:, 0]
        assert column.tolist()[: len(values)] == pytest.approx(values, rel=2e-3 if "demand" in name else 1e-5)


def moments(values):
    return {"demand_mean": [np.mean(values)], "demand_sd": [np.std(values, ddof=1)]}


def rows(header, *columns):
    return pd.DataFrame(dict(enumerate(columns))).to_csv(index=False, header=header.split(","))


SOLVE = "solve item.csv --history "


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (SOLVE + "plain.csv", THE_PLAN),
        (SOLVE + "part1.csv --history part2.csv", {"reorder_point": [152], "order_quantity": [200]}),
        (SOLVE + "months_in_utc.csv", {"reorder_point": [269], "order_quantity": [263]}),
        (SOLVE + "weeks_one_late.csv", {"reorder_point": [73], "order_quantity": [140]}),
        (SOLVE + "four_weeks_wide.csv", {"reorder_point": [80], "order_quantity": [147]}),
        (SOLVE + "week_dot_year.csv", {"reorder_point": [275], "order_quantity": [259]}),
        (SOLVE + "split_new_year.csv", {"demand_sd": [11.426]}),
        (SOLVE + "weekday_after_date.csv", {"reorder_point": [273], "order_quantity": [256]}),
        (SOLVE + "thousands_commas.csv", {"demand_mean": [1452.9]}),
        (SOLVE + "thousands_quoted.csv", {"reorder_point": [15942]}),
        (SOLVE + "last_day_partial.csv", {"demand_sd": [7.47]}),
        (SOLVE + "blank_tail.csv", {"demand_mean": [5 / 12]}),
        (SOLVE + "ymd_columns.csv", THE_PLAN),
        (SOLVE + "one_bad_date.csv", {"demand_mean": [304 / 56]}),
        (SOLVE + "yyyymm.csv", {"reorder_point": [16], "order_quantity": [62]}),
        (SOLVE + "german_months.csv", {"demand_mean (per month)": [56.25]}),
        ("evaluate today.csv --history plain.csv", {"Reorder Qty": [100], "cost": [289.588]}),
        ("simulate no_sales_replay.csv --history plain.csv --replay", {"cost": [359.911, 2.5 * (15 + 50)]}),
        ("solve min_max_rules.csv --history plain.csv --columns min_quantity=,max_quantity=", THE_PLAN),
    ],
)
def test_what_is_certain_is_read(command, line, expected):
    assert_has(command(line)[0], expected)


def test_a_depot_may_be_called_as_a_column_is(command):
    plan, _ = command("solve depot_called_dc.csv --history depot_called_dc_sales.csv --method eoq")
    sales = pd.read_csv(FOLDER / "depot_called_dc_sales.csv").groupby("location").quantity.mean()
    assert plan.filter(like="demand_mean").iloc[1:, 0].tolist() == pytest.approx(sales[["e1", "e2"]].tolist())


@pytest.mark.parametrize(
    ("line", "option", "expected"),
    [
        (
            "solve item_at_north.csv --history store_header_unknown.csv",
            "--history-columns 'location=ID Loja'",
            THE_PLAN,
        ),
        (SOLVE + "ledger_in_out.csv", "--history-where direction=OUT", THE_PLAN),
        (SOLVE + "thousands_dots.csv", "--decimal ,", {"reorder_point": [15942]}),
        (SOLVE + "out_of_stock.csv", "--history-missing 'stock on hand=0'", {"reorder_point": [73]}),
        (SOLVE + "row_per_unit.csv", "--history-columns quantity=", THE_PLAN),
        ("solve bom_qty.csv --control local", "--columns quantity_per=Qty", {"order_quantity": [148, 3848]}),
        ("solve bom_parent.csv --control local", "--columns feeds=Parent", {"reorder_point": [9, 0, 0]}),
        (
            "solve item_no_unit.csv --history plain.csv",
            "--columns 'carrying_rate (per year)=carrying_rate' --columns 'lead_time (days)=lead_time'",
            THE_PLAN,
        ),
    ],
)
def test_a_doubt_gives_the_option_that_settles_it(command, line, option, expected):
    assert option in command(line)[1]
    table, err = command(f"{line} {option}")
    assert_has(table, expected)
    assert "give " not in err


@pytest.mark.parametrize(
    ("header", "sale", "other"),
    [("Bewegungsart", "601", "101"), ("状態", "完了", "取消"), ("Тип", "продажа", ""), ("x", 'out, "net"', "in")],
)
def test_an_unread_column_that_splits_an_item_is_doubted_in_any_language(command, header, sale, other):
    days = [*DAILY.index, *DAILY.index[::7]]
    sales = rows(f"sku,date,qty,{header}", "A1", days, [*DAILY, *[40] * 8], [sale] * 56 + [other] * 8)
    _, err = command(SOLVE + "sales.csv", sales=sales)
    assert f"{other!r} 51%, {sale!r} 49%" in err
    plan, err = command(SOLVE + "sales.csv " + re.search(r"--history-where .*(?= or, if)", err)[0])
    assert_has(plan, THE_PLAN)
    assert "56 of 64 rows are used, with 313 units in all. Left out: 8 rows by --history-where (320 units;" in err
    assert "warning" not in err


def test_an_ordinary_export_draws_no_doubt_and_a_split_one_draws_one_for_all_items(command):
    random = np.random.default_rng(0)
    days = pd.Timestamp("2025-01-01") + pd.to_timedelta(random.integers(90, size=900), "D")
    sales = pd.DataFrame({"sku": random.choice(["A1", "B2", "C3"], 900), "date": days, "qty": 2})
    sales = sales.assign(
        Beleg=np.arange(900) // 3,
        Einheit=sales.sku.map({"A1": "ST", "B2": "KG", "C3": "ST"}),
        VK=random.choice([2.5, 2.25], 900),
        Wochentag=[format_date(day, "EEEE", "de") for day in days],
        Periode=days.strftime("%Y-%m"),
        **{"Unit Price": random.choice([3, 4], 900), "Customer ID": random.integers(5, size=900)},
    )
    items = ITEM + "".join(ITEM.splitlines(True)[1].replace("A1", name) for name in ("B2", "C3"))
    line = "solve items.csv --history sales.csv"
    assert "warning" not in command(line, items=items, sales=sales.to_csv(index=False))[1]
    plan, err = command(line, sales=sales.assign(Art=random.choice(["V", "R"], 900)).to_csv(index=False))
    assert err.count("warning") == 1
    assert set(plan.warnings) == {"the history's rows differ in a column that is not read"}


def test_a_day_that_is_left_without_rows_sold_nothing_and_a_marked_one_is_unknown(command):
    kinds = ["void", "sale", "sale", "closed", "SALE", "void"]
    sales = rows("sku,date,qty,kind", "A1", DAILY.index[:6], [9, 4, 6, 1, 5, 9], kinds)
    line = SOLVE + "sales.csv --history-where "
    assert_has(command(line + "kind=sale", sales=sales)[0], moments([0, 4, 6, 0, 5, 0]))
    assert_has(command(line + "kind!=void --history-where qty!=4.0,6")[0], moments([0, 0, 0, 1, 5, 0]))
    assert_has(command(line + "kind=sale --history-missing kind=closed")[0], moments([0, 4, 6, 5, 0]))


def test_files_in_different_layouts_are_read_as_one(command):
    early = rows("sku," + ",".join(DAILY.index[:9].strftime("%d.%m.%Y")), ["A1"], *DAILY[:9])
    late = rows("Datum,Artikel,Menge", DAILY.index[9:].strftime("%d.%m.%Y"), "A1", DAILY[9:].to_numpy())
    plan, err = command(SOLVE + "late.csv --history early.csv", early=early, late=late)
    assert_has(plan, THE_PLAN)
    assert "warning" not in err
    assert "the same sales in the 47 days from 2025-03-12" in command(SOLVE + "late.csv --history plain.csv")[1]


def test_each_file_has_its_own_sign_and_all_must_have_one_period(command):
    ledger = rows("sku,date,qty", "A1", [*DAILY.index[28:], DAILY.index[30]], [*-DAILY[28:], 99])
    assert_has(command(SOLVE + "part1.csv --history ledger.csv", ledger=ledger)[0], {"demand_mean": [DAILY.mean()]})
    weeks = DAILY.to_numpy().reshape(-1, 7).sum(axis=1)
    later = rows("sku,week,qty", "A1", [f"{day:%G-W%V}" for day in DAILY.index[28::7]], weeks[4:])
    line = SOLVE + "part1.csv --history later.csv "
    assert "--history-period '1 week'" in command(line, later=later)[1]
    assert_has(command(line + "--history-period '1 week'")[0], moments(weeks))


@pytest.mark.parametrize("start", ["2024-01", "2024-04"])
def test_a_pivot_table_may_have_a_row_for_each_year(command, start):
    months = ",".join(f"{day:%b}" for day in every("MS", start)[:12])
    totals = np.array([*TOTALS[:18], *[""] * 6]).reshape(2, 12)
    pivot = rows(f"item,Year,{months}", "A1", ["FY24", "FY25"], *totals.T)
    assert_has(command(SOLVE + "pivot.csv", pivot=pivot)[0], moments(TOTALS[:18]))


@pytest.mark.parametrize("form", ["%Y-%m", "%b"])
def test_months_are_added_up_into_quarters(command, form):
    wide = rows("item," + ",".join(f"{day:{form}}" for day in every("MS")[:12]), ["A1"], *TOTALS[:12])
    plan, _ = command(SOLVE + "wide.csv --history-period quarter", wide=wide)
    assert_has(plan, moments(TOTALS[:12].reshape(4, 3).sum(axis=1)))


def test_files_whose_periods_have_no_years_are_not_added_up(command):
    files = {"one": "item,Jan,Feb\nA1,5,6\n", "two": "item,Jan,Feb\nA1,7,8\n", "later": "item,Mar,Apr\nA1,7,8\n"}
    assert "their periods have no years" in command(SOLVE + "one.csv --history two.csv", **files)[1]
    assert_has(command(SOLVE + "one.csv --history later.csv")[0], moments([5, 6, 7, 8]))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_true_and_false_are_not_one_and_zero():
    sales = pd.DataFrame({"date": DAILY.index[:4], "open": [True, True, False, True], "qty": [1, 0, 0, 5]})
    assert_has(solve_all(FOLDER / "item.csv", history=sales, history_missing="open=false"), moments([1, 0, 5]))


@pytest.mark.parametrize("language", ["de", "fr", "es", "pt", "it", "nl", "pl", "cs", "tr", "ru", "fi", "ja"])
def test_months_and_weekdays_in_other_languages(command, language):
    for form in ("full", "d MMM y"):
        days = [format_date(day, form, language) for day in DAILY.index]
        if language != "ja" or form == "full":
            assert_has(
                command(SOLVE + "s.csv", s=rows("sku,date,qty", "A1", days, DAILY.to_numpy()))[0], moments(DAILY)
            )
    pattern = "y年M月" if language == "ja" else "LLL y"
    months = [format_date(day, pattern, language) for day in pd.date_range("2023-01", periods=30, freq="MS")]
    assert_has(command(SOLVE + "s.csv", s=rows("sku," + ",".join(months), ["A1"], *TOTALS))[0], moments(TOTALS))


def in_utc(days, zone):
    return [day.replace(tzinfo=ZoneInfo(zone)).astimezone(ZoneInfo("UTC")).isoformat() for day in days]


def every(frequency, start="2024-01-01"):
    return list(pd.date_range(start, periods=30, freq=frequency).to_pydatetime())


SPACINGS = {
    "Mondays in London": (in_utc(every("7D"), "Europe/London"), "week", 1),
    "months in Berlin": (in_utc(every("MS"), "Europe/Berlin"), "month", 1),
    "three holidays": ([day + timedelta(n in (3, 14, 20)) for n, day in enumerate(every("7D"))], "week", 1),
    "fortnights": (every("14D"), "week", 2),
    "four weeks": (every("28D"), "week", 4),
    "first working days": (every("BMS"), "month", 1),
    "last working days": (every("BME"), "month", 1),
    "quarters' ends": (every("QE"), "quarter", 1),
}


@pytest.mark.parametrize("name", SPACINGS)
def test_the_period_is_the_typical_spacing(command, name):
    days, unit, multiple = SPACINGS[name]
    plan, _ = command(SOLVE + "sales.csv", sales=rows("sku,date,qty", "A1", days, TOTALS))
    assert plan[f"demand_mean (per {unit})"][0] == pytest.approx(TOTALS.mean() / multiple)
    assert plan[f"demand_sd (per {unit})"][0] == pytest.approx(TOTALS.std(ddof=1) / multiple**0.5)


def test_an_unusual_period_is_doubted_and_can_be_given(command):
    _, err = command(SOLVE + "sales.csv", sales=rows("sku,date,qty", "A1", every("SMS"), TOTALS))
    plan, _ = command(SOLVE + "sales.csv " + re.search(r"--history-period '(\d+) days'", err)[0])
    assert plan["demand_mean (per day)"][0] == pytest.approx(TOTALS.mean() / 15, rel=0.02)

    fiscal = [date(2024, 1, 1) + timedelta(weeks=13 * n // 3) for n in range(30)]  # of four, four and five weeks
    assert "--history-period month" in command(SOLVE + "sales.csv", sales=rows("sku,date,qty", "A1", fiscal, TOTALS))[1]
    assert_has(command(SOLVE + "sales.csv --history-period month")[0], moments(TOTALS))

    thirteen = rows("sku,year,period,qty", "A1", 2023 + np.arange(30) // 13, 1 + np.arange(30) % 13, TOTALS)
    assert "--history-period" in command(SOLVE + "sales.csv", sales=thirteen)[1]
    assert_has(command(SOLVE + "sales.csv --history-period '4 weeks'")[0], {"demand_mean": [TOTALS.mean() / 4]})


def test_days_are_added_up_into_whole_periods(command):
    weeks = DAILY[:49].to_numpy().reshape(-1, 7).sum(axis=1)
    assert_has(command(SOLVE + "plain.csv --history-period week --history-until 2025-04-25")[0], moments(weeks))


@pytest.mark.parametrize(
    ("days", "period", "count"),
    [
        (pd.date_range("2025-01-06", periods=91, freq="4D"), "week", 52),
        (pd.bdate_range("2025-01-02", "2025-05-30"), "month", 5),
        (pd.bdate_range("2025-01-06", "2025-03-28"), "week", 12),
        (pd.date_range("2025-01-06", periods=24, freq="7D"), "'4 weeks'", 6),
    ],
)
def test_adding_up_loses_no_row_to_a_usual_pause(command, days, period, count):
    _, err = command(f"{SOLVE} sales.csv --history-period {period}", sales=rows("sku,date,qty", "A1", days, 9))
    assert f"over the {count} " in err
    assert "Left out" not in err


def test_a_span_can_be_chosen(command):
    line = SOLVE + "plain.csv --history-from 2025-03-10 --history-until 2025-04-20"
    assert_has(command(line)[0], moments(DAILY["2025-03-10":"2025-04-20"]))
    for months in (every("MS"), every("ME"), [f"{day:%b %Y}" for day in every("MS")]):
        line = SOLVE + "sales.csv --history-from 2024-02-01 --history-until 2025-04-10"
        assert_has(command(line, sales=rows("sku,date,qty", "A1", months, TOTALS))[0], moments(TOTALS[1:15]))


def test_a_period_that_is_only_partly_covered_is_left_out_or_doubted(command):
    from_a_friday = rows("sku,date,qty", "A1", [datetime(2023, 12, 29), *every("7D")], [60, *TOTALS])
    assert_has(command(SOLVE + "sales.csv", sales=from_a_friday)[0], moments(TOTALS))
    _, err = command(SOLVE + "sales.csv", sales=rows("sku,date,qty", "A1", every("MS"), [*TOTALS[:-1], 45]))
    assert_has(command(SOLVE + "sales.csv " + re.search(r"--history-until \S+", err)[0])[0], moments(TOTALS[:-1]))


@pytest.mark.parametrize("numbering", ["%Y-W%W", "%Y-W%U"])
def test_a_week_that_new_year_cuts_is_one_week(command, numbering):
    days = pd.Series(20, pd.date_range("2023-03-05" if "U" in numbering else "2023-03-06", periods=7 * 150))
    weeks = days.groupby(days.index.strftime(numbering)).sum()
    plan, _ = command(SOLVE + "sales.csv", sales=rows("sku,week,qty", "A1", weeks.index, weeks.to_numpy()))
    assert_has(plan, {"demand_mean": [140], "demand_sd": [0]})


@pytest.mark.parametrize(
    ("quantities", "prices", "option", "mean"),
    [
        (["1.500", "2.500"], ["2,50", "3"], "", 2000),
        (["1.500", "2.500"], ["2.50", "3"], "", 2),
        (["1.500", "0.500"], ["2,50", "3"], "", 1),
        (["1,500", "2,500"], ["1.234.567", "3"], "", 2),
        (["1,500", "1,000.0"], ["3", "3"], "", 1250),
        (["1.500", "2.500"], ["2.50", "3"], "--decimal ,", 2000),
    ],
)
def test_the_decimal_mark_is_decided_once(command, quantities, prices, option, mean):
    sales = rows("sku,date,qty,price", "A1", DAILY.index[:2], quantities, prices)
    plan, err = command(f"{SOLVE} sales.csv --method eoq {option}", sales=sales)
    assert_has(plan, {"demand_mean": [mean]})
    assert "ambiguous" not in err


@pytest.mark.parametrize("other", ["01.2024", "1.0", "1,2"])
def test_a_column_that_only_looks_like_decimals_settles_nothing(command, other):
    sales = f"sku;date;qty;x\nA1;2025-01-01;1.200;{other}\nA1;2025-01-02;950;{other}\n"
    assert "give --decimal , if it is 1200" in command(SOLVE + "sales.csv", sales=sales)[1]


MASTER = "Stamm 2025\nMaterial;Kurztext;Preis;Lieferzeit (days);Lifecycle Stage;lead_time\nA1;Tasse;10,00;14;aktiv;99\n"
OF_MASTER = (
    "--columns 'unit_cost=Preis,lead_time=Lieferzeit (days),stage=' --set 'carrying_rate (per year)=25%' "
    "--set fixed_cost=10.0,target_fill_rate=95%"
)


def test_an_item_master_is_planned_as_it_comes_and_the_output_needs_no_options(command):
    plan, _ = command(f"solve master.csv --history plain.csv {OF_MASTER}", master=MASTER)
    assert_has(plan, THE_PLAN)
    assert_has(command("solve plan.csv --columns stage=", plan=plan.to_csv(index=False))[0], THE_PLAN)


def test_a_set_value_goes_only_where_there_is_none(command):
    chains = "chain,stage,supplied_by,demand_rate,local_holding_cost,lead_time,fixed_cost,target_fill_rate\n"
    chains += "own,1,,2,2,1,5,0.8\nown,2,,,1,,5,\nnone,2,,,1,3,5,\nnone,1,,2,2,1,5,\n"
    chains += "shops,1,,,1,1,5,\nshops,2,1,2,2,1,5,0.8\nshops,3,1,2,2,1,5,\n"
    plan, _ = command("solve chains.csv --method eoq --set lead_time=7 --set target_fill_rate=0.9", chains=chains)
    assert plan.lead_time.tolist() == [1, 7, 1, 3, 1, 1, 1]
    assert plan.target_fill_rate.fillna(0).tolist() == [0.8, 0, 0.9, 0, 0, 0.8, 0.9]


def test_a_law_of_demand_is_not_ignored_in_a_warehouses_row(command):
    chains = "stage,supplied_by,demand_mean,demand_sd,local_holding_cost,lead_time,fixed_cost,backorder_cost,"
    chains += "demand_distribution\n1,,,,1,1,5,,normal\n2,1,9,4,2,1,5,9,\n"
    assert "normal in each retailer's row" in command("solve chains.csv", chains=chains)[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--history-where kind=OUT", "it has no column for --history-where kind=OUT; its headers are"),
        ("--history-where direction=OUT,SOLD", "no row has 'SOLD' under 'direction'"),
        ("--history-where direction!=void", "rows have 'OUT', 'IN'"),
        ("--history-where direction=IN --history-where direction=OUT", "no row of sales is left"),
        ("--history-where direction", "takes text such as COLUMN=A,B"),
        ("--history-missing direction=none", "no row has 'none'"),
        ("--history-period fortnight", "or such as '4 weeks'"),
        ("--history-from 2026-01-01", "the history runs from 2025-03-03 to 2025-04-27"),
        ("--history-until 03/04/2025", "--history-until takes a date such as 2025-03-31"),
        ("--history-columns year=Jahr", "no column 'Jahr'"),
        ("--decimal ';'", "--decimal takes '.' or ','"),
        ("--columns feeds=Parent", "it has no column for --columns feeds=Parent"),
        ("--columns leadtim=fixed_cost", "did you mean 'lead_time'"),
        ("--set 'lead_time (weeks)=2'", "give the value in that unit"),
        ("--columns 'lead_time (weeks)=lead_time (days)'", "has another unit"),
        ("--set min_quantity=many", "the min_quantity of --set must be a number"),
        ("--set review_period=7", "--set 'review_period (days)=7'"),
    ],
)
def test_an_option_that_fits_nothing_is_an_error(command, options, message):
    plan, err = command(f"{SOLVE} ledger_in_out.csv {options}")
    assert plan is None
    assert message in err


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_python_takes_the_same_options():
    ledger = pd.read_csv(FOLDER / "ledger_in_out.csv", parse_dates=["date"]).assign(tags=lambda x: [[]] * len(x))
    master = pd.DataFrame({"Teil": ["A1"], "Preis": [10]})
    options = {
        "history_where": "direction=OUT",
        "history_from": date(2025, 3, 3),
        "columns": {"item": "Teil", "unit_cost": "Preis"},
        "set": {"carrying_rate (per year)": 0.25, "lead_time (days)": 14, "fixed_cost": 10, "target_fill_rate": "95%"},
    }
    plan = solve_all(master, history=[ledger[:20], ledger[20:]], **options)
    assert_has(plan, THE_PLAN)
    played = replay(plan, FOLDER / "ledger_in_out.csv", history_where=["direction!=IN"])
    assert played.cost[0] == pytest.approx(359.911, abs=1e-3)
    with pytest.raises(TypeError, match="did you mean 'history_where'"):
        solve_all(master, history=ledger, history_were="direction=OUT")
    with pytest.raises(InputError, match="DataFrame 2, row 21: the quantity must be a number"):
        read_chains(
            master, history=[ledger[:20], ledger[20:].replace({"quantity": {ledger.quantity[21]: "x"}})], **options
        )


def test_in_a_replay_an_item_without_sales_needs_no_demand(command):
    chains = pd.read_csv(FOLDER / "no_sales_replay.csv").drop(columns="demand_mean (per day)").to_csv(index=False)
    played, _ = command("simulate chains.csv --history plain.csv --replay", chains=chains)
    assert (played.on_hand[1], played.fill_rate[1]) == (15 + 50, 1)


def test_a_replay_takes_a_chain_whose_rows_start_upstream(command):
    header = "stage,local_holding_cost,lead_time,fixed_cost,backorder_cost,reorder_point,order_quantity\n"
    first, second = "1,2,1,5,9,8,10\n", "2,1,2,5,,20,20\n"
    line = "simulate chains.csv --history plain.csv --replay"
    assert (
        command(line, chains=header + second + first)[0].cost[0]
        == command(line, chains=header + first + second)[0].cost[0]
    )


MONDAYS = pd.date_range("2025-01-06", periods=30, freq="7D")


@pytest.mark.parametrize(("header", "is_doubted"), [("week ending", False), ("date", True)])
def test_files_that_date_their_totals_by_different_ends(command, header, is_doubted):
    early = rows("date,quantity", MONDAYS[:15], TOTALS[:15])
    late = rows(f"{header},quantity", MONDAYS[15:] + timedelta(6), TOTALS[15:])
    plan, messages = command(SOLVE + "early.csv --history late.csv", early=early, late=late)
    assert ("no file has the week after 2025-04-14" in messages) == is_doubted
    if not is_doubted:
        assert_has(plan, moments(TOTALS))


def test_a_whole_week_53_that_falls_on_the_next_files_first_is_doubted(command):
    early = rows("week,quantity", [f"2023-W{n}" for n in range(39, 54)], TOTALS[:15])
    late = rows("week,quantity", [f"2024-W{n}" for n in range(1, 16)], TOTALS[15:])
    assert "two files have totals for" in command(SOLVE + "early.csv --history late.csv", early=early, late=late)[1]


@pytest.mark.parametrize(
    ("months", "is_doubted"),
    [([*range(7, 13), *range(1, 13)], True), ([3, 2, 1, 12, 11, 10, 9], True), (range(12, 0, -1), False)],
)
def test_months_without_a_year_that_start_again_are_doubted(command, months, is_doubted):
    _, messages = command(SOLVE + "months.csv", months=rows("month,quantity", months, TOTALS[: len(months)]))
    assert ("start again" in messages) == is_doubted


def test_dates_that_a_spreadsheet_has_swapped_are_refused():
    days = [f"{day:%d/%m/%Y}" if day.day > 12 else datetime(day.year, day.day, day.month) for day in DAILY.index]
    with pytest.raises(InputError, match="swapped their days and months"):
        read_chains(FOLDER / "item.csv", history=pd.DataFrame({"date": days, "quantity": DAILY.to_numpy()}))


def test_rows_that_are_filtered_out_show_the_period_of_a_few_others(command):
    sales = rows("date,shop,quantity", MONDAYS, ["a"] * 27 + ["b"] * 3, TOTALS)
    assert "totals by the week" in command(SOLVE + "sales.csv --history-where shop=b", sales=sales)[1]


def test_weeks_that_are_added_up_into_months_are_doubted(command):
    _, messages = command(SOLVE + "weeks.csv --history-period month", weeks=rows("date,quantity", MONDAYS, TOTALS))
    assert "overstates the deviation; give --history-period week" in messages


@pytest.mark.parametrize(
    ("sales", "option", "message"),
    [
        (rows("month,quantity", [1, 2, 3, 10, 11, 12], TOTALS[:6]), "", "if the months cross New Year"),
        (rows("date,quantity", MONDAYS[::4], TOTALS[:8]), "--history-period month", "--history-period '28 days'"),
        (rows("date,quantity", MONDAYS[::4], TOTALS[:8]), "--history-period week", "the weeks between them count"),
        (
            rows("date,shop,quantity", MONDAYS, ["b" if n in (0, 3, 10, 12, 29) else "a" for n in range(30)], TOTALS),
            "--history-where shop=b",
            "totals by the week",
        ),
    ],
)
def test_totals_that_do_not_fit_their_period_are_doubted(command, sales, option, message):
    assert message in command(f"{SOLVE} sales.csv {option}", sales=sales)[1]


def test_weeks_dated_by_their_ends_are_added_up_with_days(command):
    weeks = rows("week ending,quantity", MONDAYS[:15] + timedelta(6), 7 * TOTALS[:15])
    days = rows("date,quantity", pd.date_range(MONDAYS[15], periods=105), np.repeat(TOTALS[15:], 7))
    plan, _ = command(SOLVE + "weeks.csv --history days.csv --history-period week", weeks=weeks, days=days)
    assert_has(plan, moments(7 * TOTALS))
