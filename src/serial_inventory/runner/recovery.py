"""Going on after a run was killed."""

import logging
import shlex
import sys
from pathlib import Path

from ..files.atomic import SCRATCH_ENDING

_RESULTS = Path("results")
_LOCKS = Path(".snakemake/locks")


def remove_partial_files() -> None:
    """Delete what killed jobs were writing, unless a run in this folder may still be going."""
    if not any(_LOCKS.glob("*.lock")):
        _remove(f".*{SCRATCH_ENDING}")


def remove_spare_shards() -> None:
    """Forget the shards that an interrupted run finished, so that a forced run computes them again."""
    _remove(".*.spare")


def _remove(pattern: str) -> None:
    """Delete the files of this pattern, at any depth among the results."""
    for path in list(_RESULTS.rglob(pattern)):
        path.unlink(missing_ok=True)


def this_command(flag: str) -> str:
    """The command that started this process, with one more flag, ready to paste into a shell."""
    run_as_module = sys.argv[0].endswith("__main__.py")  # then only `orig_argv` has the `python -m …`
    words = list(sys.orig_argv if run_as_module else sys.argv)
    if flag not in words:
        if "--" in words:  # whatever follows it is a target
            words.insert(words.index("--"), flag)
        else:
            words.append(flag)
    return shlex.join(words)


def explain_interruption(record: logging.LogRecord) -> bool:
    """A filter for Snakemake's logger, which words its errors about an earlier run as commands to copy."""
    message = str(record.msg)
    if message.startswith("LockException"):
        record.msg = (
            "An earlier run in this folder was killed, or is still going. Once none of its jobs runs, resume with:\n"
            f"    {this_command('--unlock')} && {this_command('--rerun-incomplete')}"
        )
    elif message.startswith("IncompleteFilesException"):
        record.msg = f"An earlier run was interrupted. Resume with:\n    {this_command('--rerun-incomplete')}"
    return True
