"""One case of a study, and the row that stores it."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any, NamedTuple

from ..files.numbers import Numbers
from ..model.errors import InputError
from ..model.fields import FIELDS, REQUIRED, OrderSizes, Stage
from ..model.network import Network
from ..model.rows.build import build_network
from ..model.rows.columns import names_supplier

# Every stored case has these fields, and then any others that its study sets.
_ALWAYS_STORED = (
    "demand_rate",
    "mean_order_size",
    "order_sizes",
    "backorder_cost",
    "echelon_holding_cost",
    "lead_time",
    "fixed_cost",
    "feeds",
)
_SETS_ORDER_SIZES = {"mean_order_size", "order_sizes", "demand_mean", "demand_sd"}
LINKS = ("feeds", "supplied_by")  # the fields that name another stage, by its number from 1
_NO_LINK = 0  # stored for a stage that names no other: the end item, or the warehouse
PER_RETAILER = "retailer_"  # before a chain-wide field's name, for the column that has its value at each stage
FILE_WARNINGS = "file_warnings"  # a column that only the cases of a chain file have
_CHECKED_CASES = 10  # before any job starts; the grid step checks them all
_NUMBERS = Numbers([], given=".")


class Case(NamedTuple):
    """A network, which depends only on its study's source and its own number."""

    number: int
    name: str | None
    stages: list[Stage]
    warnings: tuple[str, ...] = ()  # from reading it in a chain file

    def network(self) -> Network:
        """Build and check it."""
        return build_network(self.stages)

    def checked(self) -> "Case":
        """Return it if it is sound, or else name it in the error."""
        try:
            self.network()
        except InputError as error:
            raise InputError(f"{error}; in the case with {self._parameters()}") from None
        return self

    def __str__(self) -> str:
        return f"case {self.number} ({self._parameters()})"

    def _parameters(self) -> str:
        """Its name and the values that it sets, as `column=value, …` for a message."""
        row = self.to_row(FIELDS)
        del row["case"]
        del row[FILE_WARNINGS]
        return ", ".join(f"{column}={value!r}" for column, value in row.items() if value)

    def to_row(self, fields: Iterable[str]) -> dict[str, Any]:
        """Return the values of these fields by column, without the fields that no stage sets.

        A chain-wide field is stored as its value, and any other as a list. In a distribution network, the chain-wide
        fields are lists too, under names that start with `retailer_`.
        """
        is_distribution = any(map(names_supplier, self.stages))
        row: dict[str, Any] = {"case": self.number, "name": self.name, FILE_WARNINGS: "; ".join(self.warnings)}
        for field in fields:
            values = [getattr(stage, field) for stage in self.stages]
            if values.count(None) == len(values):
                continue
            if field == "order_sizes":
                values = [None if sizes is None else _sizes_as_text(sizes) for sizes in values]

            if field in LINKS:
                row[field] = [_NO_LINK if link is None else link for link in values]
            elif not FIELDS[field].chain_wide:
                row[column_of(field)] = values
            elif is_distribution:
                row[PER_RETAILER + field] = values
            else:
                row[field] = values[0]
        return row

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Case":
        """Undo `to_row`."""
        values = {}
        for field, column in _COLUMNS.items():
            if row.get(column) is not None:
                values[field] = row[column]
        for field in LINKS:
            if field in values:
                values[field] = [None if link == _NO_LINK else link for link in values[field]]
        if "supplied_by" in values:
            for field in FIELDS:
                if row.get(PER_RETAILER + field):
                    values[field] = row[PER_RETAILER + field]
        stage_count = len(row["lead_times"])
        return cls(number=row["case"], name=row["name"], stages=stages_with(values, stage_count))


def stages_with(values: Mapping[str, Any], count: int) -> list[Stage]:
    """Make `count` stages.

    Args:
        values: by field. A list gives the field's value at each stage; any other value holds for all. Order sizes
            are given as text, as in a chain file.
        count: the number of stages.
    """
    shared = {field: value for field, value in values.items() if not isinstance(value, list)}
    by_stage = {field: value for field, value in values.items() if isinstance(value, list)}
    if "order_sizes" in shared:
        shared["order_sizes"] = _NUMBERS.sizes(shared["order_sizes"])
    if "order_sizes" in by_stage:
        by_stage["order_sizes"] = [None if text is None else _NUMBERS.sizes(text) for text in by_stage["order_sizes"]]

    stages = []
    for index in range(count):
        own = {field: value[index] for field, value in by_stage.items()}
        stages.append(Stage(**shared, **own))

    if "quantity_per" in values:  # the end item goes into no other
        end_item = by_stage["feeds"].index(None) if "feeds" in by_stage else 0
        stages[end_item] = stages[end_item]._replace(quantity_per=1)
    return stages


def with_unit_sizes(values: dict[str, Any]) -> dict[str, Any]:
    """Where nothing says how large orders are, the stored case says that they are for one unit."""
    if _SETS_ORDER_SIZES.isdisjoint(values):
        return {**values, "mean_order_size": 1.0}
    return values


def check_first(cases: Iterable[Case]) -> None:
    """Refuse values that often give a bad case, as when one stage's may contradict another's."""
    for case in islice(cases, _CHECKED_CASES):
        case.checked()


def require_fields(source: str, given: Iterable[str]) -> None:
    """Refuse a source of cases that leaves out what every case needs. `source` names its kind in the error."""
    for alternatives in REQUIRED:
        if set(alternatives).isdisjoint(given):
            raise InputError(f"the {source} needs {' or '.join(alternatives)}")


def stored_fields(used: Iterable[str]) -> list[str]:
    """The fields that a study's grid has columns for, in their order, if its source sets those `used`."""
    wanted = set(used) - set(_ALWAYS_STORED)
    others = [field for field in FIELDS if field in wanted]
    return [*_ALWAYS_STORED, *others]


def column_of(field: str) -> str:
    """The name of a field's column in a stored case. A list takes the plural."""
    if FIELDS[field].chain_wide or field in LINKS:
        return field
    return FIELDS[field].plural


def _sizes_as_text(sizes: OrderSizes) -> str:
    """Write order sizes as in a chain file, such as `1:0.5 2:0.5`, with every digit of each probability."""
    return " ".join(f"{size:g}:{probability!r}" for size, probability in sizes)


_COLUMNS = {field: column_of(field) for field in FIELDS if field != "name"}  # a row's `name` is the case's own
