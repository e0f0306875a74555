"""What every study gets, the paper's or a user's: a summary table, an error figure and a page."""

import json
from functools import partial
from pathlib import Path

from ..files.tables import Table, write_table
from .pages import records, write_page


def summary_table(folder: Path, title: str) -> Table:
    """The summary, formatted for people."""
    rows = records(folder / "summary.csv")
    benchmark = rows[0]["benchmark"].replace("-", " ")
    return Table(
        ["Method", "Mean error (%)", "Largest (%)", "In case", f"At the {benchmark}"],
        [
            [
                row["method"],
                *(f"{round(float(row[key]), 4) + 0:.4f}" for key in ("mean_error", "max_error")),
                row["worst_case"],
                f"{int(row['matches_benchmark']):,}",
            ]
            for row in rows
        ],
        f"{title}. {int(rows[0]['cases']):,} cases, measured against the {benchmark}.",
        text_columns=1,
    )


def section(name: str, title: str) -> dict:
    """What the templates need to show a study."""
    folder = Path("results/studies", name)
    return {
        "name": name,
        "title": title,
        "table": summary_table(folder, title),
        "figure": folder / "errors.png",
    }


def present(summary: str, study: str, style: str) -> None:
    """Write the table, the figure and the page beside the summary."""
    from . import canvas, figures

    folder, spec, first = Path(summary).parent, json.loads(study), records(summary)[0]
    title = spec.pop("title")
    write_table(folder / "summary", summary_table(folder, title))
    draw = partial(figures.errors, cases=int(first["cases"]), benchmark=first["benchmark"].replace("-", " "))
    canvas.render(draw, folder / "errors.csv", style)
    write_page(folder / "report.html", "study.html", study=section(folder.name, title), config=spec)
