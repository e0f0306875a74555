"""Lot rules, service targets and local control, from files."""

import io
import json

import pandas as pd
import pytest
from chain_files import CLEAN, with_column
from pipeline import ROOT

ONE_STAGE = "stage,demand_rate,backorder_cost,local_holding_cost,lead_time,fixed_cost,{}\n1,20,5,0.5,2,10,{}\n"
SCREWS = (
    "stage,name,feeds,demand_rate,backorder_cost,echelon_holding_cost,lead_time,fixed_cost\n"
    "1,pump,,10,100,1,0.5,5\n2,screws,pump,,,0.01,1,100\n3,motor,pump,,,10,3,5\n"
)


@pytest.mark.parametrize(
    ("columns", "cells", "options", "expected"),
    [
        ("moq,pack_size", "100,12", (), ("optimal", 30, 108, 27.395892)),
        ("min_quantity,max_quantity,quantity_multiple", "0,0,0", (), ("optimal", 39, 33, 16.007241)),
        ("order_quantity", "144", ("--keep-quantities",), ("optimal", 26, 144, 34.877017)),
        *(("target_fill_rate", x, (), ("optimal", 48, 35, 18.846291)) for x in ("0.99", "99%", "99")),
    ],
)
def test_known_answers(run, columns, cells, options, expected):
    status, out, _ = run(ONE_STAGE.format(columns, cells), "--format", "csv", *options)
    found = pd.read_csv(io.StringIO(out)).iloc[0]
    assert status == 0
    assert (found.method, found.reorder_point, found.order_quantity) == expected[:3]
    assert found.cost == pytest.approx(expected[3], abs=1e-4)


@pytest.mark.parametrize(
    ("columns", "cells", "options", "excess", "rule"),
    [
        ("moq,pack_size", "100,12", (), "71%", "its min_quantity is 100"),
        ("max_quantity", "10", (), "65%", "its max_quantity is 10"),
        ("pack_size", "50", (), "8%", "its quantity_multiple is 50"),
        ("order_quantity", "144", ("--keep-quantities",), "118%", "it is held to 144"),
    ],
)
def test_a_dear_rule_is_named_with_its_cost(run, columns, cells, options, excess, rule):
    _, out, err = run(ONE_STAGE.format(columns, cells), "--format", "csv", *options)
    assert f"{pd.read_csv(io.StringIO(out)).cost[0] / 16.007241 - 1:.0%}" == excess
    absent = "any lot rules" if options else "them"
    assert f"the plan {excess} dearer: without {absent} it costs 16.0072, and orders 33 at stage 1 ({rule})" in err


@pytest.mark.parametrize("cells", ["0,0,0", "10,100,1", "0,0,12", "36,0,0"])
def test_a_cheap_rule_draws_no_warning(run, cells):
    status, _, err = run(ONE_STAGE.format("min_quantity,max_quantity,quantity_multiple", cells), "--format", "csv")
    assert (status, err) == (0, "")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (with_column("max_quantity", "", "", 30, text=with_column("moq", 40, "", "")), (), "stages 1 and 3 conflict"),
        (with_column("order_quantity", 40, 100, ""), ("--keep-quantities",), "stages 1 and 2 conflict"),
        (ONE_STAGE.format("moq,order_quantity", "100,50"), ("--keep-quantities",), "50 cannot be kept"),
        (CLEAN, ("--keep-quantities",), "missing column: order_quantity"),
        (with_column("target_fill_rate", "100%", "", ""), (), "must be a share from 0.01 to 0.999999"),
        (with_column("control", "central", "", ""), (), "unknown control 'central'"),
    ],
)
def test_what_cannot_be_done(run, content, options, message):
    status, _, err = run(content, *options)
    assert status == 2
    assert message in err


def test_local_reorder_points_come_back_as_what_they_are(run):
    assert "that is the value of sharing demand data" in run(CLEAN, "--control", "local")[1]
    solved = run(
        CLEAN.replace("backorder_cost", "target_no_stockout").replace(",25,", ",0.9,"),
        "--control",
        "local",
        "--format",
        "csv",
    )[1]
    found = pd.read_csv(io.StringIO(solved)).iloc[0]
    (exact,) = json.loads(run(solved, "--format", "json", command="evaluate")[1])
    assert (exact["control"], exact["warnings"], exact["cost"]) == ("local", [], pytest.approx(found.cost))
    assert found.echelon_cost < found.cost
    assert "is replaced by echelon" in run(solved, "--control", "echelon")[2]
    assert "misses target_no_stockout" in run(solved.replace(",0.9,", ",0.95,"), command="evaluate")[1]


def test_an_assembly_names_its_class_and_the_saving_of_local_control(run):
    out = run(SCREWS)[1]
    assert "proved optimal among echelon (r, nq) policies nested by total lead time" in out
    assert "with --control local the cost is 191.5" in out
    assert "cost 191.5" in run(SCREWS, "--control", "local")[1]


WEEKLY = (ROOT / "examples/weekly_orders.csv").read_text()


def test_a_cost_per_order_is_read_and_its_absence_is_noticed(run):
    _, out, _ = run(WEEKLY, "--format", "json")
    per_batch, per_order = json.loads(out)
    assert per_batch["stages"][0]["order_quantity"] == 1152
    assert per_order["proved"]
    assert per_order["cost"] <= 2977
    assert per_order["warnings"] == []
    [warning] = per_batch["warnings"]
    assert warning.endswith(f"as cost_per_order, and a plan will cost {per_order['cost']:,.6g}, which is 17% less")


def test_orders_of_several_batches_are_noticed(run):
    _, _, err = run(ONE_STAGE.format("review_period,max_quantity", "4,20"), "--format", "csv")
    assert (
        "the mean order holds 4.0 batches at stage 1; if it is paid once for an order, give it as cost_per_order" in err
    )


def test_one_cost_in_both_columns_is_noticed(run):
    _, _, err = run(ONE_STAGE.format("cost_per_order", "10"), "--format", "csv")
    assert "fixed_cost and cost_per_order are the same at stage 1, and both are paid" in err


def test_a_row_needs_one_of_the_two_costs(run):
    assert run(ONE_STAGE.replace("fixed_cost", "cost_per_order").format("name", "shop"))[0] == 0
    status, _, err = run(WEEKLY.replace(",25\n", ",\n"))
    assert status != 0
    assert "row 3, chain 'per order': stage 1: fixed_cost is empty" in err


def test_a_level_for_cases_of_six_is_not_blamed_for_the_cost_of_another_rule(run):
    _, _, err = run(
        "stage,name,demand_rate,order_sizes,backorder_cost,local_holding_cost,lead_time,review_period,cost_per_order,"
        "max_quantity\n1,shop,10,6:0.8 12:0.2,4,0.2,1,1,5,1\n2,dc,,,,0.1,2,1,20,1\n",
        "--format",
        "csv",
    )
    assert "17% dearer: without any lot rules it costs 45.1889, and orders 192 at dc (it is held to 1)" in err
