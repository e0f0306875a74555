"""Merged ranges. A workbook stores the value of one in its first cell, and shows it across all of them.

- A value that is merged down holds for each of its rows.
- A value that is merged sideways stays in its first column, since other columns mean other things.
- A title, a header or a comment never reaches the rows of data.
- A row that has nothing of its own stays empty: it is only the lower part of a tall row.
"""

from bisect import bisect_right
from itertools import islice

from .. import limits
from ..cells import Cell, FileRow, Stored, address
from .tab import Merged, Tab


def fill_merged(tab: Tab, header: FileRow, rows: list[FileRow]) -> list[str]:
    """Enter the values of a sheet's merged ranges in its table, in place.

    Args:
        tab: the sheet.
        header: the table's header.
        rows: its rows of data, in order, without those that are empty or comments.

    Returns:
        A note if a number is merged across columns, as the user may have meant it for each of them.
    """
    ranges = tab.merged()
    _complete_header(tab, ranges, header, first_data_row=rows[0][0])
    cells_by_row = dict(rows)
    numbers = list(cells_by_row)
    in_data = [merged for merged in ranges if merged.top in cells_by_row]
    filled = 0
    for merged in in_data:
        value = _cell_at(cells_by_row[merged.top], merged.left)
        covered = numbers[bisect_right(numbers, merged.top) : bisect_right(numbers, merged.bottom)]
        for number in covered:
            filled += _put(cells_by_row[number], merged.left, value)
        limits.require_within_limits(0, filled)
    return _notes(in_data, header[1], cells_by_row)


def _complete_header(tab: Tab, ranges: list[Merged], header: FileRow, first_data_row: int) -> None:
    """In a header of several tiers, take the names that are merged down into its row from above."""
    number, names = header
    from_above = [merged for merged in ranges if merged.top < number <= merged.bottom < first_data_row]
    if not from_above:
        return
    rows_above = dict(islice(tab.rows(), number - 1))
    for merged in from_above:
        _put(names, merged.left, _cell_at(rows_above[merged.top], merged.left))


def _notes(ranges: list[Merged], names: list[Cell], cells_by_row: dict[int, list[Cell]]) -> list[str]:
    """Name the first number that is merged across columns with different headers."""
    for merged in sorted(ranges):
        value = _cell_at(cells_by_row[merged.top], merged.left)
        if isinstance(value, Stored) and value.is_number and any(names[merged.left : merged.right]):
            place = f"{address(merged.top, merged.left)}:{address(merged.bottom, merged.right)}"
            return [f"a number that is merged across columns, as in {place}, counts only in the first of them"]
    return []


def _cell_at(cells: list[Cell], column: int) -> Cell:
    """The cell in a column that counts from 1. A row may end before it."""
    return cells[column - 1] if column <= len(cells) else ""


def _put(cells: list[Cell], column: int, value: Cell) -> int:
    """Set the cell in a column that counts from 1, and return how many cells that wrote."""
    padding = [""] * (column - len(cells))
    cells += padding
    cells[column - 1] = value
    return len(padding) or 1
