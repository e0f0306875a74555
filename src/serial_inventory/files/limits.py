"""How large a file may be."""

from ..model.errors import InputError

MAX_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_ROWS = 2**20  # as many as a spreadsheet has
MAX_CELLS = 20_000_000
TITLE_ROWS = 100  # the header must come within these


def require_within_limits(rows: int, cells: int) -> None:
    """Refuse a table that is too large."""
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(f"the file is above the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; split it")
