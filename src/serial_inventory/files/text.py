"""Keeping users' text from acting as a formula in a spreadsheet, or as a command in a terminal."""

import re
import unicodedata

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_FORMULA = re.compile(r"'*(?![+-][\d.,]+(?:[eE][+-]?\d+)?$)[=+\-@\t\r]")


def guard(text: str) -> str:
    """Put an apostrophe before a CSV cell that a spreadsheet would run."""
    return "'" + text if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """Undo `guard`."""
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text


def loosely(name: str) -> str:
    """A name without its case, spacing and punctuation, by which two spellings of it are alike."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def name_key(name: str) -> str:
    """The same without leading zeros, which a spreadsheet drops from an item's number."""
    return loosely(name).lstrip("0")


def printable(text: str) -> str:
    """Replace line breaks and terminal escapes with spaces."""
    return _CONTROL.sub(" ", text)
