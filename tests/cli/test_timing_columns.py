"""Review periods and random lead times in files, and the words in which a plan is given."""

import io
import re
from pathlib import Path

import pandas as pd
import pytest
from pipeline import ROOT

WEEKLY = (ROOT / "examples/weekly.csv").read_text()
DESK = (ROOT / "examples/late_component.csv").read_text()
SHOP = "Every 7 days, if the position of shop is at or below 149, it orders enough to bring it up to 150 from depot."


def test_the_plan_is_said_in_every_format(run):
    assert SHOP in run(WEEKLY)[1]
    assert pd.read_csv(io.StringIO(run(WEEKLY, "--format", "csv")[1])).ordering_rule[0] == SHOP
    assert SHOP in run(WEEKLY, "--format", "json")[1]
    assert run(WEEKLY, "-o", "plan.html")[0] == 0
    assert SHOP in " ".join(re.sub("</?b>", "", Path("plan.html").read_text()).split())


def test_a_plan_is_read_again_without_a_note(run):
    plan = run(WEEKLY, "--format", "csv")[1]
    status, out, err = run(plan, command="evaluate")
    assert (status, err) == (0, "")
    assert SHOP in out


def test_periods_are_said_in_their_own_unit(run):
    in_weeks = WEEKLY.replace("review_period (days)", "Review period (weeks)").replace(",7,0", ",1,0")
    out = run(in_weeks.replace(",14,150", ",2,150"))[1]
    assert SHOP.replace("7 days", "week") in out
    assert "Every 2 weeks, if the position of depot is at or below 469" in out


def test_periods_that_do_not_nest_get_a_suggestion(run):
    status, _, err = run(WEEKLY.replace(",14,150", ",30,150"))
    assert status == 2
    assert err.startswith("error: in.csv, row 3, chain 'filters': stage 2: review periods must nest")
    assert err.endswith("in place of 30, try 28 or 35 days\n")


@pytest.mark.parametrize("column", ["review_period", "lead_time_sd"])
def test_they_need_a_unit_where_other_times_have_one(run, column):
    assert f"--columns '{column} (days)={column}'" in run(WEEKLY.replace(f"{column} (days)", column))[2]


def test_a_deviation_in_percent_is_not_told_to_become_days(run):
    assert "lead_time_sd cannot be a percentage" in run(WEEKLY.replace("lead_time_sd (days)", "lead_time_sd (%)"))[2]


def test_a_frequency_is_not_taken_for_a_period(run):
    assert "not their number" in run(WEEKLY.replace("review_period (days)", "review_period (per week)"))[2]


def test_a_warehouse_is_told_whom_to_serve_first(run):
    content = "stage,supplied_by,demand_rate,backorder_cost,local_holding_cost,lead_time,fixed_cost,review_period\n"
    content += "1,,,,1,3,20,\n2,1,2,9,2,1,0,2\n3,1,1,9,2,1,0,{}\n"
    shared, mixed = (run(content.format(period), "--method", "eoq")[1] for period in (2, 4))
    assert shared.count("When it is short") == mixed.count("When it is short") == 1
    assert ("review periods differ" in shared, "review periods differ" in mixed) == (False, True)
    assert ("It books" in shared, "It books" in mixed) == (False, True)


def test_empty_columns_change_nothing(run):
    kettle = (ROOT / "examples/kettle.csv").read_text().splitlines()
    widened = [kettle[0] + ",review_period,lead_time_sd", *(row + ",,0" for row in kettle[1:])]
    assert run("\n".join(widened)) == run("\n".join(kettle))


def test_a_plan_for_late_components_says_once_that_it_is_estimated_but_not_when_it_is_simulated(run):
    plan = run(DESK, "--format", "csv")[1]
    for out in (run(DESK)[1], run(plan, command="evaluate")[1]):
        assert out.count("estimated from a sample") == 1
        assert "nest" not in out
        assert "The branches must start in step" in out
    assert "estimated from a sample" not in run(plan, command="simulate")[1]


@pytest.mark.parametrize(
    ("lead_time", "control", "sentences"),
    [
        ("20,5", "echelon", ["Its position includes all stock downstream."]),
        ("20,5", "local", ["At a shared review it lets shop order first, and counts that as owed."]),
        (
            "21,",
            "echelon",
            [
                "Its position includes all stock downstream.",
                "Its deliveries come just as shop can order, and must be ready to go on at once.",
            ],
        ),
    ],
)
def test_the_rule_of_a_supplier_stands_alone_in_a_spreadsheet(run, lead_time, control, sentences):
    out = run(WEEKLY.replace("20,5", lead_time), "--control", control, "--method", "eoq", "--format", "csv")[1]
    rule = pd.read_csv(io.StringIO(out)).ordering_rule[1]
    assert rule.partition("until it is above that. ")[2] == " ".join(sentences)


def test_an_assembly_is_spoken_of_in_its_own_names_and_units(run):
    on_time = DESK.replace(",35,10,", ",35,,")
    out = run(on_time, "--method", "eoq")[1]
    run(on_time, "--method", "eoq", "-o", "plan.html")
    for text in (out, Path("plan.html").read_text()):
        assert "from top, legs and fittings." in text
        assert "counted as what goes into it: 4 for each unit of desk" in text
        assert "top may order only every 14 days, to keep in step with fittings" in text
        assert "7 days at fittings and 7 days at legs" in text
        assert "An item orders no more than the next in that order" in text


def test_a_near_miss_is_said_in_the_unit_of_the_lead_times(run):
    in_weeks = WEEKLY.replace("review_period (days)", "review_period (weeks)").replace(",7,0", ",1,0")
    out = run(in_weeks.replace("20,5,14,150", "8,,2,150"))[1]
    assert "depot just miss a review, so its lead time counts as 14 days, not 8 days" in out
    in_months = WEEKLY.replace("lead_time (days)", "lead_time (months)").replace("20,5,14,150", "0.95,,14,150")
    assert "counts as 35 days, not 28.8958 days" in run(in_months.replace(",9,2,,", ",9,0.1,,"))[1]


def test_an_item_on_its_own_goes_by_its_name(run):
    header = "sku,demand_rate,backorder_cost,local_holding_cost,lead_time,fixed_cost,review_period\n"
    out = run(header + "A-7,2,9,1,1,0,2\n")[1]
    assert "if the position of A-7 is" in out
    assert "calendar" not in out
