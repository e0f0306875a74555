"""Text as the pieces between which a line may break, and those as lines."""

import re
import unicodedata
from typing import NamedTuple

from .glyphs import MINUS, SCRIPT_WIDTH, Glyph, formula, glyph, joined

_LONGEST_WORD = 10  # ems; a longer one may break anywhere
# A hyphen is a minus sign if it starts a number or an exponent.
_SIGN = re.compile(r"(?:(?<![^\s(\[{=,;:<>/])|(?<=\de))-(?=\.?\d|inf\b)")
# A line may break at a space, and after the punctuation within a name such as `my_method:policy`.
_BREAK = re.compile(r"(?= )|(?<=[^\W\d][_:/-])(?=[^\W\d])")
_RAGGED_BREAK = r"\hfil\penalty99\hfilneg{}"  # takes no room, unless the line ends there


class Word(NamedTuple):
    """Something that stays on one line."""

    glyph: Glyph
    follows_space: bool


def words_of(text: str) -> list[Word]:
    """Plain text, with true minus signs. A space at its end is kept, for what may follow."""
    words = []
    for piece in _BREAK.split(_SIGN.sub(MINUS, unicodedata.normalize("NFC", text))):
        follows_space = piece.startswith(" ")
        for run in _short_runs([glyph(character) for character in piece.removeprefix(" ")]):
            tex, width = joined(run)
            words.append(Word(Glyph(re.sub(r"(?<!\{)-(?=-)", "-{}", tex), width), follows_space))  # -- is no dash
            follows_space = False
    return words


def _short_runs(glyphs: list[Glyph]) -> list[list[Glyph]]:
    runs: list[list[Glyph]] = [[]]
    for each in glyphs:
        if joined([*runs[-1], each]).width > _LONGEST_WORD:
            runs.append([])
        runs[-1].append(each)
    return runs


def symbol(tex: str) -> list[Word]:
    """A formula."""
    return [Word(formula(tex), follows_space=False)]


def marked(words: list[Word], mark: str) -> list[Word]:
    """With a footnote's mark, which stays with the last word."""
    *others, last = words
    raised = Glyph(f"$^{{{mark}}}$", SCRIPT_WIDTH * len(mark))
    return [*others, last._replace(glyph=joined([last.glyph, raised]))]


def lines_of(words: list[Word], width: float = float("inf")) -> list[Glyph]:
    """At least one line, each no wider than `width` unless a single word is."""
    lines: list[Glyph] = []
    for word in words:
        longer = joined([*lines[-1:], *([glyph(" ")] if word.follows_space else []), word.glyph])
        if lines and longer.width <= width:
            lines[-1] = longer
        else:
            lines.append(word.glyph)
    return lines


def one_line(words: list[Word]) -> Glyph:
    """Without a break."""
    return joined(lines_of(words))


def longest_word(words: list[Word]) -> float:
    """The width of the narrowest column that can hold them."""
    return max(word.glyph.width for word in words)


def paragraph(words: list[Word]) -> str:
    """Running text, whose lines TeX breaks. It may do so within a long word."""
    tex, unbroken = "", 0.0
    for word in words:
        if word.follows_space or unbroken + word.glyph.width > _LONGEST_WORD:
            tex += " " if word.follows_space else _RAGGED_BREAK
            unbroken = 0.0
        tex += word.glyph.tex
        unbroken += word.glyph.width
    return tex
