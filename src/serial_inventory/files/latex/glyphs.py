"""Any character as LaTeX that needs no package and no bitmap font, and how wide Computer Modern sets it."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple


class Glyph(NamedTuple):
    """Something that is set in one piece."""

    tex: str
    width: float  # in ems of the 10-point font


MINUS = "−"
SCRIPT_WIDTH = 0.5  # of a subscript or a superscript
_SYMBOL_WIDTH = 0.56  # of a letter or a digit in a formula, on average
_WIDEST = 1.03  # W; it stands for all that is not listed below
_WIDTHS = {
    character: width
    for characters, width in {
        "!',.:;[]`il|": 0.28,
        "fj": 0.31,
        " -": 0.34,
        "()Irst": 0.4,
        "cez": 0.45,
        '0123456789"$*/?\\^_{}~ago–': 0.5,
        "JSbdhknpquvxy": 0.56,
        "BEFLPZ": 0.71,
        f"&+<=>@ACDGHKNOQRTUVXYw{MINUS}": 0.79,
        "#%m": 0.84,
    }.items()
    for character in characters
}

_TEXT = {
    **{c: "\\" + c for c in "&%#_{}"},
    **{c: "{" + c + "}" for c in "[*`"},  # the first two could be read as an argument of the line break before them
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    **{"–": "{--}", "—": "{---}", "‐": "{-}", "‘": "{`}", "’": "{'}", "“": "{``}", "”": "{''}", "…": r"\dots{}"},
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}", "Ø": r"\O{}"},
    **{"ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "⁄": "/"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),  # TeX has no names for these Greek letters
}
_MATH = {
    **{"$": r"\$", MINUS: "-", "±": r"\pm", "×": r"\times", "÷": r"\div", "·": r"\cdot", "°": r"^\circ", "′": "'"},
    **{"≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "∞": r"\infty", "√": r"\surd", "∈": r"\in"},
    **{"→": r"\to", "←": r"\gets", "†": r"\dagger", "‡": r"\ddagger", "§": r"\S", "£": r"\pounds", "ℓ": r"\ell"},
    **{"λ": r"\lambda", "Λ": r"\Lambda", "ς": r"\varsigma"},  # Unicode spells these otherwise
}
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")
_ACCENTS = {
    unicodedata.lookup(f"COMBINING {name}"): command
    for name, command in {
        "GRAVE ACCENT": "`",
        "ACUTE ACCENT": "'",
        "CIRCUMFLEX ACCENT": "^",
        "TILDE": "~",
        "MACRON": "=",
        "BREVE": "u",
        "DOT ABOVE": ".",
        "DIAERESIS": '"',
        "RING ABOVE": "r",
        "DOUBLE ACUTE ACCENT": "H",
        "CARON": "v",
        "DOT BELOW": "d",
        "CEDILLA": "c",
    }.items()
}


@cache
def glyph(character: str) -> Glyph:
    """An accent that the fonts lack is left off, and a character that they lack is shown by its code, as [U+4E2D]."""
    width = _WIDTHS.get(character, _WIDEST)
    if character in _MATH:
        return Glyph(f"${_MATH[character]}$", width)
    if character in _TEXT or character.isascii():
        return Glyph(_TEXT.get(character, character), width)
    if unicodedata.combining(character):
        return Glyph("", 0)
    if unicodedata.decomposition(character):
        return _composed(character)
    greek = _GREEK.fullmatch(unicodedata.name(character, ""))
    if greek and "Α" <= character <= "ω":
        return Glyph(f"$\\{greek[2].lower() if greek[1] == 'SMALL' else greek[2].capitalize()}$", width)
    return joined([glyph(c) for c in f"[U+{ord(character):04X}]"])


def _composed(character: str) -> Glyph:
    """A character that Unicode spells with others: an accented letter, a subscript, a ligature and the like."""
    parts = unicodedata.normalize("NFKD", character)
    if parts == character:
        return Glyph("?", _WIDTHS["?"])
    tex, width = joined([glyph(c) for c in parts])
    kind = unicodedata.decomposition(character).split()[0]
    if kind in ("<sub>", "<super>"):
        return Glyph(rf"\text{kind.strip('<>')}script{{{tex}}}", width)
    accents = [_ACCENTS[c] for c in parts if c in _ACCENTS]
    if accents and parts[0].isascii():
        return Glyph(f"\\{accents[0]}{{{tex}}}", width)
    return Glyph(tex, width)


def formula(tex: str) -> Glyph:
    """A short symbol in TeX. A superscript stands over the subscript before it, and so takes no room."""
    symbols = re.findall(r"\\[a-zA-Z]+|[^_^{} ]", re.sub(r"(_.)\^.", r"\1", tex))
    return Glyph(f"${tex}$", _SYMBOL_WIDTH * len(symbols))


def joined(glyphs: list[Glyph]) -> Glyph:
    """Side by side."""
    return Glyph("".join(each.tex for each in glyphs), sum(each.width for each in glyphs))
