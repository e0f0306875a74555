"""Chain files as people save them give the clean file's answer, or a message that names the cause."""

import codecs
import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest

from serial_inventory.files import sheets

HEADER = "chain,stage,name,demand_rate,backorder_cost,echelon_holding_cost,lead_time,fixed_cost\n"
ROWS = ["kettle,1,café,12,25,0.6,1,20\n", "kettle,2,depot,,,0.3,2,60\n", "kettle,3,plant,,,0.1,4,200\n"]
CLEAN = HEADER + "".join(ROWS)
LOCAL = CLEAN.replace("echelon", "local").replace("0.6", "1").replace("0.3", "0.4")
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def with_column(name, *values, text=CLEAN):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), (name, *values), strict=True))


def workbook(*tables):
    book = openpyxl.Workbook()
    for table in tables:
        sheet = book.create_sheet()
        for line in ["Plan for spring", "", *table.splitlines()]:
            sheet.append([float(x) if x.replace(".", "").isdigit() else x or None for x in line.split(",")])
    book.save(data := io.BytesIO())
    return data.getvalue()


def with_saved_results(data):
    """Fill in formulas' results, as a spreadsheet program does when it saves."""
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(saved := io.BytesIO(), "w") as target:
        for name in source.namelist():
            xml = re.sub(rb"<f>2\*100</f><v ?/?>(</v>)?", b"<f>2*100</f><v>200</v>", source.read(name))
            target.writestr(name, xml.replace(b'><f>""', b' t="str"><f>""'))
    return saved.getvalue()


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
    "extra column": with_column("supplier", "a", '"b,\nc"', ""),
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
}


@pytest.mark.parametrize("variant", SAME)
def test_variants_give_the_clean_result(run, variant):
    assert run(SAME[variant], "--format", "json")[:2] == run(CLEAN, "--format", "json")[:2]


BAD = [
    (CLEAN.replace("200", '"1,000"'), "row 4, chain 'kettle': fixed_cost '1,000' is ambiguous"),
    (GERMAN.replace("200", "1.000"), "row 4, chain 'kettle': fixed_cost '1.000' is ambiguous"),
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
    (workbook(CLEAN, CLEAN), "all hold chains"),
    (workbook(CLEAN)[:900], "not a readable .xlsx"),
    (CLEAN.replace("kettle,2", "kettle,"), "row 3, chain 'kettle': stage is empty"),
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


def test_a_quantity_must_be_whole(run):
    policy = with_column("reorder_point", 13, 38, 89)
    assert "72.0326" in run(with_column("order_quantity", "35.0", 70, 210, text=policy), command="evaluate")[1]
    status, _, err = run(with_column("order_quantity", 35, 5.5, 210, text=policy), command="evaluate")
    assert status == 2
    assert "row 3, chain 'kettle': stage 2: the order quantity must be a whole number" in err


def test_another_code_page_is_announced_and_can_be_named(run):
    content = CLEAN.replace("café", "склад").encode("cp1251")
    assert "--encoding" in run(content)[2]
    assert "склад" in run(content, "--encoding", "cp1251")[1]


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS", "MAX_CELLS", "MAX_UNPACKED_BYTES"])
def test_size_limits(run, monkeypatch, limit):
    monkeypatch.setattr(sheets, limit, 2)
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
