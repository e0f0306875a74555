"""Chain files: one row per stage, grouped into chains, each of which stands or falls alone.

A file goes from bytes to a `Sheet` of cells, and to a `ChainTable`. Each chain's rows then get their demand from any
history, become typed `Stage`s, and are joined into a network.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ..model.checks import whole
from ..model.demand.history import PastDemand
from ..model.errors import InputError, Location
from ..model.fields import POLICY, Stage
from ..model.limits import MAX_RETAILERS, MAX_STAGES
from ..model.network import Network
from ..model.notices import Concern, Notice
from ..model.policy import Policy
from ..model.rows.build import build_network, build_policy, keeping_quantities
from ..model.time_units import QuotingError, TimeUnit, TimeUnits
from ..model.words import stage_labels
from .cells import Row
from .chain_table import ChainTable, chain_table, with_control
from .columns import CHAINS
from .grouping import Group
from .history.matching import Matched, Matcher, with_demand_columns
from .history.reading import read_history
from .history.source import HistorySource
from .history.timeline import past_demand
from .rows import RowReader
from .sheets import Sheet, read_sheet
from .units import DAYS, YEAR
from .unread import Unread


class Entry(NamedTuple):
    """One sound chain of a file."""

    name: str
    file: str | None
    rows: list[int]  # of each stage in that file
    network: Network
    policy: Policy | None
    stage_names: list[str]
    cells: list[list[Any]]  # its rows by stage, with numbers parsed
    notices: list[Notice]  # about what was assumed in reading it
    per_year: bool  # whether the file gave units of time, which have become years
    past: PastDemand | None = None  # if it was asked for, and the history has sales for all of its customers
    time_units: TimeUnits = TimeUnits()  # in which its fields were typed

    @property
    def labels(self) -> list[str]:
        """What to call each stage. One that stands alone may go by the name of its chain."""
        return stage_labels([self.name] if self.stage_names == [""] else self.stage_names)

    def location(self, stage: int | None = None) -> Location:
        """Where the stage with this number stands in the file; by default, the first stage."""
        row = self.rows[(stage or 1) - 1] if self.rows else None
        return Location(self.file, row, self.name)


class _TypedRow(NamedTuple):
    """One stage: its row's number, its fields, and its cells as the output repeats them."""

    number: int
    stage: Stage
    cells: list[Any]


