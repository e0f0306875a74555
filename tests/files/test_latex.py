"""Any table compiles with booktabs alone, and fits a default `article` page."""

import random
import re
import string

import pytest
from typesetting import assert_tables_fit

from serial_inventory.files.tables import Math, Noted, Table, write_table

LABELS = [
    "Heuristic I",
    "Ours, w = -0.25",
    "Société Générale, λ ≤ ½",
    "$5 & 50% off_peak #1",
    "my_package.my_method:policy",
    "WWWWWWWWWWMMMMMMMMMMWWWWWWWWWW",
    r"\input{x} [a] *b* ~^ <|> --",
    "Łódź ą 中文 Жук q₁²",
]
CASE = "backorder_cost = 50; fixed_costs = (10, 100, 10); echelon_holding_costs = (0.1, 1, 1); lead_times = (2, 2, 0.5)"
STATISTICS = ["Mean", "Median", "95th percentile", "Largest"]

TABLES = {
    "a row for each method": Table(
        ["Method", *STATISTICS], [[label, *["-12.3456"] * 4] for label in LABELS], " ".join(LABELS), 1
    ),
    "a column for each method": Table(
        ["Factor", "Value", *LABELS], [["echelon_holding_cost_1", "0.1", *["123.4567"] * 8]] * 60, "By factor.", 2
    ),
    "a group for each method": Table(
        ["Factor", *STATISTICS * 8],
        [["fixed_cost", *["1,234.56"] * 32]] * 5,
        text_columns=1,
        groups=[("", 1), *((label, 4) for label in LABELS)],
    ),
    "long cells": Table(
        ["Method", "Case", "Parameters", "Its r", "Its q", "Optimal r", "Optimal q", "Error (%)"],
        [[label, "1023", CASE, *["(-1, 120, 240)"] * 4, "12.34"] for label in LABELS for _ in range(5)],
        "The worst cases.",
        7,
    ),
    "a policy of 64 stages": Table(["Case", "r", "q"], [["1", *[str(tuple(range(64)))] * 2]] * 12, text_columns=3),
    "a cell taller than a page": Table(["Case", "Parameters"], [["1", " ".join([CASE] * 60)]], text_columns=2),
    "many notes": Table(["x", Math("q_1^*")], [["a", Noted("1", f"{i}: {CASE}")] for i in range(60)], "x" * 200),
    "no rows": Table(["Name"], []),
}


def written(folder, *tables):
    write_table([folder / "table.tex"], *tables)
    return folder / "table.tex"


@pytest.mark.parametrize("name", TABLES)
def test_it_fits(tmp_path, name):
    log = assert_tables_fit(tmp_path, written(tmp_path, TABLES[name]))
    assert not re.search(r"\d+pk>", log.replace("\n", ""))  # a bitmap font, which journals refuse


@pytest.mark.parametrize("options", ["11pt", "12pt,a4paper"])
def test_it_fits_under_larger_type_too(tmp_path, options):
    assert_tables_fit(tmp_path, written(tmp_path, *TABLES.values()), options=options)


def test_random_tables_fit(tmp_path):
    draw = random.Random(1)

    def text(longest):
        letters = draw.choice([string.printable, string.ascii_letters + " " * 9, "il.,", "mwMW%", "0123456789.-"])
        return "".join(draw.choices(letters, k=draw.randint(0, longest)))

    def table():
        lengths = draw.choices([2, 6, 12, 30, 90], [5, 9, 3, 2, 1], k=draw.randint(1, 24))
        rows = [[text(longest) for longest in lengths] for _ in range(draw.randint(1, 40))]
        return Table([text(30) for _ in lengths], rows, text(200), draw.randint(0, len(lengths)))

    files = [tmp_path / f"{number}.tex" for number in range(25)]
    for file in files:
        write_table([file], table())
    assert_tables_fit(tmp_path, *files)


def test_any_character_compiles(tmp_path):
    characters = [chr(code) for code in (*range(0x530), *range(0x1E00, 0x2300), 0x4E2D, 0xFB01, 0x1D706, 0x1F600)]
    rows = [["".join(characters[start : start + 20])] for start in range(0, len(characters), 20)]
    assert_tables_fit(tmp_path, written(tmp_path, Table(["All"], rows)))


def test_a_table_that_is_cut_loses_nothing_and_names_its_rows_in_each_part():
    cells = [[f"row{row}", *(f"{row}00{column}.125" for column in range(10, 30))] for row in range(10, 70)]
    tex = Table(["Name", *"abcdefghijklmnopqrst"], cells, "Wide and long.", 1).latex("tab:x")
    assert tex.count(r"\caption") == tex.count(r"\label") == 1
    assert tex.count("(continued)") == tex.count(r"\begin{table}") - 1
    found = [(row[0], cell) for row in re.findall(r"^(row\d+) & (.*) \\\\", tex, re.M) for cell in row[1].split(" & ")]
    assert sorted(found) == sorted((row[0], cell) for row in cells for cell in row[1:])


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("-1", "$-$1"),
        ("(-1, -.5)", "($-$1, $-$.5)"),
        ("w=-2", "w=$-$2"),
        ("1e-05", "1e$-$05"),
        ("power-of-2, 1-5", "power-of-2, 1-5"),
        ("a--b", "a-{}-b"),
        ("é λ Δ µ", r"\'{e} $\lambda$ $\Delta$ $\mu$"),
        ("中", "{[}U+4E2D]"),
        ("$x$", r"$\$$x$\$$"),
    ],
)
def test_text_is_set_as_it_reads(text, tex):
    assert f"\n{tex} \\\\\n" in Table(["x"], [[text]]).latex()


def test_a_caption_may_hold_symbols():
    table = Table(["x"], [], ("All ", Math("k_2"), " cost $1."))
    assert r"\caption{All $k_2$ cost $\$$1.}" in table.latex()
    assert table.markdown().startswith(r"All $k_2$ cost \$1.")
    assert "All <i>k<sub>2</sub></i> cost $1." in table.html()


def test_labels_come_from_the_folder_and_the_file(tmp_path):
    (tmp_path / "my_%").mkdir()
    tex = written(tmp_path / "my_%", TABLES["no rows"], TABLES["no rows"]).read_text()
    assert re.findall(r"\\label\{(.*?)\}", tex) == ["tab:my_+25:table", "tab:my_+25:table:2"]
