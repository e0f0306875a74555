"""What the rule `present` of workflow/rules/studies.smk runs. It imports what it needs only then."""

from pathlib import Path

from .style import Style


def present(summary: Path, config: dict, style: Style) -> None:
    """Write a study's table, figure and page beside its summary. `config` is shown on the page, under its `title`."""
    from .study_page import write_study_page

    write_study_page(summary.parent, config, style)
