"""What a user says about how to read a chain file and its history, in the command, in Python or in a study."""

import os
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any

from ..model.errors import InputError, unknown
from .units import Period, parse_period

ROLES = ("item", "date", "quantity", "location", "year", "month")  # of a history's columns
_CHOICES = {"history_dates": ("dmy", "mdy", "ymd"), "decimal": (".", ",")}
_LISTS = ("history", "history_where", "history_missing")
_MAPPINGS = ("history_columns", "columns", "set")


@dataclass(frozen=True)
class Options:
    """Each is named as its flag is, and `read_chains` says what it means. `history` has paths or DataFrames."""

    history: Sequence[Any] = ()
    history_columns: Mapping[str, str] = field(default_factory=dict)
    history_where: Sequence[str] = ()
    history_missing: Sequence[str] = ()
    history_period: str | None = None
    history_from: str | date | None = None
    history_until: str | date | None = None
    history_dates: str | None = None
    history_sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    set: Mapping[str, object] = field(default_factory=dict)
    decimal: str | None = None
    control: str | None = None
    sheet: str | None = None
    encoding: str | None = None

    @property
    def period(self) -> Period | None:
        """That of `history_period`."""
        return parse_period(self.history_period) if self.history_period else None

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Options":
        """Check the options in a mapping. None stands for one that is not given, and one value for a list of one."""
        if strange := [name for name in values if name not in NAMES]:
            raise TypeError(unknown("option", strange[0], NAMES))
        given = {name: value for name, value in values.items() if not _is_absent(value)}
        for name in given.keys() & _LISTS:
            listed = given[name] if isinstance(given[name], list | tuple) else [given[name]]
            given[name] = [os.fspath(x) if isinstance(x, os.PathLike) else x for x in listed]
        for name, value in given.items():
            _check(name, value)
            if name.startswith("history_") and "history" not in given:
                raise InputError(f"the options for a history, such as {flag(name)}, need a history")
        return cls(**given)


NAMES = tuple(option.name for option in fields(Options))


def _is_absent(value: object) -> bool:
    return value is None or (isinstance(value, str | list | tuple | dict) and not value)


def _check(name: str, value: Any) -> None:
    """Refuse an option's value if it is of the wrong kind."""
    if name in _CHOICES and value not in _CHOICES[name]:
        raise InputError(f"{flag(name)} takes {' or '.join(map(repr, _CHOICES[name]))}, not {value!r}")
    if name == "history_period":
        parse_period(value)
    if name in _MAPPINGS and not isinstance(value, Mapping):
        raise InputError(f"{name} must be a mapping, and not {value!r}")
    if name in _MAPPINGS and name != "set" and not all(isinstance(header, str) for header in value.values()):
        raise InputError(f"each header in {name} must be given as text: {dict(value)!r}")
    if name == "history_columns" and (strange := [role for role in value if role not in ROLES]):
        raise InputError(unknown("role of a history's column", strange[0], ROLES))


def flag(name: str, value: object = None) -> str:
    """An option as it can be pasted into a shell. A mapping becomes `key=value,key=value`."""
    if isinstance(value, Mapping):
        value = ",".join(f"{key}={text}" for key, text in value.items())
    return "--" + name.replace("_", "-") + ("" if value is None else f" {shlex.quote(str(value))}")
