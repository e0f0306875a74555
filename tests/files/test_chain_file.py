"""Chain files as people save them give the clean file's answer, or a message that names the cause."""

import codecs
import io
import json

import pandas as pd
import pytest
from chain_files import CLEAN, GERMAN, HEADER, LOCAL, ROWS, with_column, with_saved_results, workbook

from serial_inventory.files import limits

SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "Windows": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "separator hint": "sep=;\n" + GERMAN,
    "quoted decimal commas": CLEAN.replace("0.6", '"0,6"'),
    "three decimals, shown by other cells": GERMAN.replace(";1;20", ";1,000;20"),
    "header case and spaces": HEADER.title().replace("_", " ").replace(",", " , ") + "".join(ROWS),
    "title and empty rows": "Plan, 2nd draft\n\n" + CLEAN.replace("\n", "\n,,,,,,,\n\n"),
    "extra column": with_column("remark", "a", '"b,\nc"', ""),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "rows reversed": HEADER + "".join(reversed(ROWS)),
    "values repeated": CLEAN.replace(",,,", ",12.0,25,"),
    "whole numbers as decimals": CLEAN.replace("kettle,2,", "kettle,2.0,"),
    "name given once": CLEAN.replace("\nkettle,2", "\n,2").replace("\nkettle,3", "\n,3"),
    "local costs": LOCAL,
    "both holding columns": with_column("local_holding_cost", 1, 0.4, 0.1),
    "unit sizes": with_column("order_sizes", "1:1", "", ""),
    "formulas": with_saved_results(workbook(CLEAN.replace("200", "=2*100").replace("depot,", 'depot,=""'))),
    "workbook": workbook(CLEAN, "notes"),
    "a comment with a comma": CLEAN + "# costs in EUR, lead times in weeks, as of 2025\n",
    "a wrapped header": CLEAN.replace("demand_rate", '"demand\nrate"').replace("lead_time", '"lead\r\ntime"'),
    "zeros upstream": with_column("mean_order_size", 1, 0, 0).replace(",,,", ",0,0,"),
    "currency signs": CLEAN.replace("0.6", "$0.60").replace("200", "USD 200").replace(",25,", ",25 $,"),
    "euros": GERMAN.replace("0,6", "0,60 €").replace("fixed_cost", "fixed cost (EUR)"),
    "a mean without a deviation": CLEAN.replace("demand_rate", "demand_mean"),
    "a holding column wins": with_column("unit_cost", "on request", 5, 9),
    "an error value in a column that is not used": with_column("remark", "#N/A", "", ""),
}


@pytest.mark.parametrize("variant", SAME)
def test_variants_give_the_clean_result(run, variant):
    assert run(SAME[variant], "--format", "json")[:2] == run(CLEAN, "--format", "json")[:2]


