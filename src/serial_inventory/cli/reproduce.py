"""`serial-inventory reproduce`: Snakemake on the shipped workflow, with compact progress and the verdict at the end."""

import sys
from argparse import Namespace
from pathlib import Path

from ..model.errors import InputError
from ..runner.config_files import ConfigFile
from ..runner.progress import Progress
from ..runner.recovery import this_command

_PACKAGE = Path(__file__).parents[1]
_ROOT = _PACKAGE / "pipeline" if (_PACKAGE / "pipeline").is_dir() else _PACKAGE.parents[1]  # a wheel, or a checkout


def reproduce(arguments: list[str]) -> int:
    """Run Snakemake with these arguments, and return its exit status."""
    if sys.platform == "win32":
        raise InputError("the workflow needs a POSIX shell: on Windows, run it in WSL. The other commands work here")
    from snakemake import cli, exceptions
    from snakemake.logging import logger

    parser, options = cli.parse_args(["--snakefile", str(_ROOT / "Snakefile"), *_with_shipped_profiles(arguments)])
    for path in options.configfile or ():
        ConfigFile.read(Path(path))  # Snakemake would not say in which line the syntax is wrong
    if options.cores is None and options.jobs is None and not options.executor:
        options.cores = cli.parse_cores("all")

    progress = Progress()
    wants_snakemakes_output = options.dryrun or options.verbose or options.printshellcmds or options.quiet is not None
    if not wants_snakemakes_output:
        logger.addFilter(progress.attach)
    try:
        succeeded = cli.args_to_api(options, parser)
    except Exception as error:
        exceptions.print_exception(error)
        succeeded = False
    finally:
        progress.close()

    if not succeeded:
        if progress.ran:
            print(f"The run is not complete. To resume it:\n    {this_command('--rerun-incomplete')}", file=sys.stderr)
        return 1
    if progress.ran:
        _print_results(options, progress.pages)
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
    shipped = _ROOT / name
    if not Path(name).exists() and shipped.is_dir():
        return str(shipped)
    return name


def _print_results(options: Namespace, pages: list[Path]) -> None:
    """After a whole run, print any verdict and where the report `pages` are. After `paper`, print only the verdict."""
    if not options.targets:
        for page in pages:
            if not page.exists():
                continue
            verdict = page.with_name("verdict.txt")
            if verdict.exists():
                print("\n" + verdict.read_text(encoding="utf-8"), end="")
            print(f"Report: {page}")
    elif "paper" in options.targets:
        verdict = Path(options.directory or "", "results/verdict.txt")
        if verdict.exists():  # a flag such as `--until` may have ended the run before it
            print(verdict.read_text(encoding="utf-8"), end="")
