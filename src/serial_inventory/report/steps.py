"""What the rule `present` of workflow/rules/studies.smk runs. It imports what it needs only then."""

from pathlib import Path

from .style import Style


def present(
    summary: Path, errors: Path, config: dict, style: Style, tables: list[Path], figures: list[Path], page: Path
) -> None:
    """Write a study's table and figure in each format, and its page, which shows `config` under its `title`."""
    from ..files.records import read_csv
    from ..files.tables import write_table
    from .error_figure import write_error_figure
    from .pages import write_page
    from .section import Section

    (png,) = [path for path in figures if path.suffix == ".png"]
    section = Section.of(config["title"], summary, png)
    write_table(tables, section.table)
    labels = {row["method"]: row["method"] for row in read_csv(summary)}
    write_error_figure(summary, errors, style, figures, labels)
    listed = {key: value for key, value in config.items() if key != "title"}
    write_page(page, "report/study.html", study=section, config=listed)
