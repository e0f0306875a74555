"""Write the tables of docs/reference/ from the code's own: reference.py

Each table stands between `<!-- NAME -->` and `<!-- end -->`. A test fails if one is stale.
"""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path

import yaml

from serial_inventory.cli.main import parser_of_commands
from serial_inventory.files.result_fields import RESULT_FIELDS
from serial_inventory.model.fields import FIELDS

ROOT = Path(__file__).parents[2]


def _rows(rows: Iterable[Iterable[str]], *header: str) -> str:
    lines = [header, ["---"] * len(header), *rows] if header else rows
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def columns() -> str:
    """Those of a chain file."""
    rows = [
        ("`chain`", "its name, in a file of several. Failing that, `sku` or the like serves, if stage numbers repeat."),
        ("`stage`", "1 faces the customers. Without it, each row is a chain of one stage."),
        ("`location`, `warehouse`", "whose sales it takes, and its place in an ERP system"),
    ]
    for name, field in FIELDS.items():
        rows.append((", ".join(f"`{x}`" for x in (name, *field.aliases)) + " \\*" * field.chain_wide, field.meaning))
    return _rows(rows, "Column", "Content")


def results() -> str:
    """The fields of a plan. One without a meaning shares the row of the next."""
    rows, names = [], []
    for field in RESULT_FIELDS:
        names.append(f"`{field.name}`" + "†" * (not field.in_rows))
        if field.meaning:
            rows.append((", ".join(names), field.meaning))
            names = []
    return _rows(rows, "Field", "Meaning")


def commands() -> str:
    """Each command, and each option under the commands that have it. argparse has no public way to list them."""
    (chooser,) = (x for x in parser_of_commands()._actions if isinstance(x, argparse._SubParsersAction))
    text = _rows([(f"`{x.dest}`", x.help or "") for x in chooser._choices_actions], "Command", "Does")
    options: dict[tuple[str, str], list[str]] = {}
    for command, parser in chooser.choices.items():
        for action in parser._actions:
            if action.option_strings and action.dest != "help":
                flag = f"`{' '.join(filter(None, [', '.join(action.option_strings), str(action.metavar or '')]))}`"
                options.setdefault((flag, (action.help or "") % {}), []).append(command)
    groups: dict[str, list[tuple[str, str]]] = {}
    for row, names in options.items():
        is_common = len(names) == len(chooser.choices) - 1  # `reproduce` has only Snakemake's
        groups.setdefault("All commands" if is_common else ", ".join(f"`{x}`" for x in names), []).append(row)
    return text + "".join("\n" + _rows(rows, title, "Option") for title, rows in groups.items())


def _described(schema: dict, prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in schema.get("properties", {}).items():
        if "description" in value:
            yield f"`{prefix}{key}`", value["description"]
        yield from _described(value, f"{prefix}{key}.")


def config() -> str:
    """The keys that the schema describes."""
    schema = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text(encoding="utf-8"))
    parts = {"Key": schema, "In a study": schema["$defs"]["study"], "In a method": schema["$defs"]["method"]}
    return "\n".join(_rows(_described(part), title, "Meaning") for title, part in parts.items())


def refreshed(page: str) -> str:
    """A page with its tables as the code has them."""
    for table in (columns, results, commands, config):
        marker = f"<!-- {table.__name__} -->"
        if marker in page:
            start = page.index(marker) + len(marker)
            page = f"{page[:start]}\n\n{table()}\n{page[page.index('<!-- end -->', start) :]}"
    return page


if __name__ == "__main__":
    for path in (ROOT / "docs/reference").glob("*.md"):
        path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8")
