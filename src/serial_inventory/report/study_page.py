"""A study's own table, figure and page."""

from pathlib import Path

from ..files.tables import write_table
from .error_figure import write_error_figure
from .pages import write_page
from .section import Section
from .style import Style


def write_study_page(folder: Path, config: dict, style: Style) -> None:
    """Write them from the summary in the study's folder. `config` has the title, and the keys that the page lists."""
    section = Section.of(folder, config["title"])
    listed = {key: value for key, value in config.items() if key != "title"}
    write_table(folder / "summary", section.table)
    write_error_figure(folder, style)
    write_page(folder / "report.html", "report/study.html", study=section, config=listed)
