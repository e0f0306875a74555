"""When a search may stop, and when it must."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..model.checks import amount, whole
from ..model.errors import InputError

PROOF = 1e-11  # a proof holds to this relative gap, which is above the arithmetic's noise
AUTO_EFFORT = 70e9  # what max_nodes="auto" allows: about a minute

MaxNodes = int | Literal["auto"] | None


@dataclass(frozen=True)
class Limits:
    """The arguments of `solve` that end a search early."""

    gap: float = 0.0
    time_limit: float | None = None
    max_nodes: MaxNodes = None

    def __post_init__(self) -> None:
        if amount(self.gap, "the gap") >= 1:
            raise InputError(f"the gap is a share of the cost, so it must be below 1, not {self.gap:g}")
        if self.time_limit is not None:
            amount(self.time_limit, "the time limit", positive=True)
        if self.max_nodes not in (None, "auto"):
            object.__setattr__(self, "max_nodes", whole(self.max_nodes, "max_nodes", 1, 2**62))


@dataclass
class Budget:
    """What one solve has used of its limits.

    `effort[0]` counts work in units of about a nanosecond. It is worked out from the sizes of arrays and never from
    the clock, so a search that it ends gives the same result on every machine.
    """

    limits: Limits = field(default_factory=Limits)
    watch: Callable[[float, float], None] | None = None  # is told the best cost and the lower bound now and then
    effort: np.ndarray = field(default_factory=lambda: np.zeros(1))
    nodes: int = 0
    started: float = field(default_factory=time.monotonic)

    def restart(self) -> None:
        """Give the next method the whole budget again."""
        self.effort[0], self.nodes, self.started = 0.0, 0, time.monotonic()

    @property
    def nodes_left(self) -> int:
        """How many more sets of policies may be bounded."""
        return self.limits.max_nodes - self.nodes if isinstance(self.limits.max_nodes, int) else 2**62

    @property
    def effort_left(self) -> float:
        """How much more work may be done."""
        return AUTO_EFFORT - self.effort[0] if self.limits.max_nodes == "auto" else math.inf

    @property
    def out_of_time(self) -> bool:
        """Whether the time limit has passed, or the work that "auto" allows is done."""
        limit = self.limits.time_limit
        return self.effort_left <= 0 or (limit is not None and time.monotonic() - self.started >= limit)

    @property
    def spent(self) -> bool:
        """Whether a search must stop."""
        return self.nodes_left <= 0 or self.out_of_time
