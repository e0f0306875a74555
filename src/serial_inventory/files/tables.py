"""A table for people, as text, Markdown, LaTeX or HTML.

A plain string is always text, and is escaped for each format. Only `Math` carries markup.
"""

import html
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from string import ascii_lowercase

from .atomic import write_text
from .text import printable

_LATEX = {
    **{c: "\\" + c for c in "&%$#_{}"},
    **{c: "{" + c + "}" for c in "[*"},  # either would be read as an argument of the line break before it
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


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
    caption: str = ""
    text_columns: int = 0
    groups: Sequence[tuple[str, int]] = field(default=())  # headings over runs of columns, with their widths

    @property
    def notes(self) -> dict[str, str]:
        """Each footnote and its mark."""
        notes = dict.fromkeys(cell.note for row in self.rows for cell in row if isinstance(cell, Noted))
        return {note: ascii_lowercase[i % 26] * (i // 26 + 1) for i, note in enumerate(notes)}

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
        above = [_escape_markdown(name) for name, width in self.groups for _ in range(width)]
        if above:
            header = [f"{name} {cell}".strip() for name, cell in zip(above, header, strict=True)]
        rule = ["---" if i < self.text_columns else "--:" for i in range(len(header))]
        body = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
        notes = [f"<sup>{mark}</sup> {_escape_markdown(note)}" for note, mark in self.notes.items()]
        return "\n\n".join([_escape_markdown(printable(self.caption)), body, *notes]) + "\n"

    def latex(self) -> str:
        """A float that needs only the booktabs package."""
        header, *rows = (" & ".join(row) + r" \\" for row in self._render(_escape_latex, "${}$".format, "$^{%s}$"))
        columns = len(self.header)
        spans, rules, start = [], [], 1
        for name, width in self.groups:
            spans.append(rf"\multicolumn{{{width}}}{{c}}{{{_escape_latex(name)}}}")
            rules += [rf"\cmidrule(lr){{{start}-{start + width - 1}}}"] if name else []
            start += width
        lines = [
            r"\begin{table}[htbp]\centering",
            r"\scriptsize\setlength{\tabcolsep}{2.3pt}" if columns > 12 else r"\small",
            rf"\caption{{{_escape_latex(printable(self.caption))}}}",
            rf"\begin{{tabular}}{{{'l' * self.text_columns}{'r' * (columns - self.text_columns)}}}",
            r"\toprule",
            *([" & ".join(spans) + r" \\", "".join(rules)] if spans else []),
            header,
            r"\midrule",
            *rows,
            r"\bottomrule",
            r"\end{tabular}\par\smallskip",
            *(rf"$^{{{mark}}}$\,{_escape_latex(note)}" for note, mark in self.notes.items()),
            r"\end{table}",
        ]
        return "\n".join(lines) + "\n"

    def html(self) -> str:
        """A figure element that holds the caption, the table and the notes."""
        header, *rows = self._render(html.escape, _math_html, '<sup class="mark">%s</sup>')

        def line(tag: str, cells: list[str]) -> str:
            kinds = ("text" if i < self.text_columns else "number" for i in range(len(cells)))
            return "".join(f'<{tag} class="{kind}">{x}</{tag}>' for kind, x in zip(kinds, cells, strict=True))

        above = "".join(f'<th colspan="{width}">{html.escape(name)}</th>' for name, width in self.groups)
        body = "\n".join(f"<tr>{line('td', row)}</tr>" for row in rows)
        notes = " ".join(f'<sup class="mark">{m}</sup>&nbsp;{html.escape(n)}' for n, m in self.notes.items())
        return (
            f'<figure class="table"><figcaption>{html.escape(self.caption)}</figcaption><div class="scroll">'
            f"<table><thead>{above and f'<tr>{above}</tr>'}<tr>{line('th', header)}</tr></thead>\n"
            f'<tbody>{body}</tbody></table></div><p class="notes">{notes}</p></figure>'
        )


def write_table(paths: list[Path], table: Table) -> None:
    """Write it as Markdown or as LaTeX, by each path's ending."""
    formats = {".md": table.markdown, ".tex": table.latex}
    for path in paths:
        write_text(path, formats[path.suffix]())


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _escape_markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]|$~#!]", r"\\\g<0>", html.escape(text, quote=False))


def _escape_latex(text: str) -> str:
    return "".join(_LATEX.get(c, c) for c in text)


def _math_html(tex: str) -> str:
    text = re.sub(r"\^(.)", r"<sup>\1</sup>", re.sub(r"_(.)", r"<sub>\1</sub>", tex))
    return "<i>" + text.replace(r"\lambda", "λ") + "</i>"