BAD = [
    (GERMAN.replace("200", "1.000").replace("0,6", "0.6"), "row 4, chain 'kettle': fixed_cost '1.000' is ambiguous"),
    (CLEAN.replace("200", "1,000"), "row 4, chain 'kettle': the row has more cells"),
    (with_column("note", "", "", "").replace("200", "1,000"), "row 4, chain 'kettle': the row has more cells"),
    (CLEAN.replace("lead_time", "lead_tme"), "row 1: unknown column 'lead_tme': did you mean lead_time"),
    (with_column("mean_order_sise", 2, "", ""), "did you mean mean_order_size"),
    (with_column("Lead Time", 1, 1, 1), "lead_time appears twice"),
    (CLEAN.replace("lead_time", "weeks"), "missing column: lead_time"),
    (CLEAN.replace("echelon", "local").replace("0.6", "0.05"), "row 2, chain 'kettle': stage 1: local holding"),
    (LOCAL.replace("0.1", "0.9"), "Are the stages reversed?"),
    (HEADER + ROWS[0] + ROWS[2], "row 3, chain 'kettle': stage 2 is missing"),
    (CLEAN + ROWS[1], "row 5, chain 'kettle': stage 2 is repeated: it is also in row 3"),
    (CLEAN.replace("kettle,3", "Kettle,3"), "spelt two ways"),
    (with_column("local_holding_cost", 1, 0.5, 0.1), "row 3, chain 'kettle': stage 2: the two holding columns"),
    (CLEAN.replace(",12,", ",0,"), "demand rate must be positive"),
    (CLEAN.replace(",12,", ",1e12,"), "above the limit"),
    (CLEAN.replace("200", "1e30"), "above the limit"),
    (CLEAN.replace("200", "1e999"), "row 4, chain 'kettle': stage 3: the fixed cost must be finite"),
    (CLEAN.replace("200", "nan"), "fixed_cost must be a number"),
    (CLEAN.replace(",4,", ",,"), "row 4, chain 'kettle': stage 3: lead_time is empty"),
    (CLEAN.replace("depot,,", "depot,13,"), "row 3, chain 'kettle': stage 2: demand_rate is ambiguous"),
    (with_column("order_sizes", "-1:0.5 2:0.5", "", ""), "an order size must be from 1"),
    (with_column("order_sizes", "1:0.5 1000000000:0.5", "", ""), "an order size must be from 1 to 100,000"),
    (with_column("order_sizes", "1:0.5 1:0.5", "", ""), "a size twice"),
    (with_column("order_sizes", "1 or 2", "", ""), "size:probability pairs"),
    (with_column("feeds", "", 3, 2), "cycle"),
    (with_column("feeds", "", "", 1), "row 3, chain 'kettle': stage 2: two end items"),
    (with_column("feeds", "", 1, "dept"), "row 4, chain 'kettle': stage 3: it feeds 'dept'"),
    (with_column("note", '"open', "", ""), "row 2: a quotation mark is not closed"),
    (workbook(with_column("mean_order_size", "=1+1", "", "")), "row 4, chain 'kettle': mean_order_size is the formula"),
    (workbook(CLEAN, CLEAN), "pick one with --sheet"),
    (workbook(CLEAN)[:900], "not a readable .xlsx"),
    (CLEAN.replace("kettle,2", "kettle,"), "row 3, chain 'kettle': stage is empty"),
    (
        CLEAN.replace("0.6", "$0.6").replace("200", "€200"),
        "row 4, chain 'kettle': mixed currencies: € here, but $ in row 2",
    ),
    (CLEAN.replace(",4,", ",$4,"), "lead_time is not a sum of money"),
    (CLEAN.replace("0.6", "60%"), "echelon_holding_cost cannot be a percentage"),
    (CLEAN.replace("lead_time", "lead_time (days)"), "demand_rate, backorder_cost, echelon_holding_cost must too"),
    (CLEAN.replace("lead_time", "lead_time (working days)"), "cannot read the unit 'working days'"),
    (CLEAN.replace("fixed_cost", "fixed_cost (per year)"), "fixed_cost does not involve time"),
    (CLEAN.replace("echelon_holding_cost", "unit_cost"), "unit_cost needs a carrying_rate"),
    (with_column("carrying_rate", 25, "", "").replace("echelon_holding", "unit"), "write 25% or 0.25"),
    (CLEAN.replace(",12,", ",0,").replace("plant,,", "plant,12,"), "demand_rate is ambiguous"),
    (with_column("quantity_per", "", 0.5, ""), "row 3, chain 'kettle': stage 2: quantity_per must be whole"),
    (with_column("quantity_per", 2, "", ""), "stage 1: the item that customers take goes into no other"),
    (with_column("demand_mean", 5, "", ""), "mean order size must be from 1"),
    (with_column("demand_distribution", "normal", "", ""), "normal demand needs demand_sd"),
    (with_column("demand_distribution", "gamma", "", ""), "unknown demand_distribution 'gamma'"),
    (with_column("demand_sd", 9, "", "", text=with_column("mean_order_size", 2, "", "")), "demand_sd is 9, but"),
    (
        with_column("demand_sd", 1, "", "", text=with_column("demand_distribution", "Compound Poisson", "", "")),
        "use normal",
    ),
    (CLEAN.replace("depot", "#REF!"), "name is the error value #REF! in cell C3"),
    (HEADER, "no rows"),
    ("", "empty"),
    (bytes(range(256)), "no header"),
]


