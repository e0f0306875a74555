"""The typed table into which a history of any layout is read."""

from typing import NamedTuple

import numpy as np

from .periods import Calendar


class Key(NamedTuple):
    """Whose sales a record is. Either part is empty if the history has no such column."""

    item: str
    location: str


class Postings(NamedTuple):
    """Arrays with an entry for each record, which is one quantity in the file.

    Attributes:
        rows: the number of its row.
        times: in periods from the start of the calendar; NaN if the row has no date.
        quantities: in units; NaN if the value is missing.
        is_doubtful: whether its row has a status or a type that suggests no sale, such as voided or transfer.
    """

    rows: np.ndarray
    times: np.ndarray
    quantities: np.ndarray
    is_doubtful: np.ndarray

    def where(self, chosen: np.ndarray) -> "Postings":
        """Some of the records, chosen by a mask or by their indices."""
        return Postings(*(values[chosen] for values in self))


class Records(NamedTuple):
    """All the records of a history.

    Attributes:
        keys: the distinct ones.
        owners: for each record, the index of its key.
        faults: for each key with a quantity that cannot be read, the row and the reason.
        notes: on how the file was read.
    """

    calendar: Calendar
    keys: list[Key]
    owners: np.ndarray
    postings: Postings
    faults: dict[Key, str]
    notes: list[str]
