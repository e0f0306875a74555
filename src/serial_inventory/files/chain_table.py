"""A chain file's cells under named columns, and grouped into chains. Each step here makes a new table."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..model.errors import InputError, RowNumber
from . import names
from .cells import Row
from .columns import Column, either_way, match_header, squeezed
from .grouping import Fault, Group, by_chain, one_per_row
from .options import Options, flag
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
        """A row's text in the column with this name. It is blank if there is no such column."""
        place = self.place(name)
        return "" if place is None else str(row[1][place])

    def has_link(self, row: Row, name: str) -> bool:
        """Whether a row names another stage in this column. A 0 stands for a blank."""
        return self.cell(row, name) not in ("", "0")

    def retailers(self, group: Group) -> list[Row]:
        """The rows that name a supplier in the network. A chain and an assembly have none."""
        return [row for row in group.rows if group.has_suppliers and self.has_link(row, "supplied_by")]

    def end_item(self, group: Group) -> Row:
        """The row that feeds no other in an assembly, and in a chain that of stage 1."""
        feeding_none = [row for row in group.rows if not self.has_link(row, "feeds")]
        first_stages = [row for row in feeding_none if re.fullmatch(r"1([.,]0*)?", self.cell(row, "stage"))]
        return (first_stages or feeding_none or group.rows)[0]

    @property
    def header(self) -> list[str]:
        """As the output repeats it."""
        return [str(column.header) for column in self.columns]

    @property
    def rows(self) -> list[Row]:
        """Those of all the chains."""
        return [row for group in self.groups for row in group.rows]

    @property
    def has_time_units(self) -> bool:
        """Whether any header gives a unit of time."""
        return any(column.unit.time for column in self.columns)


def chain_table(sheet: Sheet, policy: Sequence[str], options: Options, spared: Collection[str]) -> ChainTable:
    """Name the columns and group the rows. The last three arguments are those of `match_header`."""
    header = sheet.header[1]
    width = max((place + 1 for place, name in enumerate(header) if name), default=0)
    columns = match_header(header[:width], policy, options, spared)
    rows, too_long = _cut_to_width(list(sheet.rows), width, len(header), sheet.delimiter)
    rows = [(number, cells + [""] * (len(columns) - width)) for number, cells in rows]
    table = _grouped(ChainTable(columns, [], sheet.delimiter, sheet.notes), rows, options)
    return _with_supplier_column(table._replace(groups=[_with_fault(group, too_long) for group in table.groups]))


def _cut_to_width(
    rows: list[Row], width: int, header_cells: int, delimiter: str
) -> tuple[list[Row], dict[RowNumber, str]]:
    """The rows with one cell for each column, and by number the fault of each that had too many.

    A comma in a number shifts the cells after it. Blank cells at the end of every row do no harm.
    """
    most = max(header_cells, min(len(cells) for _, cells in rows))
    fault = f"the row has more cells than the header's {width}: is there a {delimiter!r} inside a number or a name?"
    faults = {number: fault for number, cells in rows if delimiter and (len(cells) > most or any(cells[width:]))}
    return [(number, cells[:width] + [""] * (width - len(cells))) for number, cells in rows], faults


def _with_fault(group: Group, faults: dict[RowNumber, str]) -> Group:
    """The group with the fault of its first row that has one, unless it is at fault already."""
    number = next((number for number, _ in group.rows if number in faults), None)
    return group if group.fault or number is None else group._replace(fault=Fault(number, faults[number]))


def _grouped(table: ChainTable, rows: list[Row], options: Options) -> ChainTable:
    """Without a column `chain`, one such as `sku` names the chains, if the rows cannot all be stages of one."""
    stage = table.place("stage")
    chain = table.place("chain")
    header = table.header
    items = [] if chain is not None else names.best_named(header, names.ITEM)
    if stage is None and (table.place("feeds") is not None or table.place("supplied_by") is not None):
        raise InputError("missing column: stage")
    if items and (stage is None or _has_repeats([str(cells[stage]) for _, cells in rows])):
        if len(items) > 1:
            first, second = (header[place] for place in items[:2])
            raise InputError(
                f"does {first!r} or {second!r} name the chains? Give, say, {flag('columns', {'item': first})}"
            )
        (chain,) = items
        table = table._replace(columns=replaced(table.columns, chain, Column("chain", header[chain])))

    if stage is None:
        numbering = [name for name in header if _NUMBERS_STAGES.fullmatch(names.plain(name))]
        if numbering and "stage" not in options.columns:
            raise InputError(
                f"unknown column {numbering[0]!r}: did you mean stage? {either_way('stage', numbering[0])}"
            )
        if chain is None and len(rows) > 1:
            reason = "missing column: stage, or else one that names each row's item, such as sku"
            raise InputError(f"{reason}; {names.seen(header)}. Give {flag('columns', {'item': 'HEADER'})}")
        location = next(iter(names.best_named(header, names.RETAILER)), None)
        return table._replace(groups=one_per_row(rows, chain, location))
    groups = by_chain(rows, chain, stage)
    if chain is None and items and len(own := {str(cells[items[0]]) for _, cells in rows} - {""}) == 1:
        groups = [groups[0]._replace(item=own.pop())]  # the one chain has no name, but a history can know its item
    return table._replace(groups=groups)


def _has_repeats(cells: list[str]) -> bool:
    """Whether a value that is not blank occurs twice."""
    return any(cell and count > 1 for cell, count in Counter(cells).items())


def with_column(table: ChainTable, column: Column) -> ChainTable:
    """The table with this column in place of the one of its name, or else with it at the end, and blank."""
    place = table.place(column.name)
    if place is not None:
        return table._replace(columns=replaced(table.columns, place, column))
    groups = [group._replace(rows=[(number, [*cells, ""]) for number, cells in group.rows]) for group in table.groups]
    return table._replace(columns=[*table.columns, column], groups=groups)


def _with_supplier_column(table: ChainTable) -> ChainTable:
    """A column headed `supplier` may list outside vendors. It is read only in the networks that it describes."""
    place = next((place for place, name in enumerate(table.header) if squeezed(name) == "supplier"), None)
    if place is None or table.place("supplied_by") is not None:
        return table
    groups = [group._replace(has_suppliers=_describes_network(table, group.rows, place)) for group in table.groups]
    if not any(group.has_suppliers for group in groups):
        return table
    column = Column("supplied_by", table.columns[place].header)
    return table._replace(columns=replaced(table.columns, place, column), groups=groups)


def _describes_network(table: ChainTable, rows: list[Row], place: int) -> bool:
    """Whether two rows name the same other row. A single line of stages stays a chain, and `feeds` an assembly.

    A number may be a vendor's, so it counts only where all the other rows give the same one.
    """
    if any(table.has_link(row, "feeds") for row in rows):
        return False
    named = Counter(str(cells[place]) for _, cells in rows)
    for row in rows:
        own = str(row[1][place])
        name = table.cell(row, "name")
        stage = table.cell(row, "stage")
        if name and named[name] - (own == name) > 1:
            return True
        if own != stage and named[stage] == len(rows) - 1 > 1:
            return True
    return False


def replaced(values: list, place: int, value: object) -> list:
    """A copy of a list, with another value at one place."""
    return [*values[:place], value, *values[place + 1 :]]