@pytest.mark.parametrize(("content", "message"), BAD, ids=[message for _, message in BAD])
def test_bad_files_name_the_cause(run, content, message):
    status, out, err = run(content)
    assert (status, out) == (2, "")
    assert "error: in.csv" in err
    assert message in err


@pytest.mark.parametrize("content", [CLEAN.replace("200", '"1,000"'), GERMAN.replace("200", "1.000")])
def test_the_files_other_numbers_show_which_mark_is_for_thousands(run, content):
    assert run(content, "--format", "json") == run(CLEAN.replace("200", "1000"), "--format", "json")


@pytest.mark.parametrize("name", ["#N/A", "ketle", "urn", "", "kettle, large"])
@pytest.mark.parametrize("by_stage", [False, True])
def test_a_row_gone_astray_never_leaves_a_shorter_chain(run, name, by_stage):
    rows = [row.replace("kettle", chain) for chain in ("kettle", "urn", "pot") for row in ROWS]
    rows[2] = rows[2].replace("kettle", name)
    ordered = [row for j in range(3) for row in rows[j::3]] if by_stage else rows
    status, out, _ = run(HEADER + "".join(ordered), "--format", "json")
    lengths = {chain["chain"]: len(chain["stages"]) for chain in json.loads(out or "[]")}
    assert set(lengths.values()) == {3}
    assert status == (0 if len(lengths) == 3 else 2)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["розничный магазин", "центральный склад", "завод в Туле"]),
        ("cp932", ["東京の店舗", "中央の倉庫", "大阪の工場"]),
        ("gbk", ["北京零售商店", "中央配送仓库", "上海生产工厂"]),
        ("cp949", ["서울 매장", "중앙 창고", "부산 공장"]),
        ("cp1252", ["São Paulo", "dépôt à côté", "Århus ÆØÅ"]),
    ],
)
def test_code_pages_are_detected(run, encoding, names):
    content = CLEAN.replace("café", names[0]).replace("depot", names[1]).replace("plant", names[2])
    _, out, err = run(content.encode(encoding), "--format", "json")
    assert [stage["name"] for stage in json.loads(out)[0]["stages"]] == names
    assert "--encoding" in err


def test_a_quantity_must_be_whole(run):
    policy = with_column("reorder_point", 13, 38, 89)
    assert "72.0326" in run(with_column("order_quantity", "35.0", 70, 210, text=policy), command="evaluate")[1]
    status, _, err = run(with_column("order_quantity", 35, 5.5, 210, text=policy), command="evaluate")
    assert status == 2
    assert "row 3, chain 'kettle': stage 2: the order quantity must be a whole number" in err


def test_another_code_page_is_announced_and_can_be_named(run):
    content = CLEAN.replace("café", "як").encode("cp1251")
    assert "--encoding" in run(content)[2]
    assert "як" in run(content, "--encoding", "cp1251")[1]


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS", "MAX_CELLS", "MAX_UNPACKED_BYTES"])
def test_size_limits(run, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    assert "above the limit" in run(workbook(CLEAN))[2]
    assert limit == "MAX_UNPACKED_BYTES" or "above the limit" in run(CLEAN)[2]


def test_one_bad_chain_does_not_lose_the_others(run):
    chains = "".join("".join(ROWS).replace("kettle", name) for name in "abcd")
    broken = HEADER + chains.replace("b,3,plant,,,0.1", "b,3,plant,,,-1").replace("d,2,", "d,x,")
    for jobs in "12":
        status, out, err = run(broken, "--format", "csv", "--jobs", jobs)
        assert status == 2
        assert pd.read_csv(io.StringIO(out)).chain.unique().tolist() == ["a", "c"]
        assert "row 7, chain 'b'" in err
        assert "row 12, chain 'd'" in err


def test_local_costs_of_a_tree_include_all_components(run):
    tree = with_column("feeds", "", "café", 1)
    local = tree.replace("echelon", "local").replace("0.6", "1")
    assert run(local) == run(tree)
    assert "nested in order of total lead time" in run(tree)[1]
