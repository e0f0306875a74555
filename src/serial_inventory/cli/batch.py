"""Run one command over every chain of a file."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..files.chain_file import ChainFile, Entry
from ..files.text import printable
from ..jit import announcing_compilation
from ..model.checks import InputError
from . import output
from .output import Result


def run(options: Namespace) -> int:
    """Write the results of the sound chains, list the others, and return the exit status."""
    if options.output == "-":
        options.output = None
    _check_destination(options)
    chains = ChainFile(options.file, needs_policy=options.command != "solve", encoding=options.encoding)
    messages = [f"note: {chains.label}: {note}" for note in chains.notes]
    failed = 0

    def sound(outcomes: Iterable[Result | InputError]) -> Iterator[Result]:
        nonlocal failed
        for outcome in outcomes:
            if isinstance(outcome, InputError):
                failed += 1
                messages.append(f"error: {outcome}")
                continue
            if outcome.method == output.UNPROVED:
                messages.append(f"warning: {outcome.entry.where}: {output.proof(outcome)}")
            yield outcome

    try:
        with announcing_compilation(_say_compiling):
            output.write(sound(_with_progress(_outcomes(chains, options), len(chains))), chains.columns, options)
        if options.format in ("csv", "xlsx") and "feeds" in chains.columns and options.command == "solve":
            messages.append(f"note: {output.NESTING}")
    finally:
        if failed and len(chains) > 1:
            messages.insert(0, f"{failed:,} of {len(chains):,} chains could not be done:")
        sys.stderr.writelines(printable(message) + "\n" for message in messages)
    return 2 if failed else 0


def _say_compiling() -> None:
    print("Compiling, which takes some seconds; later runs start at once.", file=sys.stderr)


def _check_destination(options: Namespace) -> None:
    """Settle the format, and refuse a destination that cannot work before any time is spent."""
    path = Path(options.output or "")
    endings = {".csv": "csv", ".tsv": "csv", ".json": "json", ".xlsx": "xlsx"}
    options.format = options.format or endings.get(path.suffix.lower(), "table")
    if options.output is None:
        if options.format == "xlsx":
            raise InputError("a workbook needs a file: give -o OUT.xlsx")
    elif path.is_dir() or not path.parent.is_dir():
        raise InputError(f"cannot write {path}: {'it is a folder' if path.is_dir() else 'no such folder'}")
    elif path.is_file() and Path(options.file).is_file() and path.samefile(options.file):
        raise InputError(f"cannot write {path}: it is the input file")


def _outcomes(chains: ChainFile, options: Namespace) -> Iterable[Result | InputError]:
    workers = min(options.jobs, len(chains), os.cpu_count() or 1)
    if workers == 1:
        return (_compute(entry, options) for entry in chains)
    from joblib import Parallel, delayed

    from ..studies.warm_up import compile_kernels

    compile_kernels("simulation" if options.command == "simulate" else "stochastic")  # once, not in every worker
    return Parallel(workers, return_as="generator")(delayed(_compute)(entry, options) for entry in chains)


def _with_progress(outcomes: Iterable[Result | InputError], total: int) -> Iterable[Result | InputError]:
    if total == 1 or not sys.stderr.isatty():
        return outcomes
    from tqdm import tqdm

    return tqdm(outcomes, total=total, unit=" chains", delay=0.5, leave=False)


def _compute(entry: Entry | InputError, options: Namespace) -> Result | InputError:
    if isinstance(entry, InputError):
        return entry
    from .. import evaluate, simulate, solve

    system, policy, solution = entry.system, entry.policy, None
    try:
        if policy is None:
            solution = solve(system, options.method, max_nodes=options.max_nodes, merge_ties=not options.ties_apart)
            policy = solution.policy
            if options.format in ("csv", "xlsx"):  # these show no service measures
                return Result(entry, policy, solution, None)
        if options.command == "simulate":
            return Result(entry, policy, None, simulate(system, policy, customers=options.customers, seed=options.seed))
        return Result(entry, policy, solution, evaluate(system, policy))
    except InputError as error:
        return InputError(f"{entry.where}: {error}")
