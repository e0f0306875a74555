"""What each process of a job is working on, in files, so that it can be named when the process hangs or crashes."""

import faulthandler
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

FOLDER_VARIABLE = "SERIAL_INVENTORY_ACTIVITY"  # names the folder for the notes; without it, none are kept


@contextmanager
def working_on(description: str) -> Iterator[None]:
    """Keep a note for as long as the block runs. Only a file's first line counts, so it need not be emptied."""
    folder = os.environ.get(FOLDER_VARIABLE)
    if folder is None:
        yield
        return
    note = _open_note(Path(folder))
    os.pwrite(note, f"{description}\n".encode(), 0)
    try:
        yield
    finally:
        os.pwrite(note, b"\n", 0)


def notes_in(folder: Path) -> dict[str, str]:
    """What is being worked on, or was when its process ended, with Python's trace of the crash if there is one."""
    notes = {}
    for note in folder.glob("*.note"):
        description = note.read_text(encoding="utf-8", errors="replace").partition("\n")[0]
        if description:
            notes[description] = note.with_suffix(".crash").read_text(encoding="utf-8", errors="replace")
    return notes


@cache
def _open_note(folder: Path) -> int:
    """Open this process's files for good, and return the descriptor of its note."""
    flags = os.O_WRONLY | os.O_CREAT
    faulthandler.enable(os.open(folder / f"{os.getpid()}.crash", flags, 0o666), all_threads=False)
    return os.open(folder / f"{os.getpid()}.note", flags, 0o666)
