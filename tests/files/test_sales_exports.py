"""Sales as other systems export them give the right plan, or a refusal that shows how to get it."""

import io
import json
import shlex
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pipeline import ROOT

from serial_inventory import InputError, read_chains, solve_all

FOLDER = ROOT / "tests/data/histories"
ITEM = (FOLDER / "item.csv").read_text()
THE_PLAN = (57, 226)
DAILY = pd.read_csv(FOLDER / "money_as_units.csv", parse_dates=["Date"]).set_index("Date")["Units Sold"]
TOTALS = [140, 170, 120, 190, 150, 100, 130, 160, 180, 110, 150, 170, 120, 140] * 2


@pytest.fixture
def solve(run):
    """Solve with a history that is the name of a stored file, or a file's content."""

    def solve(history, *options, chains=ITEM):
        path = Path("sales.csv")
        if isinstance(history, str) and "\n" not in history:
            path = FOLDER / history
        else:
            path.write_bytes(history if isinstance(history, bytes) else history.encode())
        status, out, err = run(chains, "--history", str(path), "--format", "csv", *options)
        assert status == (2 if "error: " in err else 0)
        return pd.read_csv(io.StringIO(out)) if out else None, err

    return solve


def policy(plan):
    return plan.reorder_point[0], plan.order_quantity[0]


def mean(plan, row=0):
    return plan.filter(like="demand_mean").iloc[row, 0]


def daily(header="sku,date,qty", row="A1,{day:%Y-%m-%d},{units}"):
    return "\n".join([header, *(row.format(day=day, units=units) for day, units in DAILY.items())]) + "\n"


@pytest.mark.parametrize(
    ("name", "expected", "said"),
    [
        ("money_as_units.csv", THE_PLAN, "quantity 'Units Sold'"),
        ("write_off.csv", THE_PLAN, "1 row matched no earlier sale"),
        ("stock_ledger.csv", THE_PLAN, "read as a stock ledger"),
        ("trailing_minus.csv", THE_PLAN, "read as a stock ledger"),
        ("new_item.csv", THE_PLAN, "from its first sale, over the 28 days"),
        ("retail_headers.csv", THE_PLAN, "item 'StockCode', date 'InvoiceDate', quantity 'Quantity'"),
        ("shopify_headers.csv", THE_PLAN, "item 'Lineitem sku', date 'Created at'"),
        ("blank_sku.csv", THE_PLAN, "Left out: 1 row with no item"),
        ("totals_row.csv", THE_PLAN, "Left out: 1 row of totals (135 units; row 29)"),
        ("case_twin.csv", THE_PLAN, "rows for 'a1' were not counted"),
        ("history_sheets.xlsx", THE_PLAN, "columns used in the sheet 'sales order'"),
        ("bracket_return.csv", (57, 212), "1 row cancelled an equal earlier sale"),
        ("voided_order.csv", (360, 457), "with 200 of its 335 units, makes 99% of its variance"),
        ("voided_order.csv", (360, 457), "the shares of the units are 'voided' 60%"),
        ("two_stores.csv", (191, 383), "its sales at '1', '2' are added up"),
        ("monthly_long.csv", (63, 218), "totals by the month"),
        ("item_per_column.csv", (283, 465), "a column for each item"),
        ("week_year_headers.csv", (283, 465), "columns not used: Item Name, UOM, Total"),
        ("not_available.csv", (62, 222), "and so 14 months"),
    ],
)
def test_exports_give_their_plan_and_say_what_was_read(solve, name, expected, said):
    plan, err = solve(name)
    assert policy(plan) == expected
    assert said in err


DATES = ["%d.%m.%Y %H:%M", "%m/%d/%Y 3:05:09 PM", "%Y-%m-%dT23:59:59.123-08:00", "%a %b %d 09:00:00 UTC %Y", "%d %b %Y"]


@pytest.mark.parametrize(("encoding", "separator"), [("utf-8-sig", ";"), ("utf-16", "\t"), ("cp1252", "|")])
@pytest.mark.parametrize("spelling", DATES)
@pytest.mark.parametrize("layout", ["rows", "periods", "items"])
def test_each_layout_as_people_save_it(solve, layout, spelling, encoding, separator):
    days = [day.strftime(spelling) for day in DAILY.index]
    units = [f"{x},0" for x in DAILY]
    table = {
        "rows": [["Artikel", "Datum", "Stückzahl"], *(["A1", *pair] for pair in zip(days, units, strict=True))],
        "periods": [["Artikel", *days], ["A1", *units], ["Summe", *units]],
        "items": [
            ["Datum", "A1", "Müsli"],
            *([*pair, "1"] for pair in zip(days, units, strict=True)),
            ["Total", "135"],
        ],
    }[layout]
    text = "Verkäufe 2025\r\n\r\n" + "".join(separator.join(row) + "\r\n" for row in table)
    assert policy(solve(text.encode(encoding))[0]) == THE_PLAN


