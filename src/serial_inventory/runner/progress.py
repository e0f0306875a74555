"""Snakemake's log, cut down for the terminal to a progress bar, warnings and failures."""

import logging
import sys
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

_PROGRESS_LINES = 10  # the most that are printed in place of a bar, where the output is not a terminal


class Progress(logging.Handler):
    """Goes by the records' events and fields, and never by their words. Snakemake's log file still gets everything.

    Attributes:
        started: whether Snakemake set out to run jobs, as against listing them or unlocking the folder.
        has_jobs: whether it then found any to run.
        errors: the class names of the errors that it reported.
        results: what the workflow said of its results; see `announce_results` in checks.smk.
    """

    def __init__(self) -> None:
        super().__init__()
        self.started = False
        self.has_jobs = False
        self.errors: list[str] = []
        self.results: dict[str, Any] = {}
        self._before_start: list[str] = []  # chatter before a run, or else the answer to a flag such as `--unlock`
        self._failures: set[str] = set()
        self._bar: Any = None
        self._parts_reported = 0  # out of `_PROGRESS_LINES`

    def emit(self, record: logging.LogRecord) -> None:
        """Take note of a record, and show it if the user needs it."""
        fields = vars(record)
        event = fields.get("event")
        if event == LogEvent.ERROR:
            self.errors.append(fields["exception"])

        if "results" in fields:
            self.results = fields["results"]
        elif event == LogEvent.WORKFLOW_STARTED:
            self.started = True
        elif event == LogEvent.RUN_INFO:
            self.has_jobs = True
        elif event == LogEvent.PROGRESS:
            self._show(fields["done"], fields["total"])
        elif event == LogEvent.JOB_ERROR:
            if (failure := _failure(fields)) not in self._failures:  # Snakemake repeats each at the end
                self._failures.add(failure)
                print(failure, file=sys.stderr)
        elif fields.get("exception") == "RuleException" and self.has_jobs:
            pass  # it repeats the command of a step that has said why it failed
        elif record.levelno >= logging.WARNING:
            print(record.getMessage(), file=sys.stderr)
        elif not self.started:
            self._before_start.append(record.getMessage())

    def close(self) -> None:
        """End the bar's line, or show what Snakemake said if it did something other than run jobs."""
        if self._bar:
            self._bar.close()
        while self._before_start and not self.started:
            print(self._before_start.pop(0), file=sys.stderr)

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
