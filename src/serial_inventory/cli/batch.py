"""Run one command over every chain of a file."""

import sys
from argparse import Namespace
from functools import cache, partial
from itertools import count
from pathlib import Path

from ..catalogue.compute import results_of
from ..catalogue.summary import WarningSummary
from ..catalogue.tasks import Evaluate, Replay, Simulate, Solve, Task
from ..files.chain_file import ChainFile
from ..files.options import NAMES, Options
from ..files.text import printable
from ..jit import before_compiling
from ..model.errors import InputError
from ..solvers.budget import Limits
from .interrupt import Interrupt
from .output import Writer
from .progress import Progress

_COMPILING = "Compiling, which takes some seconds; later runs need not."


def run(options: Namespace) -> int:
    """Write the results of the sound chains, list the others, and return the exit status."""
    _check_destination(options)
    task = _task(options)
    chains = _open(options, task)
    writer = Writer(chains, options.format)
    progress = Progress(len(chains))
    errors: dict[int, str] = {}
    summary = WarningSummary()
    interrupt = Interrupt()

    def watch(name: str, cost: float, lower_bound: float) -> None:
        interrupt.check()
        progress.searching(name, cost, lower_bound)

    announce = cache(partial(progress.say, _COMPILING))  # so it is said only once
    with interrupt, before_compiling(announce):
        for place, result in results_of(chains, len(chains), task, options.jobs, watch):
            if isinstance(result, InputError):
                errors[place] = f"error: {result}"
            else:
                writer.add(place, result)
                summary.add(place, result.entry.location(), result.notices)
            progress.chain_done()
            interrupt.check()
    progress.clear()
    interrupted = interrupt.heard

    messages = [f"note: {note}" for note in chains.notes] + [f"warning: {doubt.text}" for doubt in chains.doubts]
    if errors and len(chains) > 1:
        messages.append(f"{len(errors):,} of {len(chains):,} chains could not be done:")
    messages += [message for _, message in sorted(errors.items())]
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


def _open(options: Namespace, task: Task) -> ChainFile:
    """The chain file, read as the task needs it."""
    is_solving = isinstance(task, Solve)
    return ChainFile(
        options.file,
        Options.of({name: getattr(options, name) for name in NAMES}),
        needs_policy=not is_solving,
        takes_policy=is_solving and options.format == "html",
        keeps_sales=options.format == "html",
        is_replay=isinstance(task, Replay),
        keep_quantities=is_solving and options.keep_quantities,
    )


def _summary_for_terminal(summary: WarningSummary, options: Namespace, chains: int) -> list[str]:
    """The output has every warning. Where that is on the screen too, the summary does not repeat their words."""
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
    elif path.is_file() and any(Path(x).is_file() and path.samefile(x) for x in (options.file, *options.history)):
        raise InputError(f"cannot write {path}: it is the input file")


def _task(options: Namespace) -> Task:
    """What the command does with each chain."""
    if options.command == "solve":
        limits = Limits(options.gap, options.time_limit, options.max_nodes)
        with_measures = options.format not in ("csv", "xlsx")
        return Solve(options.method, limits, merge_ties=not options.ties_apart, with_measures=with_measures)
    if options.command == "evaluate":
        return Evaluate()
    if not options.replay:
        return Simulate(options.customers, options.seed or 0)
    if not options.history:
        raise InputError("--replay needs --history FILE, with the sales to play")
    if options.customers is not None or options.seed is not None:
        raise InputError("--customers and --seed have no place in a replay, which plays the sales as they were")
    return Replay()
