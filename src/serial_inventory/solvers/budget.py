"""When a search may stop, and when it must."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..model.checks import amount, whole
from ..model.errors import InputError
from . import effort

MaxNodes = int | Literal["auto"] | None
_UNLIMITED_NODES = 2**62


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
            object.__setattr__(self, "max_nodes", whole(self.max_nodes, "max_nodes", 1, _UNLIMITED_NODES))


@dataclass
class Budget:
    """What one solve has used of its limits.

    Attributes:
        watch: is told the incumbent's cost and the lower bound now and then. A bound of 0 says nothing.
        meter: the effort so far; see `effort.py`.
        nodes: the sets of policies that have been bounded, or the sets of quantities that have been tried.
        effort_limit: the reading of the meter at which to stop, for a search that is only a step of another.
    """

    limits: Limits = field(default_factory=Limits)
    watch: Callable[[float, float], None] | None = None
    meter: np.ndarray = field(default_factory=effort.new_meter)
    nodes: int = 0
    started: float = field(default_factory=time.monotonic)
    effort_limit: float = math.inf

    def restart(self) -> None:
        """Give the next method the whole budget again."""
        self.meter.fill(0.0)
        self.nodes = 0
        self.started = time.monotonic()

    def spend(self, amount: float) -> None:
        """Count effort."""
        effort.spend(self.meter, amount)

    @property
    def effort(self) -> float:
        """The effort so far."""
        return self.meter.item()

    @property
    def nodes_left(self) -> int:
        """How many more nodes may be examined."""
        most = self.limits.max_nodes
        return most - self.nodes if isinstance(most, int) else _UNLIMITED_NODES

    @property
    def out_of_time(self) -> bool:
        """Whether the time limit has passed, or the effort that "auto" or `effort_limit` allows is used."""
        if self.effort >= self.effort_limit:
            return True
        if self.limits.max_nodes == "auto" and self.effort >= effort.AUTOMATIC_LIMIT:
            return True
        seconds = self.limits.time_limit
        return seconds is not None and time.monotonic() - self.started >= seconds

    @property
    def exhausted(self) -> bool:
        """Whether a search must stop, for want of time or of nodes."""
        return self.nodes_left <= 0 or self.out_of_time
