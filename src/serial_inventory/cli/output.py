"""Writing the commands' results, in the format that was asked for."""

import json
import sys
from pathlib import Path
from typing import Any

from ..catalogue import rows
from ..catalogue.result import Result
from ..catalogue.summary import WarningSummary
from ..catalogue.text import as_text
from ..files.atomic import write_text
from ..files.chain_file import ChainFile
from ..files.records import csv_text, write_xlsx


class Writer:
    """Collects results in any order, each in the form that it will have, and writes them in the file's order."""

    def __init__(self, chains: ChainFile, output_format: str) -> None:
        self._format, self._columns, self._source = output_format, chains.columns, chains.label
        self._pieces: dict[int, Any] = {}

    def __len__(self) -> int:
        return len(self._pieces)

    def add(self, place: int, result: Result) -> None:
        """Take the result for the chain at this place in the file."""
        if self._format == "json":
            self._pieces[place] = json.dumps(rows.record_of(result))
        elif self._format == "html":
            self._pieces[place] = result
        elif self._format == "table":
            self._pieces[place] = as_text(result)
        else:
            self._pieces[place] = rows.rows_of(result)

    def write(self, path: str | None, messages: list[str], summary: WarningSummary) -> None:
        """Write to the file or to standard output. With no result, nothing is touched. A page shows the other two."""
        pieces = [self._pieces[place] for place in sorted(self._pieces)]
        if not pieces:
            return
        if self._format == "html" and path:
            from ..catalogue.page import write_plan

            write_plan(Path(path), self._source, pieces, messages, summary.lines(with_examples=False))
            return
        if self._format == "xlsx" and path:
            write_xlsx(path, *rows.table_of(self._columns, pieces))
            return
        if self._format == "csv":
            delimiter = "\t" if str(path).lower().endswith(".tsv") else ","
            text = csv_text(*rows.table_of(self._columns, pieces), delimiter)
            if path and not text.isascii():
                text = "\ufeff" + text  # without the mark, Excel garbles names
        elif self._format == "json":
            text = "[\n" + ",\n".join(pieces) + "\n]\n"
        else:
            text = "\n\n".join(pieces) + "\n"
        if path:
            write_text(path, text)
            return
        data = memoryview(text.encode(sys.stdout.encoding if self._format == "table" else "utf-8", "replace"))
        while data:
            data = data[sys.stdout.buffer.write(data) :]
        sys.stdout.buffer.flush()
