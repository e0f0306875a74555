"""Small pieces of messages."""

import math
from collections.abc import Collection, Iterable, Sequence


def stage_labels(names: Iterable[str]) -> list[str]:
    """What to call each stage: its name, or its number if that is blank."""
    return [name or f"stage {number}" for number, name in enumerate(names, start=1)]


def quoted_if_odd(name: str) -> str:
    """A name that is safe to print. One with a line break or a terminal's escape is quoted."""
    return name if name.isprintable() else repr(name)


def beyond(value: float, limit: float) -> str:
    """Such as "10,000,001, above the limit of 10,000,000": with as many digits as it takes to show that."""
    rounded = (float(f"{value:.{digits}g}") for digits in range(3, 18))
    shown = next(number for number in rounded if number > limit)
    return f"{f'{shown:,}'.removesuffix('.0')}, above the limit of {limit:,.0f}"


def aligned(rows: Sequence[Sequence[str]], left: Collection[str] = ()) -> list[str]:
    """A line for each row of a small table. Columns are flush right, unless their first cell is in `left`."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    flush = [str.ljust if header in left else str.rjust for header in rows[0]]
    return [
        "  ".join(pad(cell, width) for pad, cell, width in zip(flush, row, widths, strict=True)).rstrip()
        for row in rows
    ]


def first_few(texts: Sequence[str], most: int) -> str:
    """At most so many of the texts, and a count of the rest, for a message."""
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def in_a_list(words: Sequence[str], most: int | None = None) -> str:
    """Such as "top, legs and fittings". Those after the first `most` are only counted."""
    if most and len(words) > most:
        return first_few(words, most)
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """So many of something."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def amount(value: float) -> str:
    """A sum of money with at least three digits, and no more decimals than that needs."""
    size = abs(value)
    if size >= 1000:
        decimals = 0
    elif 1e-9 <= size < 1:
        decimals = 2 - math.floor(math.log10(size))
    else:
        decimals = 2
    return f"{value:z,.{decimals}f}"
