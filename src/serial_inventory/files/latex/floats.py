"""A table as LaTeX floats. What one page cannot hold is continued in further floats, under the same number."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .fitting import PAGE_WIDTH, POINTS_PER_EM, Block, Column, blocks_of, groups_of
from .words import Word, lines_of, paragraph

# Lengths are in points, for a default `article`.
_PAGE_HEIGHT = 550
_RULES_AND_SKIPS = 45  # of one float
_CAPTION_SIZE = 10
_LEADING = 2  # from one line to the next, beyond the size of the type
_USUAL_GAP = 12  # between columns
_TALLEST_ROW = 12  # lines
_SHARE_FILLED = 0.85  # of a line of running text, at least


class Note(NamedTuple):
    """A footnote."""

    words: list[Word]  # with its mark
    rows: set[int]  # that refer to it


class _Row(NamedTuple):
    number: int
    cells: list[list[str]]  # the lines of each


def floats(columns: list[Column], caption: list[Word], notes: list[Note], label: str) -> str:
    """The first float has the caption, and the `label` if there is one."""
    title = rf"\caption{{{paragraph(caption)}}}" + (rf"\label{{{label}}}" if label else "")
    room = _PAGE_HEIGHT - _RULES_AND_SKIPS - _height(caption, _CAPTION_SIZE, _CAPTION_SIZE)
    lines = []
    for block in blocks_of(columns):
        for rows in _pages(block, notes, room):
            lines += [
                r"\begin{table}[htbp]\centering",
                title,
                rf"\smallskip\fontsize{{{block.size}}}{{{block.size + _LEADING}}}\selectfont",
                *_tabular(block, rows),
                *([r"\par\smallskip", paragraph(words)] if (words := _notes_on(rows, notes)) else []),
                r"\end{table}",
            ]
            title = r"\tablename~\thetable{} (continued)\par"
    return "\n".join(lines) + "\n"


def _pages(block: Block, notes: list[Note], room: float) -> list[list[_Row]]:
    """The rows of each float: the fewest runs of about equal length that are no taller than `room`."""
    head = max(map(len, _headings(block)))
    head += max(len(lines_of(group.heading, block.span(at))) if group else 0 for group, at in groups_of(block.columns))

    def height(rows: Sequence[_Row]) -> float:
        lines = head + sum(max(map(len, row.cells)) for row in rows)
        below = _height(_notes_on(rows, notes), block.size, POINTS_PER_EM[block.size])
        return lines * (block.size + _LEADING) + below

    rows = list(_rows(block))
    for count in range(1, max(1, len(rows)) + 1):
        ends = [len(rows) * page // count for page in range(count + 1)]
        pages = [rows[start:stop] for start, stop in pairwise(ends)]
        if max(map(height, pages)) <= room:
            break
    return pages


def _rows(block: Block) -> Iterator[_Row]:
    """A tall row comes in several parts, so that it too may go on in the next float."""
    for number, row in enumerate(zip(*(column.cells for column in block.columns), strict=True)):
        cells = list(map(_wrapped, row, block.widths))
        for start in range(0, max(map(len, cells)), _TALLEST_ROW):
            yield _Row(number, [lines[start : start + _TALLEST_ROW] or [""] for lines in cells])


def _notes_on(rows: Sequence[_Row], notes: list[Note]) -> list[Word]:
    numbers = {row.number for row in rows}
    return [word for note in notes if note.rows & numbers for word in note.words]


def _height(text: list[Word], size: int, points_per_em: float) -> float:
    """Of running text, at most."""
    return len(lines_of(text, _SHARE_FILLED * PAGE_WIDTH / points_per_em)) * (size + _LEADING)


def _tabular(block: Block, rows: Sequence[_Row]) -> list[str]:
    """A block with no room for the usual gaps is spread over the line, so that it gains from a wider page."""
    sides = "".join("l" if column.is_text else "r" for column in block.columns)
    if block.gap >= _USUAL_GAP:
        begin, end = r"\begin{tabular}{@{}" + sides + "@{}}", r"\end{tabular}"
    else:
        begin = r"\setlength{\tabcolsep}{1pt}\begin{tabular*}{\linewidth}{@{\extracolsep{\fill}}" + sides + "@{}}"
        end = r"\end{tabular*}"

    def line(cells: list[list[str]], level: str) -> str:
        return " & ".join(_stacked(cell, side, level) for cell, side in zip(cells, sides, strict=True)) + r" \\"

    head = [*_group_headings(block), line(_headings(block), "b")]
    return [begin, r"\toprule", *head, r"\midrule", *(line(row.cells, "t") for row in rows), r"\bottomrule", end]


def _group_headings(block: Block) -> list[str]:
    """The row of headings over runs of columns, and the rules under them, if there are any."""
    headings, rules = [], []
    for group, places in groups_of(block.columns):
        heading = _stacked(_wrapped(group.heading, block.span(places)), "c", "b") if group else ""
        headings.append(rf"\multicolumn{{{len(places)}}}{{@{{}}c@{{}}}}{{{heading}}}")
        if group:
            rules.append(rf"\cmidrule(l{{2pt}}){{{places.start + 1}-{places.stop}}}")
    return [" & ".join(headings) + r" \\", "".join(rules)] if rules else []


def _headings(block: Block) -> list[list[str]]:
    """The lines of each column's heading."""
    return [_wrapped(column.heading, width) for column, width in zip(block.columns, block.widths, strict=True)]


def _wrapped(words: list[Word], width: float) -> list[str]:
    return [line.tex for line in lines_of(words, width)]


def _stacked(lines: list[str], side: str, level: str) -> str:
    """A cell of one or more lines, of which the top (t) or the bottom (b) is level with its neighbours."""
    if len(lines) == 1:
        return lines[0]
    return rf"\begin{{tabular}}[{level}]{{@{{}}{side}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"
