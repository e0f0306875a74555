"""`serial-inventory reproduce`: Snakemake on the shipped workflow, with compact progress and the verdict at the end."""

import logging
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..runner.config_files import ConfigFile
from ..runner.recovery import this_command

_PACKAGE = Path(__file__).parents[1]
_ROOT = _PACKAGE / "pipeline" if (_PACKAGE / "pipeline").is_dir() else _PACKAGE.parents[1]  # a wheel, or a checkout
_DETAILS = ("job_info", "job_started", "job_finished", "resources_info", "workflow_started", "run_info", "shellcmd")
_CHATTER = ("host:", "Using shell", "Assuming unrestricted", "Conda environments", "Building DAG")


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
    progress = _Progress()
    if not (options.dryrun or options.verbose or options.printshellcmds or options.quiet is not None):
        logger.addFilter(progress.attach)
    try:
        succeeded = cli.args_to_api(options, parser)
    except Exception as error:
        exceptions.print_exception(error)
        succeeded = False
    finally:
        progress.close()
    if progress.ran and not succeeded:
        print(f"The run is not complete. To resume it:\n    {this_command('--rerun-incomplete')}", file=sys.stderr)
    elif progress.ran and not options.targets:
        sys.stdout.writelines(_closing_words(progress.pages))
    elif progress.ran and "paper" in options.targets:
        print(Path(options.directory or "", "results/verdict.txt").read_text(encoding="utf-8"), end="")
    return 0 if succeeded else 1


def _with_shipped_profiles(arguments: list[str]) -> Iterator[str]:
    """`--profile workflow/profiles/slurm` works in any folder."""
    for before, argument in zip(["", *arguments], arguments, strict=False):
        flag, name = ("--profile=", argument[10:]) if argument.startswith("--profile=") else ("", argument)
        is_shipped = (flag or before == "--profile") and not Path(name).exists() and (_ROOT / name).is_dir()
        yield f"{flag}{_ROOT / name}" if is_shipped else argument


def _closing_words(pages: list[Path]) -> Iterator[str]:
    for page in filter(Path.exists, pages):
        if (verdict := page.with_name("verdict.txt")).exists():
            yield "\n" + verdict.read_text(encoding="utf-8")
        yield f"Report: {page}\n"


def _failure(job: dict[str, Any]) -> str:
    """Say which step failed, with the scheduler's reason if it gave one, and the logs that have anything in them."""
    lines = [f"The step {job['rule_name']} failed."]
    if job.get("rule_msg"):
        lines.append(str(job["rule_msg"]).strip())
    logs = dict.fromkeys(map(Path, [*job["log"], *(job.get("aux_logs") or ())]))
    if written := [str(log) for log in logs if log.is_file() and log.stat().st_size]:
        lines.append(f"Its log is {', '.join(written)}")
    return "\n".join(lines)


class _Progress(logging.Filter):
    """Stands between Snakemake and the terminal. Snakemake's log file still gets everything."""

    def __init__(self) -> None:
        super().__init__()
        self.ran = False  # whether jobs were run or found up to date, as against listed, unlocked or drawn
        self.pages: list[Path] = []
        self._bar: Any = None
        self._tenths = 0

    def attach(self, record: logging.LogRecord) -> bool:
        """Snakemake makes its handlers anew as it starts, so this looks for the terminal's at every record."""
        for handler in logging.getLogger(record.name).handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(self)
        return True

    def filter(self, record: logging.LogRecord) -> bool:
        fields, message = vars(record), str(record.msg)
        event = str(fields.get("event", "")).lower().removeprefix("logevent.")
        self.pages = fields.get("pages", self.pages)
        if event == "progress":
            self._show(fields["done"], fields["total"])
        elif event == "job_error":
            print(_failure(fields), file=sys.stderr)
        elif event == "run_info" or message.startswith("Nothing to be done"):
            self.ran = True
            return event != "run_info"
        elif record.levelno >= logging.WARNING:
            return "CalledProcessError" not in message  # the step itself has said why it failed
        elif event not in _DETAILS:
            return not self.ran and "pages" not in fields and not message.startswith(_CHATTER)
        return False

    def _show(self, done: int, total: int) -> None:
        if sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = self._bar or tqdm(total=total, bar_format="{n} of {total} steps |{bar:30}| {elapsed}")
            self._bar.update(done - self._bar.n)
        elif 10 * done // total > self._tenths:
            self._tenths = 10 * done // total
            print(f"{done} of {total} steps done", file=sys.stderr)

    def close(self) -> None:
        """End the bar's line."""
        if self._bar:
            self._bar.close()
