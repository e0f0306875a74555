"""A table for people, as text, Markdown, LaTeX or HTML.

A plain string is always text, and is escaped for each format. Only `Math` carries markup.
"""

import html
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from string import ascii_lowercase

from .atomic import write_text
from .latex import words
from .latex.fitting import Column, Group
from .latex.floats import Note, floats
from .text import printable


class Math(str):
    """A symbol in TeX, such as `r_1^*` or `\\lambda`."""


@dataclass(frozen=True)
class Noted:
    """A cell with a footnote."""

    text: str
    note: str


@dataclass(frozen=True)
class Table:
    """Formatted cells. The first `text_columns` columns align left, and the rest right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str | Noted]]
    caption: str | tuple[str, ...] = ""  # in parts, if some are `Math`
    text_columns: int = 0
    groups: Sequence[tuple[str, int]] = ()  # headings over runs of columns, with their widths

    @property
    def notes(self) -> dict[str, str]:
        """Each footnote and its mark."""
        notes = dict.fromkeys(cell.note for row in self.rows for cell in row if isinstance(cell, Noted))
        return {note: ascii_lowercase[i % 26] * (i // 26 + 1) for i, note in enumerate(notes)}

    @property
    def _caption_parts(self) -> tuple[str, ...]:
        return (self.caption,) if isinstance(self.caption, str) else self.caption

    def _render_caption(self, escape: Callable[[str], str], math: Callable[[str], str]) -> str:
        return "".join(math(x) if isinstance(x, Math) else escape(printable(x)) for x in self._caption_parts)

    def _render(self, escape: Callable[[str], str], math: Callable[[str], str], mark: str) -> list[list[str]]:
        notes = self.notes

        def render(cell: str | Noted) -> str:
            if isinstance(cell, Noted):
                return render(cell.text) + mark % notes[cell.note]
            return math(cell) if isinstance(cell, Math) else escape(printable(cell))

        return [[render(cell) for cell in row] for row in (self.header, *self.rows)]

    def text(self) -> str:
        """Columns padded for a terminal."""
        rows = self._render(str, str, " (%s)")
        widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

        def pad(i: int, cell: str) -> str:
            space = " " * (widths[i] - _width(cell))
            return cell + space if i < self.text_columns else space + cell

        return "\n".join("  ".join(pad(i, cell) for i, cell in enumerate(row)).rstrip() for row in rows)

    def markdown(self) -> str:
        """A GitHub-flavoured table between its caption and its notes."""
        header, *rows = self._render(_escape_markdown, "${}$".format, "<sup>%s</sup>")
        above = [_escape_markdown(printable(name)) for name, width in self.groups for _ in range(width)]
        if above:
            header = [f"{name} {cell}".strip() for name, cell in zip(above, header, strict=True)]
        rule = ["---" if i < self.text_columns else "--:" for i in range(len(header))]
        body = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
        notes = [f"<sup>{mark}</sup> {_escape_markdown(note)}" for note, mark in self.notes.items()]
        return "\n\n".join([self._render_caption(_escape_markdown, "${}$".format), body, *notes]) + "\n"

    def latex(self, label: str = "") -> str:
        """One float, or several if a default `article` page cannot hold it. They need only the booktabs package."""
        marks = self.notes

        def words_in(cell: str | Noted) -> list[words.Word]:
            if isinstance(cell, Noted):
                return words.marked(words_in(cell.text), marks[cell.note])
            return words.symbol(cell) if isinstance(cell, Math) else words.words_of(printable(cell))

        above: list[Group | None] = []
        for place, (name, width) in enumerate(self.groups or [("", len(self.header))]):
            above += [Group(place, words_in(name)) if name else None] * width
        columns = []
        for i, (group, heading, *cells) in enumerate(zip(above, self.header, *self.rows, strict=True)):
            columns.append(Column(group, words_in(heading), list(map(words_in, cells)), i < self.text_columns))
        notes = {note: Note([*words.marked(words_in(""), marks[note]), *words_in(f"{note} ")], set()) for note in marks}
        for number, row in enumerate(self.rows):
            for cell in row:
                if isinstance(cell, Noted):
                    notes[cell.note].rows.add(number)
        caption = [word for part in self._caption_parts for word in words_in(part)]
        return floats(columns, caption, list(notes.values()), label)

    def html(self) -> str:
        """A figure element that holds the caption, the table and the notes."""
        header, *rows = self._render(html.escape, _math_html, '<sup class="mark">%s</sup>')

        def line(tag: str, cells: list[str]) -> str:
            kinds = ("text" if i < self.text_columns else "number" for i in range(len(cells)))
            return "".join(f'<{tag} class="{kind}">{x}</{tag}>' for kind, x in zip(kinds, cells, strict=True))

        above = "".join(f'<th colspan="{width}">{html.escape(name)}</th>' for name, width in self.groups)
        body = "\n".join(f"<tr>{line('td', row)}</tr>" for row in rows)
        notes = " ".join(f'<sup class="mark">{m}</sup>&nbsp;{html.escape(n)}' for n, m in self.notes.items())
        caption = self._render_caption(html.escape, _math_html)
        return (
            f'<figure class="table"><figcaption>{caption}</figcaption><div class="scroll">'
            f"<table><thead>{above and f'<tr>{above}</tr>'}<tr>{line('th', header)}</tr></thead>\n"
            f'<tbody>{body}</tbody></table></div><p class="notes">{notes}</p></figure>'
        )


def write_table(paths: list[Path], *tables: Table) -> None:
    """Write one or more tables as Markdown or as LaTeX, by each path's ending.

    In LaTeX, that of `mine/summary.tex` has the label `tab:mine:summary`, and a second one `tab:mine:summary:2`.
    """
    formats: dict[str, Callable[[Table, str], str]] = {".md": lambda table, _: table.markdown(), ".tex": Table.latex}
    for path in paths:
        texts = [formats[path.suffix](table, _label(path, number)) for number, table in enumerate(tables, 1)]
        write_text(path, "\n".join(texts))


def _label(path: Path, number: int) -> str:
    names = ["tab", path.absolute().parent.name, path.stem, *([str(number)] if number > 1 else [])]
    return ":".join(re.sub(r"[^A-Za-z0-9_.-]", lambda odd: f"+{ord(odd[0]):x}", name) for name in names)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _escape_markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]|$~#!]", r"\\\g<0>", html.escape(text, quote=False))


def _math_html(tex: str) -> str:
    text = re.sub(r"\^(.)", r"<sup>\1</sup>", re.sub(r"_(.)", r"<sub>\1</sub>", tex))
    return "<i>" + text.replace(r"\lambda", "λ") + "</i>"
