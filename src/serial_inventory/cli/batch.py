"""Run one command over every chain of a file."""

import sys
from argparse import Namespace
from functools import cache, partial
from itertools import count
from pathlib import Path

from ..catalogue.compute import results_of
from ..catalogue.summary import WarningSummary
from ..files.text import printable
from ..jit import before_compiling
from ..model.errors import InputError
from ..model.names import ERP_SYSTEMS
from .commands import command_for
from .interrupt import Interrupt
from .progress import Progress

_COMPILING = "Compiling, which takes some seconds; later runs need not."


def run(options: Namespace) -> int:
    """Write the results of the sound chains, list the others, and return the exit status."""
    _check_destination(options)
    command = command_for(options)
    chains, writer = command.chains, command.writer
    progress = Progress()
    errors: dict[int, str] = {}
    summary = WarningSummary()
    interrupt = Interrupt()

    def tell(text: str) -> None:
        interrupt.check()
        progress.show(text)

    def watch(name: str, cost: float, lower_bound: float) -> None:
        interrupt.check()
        progress.searching(name, cost, lower_bound)

    announce = cache(partial(progress.say, _COMPILING))  # so it is said only once
    try:
        with interrupt, before_compiling(announce):
            entries, number, task = command.prepare(tell)
            progress.start(number)
            for place, result in results_of(entries, number, task, options.jobs, watch):
                if isinstance(result, InputError):
                    errors[place] = f"error: {result}"
                else:
                    writer.add(place, result)
                    summary.add(place, result.location, result.notices)
                progress.chain_done()
                interrupt.check()
    finally:
        progress.clear()
    interrupted = interrupt.heard

    messages = [f"note: {note}" for note in [*chains.notes, *writer.notes()]]
    messages += [f"warning: {doubt.text}" for doubt in chains.doubts]
    if errors and len(chains) > 1:
        messages.append(f"{len(errors):,} of {len(chains):,} chains could not be done:")
    messages += [message for _, message in sorted(errors.items())]
    if errors and len(writer) and options.format == "erpnext":
        messages.append("warning: an import replaces all of an item's reorder levels, so mend its other places first")
    about_the_file = list(messages)
    if interrupted:
        about_the_file.append(f"PARTIAL: interrupted after {len(writer):,} of {len(chains):,} chains")
    messages += _summary_for_terminal(summary, options, len(chains))
    try:
        path = _unused_name(options.output) if interrupted and options.output else options.output
        writer.write(path, about_the_file, summary)
        if interrupted:
            kept = f"the output{f' in {path}' if path else ''} is PARTIAL" if len(writer) else "nothing was written"
            messages.append(f"interrupted after {len(writer):,} of {len(chains):,} chains: {kept}")
    finally:
        sys.stderr.writelines(printable(message) + "\n" for message in messages)
    if interrupted:
        return 130
    return 2 if errors else 0


def _summary_for_terminal(summary: WarningSummary, options: Namespace, chains: int) -> list[str]:
    """Where the output has every warning, and is on the screen too, the summary does not repeat their words."""
    has_warnings = options.command != "backtest" and options.format not in ERP_SYSTEMS
    if not has_warnings:
        return [f"warning: {line}" for line in summary.lines(with_examples=True)]
    is_on_screen = options.output is None and sys.stdout.isatty()
    if is_on_screen and chains == 1:
        return []
    is_for_reading = is_on_screen or (options.output is None and options.format == "table")
    return [f"warning: {line}" for line in summary.lines(with_examples=not is_for_reading)]


def _unused_name(name: str) -> str:
    """Partial results never take the place of a file."""
    path = Path(name)
    if not path.is_file():
        return name
    others = (path.with_stem(f"{path.stem}.partial{n if n > 1 else ''}") for n in count(1))
    return str(next(other for other in others if not other.exists()))


def _check_destination(options: Namespace) -> None:
    """Settle the format, and refuse a destination that cannot work before any time is spent."""
    if options.output == "-":
        options.output = None
    path = Path(options.output or "")
    inputs = filter(None, [options.file, *options.history, options.forecast])
    endings = {".csv": "csv", ".tsv": "csv", ".json": "json", ".xlsx": "xlsx", ".html": "html", ".htm": "html"}
    options.format = options.format or endings.get(path.suffix.lower(), "table")
    if options.format == "html" and options.command in ("simulate", "contracts"):
        raise InputError("a page comes from solve or evaluate, or a backtest; for text, give --format table")
    if options.output is None:
        if options.format in ("xlsx", "html"):
            kind = "workbook" if options.format == "xlsx" else "page"
            raise InputError(f"a {kind} needs a file: give -o OUT.{options.format}")
    elif path.is_dir() or not path.parent.is_dir():
        raise InputError(f"cannot write {path}: {'it is a folder' if path.is_dir() else 'no such folder'}")
    elif path.is_file() and any(Path(x).is_file() and path.samefile(x) for x in inputs):
        raise InputError(f"cannot write {path}: it is the input file")
