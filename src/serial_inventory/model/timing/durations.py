"""Spans of time that may be random: a constant, plus independent random parts."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

# A time that is above a multiple of a period by less than this share of the period counts as that multiple. So 14 days
# are still two weeks once both are in years.
ROUNDING = 1e-9

# The probability that is left out at either end of a gamma time that is rounded. A double cannot hold it beside 1.
_NEGLIGIBLE = 1e-17


@dataclass(frozen=True)
class Uniform:
    """A time that is uniform on 0, step, …, width − step; or, if the step is 0, anywhere between 0 and the width."""

    width: float
    step: float

    @property
    def mean(self) -> float:
        """Its expectation."""
        return (self.width - self.step) / 2

    @property
    def variance(self) -> float:
        """Its variance."""
        return (self.width**2 - self.step**2) / 12

    def extremes(self, tail: float) -> tuple[float, float]:
        """Its least and greatest values."""
        return 0.0, self.width - self.step


@dataclass(frozen=True)
class Gamma:
    """A time with a gamma law of this mean and standard deviation."""

    mean: float
    sd: float

    @property
    def variance(self) -> float:
        """Its variance."""
        return self.sd**2

    @property
    def shape(self) -> float:
        """The usual parameter k."""
        return (self.mean / self.sd) ** 2

    @property
    def scale(self) -> float:
        """The usual parameter θ."""
        return self.variance / self.mean

    def extremes(self, tail: float) -> tuple[float, float]:
        """The times below and above which it has the probability `tail`."""
        from scipy.special import gammainccinv, gammaincinv  # slow to import

        return self.scale * float(gammaincinv(self.shape, tail)), self.scale * float(gammainccinv(self.shape, tail))

    def probabilities_between(self, edges: np.ndarray) -> np.ndarray:
        """For each two neighbours of the rising `edges`. Each half is counted from its own tail, to keep its digits."""
        from scipy.special import gammainc, gammaincc  # slow to import

        below = gammainc(self.shape, edges / self.scale)
        above = gammaincc(self.shape, edges / self.scale)
        return np.where(edges[1:] <= self.mean, np.diff(below), -np.diff(above))


@dataclass(frozen=True)
class RoundedGamma:
    """A gamma time that is rounded up to a multiple of `step`."""

    gamma: Gamma
    step: float

    @cached_property
    def outcomes(self) -> tuple[np.ndarray, np.ndarray]:
        """Its possible values, rising by one step at a time, and their probabilities."""
        low, high = self.gamma.extremes(_NEGLIGIBLE)
        edges = self.step * np.arange(max(math.ceil(low / self.step) - 1, 0), math.floor(high / self.step) + 2)
        return edges[1:], self.gamma.probabilities_between(edges)

    @cached_property
    def mean(self) -> float:
        """Its expectation."""
        times, probabilities = self.outcomes
        return math.fsum(times * probabilities)

    @cached_property
    def variance(self) -> float:
        """Its variance."""
        times, probabilities = self.outcomes
        return math.fsum((times - self.mean) ** 2 * probabilities)

    def extremes(self, tail: float) -> tuple[float, float]:
        """Values below and above which it has at most the probability `tail`."""
        times, _ = self.outcomes
        low, high = self.gamma.extremes(tail)
        return max(rounded_up(low, self.step), times[0]), min(self.step * (high // self.step + 1), times[-1])


RandomPart = Uniform | Gamma | RoundedGamma


class Duration(NamedTuple):
    """The sum of a constant and of independent random parts. Most have none."""

    constant: float
    parts: tuple[RandomPart, ...] = ()

    @property
    def mean(self) -> float:
        """Its expectation."""
        return self.constant + sum(part.mean for part in self.parts) if self.parts else self.constant

    @property
    def variance(self) -> float:
        """Its variance."""
        return sum(part.variance for part in self.parts) if self.parts else 0.0

    def extremes(self, tail: float) -> tuple[float, float]:
        """Times below and above which it has at most the probability `tail`."""
        low = high = self.constant
        for part in self.parts:
            least, most = part.extremes(tail / len(self.parts))
            low += least
            high += most
        return low, high

    def followed_by(self, other: "Duration") -> "Duration":
        """The sum of the two, which are independent."""
        return Duration(self.constant + other.constant, self.parts + other.parts)


def rounded_up(time: float, step: float) -> float:
    """The least multiple of `step` that is at least `time`, but for rounding."""
    return step * max(math.ceil(time / step - ROUNDING), 0)
