"""One case of a study, and the row that stores it."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..files.numbers import Numbers
from ..model.build import build_network
from ..model.errors import InputError
from ..model.fields import FIELDS, REQUIRED, Stage
from ..model.network import Network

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
LINKS = ("feeds", "supplied_by")
PER_RETAILER = "retailer_"
_NUMBERS = Numbers((), ",")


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
        row = self.to_row(FIELDS)
        return ", ".join(
            f"{key}={value!r}" for key, value in row.items() if key not in ("case", "file_warnings") and value
        )

    def to_row(self, fields: Iterable[str]) -> dict[str, Any]:
        """A chain-wide field is stored as its value, and any other as a list. The end item feeds 0.

        In a distribution network, the chain-wide fields are lists too, under names that start with `retailer_`.
        """
        is_distribution = any(stage.supplied_by for stage in self.stages)
        row: dict[str, Any] = {"case": self.number, "name": self.name, "file_warnings": "; ".join(self.warnings)}
        for field in fields:
            values = [getattr(stage, field) for stage in self.stages]
            if values.count(None) == len(values):
                continue
            if field == "order_sizes":
                values = [sizes and " ".join(f"{size:g}:{chance!r}" for size, chance in sizes) for sizes in values]
            if field in LINKS:
                row[field] = [item or 0 for item in values]
            elif is_distribution and FIELDS[field].chain_wide:
                row[PER_RETAILER + field] = values
            else:
                row[column_of(field)] = values[0] if FIELDS[field].chain_wide else values
        return row

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Case":
        """Undo `to_row`."""
        values = {field: row[column] for field, column in _COLUMNS.items() if row.get(column) is not None}
        values |= {field: [item or None for item in values[field]] for field in LINKS if field in values}
        if "supplied_by" in values:
            values |= {field: row[PER_RETAILER + field] for field in FIELDS if row.get(PER_RETAILER + field)}
        return cls(row["case"], row["name"], stages_with(values, len(row["lead_times"])))


def stages_with(values: Mapping[str, Any], count: int) -> list[Stage]:
    """`count` stages. A list gives a field's value at each stage; any other value holds for all."""
    shared = {field: value for field, value in values.items() if not isinstance(value, list)}
    if "order_sizes" in shared:
        shared["order_sizes"] = _NUMBERS.sizes(shared["order_sizes"])
    own = {field: value for field, value in values.items() if isinstance(value, list)}
    if "order_sizes" in own:
        own["order_sizes"] = [text and _NUMBERS.sizes(text) for text in own["order_sizes"]]
    stages = [Stage(**shared, **{field: value[j] for field, value in own.items()}) for j in range(count)]
    if "quantity_per" in values:  # the end item goes into no other
        end = own.get("feeds", [None]).index(None)
        stages[end] = stages[end]._replace(quantity_per=1)
    return stages


def with_unit_sizes(values: dict[str, Any]) -> dict[str, Any]:
    """Where nothing says how large orders are, the stored case says that they are for one unit."""
    return values if _SETS_ORDER_SIZES & set(values) else values | {"mean_order_size": 1.0}


def require_fields(source: str, given: Iterable[str]) -> None:
    """Refuse a source of cases that leaves out what every case needs."""
    for group in REQUIRED:
        if not set(group) & set(given):
            raise InputError(f"the {source} needs {' or '.join(group)}")


def stored_fields(used: Iterable[str]) -> list[str]:
    """The fields that a study's grid has columns for."""
    wanted = set(used) - set(_ALWAYS_STORED)
    return [*_ALWAYS_STORED, *(field for field in FIELDS if field in wanted)]


def column_of(field: str) -> str:
    """The name of a field's column in a stored case. A list takes the plural."""
    if FIELDS[field].chain_wide or field in LINKS:
        return field
    return FIELDS[field].plural


_COLUMNS = {field: column_of(field) for field in FIELDS if field != "name"}
