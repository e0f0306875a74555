"""The process of random lead times, and reviews in a replay."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from serial_inventory.simulation.lateness import next_lead_time, recovery_time

HEADER = "chain,stage,backorder_cost,local_holding_cost,lead_time,fixed_cost,reorder_point,order_quantity,"


@pytest.mark.parametrize("sd", [0.05, 2, 8])
def test_lead_times_have_the_gamma_law_and_never_overtake(sd):
    random = np.random.default_rng(0)
    law = stats.gamma((5 / sd) ** 2, scale=sd * sd / 5)
    recovery = recovery_time(5, sd)
    assert law.sf(recovery) < 1e-8
    for elapsed in (0, 0.01, recovery / 2, np.inf):
        before = law.rvs(4000, random_state=random)
        after = np.array([next_lead_time(random, last, elapsed, 5, sd, recovery) for last in before])
        assert stats.kstest(after, law.cdf).pvalue > 1e-3
        assert (after + elapsed >= before).all()


def test_a_review_in_a_replay_by_hand(run):
    """It starts with 5. Sales of 4 and 3 at the times 0.5 and 1.5 wait for the review at 2, whose 4 come at 4."""
    Path("sales.csv").write_text("sku,date,qty\na,2025-01-01,4\na,2025-01-02,3\nb,2025-01-05,1\n")
    content = HEADER + "review_period\na,1,10,1,2,8,1,4,2\n"
    options = ("--history", "sales.csv", "--replay")
    (found,) = json.loads(run(content, *options, "--format", "json", command="simulate")[1])
    assert found["cost"] == pytest.approx((8 + 5 * 0.5 + 1 * 1 + 2 * 1 + 10 * 2 * 2.5) / 5)
    assert "Every 2 days, if the position" in run(content, *options, command="simulate")[1]


def test_a_replay_of_random_sales_agrees_with_the_model(run):
    random = np.random.default_rng(1)
    times = pd.Timestamp("2000-01-01") + pd.to_timedelta(random.exponential(1 / 4, 20_000).cumsum(), "D")
    pd.DataFrame({"sku": "a", "date": times.round("s"), "qty": 1}).to_csv("sales.csv", index=False)
    content = HEADER + "review_period,lead_time_sd\na,1,10,1,1,8,12,6,2,0.5\na,2,,0.5,6,20,45,24,4,2\n"
    options = ("--history", "sales.csv", "--format", "csv")
    replayed = run(content, *options, "--replay", command="simulate")[1]
    exact = run(content, *options, command="evaluate")[1]
    ours, theirs = (pd.read_csv(io.StringIO(text)).iloc[0] for text in (replayed, exact))
    assert ours.cost == pytest.approx(theirs.cost, rel=0.03)
    assert ours.fill_rate == pytest.approx(theirs.fill_rate, abs=0.01)
    assert run(content, *options, "--replay", command="simulate")[1] == replayed
