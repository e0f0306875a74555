"""The errors of bad input, with the place in a user's data to which they point; and those of our own."""

import difflib
from collections.abc import Iterable
from typing import NamedTuple


class LabelledRow(NamedTuple):
    """A row of a DataFrame: its position from 0, and its label, by which messages name it."""

    position: int
    label: str

    def __str__(self) -> str:
        return self.label


RowNumber = int | LabelledRow  # in a file, the number that an editor shows


class Location(NamedTuple):
    """A place in a file or a DataFrame. Each part is None where it is not known."""

    file: str | None = None
    row: RowNumber | None = None
    chain: str | None = None  # the network's name in a chain file

    def __str__(self) -> str:
        parts = []
        if self.file:
            parts.append(self.file)
        if self.row is not None:
            parts.append(f"row {self.row}")
        if self.chain:
            parts.append(f"chain {self.chain!r}")
        return ", ".join(parts)


class InputError(ValueError):
    """Input that the model cannot accept. Its message is made from the attributes, which are None if unknown.

    Attributes:
        reason: what is wrong, without the place.
        stage: the number of the stage at fault, from 1.
        file: the file that was being read.
        row: the row in that file; in a DataFrame, its position.
        chain: the name of the network in that file.
    """

    def __init__(
        self,
        message: str,
        stage: int | None = None,
        *,
        file: str | None = None,
        row: RowNumber | None = None,
        chain: str | None = None,
    ) -> None:
        self.reason = message
        self.stage = stage
        self.file = file
        self.row = row.position if isinstance(row, LabelledRow) else row
        self._named_row = row
        self.chain = chain
        if stage is not None:
            message = f"stage {stage}: {message}"
        if place := str(Location(file, row, chain)):
            message = f"{place}: {message}"
        super().__init__(message)

    def reworded(self, reason: str) -> "InputError":
        """Return an error at the same place, with another reason."""
        return InputError(reason, self.stage, file=self.file, row=self._named_row, chain=self.chain)

    def at_stage(self, stage: int) -> "InputError":
        """Return the same error as the fault of the stage with this number."""
        return InputError(self.reason, stage, file=self.file, row=self._named_row, chain=self.chain)

    def at(self, location: Location) -> "InputError":
        """Return the same error with a location. A row that it already names is kept."""
        row = location.row if self.row is None else self._named_row
        return InputError(self.reason, self.stage, file=location.file, row=row, chain=location.chain)


class InternalError(RuntimeError):
    """A solver's result has failed a check that any right result passes, so it is not reported."""

    def __str__(self) -> str:
        return f"internal error: {super().__str__()}. Please report this, with the input"


def unknown(kind: str, name: object, valid: Iterable[str]) -> str:
    """Word the message for a name that is not valid, with the nearest one that is."""
    choices = list(valid)
    nearest = difflib.get_close_matches(str(name), choices, n=1, cutoff=0.5)
    advice = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(choices)}"
    return f"unknown {kind} {name!r}; {advice}"
