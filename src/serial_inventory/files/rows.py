"""From a row's cells to the values of its fields: numbers, signs and units of time."""

import math
from collections.abc import Collection, Sequence
from typing import Any

from ..model.errors import InputError, RowNumber
from ..model.fields import FIELDS, POLICY
from .cells import Cell, Row, Stored, Unreadable
from .chain_table import ChainTable
from .columns import KNOWN, Column, usual_unit
from .numbers import Numbers, int_if_whole, split_sign
from .units import DAYS, YEAR, currency_named


class RowReader:
    """Reads the rows of one file, with its `numbers`."""

    def __init__(self, table: ChainTable, policy: Sequence[str], decimal: str | None) -> None:
        """Check that the file's units and currencies agree. `policy` names the policy's fields that are to be read."""
        columns = table.columns
        rows = table.rows
        self._read = [
            (i, column)
            for i, column in enumerate(columns)
            if column.name in KNOWN and column.name != "chain" and (column.name in policy or column.name not in POLICY)
        ]
        numeric = [i for i, column in self._read if column.name == "stage" or FIELDS[column.name].kind == "number"]
        self._holding = [i for i, column in self._read if column.name.endswith("holding_cost")]
        self._numeric = set(numeric)
        unread = ([cells[i] for _, cells in rows] for i, column in enumerate(columns) if column.name not in KNOWN)
        own = (cells[i] for _, cells in rows for i in numeric)
        self.numbers = Numbers(own, unread, given=decimal, usual="." if table.delimiter == "," else None)
        self._currency: tuple[str, str] | None = None  # the first that the file shows, and where
        for column in columns:
            self._check_currency(column.unit.sign, f"in the header of {column.name}")
        bare = [  # the times and rates that have values, but no unit
            column
            for i, column in self._read
            if column.name != "stage" and FIELDS[column.name].time
            if not column.unit.time and not _is_misplaced_percent(column) and any(cells[i] for _, cells in rows)
        ]
        if table.has_time_units and bare:
            names = ", ".join(column.name for column in bare)
            advice = " ".join(column.option_for(usual_unit(column.name)) for column in bare)
            raise InputError(
                f"some columns have a unit of time, so {names} must too; give the true ones, as in {advice}"
            )

    def superseded(self, rows: list[Row]) -> tuple[str, ...]:
        """The fields that one chain does not need read: a holding column that is complete wins."""
        is_complete = any(all(cells[i] for _, cells in rows) for i in self._holding)
        return ("unit_cost", "carrying_rate") if is_complete else ()

    def values(
        self, row: RowNumber, cells: list[Cell], skipped: Collection[str], optional: Collection[str]
    ) -> tuple[dict[str, Any], list[Any]]:
        """A row's values by field, without the blank ones, and the row as the output repeats it.

        The `skipped` fields are not read. An `optional` one that cannot be read is NaN, which fails any later use.
        """
        values: dict[str, Any] = {}
        repeated: list[Any] = list(cells)
        for i, column in self._read:
            if not cells[i] or column.name in skipped:
                continue
            try:
                if isinstance(cell := cells[i], Unreadable):
                    raise InputError(f"{column.name} is {cell.cause}")
                if i in self._numeric:
                    values[column.name], repeated[i] = self._number(cell, column, row)
                elif column.name == "order_sizes":
                    values[column.name] = self.numbers.sizes(str(cell)) if str(cell) != "0" else 0
                else:
                    values[column.name] = str(cell)
            except InputError:
                if column.name not in optional:
                    raise
                values[column.name] = math.nan if i in self._numeric else None
        return values, repeated

    def _number(self, cell: Cell, column: Column, row: RowNumber) -> tuple[float, float | str]:
        """A cell's number in the model's terms (shares and years), and as the output repeats it."""
        name = column.name
        text, own_sign = split_sign(cell)
        number = int_if_whole(self.numbers.number(text, name))
        if name == "stage":
            return number, number
        field = FIELDS[name]
        sign = own_sign or column.unit.sign
        shown: float | str = number
        if sign == "%":
            if field.measure != "share":
                raise InputError(f"{name} cannot be a percentage")
            is_share = isinstance(cell, Stored) and own_sign  # its amount is 0.07 where it shows 7%
            percent = round(100 * number, 12) if is_share else number  # 100 * 0.07 is 7.000000000000001
            number = percent / 100
            shown = f"{percent!r}%"
        elif sign and field.measure == "money":
            self._check_currency(sign, f"in row {row}")
        elif sign and not isinstance(cell, Stored):  # a whole sheet may be formatted as money
            raise InputError(f"{name} is not a sum of money, but has the sign {sign}")
        elif name == "carrying_rate" and number > 1:
            advice = column.option_for(f"% per {column.unit.time}" if column.unit.time else "%")
            raise InputError(f"{name} {number} is ambiguous: write {number}% or {number / 100:g}, or give {advice}")
        if column.unit.time:
            number *= (DAYS[column.unit.time] / YEAR) ** field.time
        return number, shown

    def _check_currency(self, sign: str, where: str) -> None:
        if sign not in ("", "%"):
            self._currency = self._currency or (sign, where)
            if currency_named(sign) != currency_named(self._currency[0]):
                raise InputError(f"mixed currencies: {sign} here, but {' '.join(self._currency)}; convert them to one")


def _is_misplaced_percent(column: Column) -> bool:
    """Whether a header gives percent for a field that is no share. A unit of time would not mend that."""
    return column.unit.sign == "%" and FIELDS[column.name].measure != "share"
