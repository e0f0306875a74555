"""Chain files: one row per stage, grouped into chains, each of which stands or falls alone.

A file goes from bytes to a `Sheet` of cells, and to a `ChainTable`. Each chain's rows then get their demand from any
history, become typed `Stage`s, and are joined into a network.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import gt
from typing import TYPE_CHECKING, Any, NamedTuple

from ..model.checks import whole
from ..model.demand.history import PastDemand
from ..model.errors import InputError, Location, RowNumber
from ..model.fields import FIELDS, POLICY, Stage
from ..model.limits import MAX_RETAILERS, MAX_STAGES
from ..model.network import Network
from ..model.notices import Concern, Notice
from ..model.policy import Policy
from ..model.rows.build import build_network, build_policy, keeping_quantities
from ..model.time_units import QuotingError, TimeUnit, TimeUnits
from ..model.words import stage_labels
from .cells import Row
from .chain_table import ChainTable, chain_table
from .columns import chains_kind, usual_unit
from .grouping import Group
from .options import Options
from .overrides import with_control, with_values
from .rows import RowReader
from .sheets import Sheet, read_sheet
from .units import DAY, DAYS, YEAR, Period
from .unread import Unread

if TYPE_CHECKING:
    from .history.matching import Matched, Matcher

_NO_OPTIONS = Options()


class Entry(NamedTuple):
    """One sound chain of a file."""

    name: str
    file: str | None
    rows: list[RowNumber]  # of each stage in that file
    network: Network
    policy: Policy | None
    stage_names: list[str]
    cells: list[list[Any]]  # its rows by stage, with numbers parsed
    notices: list[Notice]  # about what was assumed in reading it
    per_year: bool  # whether the file gave units of time, which have become years
    past: PastDemand | None = None  # if it was asked for, and there is a history
    time_units: TimeUnits = TimeUnits()  # in which its fields were typed
    doubts: Sequence[Notice] = ()  # those of its whole file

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

    number: RowNumber
    stage: Stage
    cells: list[Any]


class ChainFile:
    """Iterating gives an `Entry` or an `InputError` for each chain. Faults of the whole file are raised.

    Args:
        source: a path, `-` for standard input, or the cells of a DataFrame.
        options: the user's.
        needs_policy: whether every chain must give its policy.
        takes_policy: whether it may.
        keeps_sales: whether entries are to have their `past`, for the page or a replay.
        is_replay: whether the sales are all that is needed, so that a chain need have no demand.
        keep_quantities: whether lot rules are to allow only the order quantities in the file.

    Attributes:
        label: what messages call the file.
        columns: the file's own, and any that were added for the options.
        notes: on how it and any history were read, each after the name of its file.
        doubts: the warnings that hold for the whole of either.
    """

    def __init__(
        self,
        source: str | Sheet,
        options: Options = _NO_OPTIONS,
        *,
        needs_policy: bool = False,
        takes_policy: bool = False,
        keeps_sales: bool = False,
        is_replay: bool = False,
        keep_quantities: bool = False,
    ) -> None:
        self.label = _label_of(source)
        self._needs_policy = needs_policy
        self._keeps_sales = keeps_sales or is_replay
        self._is_replay = is_replay
        self._keep_quantities = keep_quantities
        policy: Sequence[str] = ("order_quantity",) if keep_quantities else ()
        if needs_policy:
            policy = POLICY

        at_header = Location(self.label)
        try:
            if isinstance(source, Sheet):
                cells = source
            else:
                cells = read_sheet(source, chains_kind(options), options.encoding, options.sheet)
                at_header = Location(self.label, cells.header[0])
            table = chain_table(cells, policy, options)
            self._takes_policy = takes_policy and None not in map(table.place, POLICY)
            if self._takes_policy:
                policy = POLICY
            self._unread = Unread(table, policy)
            self._table, self._matcher = _completed(table, options, is_replay)
            self._reader = RowReader(self._table, policy, options.decimal)
        except InputError as error:
            raise (error if error.file else error.at(at_header)) from None

        self.columns = self._table.columns
        matcher = self._matcher
        notes = [*self._table.notes, *self._unread.notes([matcher.location] if matcher else [])]
        self.notes = [f"{self.label}: {note}" for note in notes + (matcher.notes if matcher else [])]
        self.doubts = [doubt.after(f"in {self.label}, ") for doubt in self._own_doubts()]
        if matcher:
            self.notes += matcher.history.notes
            self.doubts += matcher.history.doubts

    @property
    def _period(self) -> Period | None:
        """That of the history, if there is one and it tells."""
        return self._matcher.history.calendar.period if self._matcher else None

    def _own_doubts(self) -> Iterator[Notice]:
        """Those about the chain file itself."""
        yield from self._unread.doubts()
        numbers = self._reader.numbers
        if numbers.doubt and numbers.mark:
            yield Notice(Concern.DECIMAL, numbers.doubt)
        if self._table.has_time_units or not (self._matcher and self._period):
            return
        # Dated rows suggest days, so they are in doubt if they turn out to be totals. A carrying rate suggests years.
        are_totals = self._period != DAY and self._matcher.history.files.places[0].date is not None
        if are_totals or (self._table.place("carrying_rate") is not None and self._period.unit != "year"):
            timed = [x for x in self.columns if x.name in FIELDS and FIELDS[x.name].time and "demand" not in x.name]
            advice = " ".join(column.option_for(usual_unit(column.name)) for column in timed)
            text = f"no column has a unit of time, so times are in {self._period}s, and rates per {self._period}"
            yield Notice(
                Concern.UNIT_OF_TIME, f"{text}, as in the history; if they are not, give the true units, as in {advice}"
            )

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
        matched = self._matcher.match(group) if self._matcher else None
        rows = self._by_stage(matched.rows if matched else group.rows, group.has_suppliers)
        stages = [row.stage for row in rows]
        if matched and self._is_replay:
            stages = _with_any_demand(stages, [row.number in matched.sales for row in rows])
        try:
            network = build_network(keeping_quantities(stages) if self._keep_quantities else stages)
            policy = build_policy(stages, network) if self._needs_policy else None
        except InputError as error:
            if isinstance(error, QuotingError):
                error = error.in_units(self._time_units)
            raise error.at(Location(row=rows[(error.stage or 1) - 1].number)) from None

        notices = [*self._unread.notices(group.rows, network), *(matched.notices if matched else ())]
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
            past=self._past(matched, network, numbers) if matched and self._keeps_sales else None,
            time_units=self._time_units,
            doubts=self.doubts,
        )

    @cached_property
    def _time_units(self) -> TimeUnits:
        """Those in the headers, which become years; or else any history's period, which all times are then in."""
        if not self._table.has_time_units:
            return TimeUnits(own=TimeUnit(str(self._period) if self._period else None))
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

    def _past(self, matched: "Matched", network: Network, numbers: list[RowNumber]) -> PastDemand:
        """The orders of the network's customers, in its unit of time. `numbers` are those of its stages' rows."""
        from .history.timeline import past_demand

        assert self._matcher
        if len(network.customers) > 1:
            by_stage = {stage: matched.sales[numbers[stage]] for stage in network.customers}
        else:
            by_stage = dict(zip(network.customers, matched.sales.values(), strict=True))
        calendar = self._matcher.history.calendar
        period_length = calendar.period.days / YEAR if self._table.has_time_units and calendar.period else 1.0
        return past_demand(by_stage, calendar, period_length)


