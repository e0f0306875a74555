"""What the HTML pages share: templates that escape their input, and images embedded in the page."""

import base64
from pathlib import Path

import jinja2
import yaml
from markupsafe import Markup

from ..files.atomic import write_text
from ..files.tables import Table


def write_page(path: Path, template: str, **values: object) -> None:
    """Fill in a template, named for its subpackage and its file in that one's templates/, as in report/base.html."""
    pages = jinja2.Environment(
        loader=jinja2.FunctionLoader(_template),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    pages.filters |= {
        "table": lambda table: Markup(Table.html(table)),
        "embed": lambda png: "data:image/png;base64," + base64.b64encode(Path(png).read_bytes()).decode(),
        "yaml": lambda config: yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True),
    }
    write_text(path, pages.get_template(template).render(values))


def _template(name: str) -> str:
    subpackage, file = name.split("/")
    return (Path(__file__).parents[1] / subpackage / "templates" / file).read_text(encoding="utf-8")
