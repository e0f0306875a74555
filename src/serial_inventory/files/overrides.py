"""`--set` and `--control`, which are entered in the table, so that the output is valid input without them."""

import re
from collections.abc import Mapping

from ..model.errors import InputError
from ..model.fields import FIELDS
from .cells import Cell, Row, stored
from .chain_table import ChainTable, replaced, with_column
from .columns import Column, field_in
from .grouping import Group
from .numbers import Numbers, int_if_whole, split_sign

_OF_THE_NETWORK = ("carrying_rate", "control")  # the chain-wide fields that do not differ between retailers


def with_values(table: ChainTable, values: Mapping[str, object]) -> ChainTable:
    """Enter each value in the rows that have none. The table has a column for each."""
    for key, value in values.items():
        name = field_in(key, "set")
        lacking = [row for group in table.groups for row in _rows_lacking(table, group, name)]
        notes = [] if lacking else [f"every row has its own {name}, so --set changes none"]
        table = _entered(table, name, _cell_for(name, value), lacking, notes)
    return table


def with_control(table: ChainTable, control: str) -> ChainTable:
    """Enter a kind of control in every row, so that the output says what its reorder points mean."""
    if table.place("control") is None:
        table = with_column(table, Column("control", "control"))
    typed = {table.cell(row, "control").lower() for row in table.rows} - {"", "0", control}
    notes = [f"the control typed here, {min(typed)}, is replaced by {control}"] if typed else []
    return _entered(table, "control", control, table.rows, notes)


def _entered(table: ChainTable, name: str, cell: Cell, rows: list[Row], notes: list[str]) -> ChainTable:
    """The table with this cell in some rows of a column, and with more notes."""
    place = table.place(name)
    assert place is not None
    changed = {number: replaced(cells, place, cell) for number, cells in rows}
    groups = [x._replace(rows=[(number, changed.get(number, cells)) for number, cells in x.rows]) for x in table.groups]
    return table._replace(groups=groups, notes=table.notes + notes)


def _cell_for(name: str, value: object) -> Cell:
    """A number is read at once, so that the file's decimal mark has no bearing on it."""
    cell = stored(value)
    if not cell:
        raise InputError(f"--set gives {name} no value")
    if FIELDS[name].kind != "number" or not isinstance(cell, str):
        return cell
    text, sign = split_sign(cell)
    if re.fullmatch(r"\d{1,3},\d{3}", str(text)):
        raise InputError(f"write the {name} of --set without a comma, and not as {cell!r}")
    return stored(
        int_if_whole(Numbers([text], usual=".").number(text, f"the {name} of --set")), sign and f'0.##"{sign}"'
    )


def _rows_lacking(table: ChainTable, group: Group, name: str) -> list[Row]:
    """A value that holds for a whole chain need stand in only one of its rows; or else in each retailer's."""
    blank = [row for row in group.rows if not table.cell(row, name)]
    if not FIELDS[name].chain_wide:
        return blank
    if (retailers := table.retailers(group)) and name not in _OF_THE_NETWORK:
        return [row for row in retailers if not table.cell(row, name)]
    return [] if any(table.has_link(row, name) for row in group.rows) else [table.end_item(group)]