def _label_of(source: str | Sheet) -> str:
    """What messages call a source."""
    if isinstance(source, Sheet):
        return "the DataFrame"
    return "standard input" if source == "-" else source


def _with_any_demand(stages: list[Stage], have_customers: list[bool]) -> list[Stage]:
    """A replay uses no model of demand, but a network needs one, even at a stage that sold nothing."""
    have_demand = [bool(stage.demand_rate or stage.demand_mean) for stage in stages]
    if sum(have_demand) >= sum(have_customers):  # any row of a chain may give it
        return stages
    lacking = map(gt, have_customers, have_demand)
    return [stage._replace(demand_mean=1) if lacks else stage for stage, lacks in zip(stages, lacking, strict=True)]


def _completed(table: ChainTable, options: Options, is_replay: bool) -> tuple[ChainTable, "Matcher | None"]:
    """The table with the columns and values that the options add, and what matches its chains with any history."""
    table = with_values(table, options.set)
    history = None
    if options.history:  # pandas is slow to load, and only a history needs it
        from .history.matching import Matcher, names_in, with_demand_columns
        from .history.reading import read_history

        history = read_history(options, names_in(table))
        table = with_demand_columns(table, history)
    if options.control:
        table = with_control(table, options.control)
    return table, Matcher(table, history, needs_demand=not is_replay) if history else None
