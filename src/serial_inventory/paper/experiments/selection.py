"""Which policies the simulation plays out."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Selection:
    """Cases of one study whose policies are simulated."""

    name: str
    study: str
    customers: int
    first: int | None = None  # only so many
    error_above: float | None = None  # only those in which Heuristic I's error, in percent, is above this
    where: list[dict] = field(default_factory=list)  # only those that match one of these
