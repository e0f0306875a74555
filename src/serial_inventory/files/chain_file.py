"""Chain files: one row per stage, grouped into chains, each of which stands or falls alone."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..model.build import build_network, build_policy, keeping_quantities
from ..model.checks import whole
from ..model.errors import InputError, Location
from ..model.fields import POLICY, Stage
from ..model.limits import MAX_RETAILERS, MAX_STAGES
from ..model.network import Network
from ..model.policy import Policy
from .cells import Row
from .columns import LAYOUT, Column, match_header
from .grouping import group
from .history import History
from .rows import RowReader
from .sheets import Sheet, read_sheet
from .suppliers import adopt_supplier_column
from .unread import Unread
from .with_history import WithHistory


class Entry(NamedTuple):
    """One sound chain of a file."""

    name: str
    file: str | None
    rows: list[int]  # of each stage in that file
    network: Network
    policy: Policy | None
    stage_names: list[str]
    cells: list[list[Any]]  # its rows by stage, with numbers parsed
    warnings: list[str]  # about what was assumed in reading it
    per_year: bool  # whether the file gave units of time, which have become years

    def location(self, stage: int | None = None) -> Location:
        """Where the stage with this number stands in the file; by default, the first stage."""
        row = self.rows[(stage or 1) - 1] if self.rows else None
        return Location(self.file, row, self.name)


class ChainFile:
    """Iterating gives an `Entry` or an `InputError` for each chain. Faults of the whole file are raised.

    With `needs_policy`, every chain must give its policy. With `takes_policy`, it may.
    """

    def __init__(
        self,
        source: str | Sheet,
        *,
        needs_policy: bool = False,
        takes_policy: bool = False,
        encoding: str | None = None,
        sheet: str | None = None,
        history: History | None = None,
        control: str | None = None,
        keep_quantities: bool = False,
    ) -> None:
        self.label = "the DataFrame" if isinstance(source, Sheet) else "standard input" if source == "-" else source
        self._needs_policy, self._keep_quantities = needs_policy, keep_quantities
        policy = POLICY if needs_policy else ("order_quantity",) if keep_quantities else ()
        try:
            table = source if isinstance(source, Sheet) else read_sheet(source, LAYOUT, encoding, sheet)
        except InputError as error:
            raise error.at(Location(self.label)) from None
        (number, header), rows, delimiter, self.notes = table
        width = max(i for i, name in enumerate(header) if name) + 1
        self._shifted = _cut_to_width(rows, width, len(header), delimiter)
        try:
            self.columns = match_header(header[:width], policy, ["demand_mean"] if history else [])
            names = [column.name for column in self.columns]
            self._takes_policy = takes_policy and set(POLICY) <= set(names)
            policy = POLICY if self._takes_policy else policy
            self._groups, self._faults = group(
                rows, names.index("chain") if "chain" in names else None, names.index("stage")
            )
            self._without_suppliers = adopt_supplier_column(self.columns, self._groups)
            names = [column.name for column in self.columns]
            self._most_stages = MAX_RETAILERS + 1 if "supplied_by" in names else MAX_STAGES
            self._history = WithHistory(history, self.columns, list(self._groups)) if history else None
            if control:
                self._set_control(control, rows)
            for _, cells in rows if history else ():
                cells += [""] * (len(self.columns) - len(cells))
            self._reader = RowReader(self.columns, rows, delimiter, policy)
        except InputError as error:
            raise error.at(Location(self.label, number if number >= 0 else None)) from None
        self._unread = Unread(names, rows, policy)
        self.notes += self._unread.notes + (self._history.notes if self._history else [])

    def __len__(self) -> int:
        return len(self._groups)

    def __iter__(self) -> Iterator[Entry | InputError]:
        for name, rows in self._groups.items():
            try:
                yield self._entry(name, rows)
            except InputError as error:
                yield error

    def _set_control(self, control: str, rows: list[Row]) -> None:
        """Enter it in every row, so that the output says what its reorder points mean."""
        if "control" not in [column.name for column in self.columns]:
            self.columns.append(Column("control", "control"))
        at = [column.name for column in self.columns].index("control")
        typed = {cells[at].lower() for _, cells in rows if at < len(cells)} - {"", "0", control}
        if typed:
            self.notes.append(f"the control typed here, {min(typed)}, is replaced by {control}")
        for _, cells in rows:
            cells += [""] * (len(self.columns) - len(cells))
            cells[at] = control

    def _entry(self, name: str, rows: list[Row]) -> Entry:
        if name in self._faults:
            raise InputError(self._faults[name].cause, file=self.label, row=self._faults[name].row, chain=name)
        warnings = self._unread.warnings(rows)
        try:
            warnings += self._history.enter(name, rows) if self._history else []
        except InputError as error:
            raise error.at(Location(self.label, rows[0][0], name)) from None
        numbers, stages, table = self._by_stage(name, rows)
        try:
            network = build_network(keeping_quantities(stages) if self._keep_quantities else stages)
            policy = build_policy(stages, network) if self._needs_policy else None
        except InputError as error:
            raise error.at(Location(self.label, numbers[(error.stage or 1) - 1], name)) from None
        if self._takes_policy and any(stage.reorder_point is not None for stage in stages):
            try:
                policy = build_policy(stages, network)
            except InputError as error:
                warnings.append(f"today's policy is not compared: {error}")
        names = [stage.name or "" for stage in stages]
        return Entry(name, self.label, numbers, network, policy, names, table, warnings, self._reader.has_time_units)

    def _by_stage(self, name: str, rows: list[Row]) -> tuple[list[int], list[Stage], list[list[Any]]]:
        """Each stage's row number, its fields, and its cells as the output repeats them."""
        skipped = self._reader.superseded(rows)
        found: dict[int, tuple[int, Stage, list[Any]]] = {}
        for row, cells in rows:
            try:
                if row in self._shifted:
                    raise InputError(self._shifted[row])
                values, repeated = self._reader.values(row, cells, skipped)
                if "stage" not in values:
                    raise InputError("stage is empty")
                stage = whole(values.pop("stage"), "stage", 1, self._most_stages)
                if stage in found:
                    raise InputError(f"stage {stage} is repeated: it is also in row {found[stage][0]}")
            except InputError as error:
                raise error.at(Location(self.label, row, name)) from None
            if name in self._without_suppliers:
                values.pop("supplied_by", None)
            found[stage] = row, Stage(**values), repeated
        if missing := set(range(1, max(found))) - set(found):
            after = min(stage for stage in found if stage > min(missing))
            raise InputError(f"stage {min(missing)} is missing", file=self.label, row=found[after][0], chain=name)
        numbers, stages, table = zip(*(found[stage] for stage in sorted(found)), strict=True)
        return list(numbers), list(stages), list(table)


def _cut_to_width(rows: list[Row], width: int, header_cells: int, delimiter: str) -> dict[int, str]:
    """Give every row as many cells as there are columns. Returns the error for each row that had too many.

    A comma in a number shifts the cells after it. Blank cells at the end of every row do no harm.
    """
    most, errors = max(header_cells, min(len(cells) for _, cells in rows)), {}
    for number, cells in rows:
        if delimiter and (len(cells) > most or any(cells[width:])):
            errors[number] = (
                f"the row has more cells than the header's {width}: is there a {delimiter!r} inside a number or a name?"
            )
        cells[width:] = [""] * (width - len(cells))
    return errors
