"""What was found for one chain, and what a reader should know before trusting it."""

from collections.abc import Sequence
from typing import NamedTuple

from ..files.chain_file import Entry
from ..model.demand import Normal
from ..model.networks import shops
from ..model.policy import Performance, Policy
from ..solvers.solution import Solution

STAND_IN = "in the simulation, normal demand is a stream of single units that is never negative"
NESTING = "In an assembly under echelon control, quantities are nested in order of total lead time."


class Today(NamedTuple):
    """How the policy in the file performs. If that cannot be told, the cost is 0."""

    cost: float
    fill_rate: float
    warnings: Sequence[str] = ()


class Result(NamedTuple):
    """A policy that was either found, with its `solution`, or given."""

    entry: Entry
    policy: Policy
    solution: Solution | None
    performance: Performance | None
    today: Today | None = None

    @property
    def simulated(self) -> bool:
        """Whether the measures are estimates with intervals."""
        return self.performance is not None and not isinstance(self.performance.cost, float)

    @property
    def method(self) -> str | None:
        """The method's name, but "optimal" only when proved."""
        return self.solution.label if self.solution else None

    @property
    def period(self) -> str:
        """That which costs are per."""
        return "year" if self.entry.per_year else "unit of time"

    @property
    def labels(self) -> list[str]:
        """What to call each stage."""
        return [name or f"stage {j}" for j, name in enumerate(self.entry.stage_names, start=1)]

    @property
    def proof(self) -> str:
        """What is known about the policy's optimality, in plain words."""
        if self.solution is None:
            return ""
        return self.solution.proof + ". Raise --time-limit or --max-nodes to go on" * self.solution.stopped

    @property
    def warnings(self) -> list[str]:
        """From reading the chain, from its model, and from this result."""
        system, solution = self.entry.system, self.solution
        found = [*self.entry.warnings, *system.warnings, *(self.performance.warnings if self.performance else ())]
        found += self.today.warnings if self.today else ()
        if self.simulated and any(isinstance(shop.demand, Normal) for shop in shops(system).values()):
            found.append(STAND_IN)
        if solution is None:
            return found + self._broken_rules()
        if (local := solution.local_cost) and local < solution.cost * (1 - 1e-6):
            saving = f"{local:.4f}, which is {100 * (1 - local / solution.cost):.3g}% less"
            found.append(f"nesting by lead time is dear here: with --control local the cost is {saving}")
        return [*found, self.proof] if solution.stopped else found

    def _broken_rules(self) -> list[str]:
        """How a given policy falls short of what the file asks."""
        system, exact = self.entry.system, None if self.simulated else self.performance
        found = [] if system.allows(self.policy.order_quantities) else ["the order quantities break the lot rules"]
        for j, shop in shops(system).items():
            for measure in ("fill_rate", "no_stockout") if exact else ():
                own = getattr(exact, f"retailer_{measure}s")
                if (own[j] if own else getattr(exact, measure)) < (getattr(shop, f"target_{measure}") or 0):
                    found.append(f"the policy misses target_{measure}" + (f" at {self.labels[j]}" if own else ""))
        return found
