"""Sentences that say how to read a plan's ordering rules, which the terminal and the page share."""

from collections.abc import Iterator

from ..simulation.replay import REPLAYS
from .result import Result

_ONE_CALENDAR = (
    "All reviews fall on one calendar, and at a shared one the stages order from the customers up. "
    "What a supplier lacks at a review, it sends at a later one."
)
_NESTED_REVIEWS = "The review periods nest in that order too, and lead times are lengthened to fit them."
_IN_STEP = (
    "The branches must start in step: the batches of an item's components cover the same units of it. "
    "If today's stocks do not, one order of an odd size puts that right."
)
_MATCHING = "An item orders no more than the next in that order will have delivered in time to match it."


def timing_notes(result: Result) -> Iterator[str]:
    """What reviews and random lead times are taken to mean."""
    network = result.network
    if network.review_periods and network.stages > 1:
        yield _ONE_CALENDAR
    if network.lead_time_sds and (result.is_replay or result.replayed):
        yield f"The replay is the mean of {REPLAYS} runs, each with other random lead times."


def nesting_notes(result: Result, *, with_rules: bool) -> Iterator[str]:
    """How an assembly's branches keep to each other. With a nesting order, the ordering rules need a further one."""
    if result.network.has_branches and not result.network.nests_by_lead_time:
        yield _IN_STEP
    if not (result.nesting_order and result.nesting_note):
        return
    labels = result.labels
    yield result.nesting_note
    yield "That order here: " + ", ".join(labels[number - 1] for number in result.nesting_order)
    if result.network.has_branches and result.network.review_periods:
        yield _NESTED_REVIEWS
    if with_rules and result.network.has_branches:
        yield _MATCHING
