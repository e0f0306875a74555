"""Workbooks as other programs write them."""

import io
import json
import zipfile
from datetime import date, datetime, time
from typing import NamedTuple

import openpyxl
import pytest
import xlsxwriter
import xlwt
from chain_files import CLEAN, with_column, workbook
from odf import opendocument, style, table, text
from pipeline import ROOT

from serial_inventory import read_chains
from serial_inventory.files.history.reading import read_history
from serial_inventory.files.options import Options
from serial_inventory.files.workbooks import tabs_of

CLEAN_COST = "cost 72.0326"


def cells(content):
    return [[float(x) if x.replace(".", "").isdigit() else x for x in line.split(",")] for line in content.splitlines()]


def saved(book):
    book.save(data := io.BytesIO())
    return data.getvalue()


def xlsx(content, hidden):
    """XlsxWriter stores 0 as the result of every formula."""
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        for name, rows in ("now", content), ("old", hidden):
            sheet = book.add_worksheet(name)
            for i, row in enumerate(cells(rows)):
                sheet.write_row(i, 0, row)
        sheet.hide()
    return data.getvalue()


def strict(content, hidden):
    with (
        zipfile.ZipFile(io.BytesIO(xlsx(content, hidden))) as usual,
        zipfile.ZipFile(data := io.BytesIO(), "w") as copy,
    ):
        for name in usual.namelist():
            part = usual.read(name).replace(
                b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
            )
            copy.writestr(
                name,
                part.replace(b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"),
            )
    return data.getvalue()


def xls(content, hidden):
    book = xlwt.Workbook()
    for name, rows in ("now", content), ("old", hidden):
        sheet = book.add_sheet(name)
        for i, row in enumerate(cells(rows)):
            for j, cell in enumerate(row):
                if cell == "#N/A":
                    sheet.row(i).set_cell_error(j, "#N/A!")
                else:
                    sheet.write(i, j, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    sheet.visibility = 1
    return saved(book)


def ods(content, hidden):
    book = opendocument.OpenDocumentSpreadsheet()
    book.automaticstyles.addElement(unseen := style.Style(name="unseen", family="table"))
    unseen.addElement(style.TableProperties(display="false"))
    for rows, options in (content, {"name": "now"}), (hidden, {"name": "old", "stylename": unseen}):
        book.spreadsheet.addElement(sheet := table.Table(**options))
        sheet.addElement(table.TableRow(numberrowsrepeated=1))
        for row in cells(rows):
            sheet.addElement(line := table.TableRow())
            for cell in row:
                if isinstance(cell, float):
                    line.addElement(table.TableCell(valuetype="float", value=cell))
                elif cell.startswith("="):
                    line.addElement(table.TableCell(formula="of:" + cell))
                else:  # LibreOffice may store 0 beside an error
                    value = {"valuetype": "float", "value": 0} if cell == "#N/A" else {"valuetype": "string"}
                    line.addElement(element := table.TableCell(**value))
                    element.addElement(text.P(text=cell))
    return saved(book)


formats = pytest.mark.parametrize("write", [xlsx, strict, xls, ods])
DEARER = CLEAN.replace("200", "900")


@formats
def test_hidden_sheets_count_only_when_they_are_picked(run, write):
    assert run(write(CLEAN, DEARER)) == run(CLEAN)
    assert run(write(CLEAN, DEARER), "--sheet", "old") == run(DEARER)
    assert "did you mean 'old'" in run(write(CLEAN, DEARER), "--sheet", "olde")[2]


@formats
@pytest.mark.parametrize("bad", ["=28/7", "#N/A"])
@pytest.mark.parametrize(("old", "column"), [(",4,", "G"), ("\nkettle,3", "A"), ("plant", "C"), ("plant,,", "D")])
def test_an_error_or_an_uncalculated_formula_is_never_data(run, write, bad, old, column):
    new = {"G": f",{bad},", "A": f"\n{bad},3", "C": bad, "D": f"plant,{bad},"}[column]
    status, out, err = run(write(CLEAN.replace(old, new), ""))
    assert (status, out) == (2, "")
    assert f"cell {column}{5 if write is ods else 4}" in err


def test_number_formats_carry_percent_and_currency(run):
    content = with_column("carrying_rate (%)", 0.1, "", "").replace("echelon_holding", "unit")
    book = openpyxl.load_workbook(
        io.BytesIO(workbook(content.replace("0.6", "10").replace("0.3", "4").replace("0.1,4", "1,4")))
    )
    sheet = book.worksheets[1]
    sheet["I4"].number_format, sheet["F4"].number_format = "0%", '_("$"* #,##0.00_)'
    assert CLEAN_COST in run(saved(book))[1]
    sheet["H5"].number_format = "#,##0.00 [$€-407]"
    assert "mixed currencies: € here, but $ in row 4" in run(saved(book))[2]


def edited(data, old, new):
    """The same archive, with some of its XML replaced."""
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(result := io.BytesIO(), "w") as copy:
        assert any(old.encode() in source.read(name) for name in source.namelist())
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old.encode(), new.encode()))
    return result.getvalue()


