"""A chain file as a study's source of cases. It stands apart, so that no other study depends on the readers."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..files.options import Options
from ..model.errors import InputError
from ..model.fields import FIELDS
from ..model.notices import texts_of
from ..model.rows.build import stages_of
from .cases import FILE_WARNINGS, Case

_BECOME_HOLDING_COSTS = {"unit_cost", "carrying_rate"}


@dataclass(frozen=True)
class File:
    """The chains of a chain file. `options` say how to read it, and give any history; see `files/options.py`."""

    path: str
    options: dict

    def fields(self) -> set[str]:
        """The fields that any file's cases could set, so that this one need not be read to find out."""
        fields = {name for name, field in FIELDS.items() if field.in_studies}
        fields -= _BECOME_HOLDING_COSTS
        return fields | {"supplied_by", FILE_WARNINGS}

    def cases(self) -> Iterator[Case]:
        """Yield the file's chains in order, and raise the error of the first that is bad."""
        from ..files.chain_file import ChainFile  # not at the top, since every run loads this module

        for number, entry in enumerate(ChainFile(self.path, Options.of(self.options))):
            if isinstance(entry, InputError):
                raise entry
            warnings = texts_of([*entry.doubts, *entry.notices])
            yield Case(number=number, name=entry.name, stages=stages_of(entry.network), warnings=warnings)

    def count(self) -> int:
        """Return the number of cases. It reads the whole file, which checks every one."""
        return sum(1 for _ in self.cases())

    def check(self) -> None:
        """There is nothing to add to `count`."""