WEEKS = [date(2020, 10, 5) + timedelta(weeks=n) for n in range(28)]  # 2020 has a week 53
MONTHS = pd.date_range("2023-01-01", periods=28, freq="MS")
LABELS = {
    "Mondays": ("week", "date", [str(day) for day in WEEKS]),
    "ISO weeks": ("week", "period", [f"{day:%G-W%V}" for day in WEEKS]),
    "a year and a week": ("week", "year,week", [f"{day:%G,%V}" for day in WEEKS]),
    "run together": ("week", "year_week", [f"{day:%G%V}" for day in WEEKS]),
    "numbered weeks": ("week", "week", list(map(str, range(1, 29)))),
    "month ends": ("month", "date", [f"{day + pd.offsets.MonthEnd():%d/%m/%Y}" for day in MONTHS]),
    "named months": ("month", "month", [f"{day:%b-%y}" for day in MONTHS]),
    "a year and a month": ("month", "Year,Month", [f"{day:%Y,%B}" for day in MONTHS]),
    "quarters": ("quarter", "quarter", [f"{2018 + n // 4} Q{1 + n % 4}" for n in range(28)]),
}


@pytest.mark.parametrize("name", LABELS)
def test_rows_of_totals_in_any_order_and_with_a_gap(solve, name):
    period, header, labels = LABELS[name]
    rows = [f"A1,{label},{total}\n" for label, total in zip(labels, TOTALS, strict=True)]
    del rows[3]
    plan, _ = solve(f"sku,{header},units\n" + "".join(reversed(rows)))
    expected = np.array([*TOTALS[:3], 0, *TOTALS[4:]])
    assert plan[f"demand_mean (per {period})"][0] == pytest.approx(expected.mean())
    assert plan[f"demand_sd (per {period})"][0] == pytest.approx(expected.std(ddof=1))


def test_months_that_are_not_filled_in_yet_are_left_out(solve):
    plan, err = solve((FOLDER / "not_available.csv").read_text().replace("NA", ""))
    assert policy(plan) == (62, 222)
    assert "the 14 months from Mar 2024 to Apr 2025 are empty throughout" in err


@pytest.mark.parametrize(
    ("history", "refusal", "options"),
    [
        (
            daily("Ref,When,How many"),
            "its headers are 'Ref', 'When', 'How many'",
            "item=Ref,date=When,quantity=How many",
        ),
        (daily("sku,date,Sales", "A1,{day:%F},{units}.00"), "looks like money, as in '4.00'", "quantity=Sales"),
        (daily("sku,date,Sales,Net qty", "A1,{day:%F},99,{units}"), "'Net qty' or 'Sales'", "quantity=net_qty"),
        (daily("sku,date,Sales (€),n", "A1,{day:%F},99,{units}"), "which column is the quantity", "quantity=n"),
        (daily("Part no,Item code,date,qty", "x,A1,{day:%F},{units}"), "'Part no' or 'Item code'", "item=Item code"),
        (daily("product,ours,date,qty", "Mug,A1,{day:%F},{units}"), "matches no chain", "item=ours"),
    ],
)
def test_a_refusal_shows_the_option_that_settles_it(solve, history, refusal, options):
    plan, err = solve(history)
    assert plan is None
    assert refusal in err
    assert "--history-columns " in err
    assert policy(solve(history, "--history-columns", options)[0]) == THE_PLAN


def test_a_suggested_option_can_be_pasted_into_a_shell(solve):
    _, err = solve(daily("sku,date,Sales,Qty; $(x)'s", "A1,{day:%F},99,{units}"))
    assert shlex.split(err[err.index("--history-columns") :]) == ["--history-columns", "quantity=Qty; $(x)'s"]


