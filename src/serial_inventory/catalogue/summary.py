"""Warnings in words: those of one chain, and those of many summed up by kind."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..model.errors import Location
from ..model.notices import Concern, Notice, texts_of


def warnings_of(doubts: Iterable[Notice], notices: Iterable[Notice]) -> list[str]:
    """The texts of a chain's notices. The doubts about its whole file are given in full elsewhere, and only named."""
    return [*dict.fromkeys(doubt.kind.value for doubt in doubts), *texts_of(notices)]


@dataclass(order=True)
class _Example:
    """The first chain in the file that has a warning of some kind."""

    place: int
    location: str
    warning: str


class WarningSummary:
    """Counts the chains that have each kind of warning. They may be added in any order."""

    def __init__(self) -> None:
        self._counts = dict.fromkeys(Concern, 0)
        self._examples: dict[Concern, _Example] = {}

    def add(self, place: int, location: Location, notices: Iterable[Notice]) -> None:
        """Take the notices of the chain at this place in the file."""
        by_concern: dict[Concern, list[str]] = {}
        for kind, text in notices:
            by_concern.setdefault(kind, []).append(text)
        for concern, own in by_concern.items():
            self._counts[concern] += 1
            example = _Example(place, str(location), "; ".join(own))
            self._examples[concern] = min(example, self._examples.get(concern, example))

    def lines(self, *, with_examples: bool) -> list[str]:
        """One line for each kind, with the gravest first. An example gives one chain's warning in full."""
        lines = []
        for concern, count in self._counts.items():
            if not count:
                continue
            example = self._examples[concern]
            if count == 1:
                lines.append(f"{example.location}: {example.warning if with_examples else concern.value}")
            else:
                detail = f": {example.warning}" if with_examples else ""
                lines.append(f"{count:,} chains: {concern.value}. The first is in {example.location}{detail}")
        return lines
