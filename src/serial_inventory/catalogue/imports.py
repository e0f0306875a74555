"""Each stage's rule, as the import of Odoo or of ERPNext takes it.

docs/guides/erp.md gives their rules and our sources.
"""

import hashlib
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..files import names
from ..files.chain_file import each
from ..files.columns import Column
from ..files.entries import Entry
from ..files.options import flag
from ..model.errors import InputError, unknown
from ..model.names import ERP_SYSTEMS
from ..model.notices import Concern
from ..model.policy import Policy


class Stock(NamedTuple):
    """What a stage holds, and where. `source` is how it is replenished, in ERPNext's word."""

    product: str
    warehouse: str
    location: str
    source: str
    is_reviewed: bool

    @property
    def key(self) -> tuple[str, str, str]:
        """By which the system knows its rule."""
        return self.product, self.warehouse, self.location


class Rule(NamedTuple):
    """One stage's part of a policy."""

    stock: Stock
    reorder_point: int
    quantity: int


class Places(NamedTuple):
    """The indices of a chain file's columns of warehouses and of locations, and the warehouse for rows without one."""

    warehouse: int | None
    location: int | None
    default: str

    @classmethod
    def of(cls, columns: Sequence[Column], default: str | None) -> "Places":
        """Find them among these."""
        warehouse, location = names.place_columns([str(column.header) for column in columns])
        return cls(warehouse, location, default or "")


def require_system(system: str | None, warehouse: str | None) -> None:
    """Check a user's options."""
    if system is not None and system not in ERP_SYSTEMS:
        raise InputError(unknown("ERP system", system, ERP_SYSTEMS))
    if warehouse is not None and system is None:
        raise InputError(f"{flag('warehouse')} is for the file of an ERP system, as by --format odoo")


def stocks_of(entry: Entry, system: str, places: Places) -> list[Stock]:
    """Those of a chain's stages. Raises an error if the system could not watch them, or would lack a name."""
    network = entry.network
    if network.stages > 1 and network.control == "echelon":
        raise InputError(
            "an ERP system watches each stage's own stock, and not its echelon's; solve with --control local"
        )
    for notice in entry.notices:
        if notice.kind is Concern.CONTROL and entry.policy:
            raise InputError(notice.text)
    are_parts = "feeds" in network.links or max(network.units) > 1  # or else the stages hold one item, in other places
    supplied = {edge.receiver for edge in network.edges}
    stocks = []
    for j, (name, cells) in enumerate(zip(entry.stage_names, entry.cells, strict=True)):
        warehouse, location = (
            "" if place is None else str(cells[place]) for place in (places.warehouse, places.location)
        )
        if not (warehouse or location or are_parts) and network.stages > 1:
            warehouse = name
        product = name if are_parts else entry.item or (name if network.stages == 1 else "")
        if not product:
            raise InputError(
                f"the ERP system needs its item's code, in a column `{'name' if are_parts else 'item'}`", j + 1
            )
        source = "Purchase" if j not in supplied else "Manufacture" if are_parts else "Transfer"
        stocks.append(Stock(product, warehouse or places.default, location, source, bool(network.timing.periods[j])))
        if system == "erpnext" and not (location or stocks[-1].warehouse):
            raise InputError(f"ERPNext needs its warehouse, in a column `warehouse` or by {flag('warehouse')}", j + 1)
    return stocks


def importable(entries: Sequence[Entry | InputError], system: str, places: Places) -> list[Entry | InputError]:
    """The entries, with an error for each that the system could not take. It has one rule for an item in a place."""
    by_chain = list(each(lambda entry: stocks_of(entry, system, places), entries))
    counts = Counter(stock.key for stocks in by_chain if isinstance(stocks, list) for stock in stocks)

    def checked(entry: Entry, stocks: list[Stock]) -> Entry:
        for row, stock in zip(entry.rows, stocks, strict=True):
            if counts[stock.key] > 1:
                advice = "plan it as one stock, or name each stage's place in a column `warehouse`"
                raise InputError(f"another stage has {stock.product!r} in the same place; {advice}", row=row)
        return entry

    return list(each(checked, entries, by_chain))


def rules_of(stocks: Sequence[Stock], policy: Policy) -> list[Rule]:
    """One for each stage."""
    return list(map(Rule, stocks, policy.reorder_points, policy.order_quantities))


def table_of(system: str, rules: Sequence[Rule]) -> tuple[list[Any], list[list]]:
    """The header and the rows of the file to import. A column that no row fills is left to the system's default."""
    records = _for_erpnext(rules) if system == "erpnext" else [_for_odoo(rule, system) for rule in rules]
    header = [name for name in (records[0] if records else ()) if any(record[name] != "" for record in records)]
    return header, [[record[name] for name in header] for record in records]


def _for_odoo(rule: Rule, system: str) -> dict[str, Any]:
    """Odoo orders below its minimum, up to its maximum. Version 17 rounds that up to the multiple, and 18 down."""
    stock, r, q = rule
    maximum: float = r + 1 if system == "odoo17" else r + q
    if system == "odoo" and maximum == 0 and q > 1:
        maximum = 0.5  # which rounds down to the same batches, where version 18 takes 0 as a sign to round up
    key = hashlib.sha256(repr(stock.key).encode()).hexdigest()[:16]
    return {
        "id": f"serial_inventory_{key}",  # by which a later import updates the rule
        "product_id": stock.product,
        "warehouse_id": stock.warehouse,
        "location_id": stock.location,
        "product_min_qty": r + 1,
        "product_max_qty": maximum,
        "qty_multiple": "" if system == "odoo19" else q,
        "trigger": "manual" if stock.is_reviewed else "auto",
    }


def _for_erpnext(rules: Sequence[Rule]) -> list[dict[str, Any]]:
    """An item's rules stand together, and only the first names it. A second row with its ID would replace the first."""
    by_product: dict[str, list[Rule]] = {}
    for rule in rules:
        by_product.setdefault(rule.stock.product, []).append(rule)
    return [
        {
            "ID": "" if place else product,
            "reorder_levels.warehouse": stock.location or stock.warehouse,
            "reorder_levels.warehouse_reorder_level": r,
            "reorder_levels.warehouse_reorder_qty": q,
            "reorder_levels.material_request_type": stock.source,
        }
        for product, own in by_product.items()
        for place, (stock, r, q) in enumerate(own)
    ]
