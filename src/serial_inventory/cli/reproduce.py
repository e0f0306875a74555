"""`serial-inventory reproduce`: Snakemake on the shipped workflow, with compact progress and the verdict at the end."""

import os
import shlex
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

from ..model.errors import InputError
from ..runner import ROOT
from ..runner.config_files import ConfigFile
from ..runner.progress import Progress


def reproduce(arguments: list[str]) -> int:
    """Run Snakemake with these arguments, and return its exit status."""
    if sys.platform == "win32":
        raise InputError("the workflow needs a POSIX shell: on Windows, run it in WSL. The other commands work here")
    from snakemake import cli, exceptions

    from snakemake_logger_plugin_serial_inventory import RECORDS

    parser, options = cli.parse_args(["--snakefile", str(ROOT / "Snakefile"), *_with_shipped_profiles(arguments)])
    for path in options.configfile or ():
        ConfigFile.read(Path(path))  # Snakemake would not say in which line the syntax is wrong
    if options.cores is None and options.jobs is None and not options.executor:
        options.cores = cli.parse_cores("all")
    _find_room_for_caches(Path(options.directory or ""))

    progress = Progress()
    RECORDS.addHandler(progress)
    if not (options.dryrun or options.verbose or options.printshellcmds or options.logger or options.quiet is not None):
        options.logger = ["serial-inventory"]
    try:
        succeeded = cli.args_to_api(options, parser)
    except Exception as error:
        exceptions.print_exception(error)
        succeeded = False
    finally:
        RECORDS.removeHandler(progress)
        progress.close()

    if not succeeded:
        _say_how_to_resume(arguments, progress)
        return 1
    if progress.started:
        if not progress.has_jobs:
            print("Nothing to be done.", file=sys.stderr)
        if progress.results:  # a user's own Snakefile announces none
            _print_results(options, **progress.results)
    return 0


def _with_shipped_profiles(arguments: list[str]) -> list[str]:
    """Return the arguments, changed so that `--profile workflow/profiles/slurm` works in any folder."""
    changed = []
    previous = ""
    for argument in arguments:
        if argument.startswith("--profile="):
            changed.append("--profile=" + _profile_path(argument.removeprefix("--profile=")))
        elif previous == "--profile":
            changed.append(_profile_path(argument))
        else:
            changed.append(argument)
        previous = argument
    return changed


def _profile_path(name: str) -> str:
    """The path of the shipped profile of this name, unless there is none or the user has one of their own."""
    shipped = ROOT / name
    if not Path(name).exists() and shipped.is_dir():
        return str(shipped)
    return name


def _find_room_for_caches(working_folder: Path) -> None:
    """Snakemake cannot run without its cache. Where home is read-only, as on some clusters, put it with the run."""
    try:
        usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "snakemake")
        usual.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=usual).close()
    except (OSError, RuntimeError):  # the second, if the user has no home at all
        os.environ["XDG_CACHE_HOME"] = str((working_folder / ".snakemake/cache").absolute())


def _say_how_to_resume(arguments: list[str], progress: Progress) -> None:
    """After a run that failed, or that met the traces of a killed one, print the command to paste."""

    def command(flag: str) -> str:
        words = [word for word in arguments if word != flag]
        end = words.index("--") if "--" in words else len(words)  # whatever follows it is a target
        return shlex.join(["serial-inventory", "reproduce", *words[:end], flag, *words[end:]])

    if "LockException" in progress.errors:
        situation = "An earlier run in this folder was killed, or is still going. Once none of its jobs runs,"
        commands = f"{command('--unlock')} && {command('--rerun-incomplete')}"
    elif progress.has_jobs or "IncompleteFilesException" in progress.errors:
        situation = "The run is not complete. You can"
        commands = command("--rerun-incomplete")
    else:
        return
    print(f"{situation} resume with:\n    {commands}", file=sys.stderr)


def _print_results(options: Namespace, verdict: Path | None, pages: list[Path]) -> None:
    """After a whole run, print any verdict and where the report `pages` are. After `paper`, print only the verdict."""
    # A flag such as `--until` may have ended the run before these files.
    if verdict and verdict.exists() and (not options.targets or "paper" in options.targets):
        print("\n" + verdict.read_text(encoding="utf-8"), end="")
    if not options.targets:
        for page in filter(Path.exists, pages):
            print(f"Report: {page}")
