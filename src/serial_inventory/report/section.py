"""What a page shows of a study."""

from pathlib import Path
from typing import NamedTuple

from ..files.records import read_csv
from ..files.tables import Table


class Section(NamedTuple):
    """The values of templates/section.html."""

    title: str
    table: Table
    figure: Path

    @classmethod
    def of(cls, title: str, summary_file: Path, figure: Path, labels: dict[str, str]) -> "Section":
        """From a study's `summary.csv`, its figure as PNG, and its methods' labels by name."""
        return cls(title, summary_table(title, read_csv(summary_file), labels), figure)


def summary_table(title: str, summary: list[dict[str, str]], labels: dict[str, str]) -> Table:
    """From the rows of `summary.csv`."""
    benchmark = summary[0]["benchmark"].replace("-", " ")
    return Table(
        ["Method", "Mean error (%)", "Largest (%)", "In case", f"At the {benchmark}"],
        [[labels.get(row["method"], row["method"]), *_cells(row)] for row in summary],
        f"{title}. {int(summary[0]['cases']):,} cases, measured against the {benchmark}.",
        text_columns=1,
    )


def _cells(row: dict[str, str]) -> list[str]:
    """One method's numbers in the table, from its row of the summary."""
    errors = [f"{float(row[key]):z.4f}" for key in ("mean_error", "max_error")]
    return [*errors, row["worst_case"], f"{int(row['matches_benchmark']):,}"]
