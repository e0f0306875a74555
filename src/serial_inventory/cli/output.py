"""Writing the commands' results, in the format that was asked for."""

import json
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..catalogue import imports, rows
from ..catalogue.result import Result
from ..catalogue.summary import WarningSummary
from ..catalogue.text import as_text
from ..catalogue.totals import Tally
from ..files.atomic import write_text
from ..files.chain_file import ChainFile
from ..files.records import csv_text, write_xlsx
from ..model.names import ERP_SYSTEMS


class Writer(ABC):
    """Collects results in any order, and writes them in the file's."""

    def __init__(self, chains: ChainFile, output_format: str) -> None:
        self._chains, self._format = chains, output_format
        self._pieces: dict[int, Any] = {}

    def __len__(self) -> int:
        return len(self._pieces)

    def add(self, place: int, result: Any) -> None:
        """Take the result for the chain at this place in the file."""
        self._pieces[place] = result

    def notes(self) -> Iterable[str]:
        """On the results as a whole."""
        return ()

    def write(self, path: str | None, messages: list[str], summary: WarningSummary) -> None:
        """Write to the file or to standard output. With no result, nothing is touched. A page shows the other two."""
        if self._pieces:
            pieces = [self._pieces[place] for place in sorted(self._pieces)]
            self._write(pieces, path, messages, summary.lines(with_examples=False))

    @abstractmethod
    def _write(self, pieces: list, path: str | None, messages: list[str], summary: list[str]) -> None: ...

    def _write_table(self, path: str | None, header: Sequence, table: Iterable[Sequence]) -> None:
        if path and (self._format == "xlsx" or (self._format in ERP_SYSTEMS and path.lower().endswith(".xlsx"))):
            write_xlsx(path, header, table)
            return
        text = csv_text(header, table, "\t" if str(path).lower().endswith(".tsv") else ",")
        if path and self._format == "csv" and not text.isascii():
            text = "\ufeff" + text  # without the mark, Excel garbles names
        self._write_text(path, text)

    def _write_text(self, path: str | None, text: str) -> None:
        if path:
            write_text(path, text)
            return
        data = memoryview(text.encode(sys.stdout.encoding if self._format == "table" else "utf-8", "replace"))
        while data:
            data = data[sys.stdout.buffer.write(data) :]
        sys.stdout.buffer.flush()


class PlanWriter(Writer):
    """Keeps each result in the form that it will have, which is much smaller."""

    def __init__(self, chains: ChainFile, output_format: str) -> None:
        super().__init__(chains, output_format)
        self._totals = Tally()

    def add(self, place: int, result: Result) -> None:
        self._totals.add(result)
        if self._format == "json":
            self._pieces[place] = json.dumps(rows.record_of(result))
        elif self._format == "html":
            self._pieces[place] = result
        elif self._format == "table":
            self._pieces[place] = as_text(result)
        elif self._format in ERP_SYSTEMS:
            self._pieces[place] = result.rules
        else:
            self._pieces[place] = rows.rows_of(result)

    def notes(self) -> Iterable[str]:
        return self._totals.notes()

    def _write(self, pieces: list, path: str | None, messages: list[str], summary: list[str]) -> None:
        if self._format == "html" and path:
            from ..catalogue.page import write_plan

            write_plan(Path(path), self._chains.label, pieces, messages, summary)
        elif self._format == "json":
            self._write_text(path, "[\n" + ",\n".join(pieces) + "\n]\n")
        elif self._format == "table":
            self._write_text(path, "\n\n".join(pieces) + "\n")
        elif self._format in ERP_SYSTEMS:
            self._write_table(path, *imports.table_of(self._format, [rule for rules in pieces for rule in rules]))
        else:
            self._write_table(path, *rows.table_of(self._chains.columns, pieces))


class BacktestWriter(Writer):
    """`span` has the periods that count, in words."""

    def __init__(self, chains: ChainFile, output_format: str, span: str) -> None:
        super().__init__(chains, output_format)
        self._span = span

    def _write(self, pieces: list, path: str | None, messages: list[str], summary: list[str]) -> None:
        from ..backtesting.tables import Findings

        findings = Findings(pieces, self._span, self._chains.cost_per, self._chains.doubts)
        if self._format == "html" and path:
            from ..backtesting.page import write_backtest

            write_backtest(Path(path), self._chains.label, findings, messages, summary)
        elif self._format == "json":
            self._write_text(path, json.dumps(findings.nested()) + "\n")
        elif self._format == "table":
            self._write_text(path, findings.text())
        else:
            self._write_table(path, *findings.flat())


class AgreementWriter(Writer):
    """Of the command `contracts`."""

    def _write(self, pieces: list, path: str | None, messages: list[str], summary: list[str]) -> None:
        records = [record for agreement in pieces for record in agreement.records()]
        if self._format == "json":
            self._write_text(path, json.dumps(records) + "\n")
        elif self._format == "table":
            self._write_text(path, "\n\n\n".join(agreement.text() for agreement in pieces) + "\n")
        else:
            self._write_table(path, list(records[0]), [list(record.values()) for record in records])
