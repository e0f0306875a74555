"""The `contracts` of a file's chains, as records, and as words for an agreement."""

import textwrap
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from ..files.entries import Entry
from ..files.text import printable
from ..model.chain import require_chain
from ..model.errors import Location
from ..model.notices import Notice, texts_of
from ..model.words import amount
from ..solvers.incentives import Contract, contracts
from .tasks import Watch

_LEAST_DIGITS = 5  # of a rate. A larger quantity needs more, or a rounded rate would make its neighbour the best.
_WIDTH = 100
_MEASURE = (
    "A stage's position is its stock on hand and on order, plus all stock between it and the customers, less what "
    "customers are owed. The stage is not charged for delays by its supplier. Each stage is free to choose when and "
    "how much to order, and the chain's owner bears all actual costs."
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
        """From reading it."""
        return list(self.entry.notices)

    def records(self) -> list[dict[str, Any]]:
        """One for each stage. Times and rates are in the network's unit, which `cost_per` names if the file has any."""
        entry = self.entry
        shared = {"cost_per": "year" if entry.per_year else None, "warnings": "; ".join(texts_of(entry.notices))}
        by_stage = enumerate(zip(entry.stage_names, self.terms, strict=True), start=1)
        return [{"chain": entry.name, "stage": j, "name": name, **asdict(own), **shared} for j, (name, own) in by_stage]

    def text(self) -> str:
        """A paragraph for each stage, and one for them all."""
        period = self.entry.time_units.own.name or "unit of time"
        total = amount(sum(own.expected_charge for own in self.terms))
        paragraphs = [
            f"Terms for {self.entry.name or 'the chain'}",
            *(self._clause(label, own, period) for label, own in zip(self.entry.labels, self.terms, strict=True)),
            f"{_MEASURE} The charges are expected to add up to {total} per {period}, which is the optimal cost.",
            *(f"warning: {notice.text}" for notice in self.notices),
        ]
        return "\n\n".join(textwrap.fill(printable(paragraph), _WIDTH) for paragraph in paragraphs)

    def _clause(self, label: str, terms: Contract, period: str) -> str:
        digits = max(_LEAST_DIGITS, len(str(terms.order_quantity)) + 3)
        holding, backorder, fixed = (
            f"{float(f'{rate:.{digits}g}'):,}" for rate in (terms.holding_cost, terms.backorder_cost, terms.fixed_cost)
        )
        span = self.entry.time_units.of("lead_time").span(terms.lead_time)
        return (
            f"For {label}, the balance at any moment is its position {span} earlier, less all customers' demand since. "
            f"It pays {holding} per {period} for each unit of a positive balance, {backorder} per {period} for each "
            f"unit of a negative one, and {fixed} for each batch that it orders. It then does best to order batches of "
            f"{terms.order_quantity:,} when its position is at or below {terms.reorder_point:,}, and can expect to pay "
            f"{amount(terms.expected_charge)} per {period}."
        )


@dataclass(frozen=True)
class Agree:
    """The task of finding the terms."""

    def run(self, entry: Entry, watch: Watch | None) -> Agreement:
        """Do it for one chain."""
        return Agreement(entry, contracts(require_chain(entry.network, "contracts are for serial systems")))
