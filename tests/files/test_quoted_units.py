"""Errors quote times and rates in the units of their own columns, although the model has them in years."""

import pytest

SHOP = {
    "stage": 1,
    "demand_mean (per week)": 80,
    "backorder_cost (per day)": 1,
    "local_holding_cost (per month)": 6,
    "lead_time (days)": 2,
    "fixed_cost": 5,
}
DEPOT = {"stage": 2, "local_holding_cost (per month)": 4, "lead_time (days)": 8, "fixed_cost": 50}
COMPOUND = {"demand_distribution": "compound poisson"}
NO_HOLDING = {"local_holding_cost (per month)": "", "unit_cost": 10}

CASES = [
    ({"lead_time (days)": -2}, {}, "not -2 days"),
    ({"lead_time_sd (hours)": -12}, {}, "not -12 hours"),
    ({}, {"review_period (weeks)": -7}, "not -7 weeks"),
    (
        {"review_period (days)": 7},
        {"review_period (days)": 7e9},
        "7,000,000,000 days is over 1,000 times the 7 days of",
    ),
    ({"demand_mean (per week)": -80}, {}, "not -80 per week"),
    ({"demand_mean (per week)": -80, "demand_rate (per day)": 1, "demand_sd (per week)": 9}, {}, "not -80 per week"),
    ({"demand_rate (per day)": -3}, {}, "not -3 per day"),
    ({"demand_sd (per week)": -25}, {}, "not -25 per week"),
    ({"backorder_cost (per day)": -1}, {}, "not -1 per day"),
    ({}, {"local_holding_cost (per month)": -4}, "not -4 per month"),
    ({**NO_HOLDING, "carrying_rate (per month)": -0.02}, NO_HOLDING, "not -0.02 per month"),
    ({}, {"local_holding_cost (per month)": 7}, "6 per month here, but 7 per month for what goes into it"),
    ({}, {"demand_mean (per week)": 80.00001}, "80.00001 per week here, but 80 per week at stage 1"),
    ({"echelon_holding_cost (per quarter)": 5}, {}, "is 5 per quarter, but local_holding_cost implies 6 per quarter"),
    (
        {"demand_rate (per week)": 10, "mean_order_size": 2},
        {},
        "order sizes implies 20 per week",
    ),
    ({"lead_time_sd (weeks)": 1}, {}, "3 times the lead time of 2 days, not 1 week"),
    (
        {"demand_mean (per week)": "", "demand_rate (per day)": 10, "demand_sd (per week)": 5} | COMPOUND,
        {},
        "25 is below 70 per week (the deviation is 5 per week)",
    ),
    ({"demand_sd (per week)": 5} | COMPOUND, {}, "25 is below 80 per week"),
]


@pytest.mark.parametrize(("shop", "depot", "message"), CASES)
def test_a_value_is_quoted_as_it_was_typed(run, shop, depot, message):
    stages = [SHOP | shop, DEPOT | depot]
    header = list(stages[0] | stages[1])
    rows = [header, *([str(stage.get(name, "")) for name in header] for stage in stages)]
    status, _, err = run("\n".join(map(",".join, rows)))
    assert status == 2
    assert message in err
