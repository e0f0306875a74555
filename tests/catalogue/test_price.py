"""One target for a whole catalogue, and planning again."""

import io

import numpy as np
import pandas as pd
import pytest
from made_up_sales import catalogue, items_of

from serial_inventory import InputError, Policy, evaluate, read_chains, solve_all
from serial_inventory.catalogue.tasks import Solve

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RANDOM = np.random.default_rng(0)
MEANS = RANDOM.lognormal(1.5, 1, 20)
DEMAND = {"demand_mean (per day)": MEANS, "demand_sd (per day)": np.sqrt(MEANS * RANDOM.uniform(1, 20, 20))}
ITEMS = items_of([f"i{n}" for n in range(20)], unit_cost=RANDOM.lognormal(2.5, 1, 20), **DEMAND)
YEARLY = "backorder_cost (per year)"


def served(plan):
    return np.average(plan.fill_rate, weights=MEANS)


@pytest.mark.parametrize("target", [0.8, 0.95, 0.999])
def test_the_target_is_just_met_by_one_price_and_more_cheaply_than_item_by_item(target):
    plan = solve_all(ITEMS, catalogue_fill_rate=target)
    assert target <= served(plan) < target + 0.02 * (1 - target)
    (price,) = set(plan.shortage_price)
    at_price = solve_all(ITEMS.assign(**{YEARLY: price}))
    assert at_price.reorder_point.tolist() == plan.reorder_point.tolist()
    assert plan.cost.tolist() == pytest.approx((at_price.cost - at_price.total_backorder_cost).tolist())
    assert plan.lower_bound.tolist() == pytest.approx(plan.cost.tolist())
    assert served(solve_all(ITEMS.assign(**{YEARLY: 0.95 * price}))) < target
    assert plan.cost.sum() < solve_all(ITEMS.assign(target_fill_rate=target)).cost.sum()


def test_an_own_target_is_a_floor_and_an_own_backorder_cost_is_real():
    dearest = ITEMS.unit_cost.idxmax()
    items = ITEMS.assign(target_fill_rate=pd.Series({dearest: 0.99}), **{YEARLY: pd.Series({0: 500})})
    plan = solve_all(items, catalogue_fill_rate="90%")
    assert plan.fill_rate[dearest] >= 0.99
    assert plan.total_backorder_cost[0] == pytest.approx(500 * plan.backorders[0])
    assert served(plan) == pytest.approx(0.9, abs=0.002)
    floors = solve_all(ITEMS.assign(target_fill_rate=0.97), catalogue_fill_rate=0.9)
    assert floors.cost.sum() == pytest.approx(solve_all(ITEMS.assign(target_fill_rate=0.97)).cost.sum(), rel=1e-3)


@pytest.mark.slow
def test_any_network_takes_the_price():
    rows = """chain,stage,supplied_by,demand_rate,local_holding_cost,lead_time,fixed_cost
line,1,,5,1,1,5
line,2,,,0.5,2,20
shops,1,,,0.1,2,20
shops,2,1,2,0.2,1,2
shops,3,1,3,0.3,1,2"""
    plan = solve_all(pd.read_csv(io.StringIO(rows)), catalogue_fill_rate=0.95)
    assert 0.95 <= np.average(plan.fill_rate[[0, 3, 4]], weights=[5, 2, 3]) < 0.965


@pytest.mark.parametrize(
    ("target", "message"), [("most", "takes a share"), ("100%", "from 0.01"), (0.999999, "cannot be met")]
)
def test_a_bad_target(target, message):
    with pytest.raises(InputError, match=message):
        solve_all(ITEMS[:2], catalogue_fill_rate=target)


@pytest.mark.parametrize("options", [["--set", "target_fill_rate=95%"], ["--catalogue-fill-rate", "95%"]])
def test_last_months_output_is_planned_again(run, options):
    items, sales = catalogue(4)
    sales.loc[(sales["item"] == "i2") & (sales.date > "2025-10-01"), "quantity"] *= 6
    sales.to_csv("sales.csv", index=False)
    command = ["--history", "sales.csv", "--format", "csv", *options]
    _, earlier, _ = run(items.to_csv(index=False), *command, "--history-until", "2025-09-30")
    _, later, messages = run(earlier, *command)
    _, afresh, _ = run(items.to_csv(index=False), *command)
    old, new, fresh = (pd.read_csv(io.StringIO(text)) for text in (earlier, later, afresh))
    assert new.reorder_point.tolist() == fresh.reorder_point.tolist()
    assert new.former_reorder_point.tolist() == old.reorder_point.tolist()
    network = read_chains(new, set={"target_fill_rate": 0.95})["i2"]
    former = evaluate(network, Policy(reorder_points=[old.reorder_point[2]], order_quantities=[old.order_quantity[2]]))
    assert (new.cost_saved[2], new.former_fill_rate[2]) == pytest.approx((former.cost - new.cost[2], former.fill_rate))
    assert messages.split("changed most: ")[1].startswith("i2, reorder point")
    assert "is replaced" not in messages
    _, third, messages = run(later, *command)
    assert third.partition("\n")[0] == later.partition("\n")[0]
    assert "0 of the 4 policies in the file change" in messages


@pytest.mark.parametrize("floor", [None, 0.95])
def test_the_search_solves_the_file_only_a_few_times(monkeypatch, floor):
    solved = []
    policy = Solve.policy
    monkeypatch.setattr(Solve, "policy", lambda task, entry: solved.append(entry) or policy(task, entry))
    solve_all(ITEMS.assign(target_fill_rate=floor), catalogue_fill_rate=0.95)
    assert len(solved) <= 10 * len(ITEMS)
