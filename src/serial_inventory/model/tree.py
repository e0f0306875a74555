"""The shape of an assembly: which item feeds which."""

from collections.abc import Sequence

from .checks import real
from .errors import InputError


def receivers_from(
    feeds: Sequence[int | str | None], items: int, names: Sequence[str] | None = None
) -> tuple[int, ...]:
    """Turn item numbers or names into indices, −1 for the end item, and check that they form a tree."""
    if len(feeds) != items:
        raise InputError(f"feeds has {len(feeds)} entries for {items} items")
    receivers = tuple(_index(target, stage, items, names or ()) for stage, target in enumerate(feeds, start=1))
    ends = [item + 1 for item, receiver in enumerate(receivers) if receiver < 0]
    if len(ends) > 1:
        raise InputError(f"two end items: it feeds nothing, and neither does stage {ends[0]}", ends[1])
    depths(receivers)
    return receivers


def depths(receivers: Sequence[int]) -> list[int]:
    """Count the steps from each item to the end item."""
    counts = []
    for item in range(len(receivers)):
        path = [item]
        while (following := receivers[path[-1]]) >= 0:
            if following in path:
                cycle = " → ".join(str(i + 1) for i in [*path[path.index(following) :], following])
                raise InputError(f"feeds runs in a cycle: {cycle}", following + 1)
            path.append(following)
        counts.append(len(path) - 1)
    return counts


def _index(target: int | str | None, stage: int, items: int, names: Sequence[str]) -> int:
    if target is None:
        return -1
    if not isinstance(target, str):
        if real(target, "feeds", stage) not in range(1, items + 1):
            raise InputError(f"it feeds {target:g}, but the stages run from 1 to {items}", stage)
        return int(target) - 1
    if names.count(target) != 1:
        count = "several stages have" if target in names else "no stage has"
        raise InputError(f"it feeds {target!r}, but {count} that name", stage)
    return names.index(target)
