"""What a user should know before trusting a result. The public `warnings` are the texts of these notices."""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple


class Concern(Enum):
    """The kinds of notice, in words that can follow a count of chains in a summary. The gravest come first."""

    # The plan may rest on a misreading.
    CONTROL = "the policy was made for the other kind of control"
    LEDGER = "the history is read as a stock ledger"
    SPLIT = "the history's rows differ in a column that is not read"
    DECIMAL = "the decimal mark is in doubt"
    OVERLAP = "the history's files overlap, or do not meet"
    NO_DATE = "rows of the history are left out for want of a date"
    PARTIAL = "the history's first or last period may be only partly covered"
    COLUMN = "a column of the history may be the wrong one"
    GAP = "the history has a long gap, which counts as no demand"
    UNIT_OF_TIME = "all times are taken to be in the history's period"
    NO_HISTORY = "no sales were found, so the typed demand is used"
    FORECAST = "the forecast lacks some dates, or the item"
    UNSOLD = "no sales were found, so the stock is only held"
    LOCATIONS = "sales at several locations are added up, or some are left out"
    NAMESAKE = "sales under a similar name are not counted"
    STRUCTURE = "a column that may describe the network is not read"
    NOT_READ = "a column that bears on the plan is not read"
    DEAR_RULE = "the lot rules make the plan much dearer"
    PER_BATCH = "fixed_cost is charged for each batch, and may be meant as a cost_per_order"
    BOOKING = "the warehouse must see its retailers' stock between their reviews"
    NEAR_MISS = "goods just miss a review, and wait for the next"
    PERIOD = "a stage is reviewed less often than the file says"
    OTHER_BRANCH = "components keep to each other's reviews, which local control does not ask"
    SHARED_PART = "one part is planned as several stocks"
    # The past is a poor guide.
    STOPPED = "sales have stopped"
    FREAK = "huge sales in the history make most of the variance"
    SPIKES = "the history's rows may be totals"
    SHORT = "the history is short"
    # The policy or its measures are not what was asked for.
    SHORTCOMING = "the policy misses a target or breaks a lot rule"
    UNSERVED = "the catalogue's target leaves it with little service"
    RAISED = "a supplier's reorder point is raised to 0, which ERPNext can reach"
    ERP = "the ERP system cannot follow the plan"
    EXTREME = "a contract's rate for shortage is extreme"
    UNFIT = "normal demand is a poor model"
    DEARER = "a cheaper policy may exist"
    TREND = "demand has a trend"
    AUTOCORRELATION = "demand is autocorrelated"
    APPROXIMATE = "cost and service are approximate"
    COMPARISON = "a comparison is left out, or is rough"
    SIMULATED = "the simulated customers differ from real ones"
    # What was done with the history, as it should be.
    NEW = "the history starts at the first sale"
    MISSING = "missing values are left out"
    RETURNS = "negative rows cancel a sale, or are left out"
    REPLACED = "the typed demand is replaced by the history's"


class Notice(NamedTuple):
    """One warning."""

    kind: Concern
    text: str

    def after(self, prefix: str) -> "Notice":
        """The same, with some words before its text."""
        return Notice(self.kind, prefix + self.text)


def texts_of(notices: Iterable[Notice]) -> tuple[str, ...]:
    """Notices as the public interface gives them."""
    return tuple(notice.text for notice in notices)