def from_libreoffice(name):
    return (ROOT / "tests/data/workbooks" / name).read_bytes()


ERROR_TYPES = ' office:value-type="string" office:string-value="" calcext:value-type="error"'


@pytest.mark.parametrize(("name", "shown"), [("error_in_french.ods", "#N/D"), ("error_with_comment.ods", "#N/A")])
@pytest.mark.parametrize(
    "types",
    [ERROR_TYPES, ' office:value-type="string" office:string-value=""', ' office:value-type="float" office:value="0"'],
)
def test_an_ods_error_is_refused_in_any_language_and_with_a_comment(run, name, shown, types):
    status, out, err = run(edited(from_libreoffice(name), ERROR_TYPES, types))
    assert (status, out) == (2, "")
    assert f"the error value {shown} in cell I2" in err


@formats
def test_the_advice_for_an_uncalculated_formula_is_to_recalculate_everything(run, write):
    err = run(write(CLEAN.replace(",4,", ",=28/7,"), ""))[2]
    assert "Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice" in err


def test_an_ods_formula_that_gave_empty_text_is_blank(run):
    data = edited(from_libreoffice("error_in_french.ods"), f"{ERROR_TYPES}><text:p>#N/D</text:p>", "><text:p/>")
    assert CLEAN_COST in run(data)[1]


class Formatted(NamedTuple):
    """A value with Excel's format for it, and the type and the text that LibreOffice would store."""

    value: object
    number_format: str
    kind: str = "float"
    shown: str = ""


def rich_xlsx(rows, merged=(), from_1904=False):
    """Each merged range is its first and last row, and its first and last column, from 0."""
    with xlsxwriter.Workbook(data := io.BytesIO(), {"date_1904": from_1904, "strings_to_formulas": False}) as book:
        sheet = book.add_worksheet()
        for top, bottom, left, right in merged:
            sheet.merge_range(top, left, bottom, right, "")
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                if isinstance(cell, Formatted):
                    sheet.write(i, j, cell.value, book.add_format({"num_format": cell.number_format}))
                else:
                    sheet.write(i, j, cell)
    return data.getvalue()


