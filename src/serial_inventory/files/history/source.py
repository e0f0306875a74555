"""What a user says about a sales history."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...model.errors import InputError, unknown
from ..sheets import Sheet

ROLES = ("item", "date", "quantity", "location")
DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class HistorySource:
    """A history, and the options that settle how it is read.

    Attributes:
        table: the path of a file, or the cells of a DataFrame.
        columns: the header of the column for some of `ROLES`. An empty one says that there is no such column.
        sheet: the sheet of a workbook.
        date_order: one of `DATE_ORDERS`, for dates such as 03/04/25.
    """

    table: str | Sheet
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    date_order: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.columns, Mapping):
            raise InputError("the history's columns must map roles to headers, as in {'item': 'StockCode'}")
        for role in self.columns:
            if not isinstance(self.columns[role], str):
                raise InputError(
                    f"the header of the history's {role} must be given as text, not {self.columns[role]!r}"
                )
            if role not in ROLES:
                raise InputError(unknown("role of a history's column", role, ROLES))
        if isinstance(self.table, Sheet) and self.sheet is not None:
            raise InputError("history_sheet is for workbooks, and this history is a DataFrame")
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(unknown("order of dates", self.date_order, DATE_ORDERS))

    @property
    def label(self) -> str:
        """What messages call it."""
        return "the history's DataFrame" if isinstance(self.table, Sheet) else self.table