@pytest.mark.parametrize(
    ("history", "options", "message"),
    [
        ("two_digit_years.csv", (), "give --history-dates ymd or --history-dates dmy"),
        ("totals_row.csv", ("--history-columns", "date=day"), "no column 'day', which was named as the date"),
        ("totals_row.csv", ("--history-columns", "itme=chain"), "did you mean 'item'"),
        ("totals_row.csv", ("--history-columns", "item=chain,location=chain"), "two roles"),
        ("totals_row.csv", ("--history-sheet", "x"), "--history-sheet is for workbooks"),
        ("sku,Jan 2025,Feb 2025\nA1,$80,$90\n", (), "row 2: 'Jan 2025' looks like money"),
        ("sku,month,qty\nA1,Jan,5\nA1,Feb,6\n", (), "row 2: 'Jan' needs its year"),
        (daily(row=",{day:%F},{units}") + "A1,2025-01-02,1\n", (), "most rows have no item"),
        ("sku,date,qty\nA1,2025-01-01,5\nA1,2025-01-02,-5\n", (), "no demand, once any returns are taken off"),
        (b"\x1f\x8b\x08", (), "unpack it first"),
    ],
)
def test_other_refusals(solve, history, options, message):
    plan, err = solve(history, *options)
    assert plan is None
    assert message in err


def test_the_order_of_a_date_can_be_given(solve):
    _, err = solve("two_digit_years.csv", "--history-dates", "ymd", chains=ITEM.replace("A1", "k"))
    assert "the 40 days from 2025-01-01 to 2025-02-09" in err


def test_lost_leading_zeros_get_a_hint(solve):
    assert "is '0017' in" in solve("leading_zeros.csv", chains=(FOLDER / "item_17.csv").read_text())[1]


def test_a_sheet_can_be_picked_and_stored_dates_are_dates(solve):
    book = openpyxl.Workbook()
    for title, factor in ("orders", 1), ("old", 2):
        sheet = book.create_sheet(title)
        for row in [
            ("sku", "date", "qty"),
            *(("A1", day + timedelta(hours=9), factor * x) for day, x in DAILY.items()),
        ]:
            sheet.append(row)
    book.save(data := io.BytesIO())
    assert "'orders', 'old' all hold such a table; pick one with --history-sheet" in solve(data.getvalue())[1]
    assert policy(solve(data.getvalue(), "--history-sheet", "orders")[0]) == THE_PLAN


