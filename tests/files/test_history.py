"""Sales histories, long and wide."""

import io
import json
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

CHAINS = "chain,stage,backorder_cost,local_holding_cost,lead_time,fixed_cost\na,1,5,0.1,4,20\nb,1,9,0.2,2,30\n"
IN_UNITS = (
    CHAINS.replace("_cost,lo", "_cost (per day),lo")
    .replace("_cost,le", "_cost (per day),le")
    .replace("_time", "_time (days)")
)
RNG = np.random.default_rng(1)
SALES = {"a": RNG.poisson(3, 90) * 2, "b": RNG.integers(0, 2, 90) * RNG.integers(1, 9, 90)}
SALES["a"][[0, -1]] = 6
DAYS = [date(2024, 2, 1) + timedelta(n) for n in range(90)]


def long(spell=date.isoformat, sales=SALES, days=DAYS):
    rows = [f'{name},"{spell(day)}",{x}\n' for name in sales for day, x in zip(days, sales[name], strict=False) if x]
    return "chain,date,quantity\n" + "".join(rows)


def wide(labels):
    rows = [["chain", *labels, "Total"], *([name, *(x or "" for x in SALES[name]), sum(SALES[name])] for name in SALES)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def solve(run):
    def solve(history, chains=CHAINS, form="csv"):
        Path("sales.csv").write_text(history, encoding="utf-8")
        return run(chains, "--history", "sales.csv", "--format", form)

    return solve


SPELLINGS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%y",
    "%d.%m.%Y",
    "%d-%b-%y",
    "%A, %B %d, %Y",
    "%Y%m%d",
    "%Y-%m-%dT08:30:00Z",
]
SAME = {spelling: long(lambda day, spelling=spelling: day.strftime(spelling)) for spelling in SPELLINGS} | {
    "serial numbers": long(lambda day: (day - date(1899, 12, 30)).days),
    "Japanese": long(lambda day: f"{day.year}年{day.month}月{day.day}日"),
    "two rows for a day": long().replace('a,"2024-02-01",6', "a,2024-02-01,2\na,2024-02-01,4"),
    "wide, by date": wide(DAYS),
    "wide, by number": wide(range(1, 91)),
    "wide, by name": wide(f"Day {n}" for n in range(90)),
}


@pytest.mark.parametrize("name", SAME)
def test_each_chain_gets_its_mean_and_deviation(solve, run, name):
    status, out, _ = solve(SAME[name])
    found = pd.read_csv(io.StringIO(out))
    assert status == 0
    assert found.demand_mean.tolist() == pytest.approx([x.mean() for x in SALES.values()])
    assert found.demand_sd.tolist() == pytest.approx([x.std(ddof=1) for x in SALES.values()])
    assert found.warnings.isna().all()
    assert run(out, "--format", "csv")[1] == out


def test_periods_are_converted_to_the_files_units(solve):
    def first(history, chains):
        return pd.read_csv(io.StringIO(solve(history, chains)[1])).iloc[0]

    plain, yearly = first(long(), CHAINS), first(long(), IN_UNITS)
    assert (yearly.order_quantity, yearly.cost) == (plain.order_quantity, pytest.approx(365 * plain.cost))
    weeks = [date(2024, 1, 1) + timedelta(7 * n) for n in range(90)]
    by_date, by_name = (first(wide(labels), IN_UNITS) for labels in (weeks, [f"W{n}" for n in range(90)]))
    assert by_date["demand_mean (per week)"] == pytest.approx(SALES["a"].mean())
    assert by_date.cost == by_name.cost < yearly.cost
    assert "must name its periods" in solve(wide(range(90)), IN_UNITS)[2]


@pytest.mark.parametrize(
    ("history", "warning"),
    [
        (long(days=DAYS[:10]), "the history is short, at 10 days"),
        (long(sales={"a": SALES["a"] + np.arange(90) // 6, "b": SALES["b"]}), "demand has a trend"),
        (long(sales={"a": 1 + np.repeat(SALES["b"][:15], 6), "b": SALES["b"]}), "autocorrelation of 0.8"),
        (long(sales={"a": SALES["a"] + 30 * (np.arange(90) % 7 == 0), "b": SALES["b"]}), "at a lag of 7 days"),
        (
            long(days=[DAYS[0] + timedelta(7 * n) for n in range(90)]),
            "all times are taken to be in the history's period",
        ),
        (long() + "a,2024-02-02,-1\n", "negative quantities"),
        (long() + "a,2024-02-02,\n", "1 missing value"),
    ],
)
def test_warnings_go_with_their_chain(solve, history, warning):
    first, second = (" ".join(chain["warnings"]) for chain in json.loads(solve(history, form="json")[1]))
    assert warning in first
    assert (warning in second) == ("short" in warning or "all times" in warning)


@pytest.mark.parametrize(
    ("history", "message", "solved"),
    [
        (
            long(lambda day: day.strftime("%d/%m/%Y"), days=DAYS[:12]),
            "row 2: cannot tell day from month in '01/02/2024'",
            0,
        ),
        (long() + "a,13/02/2024,1\na,02/14/2024,1\n" * 9, "dates in both orders", 0),
        (long() + "a,2024-02-30,1\n" * 9, "'2024-02-30' is not a date", 0),
        (long() + "a,1024-02-03,1\n" * 9, "a history takes from 2 to 14,600 whole periods", 0),
        (long() + "a,2024-02-03,1,000\n", "more cells than the header", 0),
        (long().replace("\na,", "\nA.,"), "is 'A.' in sales.csv this chain, spelt another way", 1),
        (long() + "a,2024-02-03,many\n", "the quantity must be a number", 1),
        (long() + "a,2024-02-03,#DIV/0!\n", "the quantity is the error value", 1),
        (long(sales={"a": SALES["a"]}), "chain 'b': it has no rows in sales.csv", 1),
        (wide([1] * 90), "a period appears twice", 0),
        (wide(range(90)) + "a,1,2\n", "the chain has a second row", 1),
    ],
)
def test_bad_histories(solve, history, message, solved):
    status, out, err = solve(history, form="json")
    assert (status, len(json.loads(out or "[]"))) == (2, solved)
    assert message in err


@pytest.mark.parametrize("cell", ["", "2024-02-30", "March 2024", "1024-02-03", "9999-12-31", "02/14/2024", "#REF!"])
def test_a_bad_date_costs_only_its_row(solve, cell):
    sound = long(lambda day: day.strftime("%d/%m/%Y"))
    status, out, err = solve(f"{sound}a,{cell},1000\n")
    assert status == 0
    assert pd.read_csv(io.StringIO(out)).demand_mean[0] == pytest.approx(SALES["a"].mean())
    assert f"1 quantity, as in sales.csv, row {len(sound.splitlines()) + 1}" in err


def test_typed_demand_is_replaced_or_kept_but_never_in_silence(solve):
    typed = CHAINS.replace("chain,", "chain,demand_rate,").replace("a,1", "a,50,1").replace("b,1", "b,50,1")
    first, second = json.loads(solve(long(sales={"a": SALES["a"]}), typed, "json")[1])
    assert first["warnings"] == ["the demand typed here is replaced by the history's"]
    assert "the demand typed here is used" in second["warnings"][0]
