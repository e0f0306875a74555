"""Means and deviations, unit costs, units of time, and columns that we do not model."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest
from chain_files import CLEAN, with_column

ONE_STAGE = "stage,demand_rate,backorder_cost,local_holding_cost,lead_time,fixed_cost"
IN_UNITS = (
    "stage,demand_mean (per week),demand_sd (per week),backorder_cost (per year),unit_cost,carrying_rate (per year),"
    "lead_time (days),fixed_cost\n1,70,21,150,20,25%,3,30\n2,,,,16,,14,120\n"
)
IN_OTHER_UNITS = (
    "stage,Demand Mean [units/day],demand_sd_per_week,backorder_cost (€/unit/month),unit_cost,carrying rate (% p.a.),"
    "lead time in hours,fixed_cost\n1,10,21,12.5,20,25,72,30\n2,,,,16,,336,120\n"
)
LEGS = (
    "stage,name,feeds,demand_rate,backorder_cost,echelon_holding_cost,lead_time,fixed_cost,quantity_per\n"
    "1,table,,5,40,1,1,10,\n2,top,table,,,0.5,2,30,1\n3,leg,table,,,0.1,3,30,4\n"
)
KNOWN = {
    "currency signs": (ONE_STAGE + "\n1,300,$1.00,$0.02,3,$45\n", 881, 1186, 23.3435),
    "a deviation": (ONE_STAGE + ",demand_sd\n1,300,0.3,0.015,3,45,80\n", 874, 1442, 21.251193),
    "zeros upstream": (ONE_STAGE + "\n1,100,15,2,1,0\n2,0,0,1,1,0\n", 218, 1, 144.9595),
    "units of time": (IN_UNITS, 166, 490, 2546.641805),
    "other units": (IN_OTHER_UNITS, 166, 490, 2546.641805),
    "four legs": (LEGS, 92, 104, 45.583449),
    "four legs, local costs": (LEGS.replace("echelon", "local").replace(",40,1,", ",40,1.9,"), 92, 104, 45.583449),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_answers_and_their_way_back_in(run, name):
    content, r, q, cost = KNOWN[name]
    status, solved, err = run(content, "--format", "csv")
    last = pd.read_csv(io.StringIO(solved)).iloc[-1]
    assert (status, "warning" in err, last.reorder_point, last.order_quantity) == (0, False, r, q)
    assert last.cost == pytest.approx(cost, abs=5e-5)
    assert run(solved, "--format", "csv")[1:] == (solved, err)
    exact, simulated = (json.loads(run(solved, "--format", "json", command=x)[1])[0] for x in ("evaluate", "simulate"))
    assert exact["cost"] == pytest.approx(last.cost, rel=1e-10)
    assert simulated["cost"] == pytest.approx(last.cost, abs=2.5 * simulated["cost_half_width"])
    assert simulated["stages"][-1]["on_hand"] == pytest.approx(exact["stages"][-1]["on_hand"], rel=0.05)


def test_units_of_time_give_costs_per_year(run):
    assert "cost 2546.6418 per year" in run(IN_UNITS)[1]
    assert json.loads(run(IN_UNITS, "--format", "json")[1])[0]["cost_per"] == "year"


@pytest.mark.parametrize(
    ("sd", "distribution", "model"),
    [(80, "", "compound-poisson"), (10, "", "poisson"), (5, "", "normal"), (80, "Normal", "normal")],
)
def test_the_output_names_the_demand_model(run, sd, distribution, model):
    content = f"{ONE_STAGE},demand_sd,demand_distribution\n1,100,9,1,8,45,{sd},{distribution}\n"
    assert f"\n{model} demand: mean 100 and deviation {sd} " in run(content)[1]
    assert json.loads(run(content, "--format", "json")[1])[0]["demand_model"] == model


@pytest.mark.parametrize(
    ("column", "assumed"),
    [
        ("lead_time_cv", "constant"),
        ("Lead time variability (days)", "constant"),
        ("Lead time std dev (days)", "did you mean lead_time_stdev?"),
        ("order_cycle", "continuously"),
        ("Review day", "from one day"),
        ("capacity", "unlimited"),
        ("Shelf Life", "for ever"),
        ("lost_sales", "no sale is lost"),
        ("service_level", "target_fill_rate"),
        ("fill_rate", "target_fill_rate"),
        ("std dev of demand", "demand_sd"),
        ("demand_sdd", "demand_sd"),
        ("pak_size", "did you mean pack_size?"),
        ("review_peroid (days)", "did you mean review_period?"),
        ("lead_tiem_sd (days)", "did you mean lead_time_sd?"),
        ("Lead tiem SD days", "did you mean lead_time_sd?"),
        ("target_fil_rate [%]", "did you mean target_fill_rate?"),
    ],
)
def test_what_is_not_modelled_is_said_beside_the_result(run, column, assumed):
    content = with_column(column, 0.9, "", "")
    assert assumed in run(content)[1]
    for name, read in ("o.csv", pd.read_csv), ("o.xlsx", pd.read_excel), ("o.json", pd.read_json):
        assert assumed in run(content, "-o", name)[2]
        assert assumed in str(read(name).warnings[0])
    assert "warning" not in run(with_column(column, 0, "", ""))[1]


@pytest.mark.parametrize(
    "column", ["lead_time (days)", "lead_times", "lead_time_old (days)", "unit_post (old)", "control (notes)"]
)
def test_a_column_that_bears_on_nothing_absent_is_not_called_a_misspelling(run, column):
    status, out, _ = run(with_column(column, 0.9, "", ""))
    assert status == 0
    assert "warning" not in out


def test_replacing_a_typed_value_gets_a_note_unless_it_was_ours(run):
    assert "typed under order_quantity are not used" in run(with_column("order_quantity", 144, 144, 144))[2]
    assert "typed under cost are not used" in run(with_column("cost", 3, 2, 1))[2]
    run(CLEAN, "-o", "solved.csv")
    measured = run(Path("solved.csv").read_bytes(), "--format", "csv", command="evaluate")
    assert measured[2] == run(measured[1])[2] == ""
