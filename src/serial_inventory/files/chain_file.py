"""Chain files: one row per stage, grouped into chains, each of which stands or falls alone.

A file goes from bytes to a `Sheet` of cells, and to a `ChainTable`. Each chain's rows then become the typed `Stage`s of
a `Draft`, which gets its demand from any history, and is built into an `Entry`.
"""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ..model.checks import whole
from ..model.errors import InputError, Location, RowNumber
from ..model.fields import DEMAND, FIELDS, POLICY, Stage
from ..model.limits import MAX_RETAILERS, MAX_STAGES, MIN_TARGET
from ..model.notices import Concern, Notice
from ..model.rows.build import keeping_quantities
from ..model.time_units import TimeUnit, TimeUnits
from .chain_table import ChainTable, chain_table
from .columns import chains_kind, usual_unit
from .dataframes import sheet_of
from .entries import DemandColumns, Draft, Entry, Estimates
from .grouping import Group
from .names import place_columns
from .options import Options
from .overrides import with_control, with_values
from .rows import RowReader
from .sheets import Sheet, read_sheet
from .units import DAY, DAYS, YEAR, Period
from .unread import Unread

if TYPE_CHECKING:
    import pandas as pd

    from .history.matching import Matcher
    from .history.reading import History
    from .history.sales import Sales

_NO_OPTIONS = Options()
T = TypeVar("T")


class OwnPolicy(Enum):
    """What a command makes of the reorder points and order quantities in the file."""

    IGNORED = auto()
    OPTIONAL = auto()  # for comparison, in the chains that have them
    SOUGHT = auto()  # likewise, and also under the headers of other systems, such as `Reorder Level`
    NEEDED = auto()


class _TypedRow(NamedTuple):
    """One stage: its row's number, its fields, and its cells as the output repeats them."""

    number: RowNumber
    stage: Stage
    cells: list[Any]