def rich_xls(rows, merged=(), from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("now", cell_overwrite_ok=True)
    for corners in merged:
        sheet.merge(*corners)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if isinstance(cell, Formatted):
                sheet.write(i, j, cell.value, xlwt.easyxf(num_format_str=cell.number_format))
            else:
                sheet.write(i, j, cell)
    return saved(book)


def rich_ods(rows, merged=(), from_1904=False):
    book = opendocument.OpenDocumentSpreadsheet()
    if from_1904:
        book.spreadsheet.addElement(settings := table.CalculationSettings())
        settings.addElement(table.NullDate(datevalue="1904-01-01"))
    book.spreadsheet.addElement(sheet := table.Table(name="now"))
    for i, row in enumerate(rows):
        sheet.addElement(line := table.TableRow())
        for j, cell in enumerate(row):
            make, spans = table.TableCell, {}
            for top, bottom, left, right in merged:
                if (i, j) == (top, left):
                    spans = {"numberrowsspanned": bottom - top + 1, "numbercolumnsspanned": right - left + 1}
                elif top <= i <= bottom and left <= j <= right:
                    make = table.CoveredTableCell
            line.addElement(element := make(**ods_value(cell), **spans))
            if cell != "":
                element.addElement(text.P(text=cell.shown if isinstance(cell, Formatted) else str(cell)))
    return saved(book)


def iso(value):
    return value.isoformat() if isinstance(value, date) else value


def ods_value(cell):
    if isinstance(cell, Formatted):
        attribute = {"date": "datevalue", "time": "timevalue"}.get(cell.kind, "value")
        return {"valuetype": cell.kind, attribute: cell.shown if cell.kind == "time" else iso(cell.value)}
    if isinstance(cell, bool):
        return {"valuetype": "boolean", "booleanvalue": str(cell).lower()}
    if isinstance(cell, str):
        return {"valuetype": "string"} if cell else {}
    return {"valuetype": "float", "value": cell}


rich_formats = pytest.mark.parametrize("write", [rich_xlsx, rich_xls, rich_ods])


@rich_formats
@pytest.mark.parametrize(
    "rate",
    [
        Formatted(0.5, '0.0"%"', shown="0.5%"),
        Formatted(0.5, r"0.0\ \%", shown="0,5 %"),
        Formatted(0.005, "0.000_%", shown="0.005 "),
        Formatted(0.005, "0.0%", shown="0.5%"),
        Formatted(0.005, "0.0%", kind="percentage"),
    ],
)
def test_a_percentage_is_what_the_cell_shows(run, write, rate):
    content = "stage,demand_rate,backorder_cost,unit_cost,lead_time,fixed_cost,carrying_rate\n1,12,25,100,1,20,0.005"
    rows = cells(content)
    rows[1][-1] = rate
    assert run(write(rows)) == run(content)


def test_a_header_that_is_wrapped_with_a_carriage_return_is_recognised(run):
    content = with_column("min_quantity", 100, "", "")
    rows = cells(content)
    rows[0][-1] = "min\r\nquantity"
    assert run(rich_xlsx(rows))[:2] == run(content)[:2]
    assert run(workbook(content.replace("min_", "min_x000D_")))[:2] == run(content)[:2]


@pytest.mark.parametrize(
    ("escaped", "name"), [("a_x005F_x0041_", "a_x0041_"), ("a_x0020_b", "a b"), ("_xD83D__xDE00_", "😀")]
)
def test_escapes_are_undone_once(run, escaped, name):
    data = edited(xlsx(CLEAN, ""), "kettle", escaped)
    assert json.loads(run(data, "--format", "json")[1])[0]["chain"] == name


@rich_formats
@pytest.mark.parametrize(("from_1904", "epoch"), [(False, date(1899, 12, 30)), (True, date(1904, 1, 1))])
def test_cells_know_their_values_and_their_workbooks_epoch(write, from_1904, epoch):
    moment = datetime(2025, 3, 31, 8, 30)
    row = [
        44000,
        1.5,
        True,
        Formatted(moment, "yyyy-mm-dd hh:mm", "date"),
        Formatted(time(6), "hh:mm", "time", "PT06H00M00S"),
    ]
    [tab] = tabs_of(write([row], from_1904=from_1904))
    [(_, found)] = tab.rows()
    assert [cell.value for cell in found] == [44000, 1.5, True, moment, time(6)]
    assert [type(cell.value) for cell in found] == [int, float, bool, datetime, time]
    assert {cell.epoch for cell in found} == {epoch}


@rich_formats
def test_date_serials_count_from_1904_where_the_workbook_does(tmp_path, write):
    serial = (date(2025, 3, 1) - date(1904, 1, 1)).days
    path = tmp_path / "sales"
    path.write_bytes(write([["date", "quantity"], [serial, 3], [serial + 30, 4]], from_1904=True))
    history = read_history(Options(history=[str(path)]), {"item": [], "location": []})
    assert history.calendar.span() == "31 days from 2025-03-01 to 2025-03-31"


LAMPS = """\
chain,stage,name,supplied_by,demand_rate,backorder_cost,target_fill_rate,local_holding_cost,lead_time,fixed_cost,pack_size
lamps,1,depot,,,,,0.6,3,80,
lamps,2,high,depot,6,5,0.98,1.5,1,10,6
lamps,3,mall,depot,4,5,0.98,1.5,1,10,6
lamps,4,air,depot,1.5,5,0.98,2,2,15,6
"""


def networks(tmp_path, content):
    path = tmp_path / "chains"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_chains(path)


@rich_formats
@pytest.mark.parametrize("hidden", ["", 0.5])
def test_a_value_that_is_merged_down_holds_for_each_row(tmp_path, write, hidden):
    rows = cells(LAMPS)
    for row in rows[3:]:
        row[0] = row[3] = row[6] = row[10] = hidden
    merged = [(1, 4, 0, 0), (2, 4, 3, 3), (2, 4, 6, 6), (2, 9, 10, 10)]
    assert networks(tmp_path, write(rows, merged)) == networks(tmp_path, LAMPS)


@rich_formats
def test_a_chains_own_values_may_be_merged_over_its_stages(run, write):
    assert run(write(cells(CLEAN), [(1, 3, 3, 3), (1, 3, 4, 4)])) == run(CLEAN)


@rich_formats
def test_merged_titles_headers_comments_and_tall_rows_add_no_data(run, write):
    header, first, second, third = cells(CLEAN)
    blank = [""] * len(header)
    rows = [["Plan"], blank, header, blank, first, blank, ["# checked"], blank, second, third]
    merged = [(0, 1, 0, 7), (6, 7, 0, 7)]
    merged += [(top, top + 1, column, column) for top in (2, 4) for column in range(6)]
    assert run(write(rows, merged)) == run(CLEAN)


@rich_formats
def test_a_name_that_is_merged_down_into_the_header_names_its_column(run, write):
    content = with_column("min_quantity", 100, "", "")
    rows = [["Item", *[""] * 7, "min_quantity"], *cells(content)]
    rows[1][-1] = ""
    assert run(write(rows, [(0, 0, 0, 7), (0, 1, 8, 8)]))[:2] == run(content)[:2]


@rich_formats
def test_a_number_that_is_merged_sideways_stays_in_its_column_with_a_note(run, write):
    content = with_column("max_quantity", "", "", "", text=with_column("min_quantity", 10, "", ""))
    _, out, err = run(write(cells(content), [(1, 1, 8, 9)]))
    assert out == run(content)[1]
    assert "as in I2:J2, counts only in the first" in err


@rich_formats
def test_a_column_that_is_two_cells_wide_needs_no_note(run, write):
    rows = [[*row[:6], "", *row[6:]] for row in cells(CLEAN)]
    assert run(write(rows, [(i, i, 5, 6) for i in range(4)])) == run(CLEAN)


@rich_formats
def test_the_users_own_columns_keep_their_types_in_a_workbook(run, write):
    day = datetime(2025, 1, 1)
    own = {
        "price": 9.5,
        "since": Formatted(day, "yyyy-mm-dd", "date"),
        "share": Formatted(0.25, "0%", "percentage", "25%"),
        "margin": Formatted(2.5, '0.0"%"', shown="2.5%"),
        "active": False,
        "code": "007",
        "remark": "=1+1",
    }
    header, *rows = cells(CLEAN.replace("kettle", "1001"))
    data = write([[*header, *own], *([*row, *own.values()] for row in rows)])
    assert run(data, "-o", "out.xlsx")[0] == 0
    names, first, *_ = openpyxl.load_workbook("out.xlsx").active
    found = {name.value: cell for name, cell in zip(names, first, strict=True)}
    assert [found[name].value for name in ("chain", *own)] == [1001, 9.5, day, 0.25, 2.5, False, "007", "=1+1"]
    assert "".join(found[name].data_type for name in own) == "ndnnbss"
    assert found["share"].number_format.endswith("0%")
    assert found["margin"].number_format.endswith('"%"')
    assert ",0.25,2.5,False,007,'=1+1," in run(data, "--format", "csv")[1]


def test_text_that_looks_like_an_escape_survives_a_workbook(run, tmp_path):
    run(CLEAN.replace("kettle", "a_x0041_"), "-o", "out.xlsx")
    assert list(read_chains(tmp_path / "out.xlsx")) == ["a_x0041_"]
