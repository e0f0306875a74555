"""What the rules of workflow/rules/paper.smk, layouts.smk and verdict.smk run: a function of each rule's name.

Each imports what it needs when it runs. So the workflow starts quickly, and an edit reruns only the steps it affects.
"""

from pathlib import Path

from ..report.style import Style
from .experiments.selection import Selection
from .inputs import Inputs


def table(name: str, inputs: list[Path], csv: Path, typeset: list[Path]) -> None:
    """Write one of the paper's tables."""
    from .displays.tables import write_paper_table

    write_paper_table(name, Inputs(inputs), csv, typeset)


def extension_tables(inputs: list[Path], csvs: list[Path], typeset: list[Path]) -> None:
    """Write the tables that the files are named for."""
    from .displays.extensions import write_extension

    for csv in csvs:
        write_extension(csv.stem, Inputs(inputs), csv, [path for path in typeset if path.stem == csv.stem])


def example_data(csvs: list[Path]) -> None:
    """Write the data of Figures 1–4, for which the files are named."""
    from ..files.records import write_columns
    from .experiments.worked_example import FIGURE_DATA

    for csv in csvs:
        write_columns(csv, FIGURE_DATA[csv.stem]())


def figure_data(name: str, inputs: list[Path], csv: Path) -> None:
    """Write the data of a figure that comes from a study."""
    from ..files.records import write_columns
    from .displays.figure_data import FIGURE_DATA

    write_columns(csv, FIGURE_DATA[name](Inputs(inputs)))


def draw(name: str, csv: Path, style: Style, figures: list[Path]) -> None:
    """Draw a figure in each format."""
    from ..report.canvas import render
    from .displays.figures import DRAWINGS

    render(DRAWINGS[name], csv, style, figures)


def layout_table(
    name: str, study: str, labels: dict[str, str], inputs: list[Path], csv: Path, typeset: list[Path]
) -> None:
    """Write the paper's table of this name with the methods of a user's study, whose `labels` are by their names."""
    from ..files.records import write_csv
    from ..files.tables import write_table
    from . import results
    from .contents import TABLES
    from .displays.table_layout import Layout

    files = Inputs(inputs)
    layout = Layout(TABLES[name], results.printed(files, TABLES[name].printed), labels)
    rows = layout.rows(results.by_stage(results.cases(files, study), {method: method for method in labels}))
    write_csv(csv, rows[layout.columns].to_dict("records"))
    write_table(typeset, *layout.tables(rows))


def layout_figure(
    name: str, study: str, labels: dict[str, str], inputs: list[Path], style: Style, csv: Path, figures: list[Path]
) -> None:
    """Write the paper's figure of this name, and its data, with the methods of a user's study."""
    from ..files.records import write_columns
    from ..report.canvas import render
    from . import results
    from .displays.figure_data import LAYOUT_DATA
    from .displays.figures import LAYOUT_DRAWINGS

    write_columns(csv, LAYOUT_DATA[name](results.cases(Inputs(inputs), study), list(labels)))
    render(lambda data: LAYOUT_DRAWINGS[name](data, labels), csv, style, figures)


def simulate(selections: list[Selection], inputs: list[Path], runs: Path, threads: int) -> None:
    """Simulate the chosen policies."""
    from ..studies.arrow import spare_importing_pandas
    from .experiments.simulation import simulate_policies

    spare_importing_pandas()
    simulate_policies(selections, Inputs(inputs), runs, threads)


def coverage(runs: Path, summary: Path) -> None:
    """Count the intervals that cover the exact cost."""
    from ..studies.arrow import spare_importing_pandas
    from .experiments.simulation import summarise_coverage

    spare_importing_pandas()
    summarise_coverage(runs, summary)


def evidence(inputs: list[Path], json: Path) -> None:
    """Run the small experiments that the claims need."""
    from .experiments.probes import collect

    collect(Inputs(inputs)).write(json)


def claims(inputs: list[Path], csv: Path, brief: Path) -> None:
    """Give every printed number and claim its status, and write the verdict in brief."""
    from ..files.atomic import write_text
    from ..files.records import read_csv, write_csv
    from .judging.claims import judge_all
    from .judging.verdict import Verdict

    write_csv(csv, judge_all(Inputs(inputs)))
    write_text(brief, Verdict.of(read_csv(csv)).text())


def check(claims: Path, recorded: Path, coverage: Path, confirmation: Path) -> None:
    """Fail if the verdict is not the recorded one."""
    from .judging.check import check_results

    check_results(claims, recorded, coverage, confirmation)


def verdict_page(inputs: list[Path], titles: dict[str, dict], config: dict, page: Path, snapshot: Path) -> None:
    """Write the report, and the config that decided its results."""
    from .report.page import write_report

    write_report(Inputs(inputs), titles, config, page, snapshot)
