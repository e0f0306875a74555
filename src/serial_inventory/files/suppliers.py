"""A column headed `supplier` may list outside vendors, or it may say which row supplies which."""

from collections.abc import Mapping

from .cells import Row
from .columns import Column, squeezed


def adopt_supplier_column(columns: list[Column], groups: Mapping[str, list[Row]]) -> set[str]:
    """Read it as `supplied_by` if it describes a network in some chain. Returns the chains in which it does not."""
    places = {column.name: i for i, column in enumerate(columns)}
    at = next((i for i, column in enumerate(columns) if squeezed(column.header) == "supplier"), None)
    if at is None or "supplied_by" in places:
        return set()
    others = {name for name, rows in groups.items() if not _describes_network(rows, at, places)}
    if len(others) < len(groups):
        columns[at] = Column("supplied_by", columns[at].header)
    return others


def _describes_network(rows: list[Row], at: int, places: dict[str, int]) -> bool:
    """Whether two rows name the same other row. A single line of stages stays a chain, and `feeds` an assembly.

    A number may be a vendor's, so it counts only where all the other rows give the same one.
    """
    if "feeds" in places and any(cells[places["feeds"]] not in ("", "0") for _, cells in rows):
        return False
    named = [cells[at] for _, cells in rows]
    for _, cells in rows:
        name, stage = cells[places["name"]] if "name" in places else "", cells[places["stage"]]
        if name and named.count(name) - (cells[at] == name) > 1:
            return True
        if cells[at] != stage and named.count(stage) == len(rows) - 1 > 1:
            return True
    return False
