"""Snakemake's log, cut down for the terminal to a progress bar, warnings and failures."""

import logging
import sys
from pathlib import Path
from typing import Any

_TERMINAL_HANDLER = "DefaultStreamHandler"  # Snakemake's name for it
# The events that are not shown, and the starts of the messages that are not.
_DETAILS = ("job_info", "job_started", "job_finished", "resources_info", "workflow_started", "shellcmd")
_CHATTER = ("host:", "Using shell", "Assuming unrestricted", "Conda environments", "Building DAG")
_PROGRESS_LINES = 10  # the most that are printed in place of a bar, where the output is not a terminal


class Progress(logging.Filter):
    """Stands between Snakemake and the terminal. Snakemake's log file still gets everything.

    Attributes:
        ran: whether jobs were run or found up to date, as against listed, unlocked or drawn.
        pages: the reports that a whole run writes, which the workflow logs as it starts.
    """

    def __init__(self) -> None:
        super().__init__()
        self.ran = False
        self.pages: list[Path] = []
        self._bar: Any = None
        self._parts_reported = 0  # out of `_PROGRESS_LINES`

    def attach(self, record: logging.LogRecord) -> bool:
        """A filter for Snakemake's logger, which passes every record, and puts this object before the terminal.

        Snakemake makes its handlers anew as it starts, so this looks for the terminal's at every record.
        """
        for handler in logging.getLogger(record.name).handlers:
            if handler.name == _TERMINAL_HANDLER:
                handler.addFilter(self)
        return True

    def filter(self, record: logging.LogRecord) -> bool:
        """Take note of a record, and return whether the terminal should show it in Snakemake's own words."""
        fields = vars(record)
        message = str(record.msg)
        event = str(fields.get("event", "")).lower().removeprefix("logevent.")
        if "pages" in fields:
            self.pages = fields["pages"]

        if event == "progress":
            self._show(fields["done"], fields["total"])
            return False
        if event == "job_error":
            print(_failure(fields), file=sys.stderr)
            return False
        if event == "run_info":
            self.ran = True
            return False
        if message.startswith("Nothing to be done"):
            self.ran = True
            return True
        if record.levelno >= logging.WARNING:
            return "CalledProcessError" not in message  # the step itself has said why it failed
        if event in _DETAILS or "pages" in fields or message.startswith(_CHATTER):
            return False
        return not self.ran  # without a run, this may be the answer to a flag such as `--unlock`

    def close(self) -> None:
        """End the bar's line."""
        if self._bar:
            self._bar.close()

    def _show(self, done: int, total: int) -> None:
        """Show how many of the run's jobs are done: as a bar on a terminal, and elsewhere as a line now and then."""
        if sys.stderr.isatty():
            from tqdm import tqdm

            if not self._bar:
                self._bar = tqdm(total=total, bar_format="{n} of {total} steps |{bar:30}| {elapsed}")
            self._bar.update(done - self._bar.n)
            return
        parts_done = _PROGRESS_LINES * done // total
        if parts_done > self._parts_reported:
            self._parts_reported = parts_done
            print(f"{done} of {total} steps done", file=sys.stderr)


def _failure(job: dict[str, Any]) -> str:
    """Say which step failed, with the scheduler's reason if it gave one, and the logs that have anything in them.

    Args:
        job: the fields of Snakemake's `job_error` record.
    """
    lines = [f"The step {job['rule_name']} failed."]
    if job.get("rule_msg"):
        lines.append(str(job["rule_msg"]).strip())

    scheduler_logs = job.get("aux_logs") or ()
    written_logs = []
    for name in (*job["log"], *scheduler_logs):
        log = Path(name)
        if log.is_file() and log.stat().st_size > 0 and str(log) not in written_logs:
            written_logs.append(str(log))
    if written_logs:
        lines.append(f"Its log is {', '.join(written_logs)}")
    return "\n".join(lines)
