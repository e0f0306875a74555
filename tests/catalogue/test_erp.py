"""Each system's own rule, as docs/guides/erp.md gives it, is played on the file that we write."""

import io
import math
import re
from collections import deque

import numpy as np
import pandas as pd
import pytest
from made_up_sales import items_of
from pipeline import ROOT

from serial_inventory import InputError, solve_all

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LUMPY = {"demand_rate (per day)": 1.5, "mean_order_size": 20, "unit_cost": 400, "target_fill_rate": 0.9}
ITEM = items_of(["a"], **LUMPY).rename(columns={"cost_per_order": "fixed_cost"}).assign(fixed_cost=2)
SHOPS = ROOT / "examples/shops.csv"


def ordered(system, row, position):
    if system == "erpnext":
        level, quantity = row["reorder_levels.warehouse_reorder_level"], row["reorder_levels.warehouse_reorder_qty"]
        return max(quantity, level - position) if position <= level else 0
    if position >= row["product_min_qty"]:
        return 0
    assert row["product_min_qty"] <= row["product_max_qty"]
    multiple = row.get("qty_multiple", 1)
    rounded = math.floor if system == "odoo" and row["product_max_qty"] != 0 else math.ceil
    return rounded((row["product_max_qty"] - position) / multiple) * multiple


@pytest.mark.parametrize("system", ["odoo", "odoo17"])
@pytest.mark.parametrize(("r", "q"), [(20, 7), (0, 1), (-1, 1), (-3, 10), (-5, 5), (-1, 4)])
def test_odoo_orders_just_what_the_plan_does(run, system, r, q):
    policy = ITEM.assign(reorder_point=r, order_quantity=q).to_csv(index=False)
    _, out, messages = run(policy, "--format", system, command="evaluate")
    row = pd.read_csv(io.StringIO(out)).iloc[0]
    for position in range(r - 40, r + q + 1):
        assert ordered(system, row, position) == max(math.ceil((r + 1 - position) / q), 0) * q
    assert "departs" not in messages
    assert ("reorder point is negative" in messages) == (r < 0)


@pytest.mark.parametrize("system", ["odoo19", "erpnext"])
def test_what_another_rule_costs_is_said(run, system):
    _, out, messages = run(ITEM.to_csv(index=False), "--format", system, "--warehouse", "Stores")
    row = pd.read_csv(io.StringIO(out)).iloc[0].to_dict()
    cost, fill_rate = re.search(r"so the plan costs about ([\d,.]+) .* serves ([\d.]+)%", messages).groups()

    random = np.random.default_rng(1)
    days = 100_000
    times = np.sort(random.uniform(0, days, int(1.5 * days)))
    sizes = random.geometric(1 / 20, len(times))
    events = sorted([*zip(times.tolist(), sizes.tolist(), strict=True), *((night, 0) for night in range(days))])
    stock = position = served = held = bought = now = 0
    coming = deque()
    for time, size in events:
        while coming and coming[0][0] <= time:
            arrival, amount = coming.popleft()
            held, now, stock = held + max(stock, 0) * (arrival - now), arrival, stock + amount
        held, now = held + max(stock, 0) * (time - now), time
        served += min(size, max(stock, 0))
        stock, position = stock - size, position - size
        if (system != "erpnext" or not size) and (amount := ordered(system, row, position)):
            coming.append((time + 14, amount))
            position, bought = position + amount, bought + amount
    quantity = solve_all(ITEM).order_quantity.item()
    assert float(fill_rate) / 100 == pytest.approx(served / sizes.sum(), abs=0.006)
    assert float(cost.replace(",", "")) == pytest.approx((100 * held + 2 * 365 * bought / quantity) / days, rel=0.015)


def test_erpnext_follows_a_nightly_plan_with_large_batches():
    item = items_of(["a"], target_fill_rate=0.95, **{"demand_rate (per day)": 3, "review_period (days)": 1})
    with pytest.warns(UserWarning) as caught:
        solve_all(item.assign(remark="x"), erp="erpnext", warehouse="Stores")
    assert not any("ERPNext" in str(warning.message) for warning in caught)


def test_each_stage_has_its_place_and_an_item_is_named_once():
    shops = pd.read_csv(SHOPS).assign(chain="tea")
    plan = solve_all(shops)
    table = solve_all(shops, erp="erpnext")
    assert table.ID.fillna("").tolist() == ["tea"] + [""] * (len(plan) - 1)
    assert table["reorder_levels.warehouse"].tolist() == plan.name.tolist()
    assert table["reorder_levels.warehouse_reorder_level"].tolist() == plan.reorder_point.tolist()
    assert table["reorder_levels.material_request_type"].tolist() == ["Purchase"] + ["Transfer"] * (len(plan) - 1)


def test_the_parts_of_an_assembly_are_products():
    table = solve_all(ROOT / "examples/bicycle.csv", control="local", erp="odoo", warehouse="Works")
    assert table.product_id.tolist() == pd.read_csv(ROOT / "examples/bicycle.csv").name.tolist()
    assert set(table.warehouse_id) == {"Works"}
    assert table.id.is_unique


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (ROOT / "examples/kettle.csv", {"erp": "odoo"}, "--control local"),
        (ITEM, {"erp": "erpnext"}, "needs its warehouse"),
        (ITEM.drop(columns="item"), {"erp": "odoo"}, "needs its item's code"),
        (ITEM, {"erp": "sap"}, "unknown ERP system"),
        (ITEM, {"warehouse": "Stores"}, "is for the file of an ERP system"),
    ],
)
def test_what_cannot_be_imported_is_refused(source, options, message):
    with pytest.raises(InputError, match=message):
        solve_all(source, **options)


def test_odoo_19_follows_a_plan_for_single_units(run):
    items = items_of(["a"], target_fill_rate=0.95, location="WH/Stock", **{"demand_rate (per day)": 3})
    assert run(items.to_csv(index=False), "--format", "odoo19")[2] == ""


def test_a_part_of_two_assemblies_is_refused():
    bicycle = pd.read_csv(ROOT / "examples/bicycle.csv")
    with pytest.raises(InputError, match="in the same place"):
        solve_all(pd.concat([bicycle.assign(chain="a"), bicycle.assign(chain="b")]), control="local", erp="odoo")


def test_an_echelon_plan_is_not_taken_for_a_local_one(run):
    _, plan, _ = run((ROOT / "examples/kettle.csv").read_bytes(), "--format", "csv")
    status, out, messages = run(plan, "--control", "local", "--format", "odoo", command="evaluate")
    assert (status, out) == (2, "")
    assert "are echelon ones" in messages


def test_a_supplier_gets_a_level_that_erpnext_can_reach(run):
    plan = pd.read_csv(ROOT / "examples/kettle.csv").assign(reorder_point=[13, -35, 70], order_quantity=[35, 70, 210])
    _, out, messages = run(plan.to_csv(index=False), "--control", "local", "--format", "erpnext", command="evaluate")
    assert pd.read_csv(io.StringIO(out))["reorder_levels.warehouse_reorder_level"].tolist() == [13, 0, 70]
    assert "raised to 0" in messages


def test_a_catalogues_plan_is_exported_as_it_stands(run):
    _, plan, _ = run(
        ITEM.drop(columns="target_fill_rate").to_csv(index=False), "--catalogue-fill-rate", "0.9", "--format", "csv"
    )
    status, out, messages = run(plan, "--format", "odoo", command="evaluate")
    assert (status, messages, len(out.splitlines())) == (0, "", 2)
