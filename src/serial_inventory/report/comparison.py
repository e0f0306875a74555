"""A study's comparison of its methods, as tables for people. Each is made from the rows of one CSV file."""

from dataclasses import dataclass
from itertools import groupby

from ..files.tables import Table
from ..model.fields import FIELDS
from ..studies.comparison import STATISTICS, WORST_CASES
from ..studies.factor_names import field_and_stage
from ..studies.plan import BENCHMARK_PART

Records = list[dict[str, str]]

_HEADINGS = dict(zip(STATISTICS, ["Mean", "Median", "95th percentile", "Largest"], strict=True))
_SYMBOLS = {"demand_rate": "λ", "mean_order_size": "μ", "backorder_cost": "b"}
_SYMBOLS |= {"echelon_holding_cost": "h", "lead_time": "L", "fixed_cost": "k"}
_LONGEST_UNBROKEN = 20  # characters
_SINGULARS = {field.plural: name for name, field in FIELDS.items()}


@dataclass(frozen=True)
class Comparison:
    """Each public method is named for its CSV file.

    Attributes:
        title: the study's.
        summary: the rows of its `summary.csv`.
        labels: for print, by the methods' names.
    """

    title: str
    summary: Records
    labels: dict[str, str]

    @property
    def benchmark(self) -> str:
        """What the errors are measured from, in words."""
        return self.summary[0]["benchmark"].replace("-", " ")

    def statistics(self, rows: Records) -> list[Table]:
        """Each method's errors over all cases."""
        header = ["Method", *_HEADINGS.values(), f"Cases at the {self.benchmark}"]
        cells = [
            [self._label(row["method"]), *_errors(row), _count(brief["matches_benchmark"])]
            for row, brief in zip(rows, self.summary, strict=True)
        ]
        if any(row["misses_target"] not in ("", "0") for row in rows):
            header.append("Cases that miss a target")
            cells = [[*line, _count(row["misses_target"])] for line, row in zip(cells, rows, strict=True)]
        caption = f"{self.title}. Cost above the {self.benchmark} (%), over {_count(rows[0]['cases'])} cases."
        return [Table(header, cells, caption, text_columns=1)]

    def by_factor(self, rows: Records) -> list[Table]:
        """A table for each factor."""
        tables = []
        for factor, its_rows in groupby(rows, key=lambda row: row["factor"]):
            field, stage = field_and_stage(factor)
            words = {"name": "block", "stages": "number of stages"}.get(field, field.replace("_", " "))
            words += f" of stage {stage}" if stage else ""
            cells = [
                [row["level"], self._label(row["method"]), _count(row["cases"]), *_errors(row)] for row in its_rows
            ]
            header = [words.capitalize(), "Method", "Cases", *_HEADINGS.values()]
            caption = f"{self.title}. Cost above the {self.benchmark} (%), by the {words}."
            tables.append(Table(header, cells, caption, text_columns=2))
        return tables

    def pairs(self, rows: Records) -> list[Table]:
        """Wins, ties and losses."""
        cells = [
            [
                self._label(row["method"]),
                self._label(row["other"]),
                *(_count(row[x]) for x in ("wins", "ties", "losses")),
            ]
            for row in rows
        ]
        caption = f"{self.title}. In how many cases a method is cheaper than another, as cheap, and dearer."
        return [Table(["Method", "Against", "Wins", "Ties", "Losses"], cells, caption, text_columns=2)] if rows else []

    def worst_cases(self, rows: Records) -> list[Table]:
        """A table for each method that misses the benchmark."""
        tables = []
        for method, group in groupby(rows, key=lambda row: row["method"]):
            its_rows = list(group)
            texts = {
                "Case": [row["case"] for row in its_rows],
                "Parameters": [_parameters(row) for row in its_rows],
                "Its policy": [_policy(row, "") for row in its_rows],
                "Best other policy": [self._rival(row) for row in its_rows],
            }
            columns = {heading: cells for heading, cells in texts.items() if any(cells)}
            columns["Error (%)"] = [_percent(row["error"]) for row in its_rows]
            caption = f"{self.title}. The cases in which {self._label(method)} is furthest above the {self.benchmark}."
            cells = list(zip(*columns.values(), strict=True))
            tables.append(Table(list(columns), cells, caption, text_columns=len(columns) - 1))
        return tables

    def times(self, rows: Records) -> list[Table]:
        """The time per case."""
        cells = []
        for row in rows:
            label = "The benchmark" if row["method"] == BENCHMARK_PART else self._label(row["method"])
            cells.append([label, *(f"{float(row[f'{name}_ms']):,.2f}" for name in STATISTICS)])
        caption = f"{self.title}. Milliseconds per case on one core, with the pricing of the policy."
        return [Table(["Method", *_HEADINGS.values()], cells, caption, text_columns=1)] if rows else []

    def _label(self, method: str) -> str:
        return self.labels.get(method, method)

    def _rival(self, row: dict[str, str]) -> str:
        """The search's policy, or else the cheapest other method's."""
        if not row["rival"]:
            return ""
        is_the_benchmark = row["rival"] == "optimal" and self.benchmark in ("optimum", "best found")
        label = self.benchmark.capitalize() if is_the_benchmark else self._label(row["rival"])
        return f"{label}: {_policy(row, 'rival_')}"


def _percent(error: str) -> str:
    return f"{float(error):z.3f}"


def _errors(row: dict[str, str]) -> list[str]:
    return [_percent(row[f"{name}_error"]) for name in STATISTICS]


def _count(text: str) -> str:
    return f"{int(text):,}" if text else ""


def _policy(row: dict[str, str], prefix: str) -> str:
    points, quantities = row[f"{prefix}reorder_points"], row[f"{prefix}order_quantities"]
    return f"r = {_by_stage(points)}; q = {_by_stage(quantities)}" if points else ""


def _parameters(row: dict[str, str]) -> str:
    """With the paper's symbols where it has any."""
    parts = []
    for column, text in row.items():
        if column in WORST_CASES or not text or (column, text) == ("mean_order_size", "1.0"):
            continue
        field, stage = field_and_stage(_SINGULARS.get(column, column))
        parts.append(text if column == "name" else f"{_SYMBOLS.get(field, field)}{stage or ''} = {_by_stage(text)}")
    return "; ".join(parts)


def _by_stage(text: str) -> str:
    """A value that all stages share is given once. Only a long list keeps the spaces at which a line may break."""
    values = text.strip("()").split(", ")
    if len(set(values)) == 1:
        return values[0].removesuffix(".0")
    return text if len(text) > _LONGEST_UNBROKEN else text.replace(", ", ",")
