"""What the rules of workflow/rules/paper.smk and verdict.smk run: one function for each, under the rule's name.

Each imports what it needs when it runs. So the workflow starts quickly, and an edit reruns only the steps it affects.
"""

from pathlib import Path

from ..report.style import Style
from .selection import Selection


def table(printed: Path, path: Path) -> None:
    """Write the table that `path` is named for."""
    from .tables import write_paper_table

    write_paper_table(path, printed.parent)


def extension_tables(*paths: Path) -> None:
    """Write the tables that the files are named for."""
    from .extensions import write_extension

    for path in paths:
        write_extension(path)


def example_data(*paths: Path) -> None:
    """Write the data of Figures 1–4."""
    from ..files.records import write_columns
    from .worked_example import FIGURE_DATA

    for path in paths:
        write_columns(path, FIGURE_DATA[path.stem]())


def figure_data(path: Path) -> None:
    """Write the data of a figure that comes from a study."""
    from ..files.records import write_columns
    from .figure_data import FIGURE_DATA

    write_columns(path, FIGURE_DATA[path.stem]())


def draw(data: Path, style: Style) -> None:
    """Draw the figure that the data file is named for."""
    from ..report.canvas import render
    from .figures import DRAWINGS

    render(DRAWINGS[data.stem], data, style)


def simulate(selections: list[Selection], path: Path, threads: int) -> None:
    """Simulate the chosen policies."""
    from ..studies.arrow import spare_importing_pandas
    from .simulation import simulate_policies

    spare_importing_pandas()
    simulate_policies(selections, path, threads)


def coverage(runs: Path, path: Path) -> None:
    """Count the intervals that cover the exact cost."""
    from ..studies.arrow import spare_importing_pandas
    from .simulation import summarise_coverage

    spare_importing_pandas()
    summarise_coverage(runs, path)


def evidence(path: Path) -> None:
    """Run the small experiments that the claims need."""
    from .probes import collect

    collect().write(path)


def claims(statements: Path, evidence: Path, path: Path, brief: Path) -> None:
    """Give every printed number and claim its status, and write the verdict in brief."""
    from ..files.atomic import write_text
    from ..files.records import read_csv, write_csv
    from .claims import judge_all
    from .evidence import Evidence
    from .verdict import Verdict

    write_csv(path, judge_all(statements.parent, Evidence.read(evidence)))
    write_text(brief, Verdict.of(read_csv(path)).text())


def check(claims: Path, recorded: Path, coverage: Path, path: Path) -> None:
    """Fail if the verdict is not the recorded one."""
    from .check import check_results

    check_results(claims, recorded, coverage, path)


def verdict_page(statements: Path, titles: dict[str, str], config: dict, path: Path) -> None:
    """Write the report."""
    from .page import write_report

    write_report(path, statements.parent, titles, config)