class ChainFile:
    """Iterating gives an `Entry` or an `InputError` for each chain. Faults of the whole file are raised.

    Args:
        source: a path, `-` for standard input, or the cells of a DataFrame.
        needs_policy: whether every chain must give its policy.
        takes_policy: whether it may.
        keeps_sales: whether entries are to have their `past`, for a replay.
        control: to enter in every row.
        keep_quantities: whether lot rules are to allow only the order quantities in the file.

    Attributes:
        label: what messages call the file.
        columns: the file's own, and any that were added for a history or for the control.
        notes: on how it was read.
    """

    def __init__(
        self,
        source: str | Sheet,
        *,
        needs_policy: bool = False,
        takes_policy: bool = False,
        keeps_sales: bool = False,
        encoding: str | None = None,
        sheet: str | None = None,
        history: HistorySource | None = None,
        control: str | None = None,
        keep_quantities: bool = False,
    ) -> None:
        self.label = _label_of(source)
        self._needs_policy = needs_policy
        self._keeps_sales = keeps_sales
        self._keep_quantities = keep_quantities
        policy: Sequence[str] = ("order_quantity",) if keep_quantities else ()
        if needs_policy:
            policy = POLICY

        at_header = Location(self.label)
        try:
            if isinstance(source, Sheet):
                cells = source
            else:
                cells = read_sheet(source, CHAINS, encoding, sheet)
                at_header = Location(self.label, cells.header[0])
            table = chain_table(cells, policy, given_elsewhere=["demand_mean"] if history else [])
            self._takes_policy = takes_policy and None not in map(table.place, POLICY)
            if self._takes_policy:
                policy = POLICY
            self._unread = Unread(table, policy)
            self._table, self._matcher = _completed(table, history, encoding, control)
            self._reader = RowReader(self._table, policy)
        except InputError as error:
            raise (error if error.file else error.at(at_header)) from None

        self.columns = self._table.columns
        used = [self._matcher.location] if self._matcher else []
        self.notes = [*self._table.notes, *self._unread.notes(used), *(self._matcher.notes if self._matcher else [])]

    def __len__(self) -> int:
        return len(self._table.groups)

    def __iter__(self) -> Iterator[Entry | InputError]:
        for group in self._table.groups:
            try:
                yield self._entry(group)
            except InputError as error:
                yield error.at(Location(self.label, group.rows[0][0], group.name))

    def _entry(self, group: Group) -> Entry:
        """Read one chain."""
        if group.fault:
            raise InputError(group.fault.cause, row=group.fault.row)
        matched = self._matcher.match(group) if self._matcher else Matched(group.rows, {}, [])
        rows = self._by_stage(matched.rows, group.has_suppliers)
        stages = [row.stage for row in rows]
        try:
            network = build_network(keeping_quantities(stages) if self._keep_quantities else stages)
            policy = build_policy(stages, network) if self._needs_policy else None
        except InputError as error:
            if isinstance(error, QuotingError):
                error = error.in_units(self._time_units)
            raise error.at(Location(row=rows[(error.stage or 1) - 1].number)) from None

        notices = [*self._unread.notices(group.rows, network), *matched.notices]
        if self._takes_policy and any(stage.reorder_point is not None for stage in stages):
            try:
                policy = build_policy(stages, network)
            except InputError as error:
                notices.append(Notice(Concern.COMPARISON, f"today's policy is not compared: {error}"))
        numbers = [row.number for row in rows]
        return Entry(
            name=group.name,
            file=self.label,
            rows=numbers,
            network=network,
            policy=policy,
            stage_names=[stage.name or "" for stage in stages],
            cells=[row.cells for row in rows],
            notices=notices,
            per_year=self._table.has_time_units,
            past=self._past(matched, network, numbers) if self._keeps_sales else None,
            time_units=self._time_units,
        )

    @cached_property
    def _time_units(self) -> TimeUnits:
        """Those in the headers, which become years; or else any history's period, which all times are then in."""
        if not self._table.has_time_units:
            return TimeUnits(own=TimeUnit(self._matcher.history.calendar.period if self._matcher else None))
        named = {column.name: column.unit.time for column in self.columns if column.unit.time}
        given = {field: TimeUnit(unit, DAYS[unit] / YEAR) for field, unit in named.items()}
        return TimeUnits(given, own=TimeUnit("year"))

    def _by_stage(self, rows: list[Row], has_suppliers: bool) -> list[_TypedRow]:
        """A chain's rows in the order of their stages, which must be numbered from 1 without a gap."""
        has_stages = self._table.place("stage") is not None
        most_stages = MAX_STAGES if self._table.place("supplied_by") is None else MAX_RETAILERS + 1
        skipped = self._reader.superseded(rows)
        found: dict[int, _TypedRow] = {}
        for number, cells in rows:
            try:
                values, repeated = self._reader.values(number, cells, skipped)
                if has_stages and "stage" not in values:
                    raise InputError("stage is empty")
                stage = whole(values.pop("stage", 1), "stage", 1, most_stages)
                if stage in found:
                    raise InputError(f"stage {stage} is repeated: it is also in row {found[stage].number}")
            except InputError as error:
                raise error.at(Location(row=number)) from None
            if not has_suppliers:
                values.pop("supplied_by", None)
            found[stage] = _TypedRow(number, Stage(**values), repeated)
        if missing := set(range(1, max(found))) - set(found):
            after = min(stage for stage in found if stage > min(missing))
            raise InputError(f"stage {min(missing)} is missing", row=found[after].number)
        return [found[stage] for stage in sorted(found)]

    def _past(self, matched: Matched, network: Network, numbers: list[int]) -> PastDemand | None:
        """The orders of the network's customers, in its unit of time. `numbers` are those of its stages' rows."""
        if not self._matcher or len(matched.sales) < len(network.customers):
            return None
        if len(network.customers) > 1:
            by_stage = {stage: matched.sales[numbers[stage]] for stage in network.customers}
        else:
            by_stage = dict(zip(network.customers, matched.sales.values(), strict=True))
        calendar = self._matcher.history.calendar
        period_length = DAYS[calendar.period] / YEAR if self._table.has_time_units and calendar.period else 1.0
        return past_demand(by_stage, calendar, period_length)


def _label_of(source: str | Sheet) -> str:
    """What messages call a source."""
    if isinstance(source, Sheet):
        return "the DataFrame"
    return "standard input" if source == "-" else source


def _completed(
    table: ChainTable, source: HistorySource | None, encoding: str | None, control: str | None
) -> tuple[ChainTable, Matcher | None]:
    """The table with the columns that a history and a control need, and what matches its chains with that history."""
    history = None
    if source:
        history = read_history(source, {group.item for group in table.groups}, encoding)
        table = with_demand_columns(table, history)
    if control:
        table = with_control(table, control)
    return table, Matcher(table, history) if history else None
