"""What the HTML pages share: templates that escape their input, and images embedded in the page."""

import base64
import csv
from pathlib import Path

import jinja2
import yaml
from markupsafe import Markup

from ..files.atomic import write_text
from ..files.tables import Table


def records(path: str | Path) -> list[dict[str, str]]:
    """The rows of a CSV file, as text."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def write_page(path: str | Path, template: str, **values: object) -> None:
    """Fill in one of the templates."""
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("serial_inventory.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    pages.filters |= {
        "table": lambda table: Markup(Table.html(table)),
        "embed": lambda png: "data:image/png;base64," + base64.b64encode(Path(png).read_bytes()).decode(),
        "yaml": lambda config: yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True),
    }
    write_text(path, pages.get_template(template).render(values))
