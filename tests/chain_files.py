"""A clean chain file, and ways to vary it."""

import io
import re
import zipfile

import openpyxl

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
