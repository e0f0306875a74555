"""One chain of a file: first as a `Draft`, whose demand may be still to come, and then as an `Entry` with a network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from ..model.demand.history import Moments, PastDemand
from ..model.errors import InputError, Location, RowNumber
from ..model.fields import DEMAND, Stage
from ..model.network import Network
from ..model.notices import Concern, Notice
from ..model.policy import Policy
from ..model.rows.build import build_network, build_policy
from ..model.rows.prices import with_default_target
from ..model.time_units import QuotingError, TimeUnits
from ..model.words import stage_labels
from .numbers import int_if_whole

Key = tuple[str, str]  # an item and a location in a history
Estimates = Sequence[Moments | None]  # for each of a draft's sources, its demand in one period of the history
_ANY_DEMAND = Moments(1.0, 1.0, [])


class Source(NamedTuple):
    """Where a history has the sales of one stage's customers.

    Attributes:
        rows: those of the chain file in which that demand may be typed. The first takes the history's.
        keys: empty if the history has no rows for it.
        lack: the words for its having no sales there, and `advice` any more for an error.
        prefix: of its notices, which names a retailer.
    """

    rows: list[RowNumber]
    keys: list[Key]
    lack: str
    advice: str = ""
    prefix: str = ""


class DemandColumn(NamedTuple):
    """That of the mean or deviation, with the factors from a history's period to its unit, and on to the model's."""

    name: str
    place: int
    to_column: float
    to_model: float


class DemandColumns(NamedTuple):
    """Where an estimate goes in a file's rows.

    Attributes:
        typed: the places of all the columns that give a demand.
        are_ours: whether one of our commands wrote them, so that replacing them needs no warning.
    """

    moments: Sequence[DemandColumn] = ()
    typed: Sequence[int] = ()
    are_ours: bool = False


@dataclass(frozen=True, kw_only=True)
class Draft:
    """The typed rows of one chain.

    Attributes:
        item: the name under which other systems know it.
        rows: the number of each stage's row in the `file`.
        cells: its rows by stage, with numbers parsed.
        notices: about what was assumed in reading it, as `doubts` are about its whole file.
        cost_per: `year` if the file gave units of time, which have then become years.
        days: in its unit of time, if that is known.
        time_units: in which its fields were typed.
        sources: with a history, one for each stage that has customers, in their order.
        policy_class: if it is our own output, that of its policy.
        default_target: the fill rate for customers who have neither a target nor a backorder cost.
    """

    name: str
    item: str = ""
    file: str | None = None
    rows: Sequence[RowNumber] = ()
    stages: Sequence[Stage]
    cells: list[list[Any]]
    notices: Sequence[Notice] = ()
    doubts: Sequence[Notice] = ()
    cost_per: str | None = None
    days: float | None = None
    time_units: TimeUnits = field(default_factory=TimeUnits)
    sources: Sequence[Source] = ()
    demand_columns: DemandColumns = field(default_factory=DemandColumns)
    policy_class: str = ""
    default_target: float | None = None

    @property
    def stage_names(self) -> list[str]:
        """Empty for a stage that has none."""
        return [stage.name or "" for stage in self.stages]

    @property
    def labels(self) -> list[str]:
        """What to call each stage. One that stands alone may go by the name of its chain."""
        return stage_labels([self.name] if self.stage_names == [""] else self.stage_names)

    def location(self, stage: int | None = None) -> Location:
        """Where the stage with this number stands in the file; by default, the first stage."""
        row = self.rows[(stage or 1) - 1] if self.rows else None
        return Location(self.file, row, self.name)

    def with_notices(self, notices: Sequence[Notice]) -> Self:
        """With these too."""
        return replace(self, notices=[*self.notices, *notices])

    def _has_typed_demand(self, source: Source) -> bool:
        """Whether any of a source's rows gives one."""
        return any(self.cells[j][place] != "" for j in self._stages_of(source) for place in self.demand_columns.typed)

    def typed_demand(self, source: Source) -> float:
        """The rate or the mean in its rows; 0 if they have none that could be planned for."""
        stages = (self.stages[j] for j in self._stages_of(source))
        return max(0, *(value or 0 for x in stages for value in (x.demand_rate, x.demand_mean)))

    def with_demand(self, estimates: Estimates) -> Self:
        """As if the estimates had been typed, so that the output is valid input. A source without one needs its own."""
        stages, cells, notices = list(self.stages), list(self.cells), list(self.notices)
        columns = self.demand_columns
        for source, estimate in zip(self.sources, estimates, strict=True):
            notices += self._notices_of(source, estimate)
            if estimate is None:
                continue
            own = self._stages_of(source)
            for j in own:
                stages[j] = stages[j]._replace(**dict.fromkeys(DEMAND))
                cells[j] = ["" if place in columns.typed else cell for place, cell in enumerate(cells[j])]
            for column, value in zip(columns.moments, (estimate.mean, estimate.sd), strict=True):
                shown = cells[own[0]][column.place] = int_if_whole(value * column.to_column)
                stages[own[0]] = stages[own[0]]._replace(**{column.name: shown * column.to_model})  # type: ignore[arg-type]
        return replace(self, stages=stages, cells=cells, notices=notices)

    def _notices_of(self, source: Source, estimate: Moments | None) -> Iterator[Notice]:
        """What becomes of a source's demand. Raises an error if it has none."""
        is_typed = self._has_typed_demand(source)
        if estimate:
            yield from (notice.after(source.prefix) for notice in estimate.notices)
            if is_typed and not self.demand_columns.are_ours:
                yield Notice(Concern.REPLACED, "the demand typed here is replaced by the history's")
        elif is_typed:
            yield Notice(Concern.NO_HISTORY, f"{source.lack}, so the demand typed here is used")
        else:
            reason = f"{source.lack}, and no demand of its own{source.advice}"
            raise InputError(reason).at(self.location()._replace(row=source.rows[0]))

    def with_any_demand(self) -> Self:
        """With one unit in a unit of time wherever there is no demand, for a replay, on which that has no bearing."""
        stages = list(self.stages)
        for own in map(self._stages_of, self.sources):
            if not any(stages[j].demand_rate or stages[j].demand_mean for j in own):
                stages[own[0]] = stages[own[0]]._replace(demand_mean=1)
        return replace(self, stages=stages)

    def _stages_of(self, source: Source) -> list[int]:
        return [self.rows.index(row) for row in source.rows]

    def build(self, stages: Sequence[Stage] | None = None) -> Network:
        """Its network, or that of a variant of its stages. An error names the row, and quotes the file's units."""
        try:
            return build_network(stages or with_default_target(self.stages, self.default_target))
        except InputError as error:
            if isinstance(error, QuotingError):
                error = error.in_units(self.time_units)
            raise error.at(self.location(error.stage)) from None

    def build_for_any_demand(self) -> Network:
        """Its network, with one unit a period in place of each source's sales."""
        return self.with_demand([_ANY_DEMAND] * len(self.sources)).build()

    def _build_or_blame_freaks(self) -> Network:
        """If its demand is what cannot be built, the error names any freak sales."""
        try:
            return self.build()
        except InputError as error:
            freaks = [notice.text for notice in self.notices if notice.kind is Concern.FREAK]
            if not freaks:
                raise
            self.build_for_any_demand()  # which raises any error that has another cause
            raise error.reworded(f"{error.reason}. Check the history: {' '.join(freaks)}") from None

    def entry(self, *, needs_policy: bool = False) -> "Entry":
        """Build it. It must give a policy if that is needed, and any that it gives is otherwise only for comparison."""
        network = self._build_or_blame_freaks()
        policy = None
        notices = list(self.notices)
        if needs_policy or any(x.reorder_point is not None for x in self.stages):
            try:
                policy = build_policy(self.stages, network)
            except InputError as error:
                if needs_policy:
                    raise error.at(self.location(error.stage)) from None
                notices.append(Notice(Concern.COMPARISON, f"today's policy is not compared: {error}"))
        other = "local" if network.control == "echelon" else "echelon"
        if policy and network.stages > 1 and self.policy_class.startswith(other):
            text = (
                f"its policy_class says that its reorder points are {other} ones, but its control is {network.control}"
            )
            notices.append(
                Notice(Concern.CONTROL, f"{text}; {'solve it again' if needs_policy else 'they are not compared'}")
            )
            policy = policy if needs_policy else None
        return Entry(**vars(replace(self, notices=notices)), network=network, policy=policy)


@dataclass(frozen=True, kw_only=True)
class Entry(Draft):
    """One sound chain. It has its `past` if that was asked for, and there is a history."""

    network: Network
    policy: Policy | None = None
    past: PastDemand | None = None
