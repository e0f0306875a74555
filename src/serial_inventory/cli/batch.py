"""Run one command over every chain of a file."""

import sys
from argparse import Namespace
from functools import partial
from itertools import count
from pathlib import Path

from ..catalogue.compute import results_of
from ..catalogue.tasks import Evaluate, Simulate, Solve, Task
from ..files.chain_file import ChainFile
from ..files.history import History
from ..files.text import printable
from ..jit import announcing_compilation
from ..model.errors import InputError
from ..solvers.budget import Limits
from .interrupt import Interrupt
from .output import Writer
from .progress import Progress

_COMPILING = "Compiling, which takes some seconds; later runs need not."


def run(options: Namespace) -> int:
    """Write the results of the sound chains, list the others, and return the exit status."""
    _check_destination(options)
    chains = ChainFile(
        options.file,
        needs_policy=options.command != "solve",
        takes_policy=options.command == "solve" and options.format == "html",
        encoding=options.encoding,
        sheet=options.sheet,
        control=options.control,
        keep_quantities=options.command == "solve" and options.keep_quantities,
        history=History(options.history, options.encoding) if options.history else None,
    )
    writer, progress = Writer(chains, options.format), Progress(len(chains))
    errors: dict[int, str] = {}
    warnings: dict[str, list[str]] = {}  # and the chains that each is about
    interrupt = Interrupt()

    def watch(name: str, cost: float, lower_bound: float) -> None:
        interrupt.check()
        progress.searching(name, cost, lower_bound)

    with interrupt, announcing_compilation(partial(progress.say, _COMPILING)):
        for place, result in results_of(chains, len(chains), _task(options), options.jobs, watch):
            if isinstance(result, InputError):
                errors[place] = f"error: {result}"
            else:
                writer.add(place, result)
                for warning in result.warnings:
                    warnings.setdefault(warning, []).append(str(result.entry.location()))
            progress.chain_done()
            interrupt.check()
    progress.clear()
    interrupted = interrupt.heard

    messages = [f"{len(errors):,} of {len(chains):,} chains could not be done:"] if errors and len(chains) > 1 else []
    messages += [f"note: {chains.label}: {note}" for note in chains.notes]
    messages += [message for _, message in sorted(errors.items())]
    about_the_file = list(messages)
    if interrupted:
        about_the_file.append(f"PARTIAL: interrupted after {len(writer):,} of {len(chains):,} chains")
    if options.output or options.format != "table" or not sys.stdout.isatty():  # or else they are on the screen
        for warning, (first, *others) in warnings.items():
            messages.append(f"warning: {first}{f' and {len(others):,} more' if others else ''}: {warning}")
    try:
        path = _unused_name(options.output) if interrupted and options.output else options.output
        writer.write(path, about_the_file)
        if interrupted:
            kept = f"the output{f' in {path}' if path else ''} is PARTIAL" if len(writer) else "nothing was written"
            messages.append(f"interrupted after {len(writer):,} of {len(chains):,} chains: {kept}")
    finally:
        sys.stderr.writelines(printable(message) + "\n" for message in messages)
    return 130 if interrupted else 2 if errors else 0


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
    endings = {".csv": "csv", ".tsv": "csv", ".json": "json", ".xlsx": "xlsx", ".html": "html", ".htm": "html"}
    options.format = options.format or endings.get(path.suffix.lower(), "table")
    if options.format == "html" and options.command == "simulate":
        raise InputError("a page comes from solve or evaluate; for a simulation as text, give --format table")
    if options.output is None:
        if options.format in ("xlsx", "html"):
            kind = "workbook" if options.format == "xlsx" else "page"
            raise InputError(f"a {kind} needs a file: give -o OUT.{options.format}")
    elif path.is_dir() or not path.parent.is_dir():
        raise InputError(f"cannot write {path}: {'it is a folder' if path.is_dir() else 'no such folder'}")
    elif path.is_file() and any(Path(x).is_file() and path.samefile(x) for x in (options.file, options.history) if x):
        raise InputError(f"cannot write {path}: it is the input file")


def _task(options: Namespace) -> Task:
    if options.command == "solve":
        limits = Limits(options.gap, options.time_limit, options.max_nodes)
        with_measures = options.format not in ("csv", "xlsx")
        return Solve(options.method, limits, merge_ties=not options.ties_apart, with_measures=with_measures)
    if options.command == "simulate":
        return Simulate(options.customers, options.seed)
    return Evaluate()
