"""What the rules of workflow/rules/paper.smk and verdict.smk run: one function for each, under the rule's name.

Each imports what it needs when it runs. So the workflow starts quickly, and an edit reruns only the steps it affects.
"""

from pathlib import Path

from ..report.style import Style
from .inputs import Inputs
from .selection import Selection


def table(name: str, inputs: list[Path], csv: Path, typeset: list[Path]) -> None:
    """Write one of the paper's tables."""
    from .tables import write_paper_table

    write_paper_table(name, Inputs(inputs), csv, typeset)


def extension_tables(inputs: list[Path], csvs: list[Path], typeset: list[Path]) -> None:
    """Write the tables that the files are named for."""
    from .extensions import write_extension

    for csv in csvs:
        write_extension(csv.stem, Inputs(inputs), csv, [path for path in typeset if path.stem == csv.stem])


def example_data(csvs: list[Path]) -> None:
    """Write the data of Figures 1–4, for which the files are named."""
    from ..files.records import write_columns
    from .worked_example import FIGURE_DATA

    for csv in csvs:
        write_columns(csv, FIGURE_DATA[csv.stem]())


def figure_data(name: str, inputs: list[Path], csv: Path) -> None:
    """Write the data of a figure that comes from a study."""
    from ..files.records import write_columns
    from .figure_data import FIGURE_DATA

    write_columns(csv, FIGURE_DATA[name](Inputs(inputs)))


def draw(name: str, csv: Path, style: Style, figures: list[Path]) -> None:
    """Draw a figure in each format."""
    from ..report.canvas import render
    from .figures import DRAWINGS

    render(DRAWINGS[name], csv, style, figures)


def simulate(selections: list[Selection], inputs: list[Path], runs: Path, threads: int) -> None:
    """Simulate the chosen policies."""
    from ..studies.arrow import spare_importing_pandas
    from .simulation import simulate_policies

    spare_importing_pandas()
    simulate_policies(selections, Inputs(inputs), runs, threads)


def coverage(runs: Path, summary: Path) -> None:
    """Count the intervals that cover the exact cost."""
    from ..studies.arrow import spare_importing_pandas
    from .simulation import summarise_coverage

    spare_importing_pandas()
    summarise_coverage(runs, summary)


def evidence(inputs: list[Path], json: Path) -> None:
    """Run the small experiments that the claims need."""
    from .probes import collect

    collect(Inputs(inputs)).write(json)


def claims(inputs: list[Path], csv: Path, brief: Path) -> None:
    """Give every printed number and claim its status, and write the verdict in brief."""
    from ..files.atomic import write_text
    from ..files.records import read_csv, write_csv
    from .claims import judge_all
    from .verdict import Verdict

    write_csv(csv, judge_all(Inputs(inputs)))
    write_text(brief, Verdict.of(read_csv(csv)).text())


def check(claims: Path, recorded: Path, coverage: Path, confirmation: Path) -> None:
    """Fail if the verdict is not the recorded one."""
    from .check import check_results

    check_results(claims, recorded, coverage, confirmation)


def verdict_page(inputs: list[Path], titles: dict[str, str], config: dict, page: Path, snapshot: Path) -> None:
    """Write the report, and the config that decided its results."""
    from .page import write_report

    write_report(Inputs(inputs), titles, config, page, snapshot)
