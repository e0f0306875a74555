"""A warehouse and its retailers, from files."""

import io
import json

import pandas as pd
import pytest

SHOPS = (
    "stage,name,supplied_by,demand_rate,backorder_cost,local_holding_cost,lead_time,fixed_cost\n"
    "1,shop A,depot,2,10,2,1,5\n2,shop B,depot,1,20,2,1,5\n3,depot,,,,1,2,20\n"
)


def solved(run, text):
    status, out, err = run(text, "--format", "json", "--method", "heuristic1")
    assert status == 0, err
    return json.loads(out)[0]


@pytest.mark.parametrize(
    "text",
    [
        SHOPS.replace("supplied_by", "Supplier"),
        SHOPS.replace("supplied_by", "supplier").replace("depot,,,", "depot,Acme Ltd,,"),
        SHOPS.replace("A,depot", "A,3").replace("B,depot", "B,3").replace("depot,,,", "depot,0,0,0"),
        SHOPS.replace("local", "echelon").replace("0,2,1,5", "0,1,1,5"),
    ],
)
def test_other_ways_to_write_the_same_network(run, text):
    assert solved(run, text) == solved(run, SHOPS)


def test_a_supplier_column_of_vendors_or_of_one_line_leaves_a_chain(run):
    line = "stage,name,supplier,demand_rate,backorder_cost,local_holding_cost,lead_time,fixed_cost\n"
    for first in ("depot", "Acme"):
        assert solved(run, line + f"1,shop,{first},2,10,2,1,5\n2,depot,Acme,,,1,2,20\n")["control"] == "echelon"


def test_each_retailer_has_its_own_measures_and_the_output_is_input(run):
    _, out, _ = run(SHOPS, "--format", "csv")
    plan = pd.read_csv(io.StringIO(out))
    assert plan.fill_rate[0] < plan.fill_rate[1]
    assert plan.fill_rate.isna().tolist() == [False, False, True]
    for command, tolerance in ("evaluate", 1e-12), ("simulate", 0.02):
        status, again, err = run(out, "--format", "csv", command=command)
        assert (status, err) == (0, "")
        for column in ("cost", "on_hand", "fill_rate"):
            assert pd.read_csv(io.StringIO(again))[column].tolist() == pytest.approx(
                plan[column], tolerance, nan_ok=True
            )
    assert "fill rate (%)" in run(out, command="simulate")[1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SHOPS.replace("depot,,,", "depot,plant,,") + "4,plant,,,,1,2,20\n", (), "row 4: stage 3: it is both supplied"),
        (SHOPS.replace("depot,,,", "depot,,3,9"), (), "row 4: stage 3: it has demand"),
        (SHOPS.replace("B,depot", "B,depto"), (), "row 3: stage 2: unknown supplied_by 'depto'"),
        (SHOPS.replace("depot,1,20", "depot,,20"), (), "row 3: stage 2: demand_rate is empty"),
        (SHOPS.replace("depot,1,20", "depot,1,"), (), "row 3: stage 2: "),
        (SHOPS + "4,shop C,other,1,9,2,1,5\n5,other,,,,1,2,20\n", (), "one warehouse"),
        (SHOPS, ("--control", "echelon"), "under local control"),
    ],
)
def test_what_is_not_supported_is_said(run, text, options, message):
    status, _, err = run(text, *options)
    assert status == 2
    assert message in err


def test_a_thousand_retailers_and_no_more(run):
    header = SHOPS.splitlines()[0] + ",reorder_point,order_quantity\n1,depot,,,,1,1,20,900,200\n"
    rows = [f"{j},,depot,1,9,2,1,5,1,{1 + j % 3}\n" for j in range(2, 1003)]
    assert run(header + "".join(rows[:-1]), command="evaluate")[0] == 0
    assert "1,001" in run(header + "".join(rows), command="evaluate")[2].replace("1001", "1,001")
