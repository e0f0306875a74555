"""Chain files: one row per stage, grouped into chains, each of which stands or falls alone."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..model.build import build_policy, build_system
from ..model.checks import MAX_STAGES, InputError, whole
from ..model.fields import POLICY, Stage
from ..model.policy import Policy
from ..model.system import System
from . import columns
from .numbers import Numbers
from .sheets import Row, read_sheet


class Entry(NamedTuple):
    """One sound chain of a file."""

    name: str
    where: str  # the file, its first row and its name, for messages
    system: System
    policy: Policy | None
    stage_names: list[str]
    cells: list[list[Any]]  # its rows by stage, with numbers parsed


class ChainFile:
    """Iterating gives an `Entry` or an `InputError` for each chain. Faults of the whole file are raised."""

    def __init__(self, path: str, *, needs_policy: bool = False, encoding: str | None = None) -> None:
        self.label, self._needs_policy = "standard input" if path == "-" else path, needs_policy
        try:
            sheet = read_sheet(path, columns.is_header, encoding)
        except InputError as error:
            raise InputError(f"{self.label}: {error}") from None
        number, header = sheet.header
        try:
            self.columns = columns.match_header(header, needs_policy)
        except InputError as error:
            raise InputError(f"{self.label}, row {number}: {error}") from None
        rows = [row for row in sheet.rows if row[1] != header]  # files pasted together repeat the header
        if not rows:
            raise InputError(f"{self.label}: there are no rows under the header")
        # A comma in a number shifts the cells after it. Blank cells at the end of every row do no harm.
        self._most_cells = max(len(header), min(len(cells) for _, cells in rows))
        self._named = max(i for i, name in enumerate(header) if name) + 1
        del self.columns[self._named :]
        self._delimiter = sheet.delimiter
        self._index = {name: self.columns.index(name) for name in columns.KNOWN if name in self.columns}
        self._numeric = [
            (name, i)
            for name, i in self._index.items()
            if name in columns.NUMERIC and (needs_policy or name not in POLICY)
        ]
        for _, cells in rows:
            cells += [""] * (self._named - len(cells))
        self._numbers = Numbers((cells[i] for _, cells in rows for _, i in self._numeric), sheet.delimiter)
        self._faults: dict[str, tuple[int, str]] = {}  # chains whose rows are in doubt
        self._groups = self._group(rows)
        unused = [name for name in self.columns if name and name not in (*columns.KNOWN, *columns.RESULTS)]
        self.notes = sheet.notes + ([f"columns not used: {', '.join(unused)}"] if unused else [])

    def __len__(self) -> int:
        return len(self._groups)

    def __iter__(self) -> Iterator[Entry | InputError]:
        for name, rows in self._groups.items():
            try:
                yield self._entry(name, rows)
            except InputError as error:
                yield error

    def _group(self, rows: list[Row]) -> dict[str, list[Row]]:
        """Group by name. As under a merged cell, a row with none continues the stages of the row above."""
        at, stage = self._index.get("chain"), self._index["stage"]
        names = dict.fromkeys(cells[at] for _, cells in rows if cells[at]) if at is not None else {}
        if at is None or not names:
            return {"": rows}
        groups: dict[str, list[Row]] = {}
        name, above = next(iter(names)), ""
        for number, cells in rows:
            name = cells[at] or name
            if not cells[at]:
                step = int(cells[stage]) - int(above) if _is_count(cells[stage]) and _is_count(above) else 0
                if abs(step) != 1 and len(names) > 1:
                    self._faults.setdefault(name, (number, "the row does not name its chain"))
                cells[at] = name
            groups.setdefault(name, []).append((number, cells))
            above = cells[stage]
        # A slip in one row's name would otherwise leave a shorter chain that looks sound.
        spellings: dict[str, str] = {}
        for name in groups:
            twin = spellings.setdefault("".join(filter(str.isalnum, name.casefold())), name)
            if twin != name and not {c[stage] for _, c in groups[name]} & {c[stage] for _, c in groups[twin]}:
                for either in (twin, name):
                    self._faults[either] = (
                        groups[either][0][0],
                        f"are {twin!r} and {name!r} one chain, spelt two ways?",
                    )
        return groups

    def _where(self, name: str, row: int) -> str:
        return f"{self.label}, row {row}" + (f", chain {name!r}" if name else "")

    def _entry(self, name: str, rows: list[Row]) -> Entry:
        if name in self._faults:
            row, fault = self._faults[name]
            raise InputError(f"{self._where(name, row)}: {fault}")
        by_stage: dict[int, tuple[int, Stage, list[Any]]] = {}
        for row, cells in rows:
            try:
                values, parsed = self._parse(cells)
                if "stage" not in values:
                    raise InputError("stage is empty")
                stage = whole(values.pop("stage"), "stage", 1, MAX_STAGES)
                if stage in by_stage:
                    raise InputError(f"stage {stage} is repeated: it is also in row {by_stage[stage][0]}")
            except InputError as error:
                raise InputError(f"{self._where(name, row)}: {error}") from None
            by_stage[stage] = row, Stage(**values), parsed
        if missing := set(range(1, max(by_stage))) - set(by_stage):
            after = min(stage for stage in by_stage if stage > min(missing))
            raise InputError(f"{self._where(name, by_stage[after][0])}: stage {min(missing)} is missing")
        numbers, stages, table = zip(*(by_stage[stage] for stage in sorted(by_stage)), strict=True)
        try:
            system = build_system(stages)
            policy = build_policy(stages, system) if self._needs_policy else None
        except InputError as error:
            raise InputError(f"{self._where(name, numbers[(error.stage or 1) - 1])}: {error}") from None
        names = [stage.name or "" for stage in stages]
        return Entry(name, self._where(name, numbers[0]), system, policy, names, list(table))

    def _parse(self, cells: list[str]) -> tuple[dict[str, Any], list[Any]]:
        """A row's values by column, without the blank ones, and the row with its numbers parsed."""
        if self._delimiter and (len(cells) > self._most_cells or any(cells[self._named :])):
            raise InputError(
                f"the row has more cells than the header's {self._named}: is there a {self._delimiter!r} "
                "inside a number or a name?"
            )
        parsed: list[Any] = cells[: self._named]
        for column, i in self._numeric:
            if cells[i]:
                number = self._numbers.number(cells[i], column)
                parsed[i] = int(number) if number.is_integer() and abs(number) < 1e15 else number
        values = {column: parsed[i] for column, i in self._index.items() if cells[i] and column != "chain"}
        if "order_sizes" in values:
            values["order_sizes"] = self._numbers.sizes(values["order_sizes"])
        return values, parsed


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 10
