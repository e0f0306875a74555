"""The size of type and the widths of columns at which a table fits across the page.

Headings wrap first, then long cells, and then the type shrinks. A table that is still too wide is cut into blocks of
columns, each of which repeats those that name the rows.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from .words import Word, longest_word, one_line

PAGE_WIDTH = 345  # points, in a default `article`
# For each size of type, the points in an em of `glyphs.py`. Computer Modern is wider in proportion when it is smaller.
POINTS_PER_EM = {9: 9.3, 8: 8.55, 7: 8.0, 6: 7.4}
_SIZE_OF_BLOCKS = 8  # once a table must be cut, there is no call for smaller type
_WRAPS_FROM = 11  # ems: a shorter cell, such as a policy, stays on one line
# The least gap between columns, in points. The more columns, the narrower they are, and the less they need.
_WIDE_GAP = 9
_NARROW_GAPS = {9: 6, 8: 4.5, 7: 2.7, 6: 2.7}  # by the size of type, which shrinks before the columns crowd
_SHARE_OF_GAPS = 0.15  # of the page, between those two limits


class Group(NamedTuple):
    """A heading over a run of columns."""

    place: int  # among the groups, which tells two of one name apart
    heading: list[Word]


@dataclass(frozen=True)
class Column:
    """A column's content."""

    group: Group | None
    heading: list[Word]
    cells: list[list[Word]]
    is_text: bool

    def width(self, heading_limit: float, cell_limit: float) -> float:
        """In ems, if the heading and the cells wrap where they pass their limits."""
        return max(self._longest_word, min(self._heading_width, heading_limit), min(self._cell_width, cell_limit))

    @cached_property
    def _longest_word(self) -> float:
        return max(map(longest_word, [self.heading, *self.cells]))

    @cached_property
    def _heading_width(self) -> float:
        return one_line(self.heading).width

    @cached_property
    def _cell_width(self) -> float:
        return max((one_line(cell).width for cell in self.cells), default=0)


class Block(NamedTuple):
    """Columns that fit across the page."""

    columns: list[Column]
    widths: list[float]  # in ems
    size: int  # of the type, in points

    @property
    def gap(self) -> float:
        """The points that the page leaves between one column and the next."""
        return (PAGE_WIDTH - sum(self.widths) * POINTS_PER_EM[self.size]) / max(1, len(self.columns) - 1)

    @property
    def least_gap(self) -> float:
        """The points that must be left there."""
        share = _SHARE_OF_GAPS * PAGE_WIDTH / max(1, len(self.columns) - 1)
        return min(_WIDE_GAP, max(_NARROW_GAPS[self.size], share))

    def span(self, places: range) -> float:
        """The ems that a run of its columns covers, at least."""
        return sum(self.widths[i] for i in places) + (len(places) - 1) * self.least_gap / POINTS_PER_EM[self.size]


def blocks_of(columns: list[Column]) -> list[Block]:
    """The whole table if it fits, or else the fewest blocks of columns."""
    for size in POINTS_PER_EM:
        if whole := _fitted(columns, size):
            return [whole]

    repeated = _naming_the_rows(columns)
    rest = columns[len(repeated) :]
    runs = []  # of columns that stay together: those of one group, if they can
    for _, places in groups_of(rest):
        run = [rest[i] for i in places]
        runs += [run] if _fitted(repeated + run, _SIZE_OF_BLOCKS) else [[column] for column in run]
    blocks: list[Block] = []
    for run in runs:
        if blocks and (wider := _fitted(blocks[-1].columns + run, _SIZE_OF_BLOCKS)):
            blocks[-1] = wider
        elif another := _fitted(repeated + run, _SIZE_OF_BLOCKS):
            blocks.append(another)
        else:
            raise ValueError("a formula is too wide for the page")  # text can always wrap
    return blocks


def groups_of(columns: list[Column]) -> Iterator[tuple[Group | None, range]]:
    """Each run of columns under one heading or under none, with their places."""
    start = 0
    for group, run in groupby(columns, lambda column: column.group):
        stop = start + len(list(run))
        yield group, range(start, stop)
        start = stop


def _naming_the_rows(columns: list[Column]) -> list[Column]:
    """The first column, and the columns of text after it while they leave half the page."""
    count = 1
    while count < len(columns) and columns[count].is_text:
        ems = sum(column.width(0, _WRAPS_FROM) for column in columns[: count + 1])
        if ems * POINTS_PER_EM[_SIZE_OF_BLOCKS] > PAGE_WIDTH / 2:
            break
        count += 1
    return columns[:count]


def _fitted(columns: list[Column], size: int) -> Block | None:
    """The columns with as little wrapping as lets them fit at this size, if any does."""
    page = int(PAGE_WIDTH / POINTS_PER_EM[size])
    headings_wrapped = [(limit, float("inf")) for limit in range(page, -1, -1)]
    cells_wrapped = [(0, limit) for limit in range(page, _WRAPS_FROM - 1, -1)]
    for limits in (*headings_wrapped, *cells_wrapped):
        block = Block(columns, [column.width(*limits) for column in columns], size)
        for group, places in groups_of(columns):
            if group is not None:  # as in TeX, the last column takes up what a heading above needs
                block.widths[places[-1]] += max(0, longest_word(group.heading) - block.span(places))
        if block.gap >= block.least_gap:
            return block
    return None
