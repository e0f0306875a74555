"""What the rules that present studies run: one function for each, under the rule's name.

Each imports what it needs when it runs, so that the workflow starts quickly.
"""

from pathlib import Path

from .style import Style


def present(summary: Path, config: dict, style: Style) -> None:
    """Write a study's table, figure and page beside its summary. `config` is shown on the page, under its `title`."""
    from .study_page import write_study_page

    write_study_page(summary.parent, config, style)


def present_together(configs: list[dict], style: Style, *summaries: Path) -> None:
    """The same for several studies."""
    from .study_page import write_study_page

    for summary, config in zip(summaries, configs, strict=True):
        write_study_page(summary.parent, config, style)
