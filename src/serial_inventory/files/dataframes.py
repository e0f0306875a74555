"""From a pandas DataFrame to a sheet, and from rows of cells back to a DataFrame.

pandas is slow to load and the command does not need it, so it is imported only inside the functions.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Self

import numpy as np

from ..model.errors import InputError
from . import limits
from .cells import Row, Stored, stored
from .sheets import Sheet

if TYPE_CHECKING:
    import pandas as pd

_NO_ROW = -1  # the number of a DataFrame's header


class LabelledRow(int):
    """A row's position in a DataFrame, from 0. It prints as the row's label, so that is what messages name."""

    _label: str

    @classmethod
    def at(cls, position: int, label: str) -> Self:
        """Make the number of the row at this position."""
        row = cls(position)
        row._label = label
        return row

    def __str__(self) -> str:
        return self._label


def sheet_of(frame: "pd.DataFrame") -> Sheet:
    """Return the cells of a DataFrame, which is left as it is. The named levels of its index count as columns."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"expected a path or a DataFrame, not {type(frame).__name__}")
    limits.require_within_limits(len(frame), frame.size)
    columns = [[_cell(name), *_cells(values)] for name, values in frame.items()]
    columns = _index_columns(frame.index, columns) + columns
    header = [column[0] for column in columns]
    rows: list[Row] = []
    for position, number in enumerate(_row_numbers(frame.index)):
        cells = [column[position + 1] for column in columns]
        if any(cells):
            rows.append((number, cells))
    if not rows or not any(header):
        raise InputError("the DataFrame is empty")
    return Sheet(header=(_NO_ROW, header), rows=rows, delimiter="", notes=[])


def _index_columns(index: "pd.Index", columns: list[list[str]]) -> list[list[str]]:
    """The named levels of an index, each as its name and its cells, but for those that repeat one of the columns."""
    levels: list[list[str]] = []
    for place, name in enumerate(index.names):
        if name is None:
            continue
        level = [_cell(name), *_cells(index.get_level_values(place))]
        if level not in columns and level not in levels:
            levels.append(level)
    return levels


def _cells(values: "pd.Series | pd.Index") -> list[str]:
    """The cells of one column. Every kind of missing value is a blank."""
    if values.dtype != object:  # equal values are then of one type, so a long column needs only a few cells
        codes, distinct = values.factorize()
        cells = [*map(_cell, distinct.tolist()), ""]  # the code of a missing value is −1
        return [cells[code] for code in codes.tolist()]
    pairs = zip(values.tolist(), values.isna().tolist(), strict=True)
    return ["" if is_missing else _cell(value) for value, is_missing in pairs]


def _cell(value: object) -> str:
    """The cell for one value. NumPy's booleans, integers and floats become Python's."""
    if isinstance(value, np.generic) and value.dtype.kind in "biuf":
        value = value.item()
    return stored(value)


def _row_numbers(index: "pd.Index") -> list[LabelledRow]:
    """The number of each row. Where rows share a label, it names the position too."""
    shared = index.duplicated(keep=False)
    numbers = []
    for position, label in enumerate(index.tolist()):
        text = _label_text(label)
        if shared[position]:
            text += f" (position {position})"
        numbers.append(LabelledRow.at(position, text))
    return numbers


def _label_text(label: object) -> str:
    """A row's label much as one would give it to `DataFrame.loc`."""
    if isinstance(label, tuple):
        return f"({', '.join(map(_label_text, label))})"
    return repr(str(label)) if isinstance(label, str) else str(label)


def frame_of(header: Sequence[str], rows: Iterable[Sequence[object]]) -> "pd.DataFrame":
    """Return a table as a DataFrame, in which each cell that was not text has its own value again."""
    import pandas as pd

    table = list(rows)
    frame = pd.DataFrame({place: _series([row[place] for row in table]) for place in range(len(header))})
    frame.columns = [name.value if isinstance(name, Stored) else str(name) for name in header]
    return frame


def _series(cells: list[object]) -> "pd.Series":
    """One column. The user's integers or booleans with blanks among them get pandas' nullable types.

    pandas would otherwise make the integers floats, and lose the last digits of a long item number.
    """
    import pandas as pd

    values = [_value(cell) for cell in cells]
    kinds = {type(value) for value in values}
    if any(isinstance(cell, Stored) for cell in cells) and kinds in ({int, type(None)}, {bool, type(None)}):
        return pd.Series(pd.array(values))
    return pd.Series(values)


def _value(cell: object) -> object:
    """What a cell holds. A blank is None, and our own kinds of text become plain text."""
    if isinstance(cell, Stored):
        return cell.value
    if isinstance(cell, str):
        return str(cell) or None
    return cell
