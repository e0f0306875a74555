"""A backtest's results as records for CSV, xlsx, JSON and DataFrames, and as tables and sentences for people."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..catalogue.summary import warnings_of
from ..files.tables import Table
from ..model.notices import Notice
from ..model.words import amount, counted
from .outcomes import PLAN, Line, Tested, curve_of, lines_of, rival
from .textbook import SAFETY_FACTORS

_MOST_OF_SHORTFALL = 0.8
_MOST_LISTED = 20  # chains that make it


class Findings(NamedTuple):
    """The whole of a backtest.

    Attributes:
        span: the periods that count, in words.
        cost_per: the unit of time of costs and orders, if the file has any.
        doubts: about the files.
    """

    chains: Sequence[Tested]
    span: str
    cost_per: str | None
    doubts: Sequence[Notice]

    @property
    def period(self) -> str:
        """`cost_per`, for a sentence."""
        return self.cost_per or "unit of time"

    def total_records(self) -> list[dict[str, Any]]:
        """One for each rule."""
        return [{"rule": x.rule, "chains": x.chains} | self._measures(x) for x in lines_of(self.chains)]

    def records_of(self, chain: Tested) -> list[dict[str, Any]]:
        """Likewise, for one chain."""
        warnings = warnings_of(self.doubts, chain.notices)
        own = {"first_plan": chain.plans[0].date, "warnings": "; ".join(warnings)}
        return [{"chain": chain.name, "rule": x.rule} | self._measures(x) | own for x in lines_of([chain])]

    def _measures(self, line: Line) -> dict[str, Any]:
        delivered, promised = line.delivered, line.promised
        return {
            "units": delivered.units,
            "units_short": delivered.short,
            "fill_rate": delivered.fill_rate,
            "on_hand": delivered.on_hand,
            "orders": delivered.orders,
            "cost": delivered.cost,
            "promised_fill_rate": promised and promised.fill_rate,
            "promised_on_hand": promised and promised.on_hand,
            "promised_cost": promised and promised.cost,
            "cost_per": self.cost_per,
        }

    def curve_records(self) -> list[dict[str, Any]]:
        """The textbook rule at each z, over all the chains."""
        points = zip(SAFETY_FACTORS, curve_of(self.chains), strict=True)
        return [
            {"z": z, "fill_rate": x.fill_rate, "on_hand": x.on_hand, "orders": x.orders, "cost": x.cost}
            for z, x in points
        ]

    def flat(self) -> tuple[list[Any], list[list]]:
        """A header, the rows of the totals, and then those of each chain."""
        records = [{"scope": "all", "chain": None} | record for record in self.total_records()]
        records += [{"scope": "chain"} | record for chain in self.chains for record in self.records_of(chain)]
        header = list(dict.fromkeys(key for record in (records[0], records[-1]) for key in record))
        return header, [list(map(record.get, header)) for record in records]

    def nested(self) -> dict[str, Any]:
        """For JSON, which has the plans too."""
        chains = [{"chain": x.name, "rules": self.records_of(x), "plans": list(plan_records(x))} for x in self.chains]
        return {"span": self.span, "all": self.total_records(), "textbook": self.curve_records(), "chains": chains}

    def overall_table(self) -> Table:
        """Each rule's promise and delivery."""
        rows = []
        for line in lines_of(self.chains):
            kinds = [("promised", line.promised)] if line.promised else []
            for kind, x in [*kinds, ("delivered", line.delivered)]:
                rows.append([line.rule, kind, percent(x.fill_rate), amount(x.on_hand), amount(x.cost)])
        caption = f"{counted(len(self.chains), 'chain')}, played on the {self.span}"
        return Table(["rule", "", "served at once", "stock", f"cost per {self.period}"], rows, caption, text_columns=2)

    def table_of(self, chains: Sequence[Tested], caption: str = "") -> Table:
        """Some chains, with a row each."""
        rules = list(dict.fromkeys(rule for chain in chains for rule in chain.delivered))
        header = ["chain", "units", "short", "promised"]
        header += [f"{rule} {measure}" for rule in rules for measure in ("served", "stock", "cost")]
        rows = []
        for chain in chains:
            plan = chain.delivered[PLAN]
            row = [chain.name, f"{plan.units:,.0f}", f"{plan.short:,.0f}", percent(chain.promised.fill_rate)]
            for x in map(chain.delivered.get, rules):
                row += [percent(x.fill_rate), amount(x.on_hand), amount(x.cost)] if x else [""] * 3
            rows.append(row)
        return Table(header, rows, caption, text_columns=1)

    def shortfall_table(self) -> Table | None:
        """The fewest chains that make most of the plans' shortfall; None if there is none, or only one chain."""
        whole = sum(chain.delivered[PLAN].short for chain in self.chains)
        if not whole or len(self.chains) == 1:
            return None
        worst, short = [], 0.0
        for chain in sorted(self.chains, key=lambda chain: -chain.delivered[PLAN].short)[:_MOST_LISTED]:
            if short <= _MOST_OF_SHORTFALL * whole:
                worst.append(chain)
                short += chain.delivered[PLAN].short
        where = f"are in {counted(len(worst), 'chain')}"
        return self.table_of(worst, f"{short / whole:.0%} of the {whole:,.0f} units that the plans left short {where}")

    def against_the_textbook(self) -> str:
        """What that rule would need to match the plans' service, if its curve shows that."""
        plan = lines_of(self.chains)[0].delivered
        found = rival(curve_of(self.chains), plan)
        if found is None:
            if not plan.short:
                return ""
            least, *_, most = SAFETY_FACTORS
            return f"No z from {least:g} to {most:g} gives the textbook rule just the plans' service."
        z, cost = found
        comparison = f"{abs(plan.cost / cost - 1):.1%} {'less' if plan.cost < cost else 'more'}"
        return (
            f"To serve as many units, the textbook rule needs a z of about {z:.1f}, chosen in hindsight. "
            f"It then costs about {amount(cost)}, and the plans cost {comparison}."
        )

    def text(self) -> str:
        """For a terminal, which shows the end: so the totals come last."""
        tables = [
            self.table_of(self.chains, "Each chain") if len(self.chains) > 1 else None,
            self.shortfall_table(),
            self.overall_table(),
        ]
        parts = [f"{table.caption}:\n{table.text()}" for table in tables if table]
        return "\n\n".join(filter(None, [*parts, self.against_the_textbook()])) + "\n"


def plan_records(chain: Tested) -> Iterator[dict[str, Any]]:
    """One for each date and stage. Demand is per period of the history."""
    for plan in chain.plans:
        for j, (r, q) in enumerate(zip(plan.policy.reorder_points, plan.policy.order_quantities, strict=True)):
            mean, sd = plan.demands.get(j, (None, None))
            yield {
                "chain": chain.name,
                "date": plan.date,
                "stage": j + 1,
                "demand_mean": mean,
                "demand_sd": sd,
                "reorder_point": r,
                "order_quantity": q,
                "promised_fill_rate": plan.fill_rate,
            }


def percent(share: float | None) -> str:
    """Blank for None."""
    return "" if share is None else f"{share:.1%}"
