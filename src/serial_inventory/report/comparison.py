"""A study's comparison of its methods, as tables for people. Each is made from the rows of one CSV file."""

import re
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from ..files.records import read_csv
from ..files.tables import Table
from ..model.fields import FIELDS
from ..model.words import in_a_list
from ..studies.comparison import STATISTICS, WORST_CASES
from ..studies.factor_names import field_and_stage
from ..studies.plan import BENCHMARK_PART

Records = list[dict[str, str]]

_HEADINGS = dict(zip(STATISTICS, ["Mean", "Median", "95th percentile", "Largest"], strict=True))
_SYMBOLS = {"demand_rate": "λ", "mean_order_size": "μ", "backorder_cost": "b"}
_SYMBOLS |= {"echelon_holding_cost": "h", "lead_time": "L", "fixed_cost": "k"}
_UNBROKEN = "\N{NO-BREAK SPACE}"
_LONGEST_UNBROKEN = 16  # characters
_SINGULARS = {field.plural: name for name, field in FIELDS.items()}


@dataclass(frozen=True)
class Comparison:
    """Each method that gives tables is named for its CSV file.

    Attributes:
        title: the study's.
        records: the rows of each of those files, by its name.
        labels: for print, by the methods' names.
    """

    title: str
    records: dict[str, Records]
    labels: dict[str, str]

    @classmethod
    def read(cls, title: str, csvs: list[Path], labels: dict[str, str]) -> "Comparison":
        """From the files of the tables that are wanted. `summary.csv` and `statistics.csv` must be among them."""
        return cls(title, {csv.stem: read_csv(csv) for csv in csvs}, labels)

    @property
    def cases(self) -> int:
        """How many the study has."""
        return int(self.records["summary"][0]["cases"])

    @property
    def benchmark(self) -> str:
        """What the errors are measured from, in words."""
        return self.records["summary"][0]["benchmark"].replace("-", " ")

    @property
    def missing_targets(self) -> list[str]:
        """The labels of the methods that miss a service target, and so may be cheaper than the benchmark."""
        rows = self.records["statistics"]
        return [self._label(row["method"]) for row in rows if row["misses_target"] not in ("", "0")]

    @property
    def _matching(self) -> str:
        """In words, where the cases are that match the benchmark."""
        return f"at or below the {self.benchmark}" if self.missing_targets else f"at the {self.benchmark}"

    @property
    def _proviso(self) -> str:
        """To follow a caption."""
        labels = self.missing_targets
        return f" A service target is missed in some cases by {in_a_list(labels)}." if labels else ""

    def summary(self) -> list[Table]:
        """The errors in brief."""
        header = ["Method", "Mean error (%)", "Largest (%)", "In case", self._matching.capitalize()]
        cells = []
        for row in self.records["summary"]:
            errors = [f"{float(row[key]):z.4f}" for key in ("mean_error", "max_error")]
            cells.append([self._label(row["method"]), *errors, row["worst_case"], _count(row["matches_benchmark"])])
        caption = f"{self.title}. {self.cases:,} cases, measured against the {self.benchmark}.{self._proviso}"
        return [Table(header, cells, caption, text_columns=1)]

    def statistics(self) -> list[Table]:
        """Each method's errors over all cases."""
        rows = self.records["statistics"]
        header = ["Method", *_HEADINGS.values(), f"Cases {self._matching}"]
        cells = [
            [self._label(row["method"]), *_errors(row), _count(brief["matches_benchmark"])]
            for row, brief in zip(rows, self.records["summary"], strict=True)
        ]
        if self.missing_targets:
            header.append("Cases that miss a target")
            cells = [[*line, _count(row["misses_target"])] for line, row in zip(cells, rows, strict=True)]
        caption = f"{self.title}. Cost above the {self.benchmark} (%), over {self.cases:,} cases."
        return [Table(header, cells, caption, text_columns=1)]

    def by_factor(self) -> list[Table]:
        """A table for each factor."""
        rows = self.records["by_factor"]
        tables = []
        for factor, its_rows in groupby(rows, key=lambda row: row["factor"]):
            field, stage = field_and_stage(factor)
            words = {"name": "block", "stages": "number of stages"}.get(field, field.replace("_", " "))
            words += f" of stage {stage}" if stage else ""
            cells = [
                [_rounded(row["level"]), self._label(row["method"]), _count(row["cases"]), *_errors(row)]
                for row in its_rows
            ]
            header = [words.capitalize(), "Method", "Cases", *_HEADINGS.values()]
            caption = f"{self.title}. Cost above the {self.benchmark} (%), by the {words}.{self._proviso}"
            tables.append(Table(header, cells, caption, text_columns=2))
        return tables

    def pairs(self) -> list[Table]:
        """Wins, ties and losses."""
        rows = self.records["pairs"]
        cells = [
            [
                self._label(row["method"]),
                self._label(row["other"]),
                *(_count(row[x]) for x in ("wins", "ties", "losses")),
            ]
            for row in rows
        ]
        caption = f"{self.title}. In how many cases a method is cheaper than another, as cheap, and dearer."
        caption += self._proviso
        return [Table(["Method", "Against", "Wins", "Ties", "Losses"], cells, caption, text_columns=2)] if rows else []

    def worst_cases(self) -> list[Table]:
        """A table for each method that misses the benchmark."""
        rows = self.records["worst_cases"]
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

    def times(self) -> list[Table]:
        """The time per case."""
        rows = self.records["times"]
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
    return f"{_equation('r', points)}; {_equation('q', quantities)}" if points else ""


def _parameters(row: dict[str, str]) -> str:
    """With the paper's symbols where it has any."""
    parts = []
    for column, text in row.items():
        if column in WORST_CASES or not text or (column, text) == ("mean_order_size", "1.0"):
            continue
        field, stage = field_and_stage(_SINGULARS.get(column, column))
        parts.append(text if column == "name" else _equation(f"{_SYMBOLS.get(field, field)}{stage or ''}", text))
    return "; ".join(parts)


def _equation(symbol: str, text: str) -> str:
    """A value that all stages share is given once. A line may break only within a long list."""
    values = [_rounded(value) for value in text.strip("()").split(", ")]
    shown = values[0] if len(set(values)) == 1 else f"({', '.join(values)})"
    return _UNBROKEN.join([symbol, "=", shown if len(shown) > _LONGEST_UNBROKEN else shown.replace(" ", _UNBROKEN)])


def _rounded(text: str) -> str:
    """A fraction to the digits of a drawn value. Any other text stays as it is."""
    return f"{float(text):.6g}" if re.fullmatch(r"\d+\.\d+", text) else text
