"""A chain file's cells under named columns, and grouped into chains. Each step here makes a new table."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..model.errors import InputError
from . import names
from .cells import Row
from .columns import Column, match_header, squeezed
from .grouping import Fault, Group, by_chain, one_per_row
from .sheets import Sheet

# A file without the column `stage` is an item master, unless a header is so like it that this must be a slip.
_NUMBERS_STAGES = re.compile(r".*stage.*|stge|stag|satge|staeg|stgae|echelon(no|number)?")


class ChainTable(NamedTuple):
    """Every row has one cell for each column. `delimiter` is empty for a workbook."""

    columns: list[Column]
    groups: list[Group]
    delimiter: str
    notes: list[str]

    def place(self, name: str) -> int | None:
        """The index of the column with this name, if there is one."""
        return next((place for place, column in enumerate(self.columns) if column.name == name), None)

    def cell(self, row: Row, name: str) -> str:
        """A row's cell in the column with this name. It is blank if there is no such column."""
        place = self.place(name)
        return "" if place is None else row[1][place]

    def has_link(self, row: Row, name: str) -> bool:
        """Whether a row names another stage in this column. A 0 stands for a blank."""
        return self.cell(row, name) not in ("", "0")

    @property
    def rows(self) -> list[Row]:
        """Those of all the chains."""
        return [row for group in self.groups for row in group.rows]

    @property
    def has_time_units(self) -> bool:
        """Whether any header gives a unit of time."""
        return any(column.unit.time for column in self.columns)


def chain_table(sheet: Sheet, policy: Sequence[str], given_elsewhere: Sequence[str]) -> ChainTable:
    """Name the columns and group the rows. The last two arguments are those of `match_header`."""
    header = sheet.header[1]
    width = max(place for place, name in enumerate(header) if name) + 1
    columns = match_header(header[:width], policy, given_elsewhere)
    rows, too_long = _cut_to_width(list(sheet.rows), width, len(header), sheet.delimiter)
    table = ChainTable(columns, [], sheet.delimiter, sheet.notes)
    table = _grouped(table, rows)
    return _with_supplier_column(table._replace(groups=[_with_fault(group, too_long) for group in table.groups]))


def _cut_to_width(rows: list[Row], width: int, header_cells: int, delimiter: str) -> tuple[list[Row], dict[int, str]]:
    """The rows with one cell for each column, and by number the fault of each that had too many.

    A comma in a number shifts the cells after it. Blank cells at the end of every row do no harm.
    """
    most = max(header_cells, min(len(cells) for _, cells in rows))
    fault = f"the row has more cells than the header's {width}: is there a {delimiter!r} inside a number or a name?"
    faults = {number: fault for number, cells in rows if delimiter and (len(cells) > most or any(cells[width:]))}
    return [(number, cells[:width] + [""] * (width - len(cells))) for number, cells in rows], faults


def _with_fault(group: Group, faults: dict[int, str]) -> Group:
    """The group with the fault of its first row that has one, unless it is at fault already."""
    number = next((number for number, _ in group.rows if number in faults), None)
    return group if group.fault or number is None else group._replace(fault=Fault(number, faults[number]))


def _grouped(table: ChainTable, rows: list[Row]) -> ChainTable:
    """Without a column `chain`, one such as `sku` names the chains, if the rows cannot all be stages of one."""
    stage = table.place("stage")
    chain = table.place("chain")
    header = [column.header for column in table.columns]
    items = [] if chain is not None else names.best_named(header, names.ITEM)
    if stage is None and (table.place("feeds") is not None or table.place("supplied_by") is not None):
        raise InputError("missing column: stage")
    if items and (stage is None or _has_repeats([cells[stage] for _, cells in rows])):
        if len(items) > 1:
            raise InputError(f"does {header[items[0]]!r} or {header[items[1]]!r} name the chains? Head one `chain`")
        (chain,) = items
        table = table._replace(columns=_replaced(table.columns, chain, Column("chain", header[chain])))

    if stage is None:
        if numbering := [name for name in header if _NUMBERS_STAGES.fullmatch(names.plain(name))]:
            raise InputError(f"unknown column {numbering[0]!r}: did you mean stage? If not, rename it further")
        if chain is None and len(rows) > 1:
            raise InputError("missing column: stage, or else one that names each row's item, such as sku")
        location = next(iter(names.best_named(header, names.RETAILER)), None)
        return table._replace(groups=one_per_row(rows, chain, location))
    groups = by_chain(rows, chain, stage)
    if chain is None and items and len(own := {cells[items[0]] for _, cells in rows} - {""}) == 1:
        groups = [groups[0]._replace(item=str(*own))]  # the one chain has no name, but a history can know its item
    return table._replace(groups=groups)


def _has_repeats(cells: list[str]) -> bool:
    """Whether a value that is not blank occurs twice."""
    return any(cell and count > 1 for cell, count in Counter(cells).items())


def with_column(table: ChainTable, column: Column) -> ChainTable:
    """The table with this column in place of the one of its name, or else with it at the end, and blank."""
    place = table.place(column.name)
    if place is not None:
        return table._replace(columns=_replaced(table.columns, place, column))
    groups = [group._replace(rows=[(number, [*cells, ""]) for number, cells in group.rows]) for group in table.groups]
    return table._replace(columns=[*table.columns, column], groups=groups)


def with_control(table: ChainTable, control: str) -> ChainTable:
    """Enter a kind of control in every row, so that the output says what its reorder points mean."""
    if table.place("control") is None:
        table = with_column(table, Column("control", "control"))
    place = table.place("control")
    assert place is not None
    typed = {cells[place].lower() for _, cells in table.rows} - {"", "0", control}
    notes = [f"the control typed here, {min(typed)}, is replaced by {control}"] if typed else []
    groups = [
        group._replace(rows=[(number, _replaced(cells, place, control)) for number, cells in group.rows])
        for group in table.groups
    ]
    return table._replace(groups=groups, notes=table.notes + notes)


def _with_supplier_column(table: ChainTable) -> ChainTable:
    """A column headed `supplier` may list outside vendors. It is read only in the networks that it describes."""
    place = next((place for place, column in enumerate(table.columns) if squeezed(column.header) == "supplier"), None)
    if place is None or table.place("supplied_by") is not None:
        return table
    groups = [group._replace(has_suppliers=_describes_network(table, group.rows, place)) for group in table.groups]
    if not any(group.has_suppliers for group in groups):
        return table
    column = Column("supplied_by", table.columns[place].header)
    return table._replace(columns=_replaced(table.columns, place, column), groups=groups)


def _describes_network(table: ChainTable, rows: list[Row], place: int) -> bool:
    """Whether two rows name the same other row. A single line of stages stays a chain, and `feeds` an assembly.

    A number may be a vendor's, so it counts only where all the other rows give the same one.
    """
    if any(table.has_link(row, "feeds") for row in rows):
        return False
    named = Counter(cells[place] for _, cells in rows)
    for row in rows:
        own = row[1][place]
        name = table.cell(row, "name")
        stage = table.cell(row, "stage")
        if name and named[name] - (own == name) > 1:
            return True
        if own != stage and named[stage] == len(rows) - 1 > 1:
            return True
    return False


def _replaced(values: list, place: int, value: object) -> list:
    """A copy of a list, with another value at one place."""
    return [*values[:place], value, *values[place + 1 :]]
