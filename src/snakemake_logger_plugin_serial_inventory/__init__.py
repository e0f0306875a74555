"""A logger plugin, which Snakemake finds by this package's name.

It takes the terminal's place, and passes every record on to `serial-inventory reproduce`, which shows few of them.
"""

import logging

from snakemake_interface_logger_plugins.base import LogHandlerBase

RECORDS = logging.Logger(__name__)  # not from `getLogger`, so that they reach only the handlers that are added here


class LogHandler(LogHandlerBase):
    """Snakemake gives it its own filter and formatter."""

    writes_to_stream = True
    writes_to_file = False
    has_filter = False
    has_formatter = False
    needs_rulegraph = False

    def emit(self, record: logging.LogRecord) -> None:
        RECORDS.handle(record)
