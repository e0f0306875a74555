"""From the bytes of a text file, however it was saved, to its text."""

import codecs
import re
import unicodedata

from ..model.errors import InputError

# Code pages that chardet tells apart reliably, by Python's names for them.
# Some versions of chardet name a code page, and others one of its extensions.
_DETECTED = {
    *("cp1251", "koi8-r", "koi8-u", "cp866"),  # Cyrillic
    *("cp932", "shift_jis", "shift_jis_2004", "euc_jp", "euc_jis_2004"),  # Japanese
    *("gb2312", "gbk", "gb18030", "big5", "big5hkscs", "cp950"),  # Chinese
    *("cp949", "euc_kr"),  # Korean
}
_WESTERN = "Windows-1252"  # for all other text that is not Unicode
_CONFIDENCE = 0.15  # below this, chardet has had too little text to go by
_SAMPLE_BYTES = 2**20  # a limit on chardet's time
_START_BYTES = 200  # about a header, whose letters are mostly ASCII


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Return a file's text, and a note if its encoding had to be guessed. `encoding` is the user's, if any."""
    if encoding is None:
        encoding = _wide_unicode(data)
    notes = []
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"it is not valid {encoding}: {error}") from None
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")
        notes = [f"not UTF-8, so read as {encoding}; if names look wrong, give --encoding"]
    text = text.lstrip("\ufeff").rstrip("\x1a")  # the byte order mark, and the end-of-file mark of DOS
    return unicodedata.normalize("NFC", text), notes


def _wide_unicode(data: bytes) -> str | None:
    """The kind of UTF-16 or UTF-32 that a file is in, if it is in either."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows in the zero byte that each ASCII letter has.
    start = data[:_START_BYTES]
    if start.count(0) <= len(start) // 4:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _code_page(data: bytes) -> str:
    """Guess the encoding of a file that is not Unicode, from its cells that are not plain ASCII, each taken once."""
    import chardet

    cells = re.split(rb"[,;\t\r\n]", data[:_SAMPLE_BYTES])
    sample = b" ".join(dict.fromkeys(cell for cell in cells if not cell.isascii()))
    latin_letters = len(re.findall(rb"[A-Za-z]", sample))
    other_bytes = len(re.findall(rb"[\x80-\xff]", sample))
    if latin_letters > 2 * other_bytes:  # words with a few accents
        return _WESTERN
    guess = chardet.detect(sample)
    name = guess["encoding"]
    if name and guess["confidence"] >= _CONFIDENCE and codecs.lookup(name).name in _DETECTED:
        return name
    return _WESTERN
