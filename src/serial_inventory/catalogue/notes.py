"""Sentences that say how to read a plan's ordering rules, which the terminal and the page share."""

from collections.abc import Iterator

from ..model.words import in_a_list
from ..simulation.replay import REPLAYS
from .result import Result

_ONE_CALENDAR = (
    "All reviews fall on one calendar. A stage is sent goods only at its reviews, "
    "so what its supplier lacks at one comes at a later one."
)
_MATCHING = "An item orders no more than the next in that order will have delivered in time to match it."


def counting_notes(result: Result) -> Iterator[str]:
    """How an echelon position counts the stock downstream, where that is in other units."""
    network = result.network
    labels = result.labels
    parts = [f"{count:,} of {label}" for count, label in zip(network.units, labels, strict=True) if count > 1]
    if parts and network.control == "echelon":
        (end_item,) = network.customers
        yield f"Each position is in the stage's own units: one unit of {labels[end_item]} counts as {in_a_list(parts)}."


def timing_notes(result: Result) -> Iterator[str]:
    """What reviews and random lead times are taken to mean."""
    network = result.network
    if network.review_periods and network.stages > 1:
        yield _ONE_CALENDAR
    if network.lead_time_sds and (result.is_replay or result.replayed):
        yield f"The replay is the mean of {REPLAYS} runs, each with other random lead times."


def nesting_notes(result: Result, *, with_rules: bool) -> Iterator[str]:
    """The order of an assembly's items under echelon control. The ordering rules need a further one on it."""
    if not (result.nesting_order and result.nesting_note):
        return
    labels = result.labels
    yield result.nesting_note
    yield "That order here: " + ", ".join(labels[number - 1] for number in result.nesting_order)
    if with_rules and result.network.has_branches:
        yield _MATCHING
