"""Writing a file whole or not at all."""

import glob
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

SCRATCH_ENDING = ".part"


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path, whose content takes the place of `path` only if the block succeeds."""
    if Path(path).exists() and not Path(path).is_file():  # a pipe or a device cannot be replaced
        yield Path(path)
        return
    target = Path(path).resolve()
    prefix = f".{target.name[:100]}."
    for leftover in list(target.parent.glob(f"{glob.escape(prefix)}[0-9]*{SCRATCH_ENDING}")):  # of a killed process
        with suppress(OSError):
            leftover.unlink()
    scratch = target.with_name(f"{prefix}{os.getpid()}{SCRATCH_ENDING}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    """Write UTF-8 text atomically, with its line ends as they are."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())
