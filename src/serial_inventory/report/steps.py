"""What the rule `present` of workflow/rules/studies.smk runs. It imports what it needs only then."""

from pathlib import Path

from .style import Style


def present(
    csvs: list[Path],
    errors: Path,
    config: dict,
    labels: dict[str, str],
    style: Style,
    tables: list[Path],
    figures: list[Path],
    page: Path,
) -> None:
    """Write a study's tables and its figure in each format, and its page.

    Args:
        csvs: its summary, and the files of the rule `compare`.
        errors: the figure's data.
        config: its `title`, and the keys to show on the page.
        labels: for print, by the methods' names.
        style: of the figure.
        tables: each is named for one of the `csvs`.
        figures: one for each format, of which one is PNG.
        page: the HTML file.
    """
    from ..files.tables import write_table
    from .comparison import Comparison
    from .error_figure import write_error_figure
    from .pages import write_page

    title = config.pop("title")
    comparison = Comparison.read(title, csvs, labels)
    typeset = {csv.stem: getattr(comparison, csv.stem)() for csv in csvs}
    for name, each in typeset.items():
        write_table([path for path in tables if path.stem == name], *each)
    write_error_figure(comparison, errors, style, figures)
    (png,) = [path for path in figures if path.suffix == ".png"]
    write_page(page, "report/study.html", title=title, tables=typeset, figure=png, config=config)
