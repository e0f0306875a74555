"""Trees in which each stage supplies one other, its receiver. A chain is such a tree, without branches.

A tree is given by its `receivers`: for each stage the index of its receiver, or `NO_RECEIVER` for the end item.
"""

from collections.abc import Sequence

from .checks import real
from .errors import InputError

NO_RECEIVER = -1


def in_line(stages: int) -> tuple[int, ...]:
    """The receivers of a chain."""
    return (NO_RECEIVER, *range(stages - 1))


def receivers_from(
    feeds: Sequence[int | str | None], items: int, names: Sequence[str] | None = None
) -> tuple[int, ...]:
    """Turn a user's item numbers (from 1) or names into receivers, and check that they form a tree."""
    if len(feeds) != items:
        raise InputError(f"feeds has {len(feeds)} entries for {items} items")
    receivers = tuple(_index(target, stage, items, names or ()) for stage, target in enumerate(feeds, start=1))
    end_items = [item + 1 for item, receiver in enumerate(receivers) if receiver == NO_RECEIVER]
    if len(end_items) > 1:
        raise InputError(f"two end items: it feeds nothing, and neither does stage {end_items[0]}", end_items[1])
    depths(receivers)  # refuses a cycle
    return receivers


def path_to_end(receivers: Sequence[int], item: int) -> list[int]:
    """The item, its receiver, and so on down to the end item."""
    path = [item]
    while receivers[path[-1]] != NO_RECEIVER:
        receiver = receivers[path[-1]]
        if receiver in path:
            cycle = [*path[path.index(receiver) :], receiver]
            raise InputError(f"feeds runs in a cycle: {' → '.join(str(i + 1) for i in cycle)}", receiver + 1)
        path.append(receiver)
    return path


def depths(receivers: Sequence[int]) -> list[int]:
    """For each item, the number of edges between it and the end item."""
    return [len(path_to_end(receivers, item)) - 1 for item in range(len(receivers))]


def suppliers_by_stage(receivers: Sequence[int]) -> list[list[int]]:
    """For each stage, the stages that supply it."""
    suppliers: list[list[int]] = [[] for _ in receivers]
    for stage, receiver in enumerate(receivers):
        if receiver != NO_RECEIVER:
            suppliers[receiver].append(stage)
    return suppliers


def downstream_first(receivers: Sequence[int]) -> list[int]:
    """The stages, breadth first from the end item, so that each comes after its receiver."""
    suppliers = suppliers_by_stage(receivers)
    order = [stage for stage, receiver in enumerate(receivers) if receiver == NO_RECEIVER]
    for stage in order:  # which grows as we go
        order += suppliers[stage]
    return order


def purchased_items(receivers: Sequence[int]) -> list[int]:
    """The stages that buy from outside."""
    return sorted(set(range(len(receivers))) - set(receivers))


def _index(target: int | str | None, stage: int, items: int, names: Sequence[str]) -> int:
    """The index of the item that `target` names, in the row of the stage with the number `stage`."""
    if target is None:
        return NO_RECEIVER
    if not isinstance(target, str):
        if real(target, "feeds", stage) not in range(1, items + 1):
            raise InputError(f"it feeds {target:g}, but the stages run from 1 to {items}", stage)
        return int(target) - 1
    return index_of_name(target, names, "it feeds", stage)


def index_of_name(name: str, names: Sequence[str], link: str, stage: int) -> int:
    """That of the one stage with this name. An error says how the stage with the number `stage` is linked to it."""
    if name not in names:
        advice = "" if any(names) else "; give the stages names"
        raise InputError(f"{link} {name!r}, but no stage has that name{advice}", stage)
    if names.count(name) > 1:
        raise InputError(f"{link} {name!r}, but several stages have that name", stage)
    return names.index(name)
