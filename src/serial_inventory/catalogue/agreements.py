"""The `contracts` of a file's chains, as records, and as words for an agreement."""

import textwrap
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from ..files.entries import Entry
from ..files.text import printable
from ..model.chain import Chain
from ..model.doubts import notices_of
from ..model.errors import InputError, Location
from ..model.notices import Concern, Notice
from ..model.words import amount
from ..solvers.incentives import MERGE, Contract, contracts
from .summary import warnings_of
from .tasks import Watch

_LEAST_DIGITS = 5  # of a rate
_EXTREME = 10_000  # times the rate for surplus, beyond which one for shortage is extreme
_LITTLE = 0.1  # of its holding cost; at a stage that adds more, an extreme rate only mirrors the chain's own costs
_WIDTH = 100
_PREAMBLE = (
    "The chain's owner bears all actual costs, and each stage pays the owner the charges below. A stage's position is "
    "its stock on hand and on order, plus all stock between it and the customers, less what customers are owed. "
    "Take that position as it was one look-back ago, and subtract all that customers have asked for since. What is "
    "left is its surplus, and what is lacking its shortage. So no stage pays for delays by its supplier. A stage's "
    "look-back is the sum of its own lead time and of those between it and the customers."
)
_CHOICE = (
    "Each stage chooses its own reorder point and batch size. A batch must meet the stage's pack size, minimum and "
    "maximum, and make a whole number of batches of the stage it supplies, with nothing left over. When its position "
    "is at or below the reorder point, a stage orders as many batches as it takes to get above. It pays nothing else: "
    "any cost per order falls on the owner. Do not round the rates: that can change its best choice."
)


class Agreement(NamedTuple):
    """One chain's terms."""

    entry: Entry
    terms: tuple[Contract, ...]

    @property
    def location(self) -> Location:
        """The chain's, in its file."""
        return self.entry.location()

    @property
    def notices(self) -> list[Notice]:
        """From reading the chain, from its model, and about its terms."""
        entry = self.entry
        notices = [*entry.notices, *notices_of(entry.network, entry.labels, entry.time_units)]
        chain = entry.network
        assert isinstance(chain, Chain)
        for j, (label, own) in enumerate(zip(entry.labels, self.terms, strict=True)):
            adds_little = chain.echelon_holding_costs[j] < _LITTLE * chain.local_holding_costs[j]
            if adds_little and own.backorder_cost > _EXTREME * own.holding_cost:
                text = f"{label} pays over {_EXTREME:,} times as much for shortage as for surplus"
                notices.append(Notice(Concern.EXTREME, f"{text}, so a rare shortage would cost it dearly. {MERGE}"))
        return notices

    def records(self) -> list[dict[str, Any]]:
        """One for each stage. Times and rates are in the network's unit, which `cost_per` names if the file has any."""
        entry = self.entry
        shared = {"cost_per": entry.cost_per, "warnings": "; ".join(warnings_of(entry.doubts, self.notices))}
        by_stage = enumerate(zip(entry.stage_names, self.terms, strict=True), start=1)
        return [{"chain": entry.name, "stage": j, "name": name, **asdict(own), **shared} for j, (name, own) in by_stage]

    def text(self) -> str:
        """The definitions, and a clause for each stage."""
        period = self.entry.time_units.own.name or "unit of time"
        total = amount(sum(own.expected_charge for own in self.terms))
        paragraphs = [
            f"Terms for {self.entry.name or 'the chain'}",
            _PREAMBLE,
            *(self._clause(stage, period) for stage in range(len(self.terms))),
            f"{_CHOICE} The charges are expected to add up to {total} per {period}, which is the optimal cost.",
            *(f"warning: {notice.text}" for notice in self.notices),
        ]
        return "\n\n".join(textwrap.fill(printable(paragraph), _WIDTH) for paragraph in paragraphs)

    def _clause(self, stage: int, period: str) -> str:
        terms, labels, units = self.terms[stage], self.entry.labels, self.entry.network.units
        rates = terms.holding_cost, terms.backorder_cost, terms.fixed_cost
        holding, backorder, fixed = (_rate_in_words(rate, terms.order_quantity) for rate in rates)
        span = self.entry.time_units.of("lead_time").span(terms.lead_time)
        counting = ""
        if units[stage] > 1:
            counting = " Stock and demand downstream count as what goes into them:"
            counting += f" {units[stage]:,} for each unit of {labels[0]}."
        return (
            f"{labels[stage]}, with a look-back of {span}, pays {holding} per {period} for each unit "
            f"of surplus, {backorder} per {period} for each unit of shortage, and {fixed} for each batch that it "
            f"orders.{counting} It does best to order batches of {terms.order_quantity:,} when "
            f"its position is at or below {terms.reorder_point:,}, and can then expect to pay "
            f"{amount(terms.expected_charge)} per {period}."
        )


def _rate_in_words(rate: float, order_quantity: int) -> str:
    """A larger quantity needs more digits, or the rounded rate would make its neighbour the best."""
    digits = max(_LEAST_DIGITS, len(str(order_quantity)) + 3)
    rounded = float(f"{rate:.{digits}g}")
    return f"{rounded:,}".removesuffix(".0")


@dataclass(frozen=True)
class Agree:
    """The task of finding the terms."""

    def run(self, entry: Entry, watch: Watch | None) -> Agreement:
        """Do it for one chain."""
        if not isinstance(entry.network, Chain):
            raise InputError("contracts are for serial systems, which have no feeds or supplied_by")
        return Agreement(entry, contracts(entry.network))