class ChainFile:
    """Iterating gives an `Entry` or an `InputError` for each chain. Faults of the whole file are raised.

    Args:
        source: a path, `-` for standard input, or a DataFrame.
        options: the user's.
        own_policy: whether the policy in the file is read.
        keeps_sales: whether entries are to have their `past`, for the page or a replay.
        is_replay: whether the sales are all that is needed, so that a chain need have no demand.
        keep_quantities: whether lot rules are to allow only the order quantities in the file.
        default_target: see `Draft`.
        reads_places: whether its columns of warehouses and locations will be used.

    Attributes:
        label: what messages call the file.
        table: its cells, by column and by chain.
        history: None if there is none.
        columns: the file's own, and any that were added for the options.
        notes: on how it and any history were read, each after the name of its file.
        doubts: the warnings that hold for the whole of either.

    A forecast and a backtest add to `notes` and `doubts`, so read those after preparing the work.
    """

    def __init__(
        self,
        source: "str | os.PathLike[str] | pd.DataFrame",
        options: Options = _NO_OPTIONS,
        *,
        own_policy: OwnPolicy = OwnPolicy.IGNORED,
        keeps_sales: bool = False,
        is_replay: bool = False,
        keep_quantities: bool = False,
        default_target: float | None = None,
        reads_places: bool = False,
    ) -> None:
        path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
        self.label = "the DataFrame" if path is None else "standard input" if path == "-" else path
        self._needs_policy = needs_policy = own_policy is OwnPolicy.NEEDED
        self._keeps_sales = keeps_sales or is_replay
        self._is_replay = is_replay
        self._keep_quantities = keep_quantities
        self._default_target = default_target
        policy: Sequence[str] = POLICY if needs_policy else ("order_quantity",) if keep_quantities else ()
        self._optional = [name for name in POLICY if name not in policy]

        cells = sheet_of(source) if path is None else self._read(path, options)
        try:
            if needs_policy and "shortage_price" in cells.header[1]:  # a catalogue's plan, whose items need no target
                self._default_target = MIN_TARGET
            spared = ["demand_mean"] * bool(options.history) + ["target_fill_rate"] * bool(self._default_target)
            sought = POLICY if own_policy is OwnPolicy.SOUGHT else policy
            table = chain_table(cells, sought, options, spared + self._optional)
            if own_policy is not OwnPolicy.IGNORED and None not in map(table.place, POLICY):
                policy = POLICY
            self._unread = Unread(table, policy)
            self.table, self._matcher = _completed(table, options)
            self._reader = RowReader(self.table, policy, options.decimal)
        except InputError as error:
            raise (error if error.file else error.at(Location(self.label, cells.header[0]))) from None

        self.columns = self.table.columns
        matcher = self._matcher
        self.history: History | None = matcher.history if matcher else None
        used = [matcher.location if matcher else None, *(place_columns(self.table.header) if reads_places else ())]
        notes = [*self.table.notes, *self._unread.notes(used)]
        self.notes = [f"{self.label}: {note}" for note in notes + (matcher.notes if matcher else [])]
        self.doubts = [doubt.after(f"in {self.label}, ") for doubt in self._own_doubts()]
        if matcher:
            self.notes += matcher.history.notes
            self.doubts += matcher.history.doubts

    def _read(self, path: str, options: Options) -> Sheet:
        try:
            return read_sheet(path, chains_kind(options), options.encoding, options.sheet)
        except InputError as error:
            raise error.at(Location(self.label)) from None

    @property
    def _period(self) -> Period | None:
        """That of the history, if there is one and it tells."""
        return self.history.calendar.period if self.history else None

    @property
    def period_length(self) -> float:
        """That of the history, in the networks' unit of time."""
        return self._period.days / YEAR if self.table.has_time_units and self._period else 1.0

    @property
    def cost_per(self) -> str | None:
        """The unit of time of all results, if the file has any."""
        return "year" if self.table.has_time_units else None

    @property
    def is_own_output(self) -> bool:
        """Whether one of our commands wrote it."""
        return self._unread.is_own_output

    def _own_doubts(self) -> Iterator[Notice]:
        """Those about the chain file itself."""
        yield from self._unread.doubts()
        numbers = self._reader.numbers
        if numbers.doubt and numbers.mark:
            yield Notice(Concern.DECIMAL, numbers.doubt)
        if self.table.has_time_units or not (self.history and self._period):
            return
        # Dated rows suggest days, so they are in doubt if they turn out to be totals. A carrying rate suggests years.
        are_totals = self._period != DAY and self.history.files.places[0].date is not None
        if are_totals or (self.table.place("carrying_rate") is not None and self._period.unit != "year"):
            timed = [x for x in self.columns if x.name in FIELDS and FIELDS[x.name].time and "demand" not in x.name]
            advice = " ".join(column.option_for(usual_unit(column.name)) for column in timed)
            text = f"no column has a unit of time, so times are in {self._period}s, and rates per {self._period}"
            yield Notice(
                Concern.UNIT_OF_TIME, f"{text}, as in the history; if they are not, give the true units, as in {advice}"
            )

    def __len__(self) -> int:
        return len(self.table.groups)

    def __iter__(self) -> Iterator[Entry | InputError]:
        return each(self.entry, self.drafts())

    def drafts(self) -> Iterator[Draft | InputError]:
        """Each chain as it was typed."""
        for group in self.table.groups:
            try:
                yield self._draft(group)
            except InputError as error:
                yield error.at(Location(self.label, group.rows[0][0], group.name))

    def sales(self, draft: Draft, until: int | None = None) -> list["Sales | None"]:
        """Those of each of a draft's sources, as they were known when the period `until` began."""
        if self.history is None:
            return []
        from .history.sales import sales_of

        history = self.history if until is None else self.history.until(until)
        found = []
        for source in draft.sources:
            try:
                found.append(sales_of(history, source.keys))
            except InputError as error:
                raise error.at(Location(row=source.rows[0])) from None
        return found

    def entry(self, draft: Draft, estimates: Estimates | None = None) -> Entry:
        """Build one chain, with these estimates of its demand; by default, with the moments of its sales."""
        sales = self.sales(draft) if estimates is None or self._keeps_sales else []
        if estimates is None:
            estimates = [own.moments if own else None for own in sales]
        draft = self._for_replay(draft, estimates) if self._is_replay else draft.with_demand(estimates)
        entry = draft.entry(needs_policy=self._needs_policy)
        if not (self.history and self._keeps_sales):
            return entry
        from .history.timeline import past_demand

        by_stage = dict(zip(entry.network.customers, sales, strict=True))
        return replace(entry, past=past_demand(by_stage, self.history.calendar, self.period_length))

    def _for_replay(self, draft: Draft, estimates: Estimates) -> Draft:
        """A replay uses no model of demand, so a stage that sold nothing needs none."""
        assert self._matcher
        unsold = [source for source, own in zip(draft.sources, estimates, strict=True) if not own]
        if self._matcher.matches_none:
            raise InputError(unsold[0].lack + unsold[0].advice)
        notices = [Notice(Concern.UNSOLD, f"{x.lack}, so it holds its stock") for x in unsold]
        sold = replace(draft, sources=[x for x in draft.sources if x not in unsold]).with_notices(notices)
        return replace(sold.with_demand(list(filter(None, estimates))), sources=draft.sources).with_any_demand()

    def _draft(self, group: Group) -> Draft:
        """Read one chain."""
        if group.fault:
            raise InputError(group.fault.cause, row=group.fault.row)
        sources, notices = self._matcher.match(group) if self._matcher else ([], [])
        rows = self._by_stage(group, replaced={row for source in sources if source.keys for row in source.rows})
        numbers = [row.number for row in rows]
        stages = [row.stage for row in rows]
        if self._keep_quantities:
            try:
                stages = keeping_quantities(stages)
            except InputError as error:
                raise error.at(Location(row=numbers[(error.stage or 1) - 1])) from None
        has_target = any(stage.target_fill_rate or stage.target_no_stockout for stage in stages)
        return Draft(
            name=group.name,
            item=group.item,
            file=self.label,
            rows=numbers,
            stages=stages,
            cells=[row.cells for row in rows],
            notices=[*self._unread.notices(group.rows, has_target=has_target), *notices],
            doubts=self.doubts,
            cost_per=self.cost_per,
            days=YEAR if self.table.has_time_units else self._period.days if self._period else None,
            time_units=self._time_units,
            sources=sorted(sources, key=lambda source: numbers.index(source.rows[0])),
            demand_columns=self._demand_columns,
            policy_class=self.table.cell(group.rows[0], "policy_class"),
            default_target=self._default_target,
        )

    @cached_property
    def _demand_columns(self) -> DemandColumns:
        if self.history is None:
            return DemandColumns()
        from .history.matching import demand_columns

        return demand_columns(self.table, self._period, are_ours=self.is_own_output)

    @cached_property
    def _time_units(self) -> TimeUnits:
        """Those in the headers, which become years; or else any history's period, which all times are then in."""
        if not self.table.has_time_units:
            return TimeUnits(own=TimeUnit(str(self._period) if self._period else None))
        named = {column.name: column.unit.time for column in self.columns if column.unit.time}
        given = {field: TimeUnit(unit, DAYS[unit] / YEAR) for field, unit in named.items()}
        return TimeUnits(given, own=TimeUnit("year"))

    def _by_stage(self, group: Group, replaced: Collection[RowNumber]) -> list[_TypedRow]:
        """A chain's rows in the order of their stages, which must be numbered from 1 without a gap.

        In the `replaced` rows a history has the demand, so any that is typed need not be sound.
        """
        has_stages = self.table.place("stage") is not None
        most_stages = MAX_STAGES if self.table.place("supplied_by") is None else MAX_RETAILERS + 1
        skipped = self._reader.superseded(group.rows)
        found: dict[int, _TypedRow] = {}
        for number, cells in group.rows:
            try:
                optional = [*self._optional, *(DEMAND if number in replaced else ())]
                values, repeated = self._reader.values(number, cells, skipped, optional)
                if has_stages and "stage" not in values:
                    raise InputError("stage is empty")
                stage = whole(values.pop("stage", 1), "stage", 1, most_stages)
                if stage in found:
                    raise InputError(f"stage {stage} is repeated: it is also in row {found[stage].number}")
            except InputError as error:
                raise error.at(Location(row=number)) from None
            if not group.has_suppliers:
                values.pop("supplied_by", None)
            found[stage] = _TypedRow(number, Stage(**values), repeated)
        if missing := set(range(1, max(found))) - set(found):
            after = min(stage for stage in found if stage > min(missing))
            raise InputError(f"stage {min(missing)} is missing", row=found[after].number)
        return [found[stage] for stage in sorted(found)]


def each(step: Callable[..., T], drafts: Iterable[Draft | InputError], *more: Iterable) -> Iterator[T | InputError]:
    """Like `map`, but an error, whether given or raised, takes that chain's place. The others go on."""
    for arguments in zip(drafts, *more, strict=True):
        try:
            yield next((x for x in arguments if isinstance(x, InputError)), None) or step(*arguments)
        except InputError as error:
            draft = arguments[0]
            yield error.at(
                draft.location(error.stage) if error.stage else Location(draft.file, min(draft.rows), draft.name)
            )


def _completed(table: ChainTable, options: Options) -> tuple[ChainTable, "Matcher | None"]:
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
    return table, Matcher(table, history) if history else None
