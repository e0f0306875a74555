"""The units of time in which a user gave each field, so that messages can quote values as they were typed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from .errors import InputError
from .fields import FIELDS


class TimeUnit(NamedTuple):
    """A unit's name, such as "day", and its length in the network's own unit of time."""

    name: str | None = None
    length: float = 1.0

    @property
    def plural(self) -> str:
        """Such as "days"; or nothing, if it has no name."""
        return f"{self.name}s" if self.name else ""

    def span(self, time: float, digits: int = 6) -> str:
        """Such as "7 days" or "1 week"."""
        count = f"{time / self.length:,.{digits}g}"
        if count == "1":
            return f"1 {self.name or 'unit of time'}"
        return f"{count} {self.plural or 'units of time'}"

    def interval(self, time: float) -> str:
        """Such as "7 days" or "week", to follow "every"."""
        return self.span(time).removeprefix("1 ")


@dataclass(frozen=True)
class TimeUnits:
    """Those of one file. By default nothing is converted, and no unit is named.

    Attributes:
        given: by the name of each field that has a unit in its header.
        own: the network's unit, which serves for any other field.
    """

    given: Mapping[str, TimeUnit] = field(default_factory=dict)
    own: TimeUnit = field(default_factory=TimeUnit)

    def of(self, name: str) -> TimeUnit:
        """The unit of the field with this name."""
        return self.given.get(name, self.own)

    def quote(self, name: str, value: float, digits: int = 6) -> str:
        """A network's value of the field with this name, as in "8 days" or "80 per week". "" names no field."""
        power = FIELDS[name].time if name else 0
        unit = self.of(name)
        if power > 0 and unit.name:
            return unit.span(value, digits)
        number = f"{value / unit.length**power:.{digits}g}"
        return f"{number} per {unit.name}" if power and unit.name else number


class QuotingError(InputError):
    """An error that quotes times or rates. The reader of a file words it again, in that file's units.

    Args:
        wording: gives the message in any units.
    """

    def __init__(self, wording: Callable[[TimeUnits], str], stage: int | None = None) -> None:
        super().__init__(wording(TimeUnits()), stage)
        self._wording = wording

    def __reduce__(self) -> tuple:
        """It reaches another process as a plain `InputError`."""
        return InputError, (self.reason, self.stage)

    def at_stage(self, stage: int) -> "QuotingError":
        return QuotingError(self._wording, stage)

    def in_units(self, units: TimeUnits) -> InputError:
        """Return the same error with its values in these units."""
        return InputError(self._wording(units), self.stage)
