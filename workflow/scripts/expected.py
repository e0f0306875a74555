"""Keep docs/expected/ equal to what the workflow gives: expected.py refresh|check

Run it from the top of a clone. `refresh` needs the default target, and `check` at least the target `paper`. That
compares numbers, and not the pixels of pictures.
"""

import csv
import math
import shutil
import sys
from pathlib import Path

from serial_inventory.paper.contents import FIGURES, PRINTED_FIGURES, PRINTED_TABLES

RESULTS = Path("results")
EXPECTED = Path("docs/expected")
PAGE = EXPECTED / "README.md"
SHOWN_FIGURES = [*PRINTED_FIGURES, "heuristic_safety", "timing"]  # the last two are in docs/reproduction.md
TOLERANCE = 1e-8  # as for the recorded differences; processors differ in the last digits

INTRODUCTION = """# Expected results

This is what `snakemake --cores N paper` gives, so that you can see it without running anything. `make expected` writes
this page, and CI fails if its numbers are not the workflow's. [What reproduces](../reproduction.md) explains where they
differ from the paper. The figures follow the paper's captions and text. We had no plotted values to compare them with.

Stage 1 serves customers, who arrive at the rate λ and whose backorders cost b. Stage j has the echelon holding cost hⱼ,
the lead time Lⱼ and the fixed cost kⱼ. It orders batches of qⱼ at the reorder point rⱼ. A star marks the optimal
policy, and ˢ that of Heuristic I. Groups 1 to 4 are the paper's sets of test cases.
"""

# The manual does not typeset TeX, and the headings must be short for twenty columns to fit on a page.
PLAIN_HEADINGS = {
    "Optimal Cost": "Cost^*",
    "Heuristic I Cost": "Cost^s",
    "Optimal $": "",
    "Heuristic I $": "",
    "Heuristic I Error": "Error",
    "$": "",
    r"\lambda": "λ",
    "_1": "₁",
    "_2": "₂",
    "_3": "₃",
    "_j": "ⱼ",
    "^*": r"\*",
    "^s": "ˢ",
}


def data_files() -> list[Path]:
    """The CSV files of the results that are kept."""
    tables = [RESULTS / "tables" / f"{name}.csv" for name in PRINTED_TABLES]
    return tables + [RESULTS / FIGURES[name].folder / f"{name}.csv" for name in SHOWN_FIGURES]


def table_text(name: str) -> str:
    """A table as the workflow wrote it in Markdown, with plain headings."""
    text = (RESULTS / "tables" / f"{name}.md").read_text(encoding="utf-8")
    for heading, plain in PLAIN_HEADINGS.items():
        text = text.replace(heading, plain)
    return text


def page_text() -> str:
    """The verdict, the tables and the paper's figures, as one page of the manual."""
    parts = [INTRODUCTION, "## Verdict\n", (RESULTS / "verdict.txt").read_text(encoding="utf-8")]
    for name in PRINTED_TABLES:
        parts += [f"## Table {name[-1]}\n", table_text(name), f"[All digits]({name}.csv)\n"]
    for name in PRINTED_FIGURES:
        title = f"Figure {name[-1]}"
        caption = f"{FIGURES[name].caption} [Its data]({name}.csv)\n"
        parts += [f"## {title}\n", caption, f'<img src="{name}.png" width="420" alt="{title}">\n']
    return "\n".join(parts)


def refresh() -> None:
    """Copy the numbers and the pictures, and write the page."""
    EXPECTED.mkdir(exist_ok=True)
    for data in data_files():
        shutil.copyfile(data, EXPECTED / data.name)
        if data.stem in SHOWN_FIGURES:
            shutil.copyfile(data.with_suffix(".png"), EXPECTED / f"{data.stem}.png")
    PAGE.write_text(page_text(), encoding="utf-8")


def stale_files(made: list[Path]) -> list[Path]:
    """The files of docs/expected/ whose numbers are not those of these results."""
    stale = [EXPECTED / data.name for data in made if not same_numbers(data, EXPECTED / data.name)]
    if PAGE.read_text(encoding="utf-8") != page_text():
        stale.append(PAGE)
    return stale


def same_numbers(first: Path, second: Path) -> bool:
    """Whether two CSV files have the same cells, but for rounding."""
    ours, theirs = (list(csv.reader(path.read_text(encoding="utf-8").splitlines())) for path in (first, second))
    if list(map(len, ours)) != list(map(len, theirs)):
        return False
    return all(all(map(same_cell, row, other)) for row, other in zip(ours, theirs, strict=True))


def same_cell(first: str, second: str) -> bool:
    """Whether they are the same text, or nearly the same number."""
    try:
        return first == second or math.isclose(float(first), float(second), rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    except ValueError:
        return False


def check() -> None:
    """Say how many files have the expected numbers, or exit with an error that names the others."""
    if not (RESULTS / "check.txt").exists():
        sys.exit("there are no results to check: run `snakemake --cores N paper` first")
    made = [data for data in data_files() if data.exists()]
    if stale := stale_files(made):
        names = ", ".join(map(str, stale))
        sys.exit(f"these differ from the results: {names}; if the results are right, run `make expected`")
    print(f"The verdict and {len(made)} tables and figures are as expected.")


if __name__ == "__main__":
    if sys.argv[1:] == ["refresh"]:
        refresh()
    elif sys.argv[1:] == ["check"]:
        check()
    else:
        sys.exit(__doc__)
