"""The sheets of an .xlsx, .xls or .ods workbook, as rows of cells. Each format has its own module."""

import io
import zipfile

from ...model.errors import InputError
from .. import limits
from .merged import fill_merged
from .tab import Tab

__all__ = ["Tab", "fill_merged", "is_workbook", "tabs_of"]

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\x03\x04"


def is_workbook(data: bytes) -> bool:
    """Whether a file is a workbook. Its content decides, not its name."""
    return data.startswith((_XLS_SIGNATURE, _ZIP_SIGNATURE))


def tabs_of(data: bytes) -> list[Tab]:
    """Open a workbook, and return its sheets. Only the library for its format is imported, as each is slow to load."""
    if data.startswith(_XLS_SIGNATURE):
        from . import xls

        return xls.tabs_of(data)

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise InputError(f"unpacked, it is above the limit of {limits.MAX_UNPACKED_BYTES >> 20} MB; split it")
    if "content.xml" in archive.namelist():
        from . import ods

        return ods.tabs_of(data, archive)

    from . import xlsx

    return xlsx.tabs_of(data, archive)