@pytest.mark.parametrize("seed", range(10))
def test_a_return_cancels_the_latest_equal_sale_before_it(solve, seed):
    random = np.random.default_rng(seed)
    hours = np.sort(random.choice(24 * 30, 150, replace=False))
    hours[[0, -1]] = 0, 24 * 30 - 1
    quantities = random.choice([1, 2, 3, 9, -1, -9, -4], len(hours), p=[0.3, 0.2, 0.2, 0.1, 0.1, 0.05, 0.05])
    kept = []
    for hour, quantity in zip(hours, quantities, strict=True):
        equal = [sale for sale in kept if sale[1] == -quantity]
        if quantity > 0:
            kept.append((hour, quantity))
        elif equal:
            kept.remove(equal[-1])
    by_day = np.bincount([hour // 24 for hour, _ in kept], [quantity for _, quantity in kept], minlength=30)

    times = [datetime(2025, 1, 1) + timedelta(hours=int(hour)) for hour in hours]
    rows = [f"A1,{time},{quantity}\n" for time, quantity in zip(times, quantities, strict=True)]
    plan, _ = solve("sku,date,qty\n" + "".join(random.permutation(rows)))
    assert (mean(plan), plan["demand_sd (per day)"][0]) == pytest.approx((by_day.mean(), by_day.std(ddof=1)))


def test_an_item_that_has_stopped_selling_gets_a_warning(solve):
    plan, err = solve(daily() + "B2,2025-06-30,1\n")
    assert mean(plan) == pytest.approx(135 / 181)
    assert "nothing in the 153 days since 2025-01-28" in err


@pytest.mark.parametrize("rate", [0.01, 0.05, 0.3])
def test_slow_items_are_seldom_taken_for_new_or_dead_and_never_for_normal(rate):
    random = np.random.default_rng(0)
    items, days = np.nonzero(random.random((150, 365)) < rate)
    sales = pd.DataFrame({"sku": items, "date": np.datetime64("2025-01-01") + days, "qty": 1})
    master = pd.read_csv(FOLDER / "item.csv").loc[[0] * len(set(items))].assign(chain=sorted(set(items)))
    with pytest.warns(UserWarning, match="history"):
        plan = solve_all(master, history=sales)
    assert plan.warnings.fillna("").str.contains("seems to").sum() <= 1
    assert set(plan.demand_model) == {"poisson"}


def test_each_shop_takes_its_own_sales(solve):
    assert policy(solve("two_stores.csv", chains=(FOLDER / "item_store1.csv").read_text())[0]) == THE_PLAN
    network = (FOLDER / "depot_two_stores.csv").read_text()
    plan, err = solve("two_stores.csv", "--method", "eoq", chains=network)
    assert (mean(plan, 1), mean(plan, 2)) == pytest.approx((135 / 28, 270 / 28))
    assert "warning" not in err

    assert (
        "row 4, chain 'A1': it has no rows at '3'" in solve("two_stores.csv", chains=network.replace("3,2,", "3,3,"))[1]
    )
    assert "has no column of locations" in solve("totals_row.csv", chains=network)[1]
    one_shop = "".join(network.splitlines(keepends=True)[:3])
    assert "sales at '2' match no retailer" in solve("two_stores.csv", "--method", "eoq", chains=one_shop)[1]


def test_a_location_goes_before_a_name_and_an_item_master_may_have_several(solve):
    master = "sku,name,location,unit_cost,carrying_rate (per year),target_fill_rate,lead_time (days),fixed_cost\n"
    plan, err = solve("two_stores.csv", chains=master + "A1,2,1,10,25%,95%,14,30\nA1,1,2,10,25%,95%,14,30\n")
    assert (mean(plan, 0), mean(plan, 1)) == pytest.approx((135 / 28, 270 / 28))
    assert "not used: location" not in err


@pytest.mark.parametrize("name", ["item_master_sku", "item_master_no_stage", "units_in_stock"])
def test_item_masters(run, name):
    status, out, err = run((FOLDER / f"{name}.csv").read_bytes(), "--format", "csv")
    plan = pd.read_csv(io.StringIO(out))
    assert (status, "warning" in err) == (0, False)
    assert list(zip(plan.reorder_point, plan.order_quantity, strict=True)) == [(12, 100), (16, 106)][: len(plan)]
    assert run(out, "--format", "csv")[1] == out


def test_an_item_twice_without_stages_is_refused(run):
    master = (FOLDER / "item_master_no_stage.csv").read_text()
    assert "row 3, chain 'A': it is also in row 2" in run(master.replace("\nB", "\nA"))[2]


def test_a_column_that_names_the_stages_of_one_chain_still_names_no_chains(run):
    bill = (
        "item,stage,demand_rate,backorder_cost,echelon_holding_cost,lead_time,fixed_cost\nx,1,5,9,1,1,5\ny,2,,,1,1,9\n"
    )
    (chain,) = json.loads(run(bill, "--format", "json")[1])
    assert (chain["chain"], len(chain["stages"])) == ("", 2)


def test_one_part_under_two_parents_gets_a_warning(run):
    assert "several items are named 'sheet'" in run((FOLDER / "shared_part.csv").read_bytes(), "--method", "eoq")[1]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_python_takes_a_dataframe_and_the_same_options():
    sales = DAILY.rename("n").reset_index().assign(code="A1").set_index("code")
    columns = {"item": "code", "quantity": "n"}
    assert policy(solve_all(FOLDER / "item.csv", history=sales, history_columns=columns)) == THE_PLAN
    with pytest.raises(InputError, match=r"the history's DataFrame: .* its headers are 'code', 'Date', 'n'"):
        read_chains(FOLDER / "item.csv", history=sales)
    with pytest.raises(InputError, match="need a history"):
        read_chains(FOLDER / "item.csv", history_columns=columns)


def test_warnings_are_summed_up_by_kind_with_the_gravest_first(run):
    header, row = ITEM.splitlines(keepends=True)
    chains = header + "".join(row.replace("A1", name) for name in "abc")
    sales = daily(row="a,{day:%F},{units}") + "a,2025-01-09,-50\n"
    sales += "".join(daily(row=name + ",{day:%F},{units}") + f"{name},2025-01-09,500\n" for name in "bc")
    Path("sales.csv").write_text(sales)

    _, out, err = run(chains, "--history", "sales.csv", "--format", "csv")
    freak, returns = (line for line in err.splitlines() if line.startswith("warning"))
    assert freak.startswith(
        "warning: 2 chains: huge sales in the history make most of the variance. The first is in in.csv, row 3"
    )
    assert "chain 'a': negative quantities" in returns
    assert out.count("is that a real sale?") == 2

    _, out, err = run(chains, "--history", "sales.csv")
    assert (out + err).count("is that a real sale?") == 2


WITH_TWO = "A1,{day:%F},{units},99"
WEEKLY = "".join(f"A1,{2023 + n // 14},{1 + n % 14},{total}\n" for n, total in enumerate(TOTALS))


@pytest.mark.parametrize(
    ("history", "said"),
    [
        (daily("sku,date,Quantity,Sold", WITH_TWO), "but it also has 'Sold'"),
        (daily("sku,date,Sales,Price", WITH_TWO), "beside 'Price' it could be money"),
        (daily("thing,date,qty"), "no column of items was found"),
        (daily("sku,date,qty,Cancelled at", "A1,{day:%F},{units},\nA1,{day:%F},1,{day}"), "where 'Cancelled at='"),
        (daily("sku,date,qty,Cost center", "A1,{day:%F},{units},x\nA1,{day:%F},1,y"), "where 'Cost center=x'"),
        (daily("sku,date,qty,Art", "A1,{day:%F},-1,Ab\nA1,{day:%F},5,Zu\nA1,{day:%F},2,Zu"), "where Art=Ab"),
        (daily() + "B2,2035-01-09,1\n", "row 29 right? To leave them out, give --history-until 2025-01-28"),
        (
            "sku,week,qty\n" + "".join(f"A1,{1 + n % 52},9\n" for n in range(39, 65)),
            "nothing sold in the 26 weeks after 13",
        ),
        ("sku,Fiscal Year,week,qty\n" + WEEKLY, "year 'Fiscal Year'"),
        (daily("sku,date,Qty (returned),Sold", "A1,{day:%F},0,{units}"), "quantity 'Sold'"),
        (daily("sku,date,qty,Quantity (pcs)", WITH_TWO), "quantity 'qty'"),
        ("sku,date,qty\nA1,2025-01-01,90\nA1,2025-02-01,80\nA1,2025-03-01,70\n", "totals by the month"),
        (daily("sku,date,Units Ordered,Units Sold", WITH_TWO), "is the quantity 'Units Ordered' or 'Units Sold'?"),
        (daily("sku,date,Units (000s)"), "cannot tell which column is the quantity"),
        (daily("sku,month,day,qty", "A1,1,{day.day},{units}"), "days need a whole date"),
        (daily(row="A1,{day:%b %d},{units}"), "is 'Jan 01' a day or a month?"),
        (daily(row="A1,{day:%F},{units}\nA1,,1"), "row 3: 27 rows have a quantity but no date"),
        (daily() + "A1,1900-01-01,1\n", "row 29: '1900-01-01' is decades away"),
        ("sku,W1,W2,2025-W03,W4\nA1,5,6,7,8\n", "'2025-W03' does not name a period as the others do"),
        ("sku,store,W1,W2\nA1,x,1,2\n,y,3,4\n", "row 3: it has a location, but no item"),
        ("sku,year,week,qty\nA1,2025,1,5\nA1,9025,2,5\n", "the years run from 2025 to 9025"),
    ],
)
def test_a_doubt_is_never_silent(solve, history, said):
    assert said in solve(history)[1]


@pytest.mark.parametrize(
    "history",
    [
        "Report,Month,Sales\n" + daily() + '"Monday, Feb 3, 2025 - Accrual Basis",,\n,printed 2025,\n',
        daily("sku,date,qty,store,branch", "A1,{day:%F},{units},All,x"),
        daily("sku,date,qty,store", "A1,{day:%F},{units},x\nA1,{day:%F},{units},All Stores") + "A1 Total,,135,\n",
        daily(row="A1,{day:%F} 10:00:00 +0000 UTC (MEZ),{units}"),
        daily("Material;Posting Date;Qty in unit of entry", "A1;{day:%d.%m.%Y};{units},000-"),
        daily("Row Labels,Date (UTC),Sum of Qty"),
        "sku,Created at,Order qty,{},2025 Total,{}\nA1,2020-01-01,500,{},70,{}\n".format(
            *(
                ",".join(part)
                for values in (DAILY.index.strftime("%F"), DAILY.astype(str))
                for part in (values[:9], values[9:])
            )
        ),
    ],
)
def test_what_is_beside_the_sales_does_no_harm(solve, history):
    assert policy(solve(history)[0]) == THE_PLAN


def test_only_the_periods_that_have_a_column_count(solve):
    assert mean(solve("sku,Nov 2023,Dec 2023,Nov 2024,Dec 2024\nA1,9,11,10,10\nTotal Wine,1,1,1,1\n")[0]) == 10


def test_the_locations_of_an_item_master_never_share_or_lose_sales_in_silence(solve):
    master = "sku,location,unit_cost,carrying_rate (per year),target_fill_rate,lead_time (days),fixed_cost\n"
    master += "A1,1,10,25%,95%,14,30\n"
    assert "no stage is at '2'" in solve("two_stores.csv", chains=master)[1]
    assert "has no column of locations" in solve("totals_row.csv", chains=master + "A1,2,10,25%,95%,14,30\n")[1]


def test_a_misspelt_stage_makes_no_item_master(run):
    assert "did you mean stage" in run((FOLDER / "item_master_sku.csv").read_text().replace("stage", "stage_no"))[2]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_series_is_a_history_too():
    assert policy(solve_all(FOLDER / "item.csv", history=DAILY)) == THE_PLAN
