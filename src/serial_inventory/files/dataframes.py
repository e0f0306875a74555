"""From a pandas DataFrame to a sheet, and from rows of cells back to a DataFrame.

pandas is slow to load and the command needs it only for a history, so it is imported only inside the functions.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..model.errors import InputError, LabelledRow
from . import limits
from .cells import Cell, Row, Stored, Unreadable, stored
from .sheets import Sheet

if TYPE_CHECKING:
    import pandas as pd


def sheet_of(frame: "pd.DataFrame") -> Sheet:
    """Return the cells of a DataFrame, which is left as it is."""
    header, columns = columns_of(frame)
    name_of = row_namer(frame.index)
    by_row = zip(*map(_cells, columns), strict=True)
    rows: list[Row] = [(name_of(position), list(cells)) for position, cells in enumerate(by_row) if any(cells)]
    if not rows:
        raise InputError("the DataFrame is empty")
    return Sheet(header=(None, header), rows=rows, delimiter="", notes=[])


def columns_of(frame: "pd.DataFrame") -> tuple[list[Cell], list["pd.Series"]]:
    """A DataFrame's header and columns. The named levels of its index come first, unless they repeat a column."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"expected a path or a DataFrame, not {type(frame).__name__}")
    limits.require_within_limits(len(frame), frame.size)
    columns = [values for _, values in frame.items()]
    for place, name in reversed(list(enumerate(frame.index.names))):
        if name is None:
            continue
        level = frame.index.get_level_values(place).to_series()
        if not any(x.name == name and _cells(x) == _cells(level) for x in columns):
            columns.insert(0, level)
    if not columns or not len(frame):
        raise InputError("the DataFrame is empty")
    return [cell_of(values.name) for values in columns], columns


def _cells(values: "pd.Series") -> list[Cell]:
    """The cells of one column. Every kind of missing value is a blank."""
    pairs = zip(values.tolist(), values.isna().tolist(), strict=True)
    return ["" if is_missing else cell_of(value) for value, is_missing in pairs]


def cell_of(value: object) -> Cell:
    """The cell for one value. NumPy's booleans, integers and floats become Python's."""
    if isinstance(value, np.generic) and value.dtype.kind in "biuf":
        value = value.item()
    return stored(value)


def row_namer(index: "pd.Index") -> Callable[[int], LabelledRow]:
    """The function that names the row at a position. Where rows share a label, it gives the position too."""
    is_shared = index.duplicated(keep=False)

    def name_of(position: int) -> LabelledRow:
        return LabelledRow(
            position, _label_text(index[position]) + f" (position {position})" * int(is_shared[position])
        )

    return name_of


def _label_text(label: object) -> str:
    """A row's label much as one would give it to `DataFrame.loc`."""
    if isinstance(label, tuple):
        return f"({', '.join(map(_label_text, label))})"
    return repr(str(label)) if isinstance(label, str) else str(label)


def frame_of(header: Sequence[Cell], rows: Iterable[Sequence[object]]) -> "pd.DataFrame":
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
    """What a cell holds. A blank is None."""
    if isinstance(cell, Stored):
        return cell.value
    if isinstance(cell, str | Unreadable):
        return str(cell) or None
    return cell
