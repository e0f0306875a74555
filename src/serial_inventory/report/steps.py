"""What the rule `present` of workflow/rules/studies.smk runs."""

from pathlib import Path

from .style import Style


def present(summary: Path, config: dict, style: Style) -> None:
    """Write a study's table, figure and page beside its summary."""
    from ..files.tables import write_table
    from .error_figure import write_error_figure
    from .pages import write_page
    from .study_page import Section

    section = Section.of(summary.parent, config.pop("title"))
    write_table(summary.with_suffix(""), section.table)
    write_error_figure(summary.parent, style)
    write_page(summary.with_name("report.html"), "report/study.html", study=section, config=config)
