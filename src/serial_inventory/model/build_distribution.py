"""From the fields of a warehouse and its retailers to a `Distribution`; and back."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from . import build
from .checks import amount
from .demand_fields import demand_from
from .distribution import SUPPORTED, Distribution
from .errors import InputError, unknown
from .fields import DEMAND, LOT_RULES, TARGETS, Stage


def build_distribution(stages: Sequence[Stage]) -> Distribution:
    """Each retailer's row has its own demand, backorder cost and targets."""
    for j, stage in enumerate(stages, start=1):
        if stage.feeds:
            raise InputError(f"feeds and supplied_by cannot be mixed: {SUPPORTED}", j)
        if stage.quantity_per not in (None, 0, 1):
            raise InputError("quantity_per must be 1 in a distribution network, where all stages hold one item", j)
        if (stage.control or "0").lower() not in ("0", "local"):
            raise InputError(f"a distribution network is under local control, not {stage.control}", j)
    supplied_by = _suppliers(stages)
    warehouse = supplied_by.index(None)
    stages = [build.without_zeros(stage) if j == warehouse else stage for j, stage in enumerate(stages)]
    if any(getattr(stages[warehouse], field) for field in DEMAND):
        raise InputError(f"it has demand, but {SUPPORTED}", warehouse + 1)
    demands = []
    for j, stage in enumerate(stages):
        try:
            fields = [stage]
            demands.append(None if j == warehouse else demand_from(*fields))
        except InputError as error:
            raise InputError(str(error).replace(" in every row", ""), j + 1) from None
    targets: dict[str, Any] = {
        f"{name}s": [build.share(getattr(stage, name), j, name) for j, stage in enumerate(stages, start=1)]
        for name in TARGETS
    }
    return Distribution(
        supplied_by=supplied_by,
        demands=demands,
        backorder_costs=[stage.backorder_cost for stage in stages],
        local_holding_costs=_local_costs(build.with_carrying_costs(stages), warehouse),
        lead_times=build.column(stages, "lead_time"),
        fixed_costs=build.column(stages, "fixed_cost"),
        **build.lot_rules_in(stages),
        **targets,
    )


def stages_of_distribution(network: Distribution) -> list[Stage]:
    """Fields from which `build_distribution` makes this network again."""
    stages = [build.stages_of(shop)[0] for shop in network.shops]
    stages.insert(network.warehouse, Stage())
    lists = {
        "supplied_by": network.supplied_by,
        "local_holding_cost": network.local_holding_costs,
        "lead_time": network.lead_times,
        "fixed_cost": network.fixed_costs,
    } | {field: getattr(network, plural) for field, plural in LOT_RULES.items()}
    own: list[dict[str, Any]] = [{field: x[j] for field, x in lists.items() if x} for j in range(network.stages)]
    return [stage._replace(echelon_holding_cost=None, control=None, **own[j]) for j, stage in enumerate(stages)]


def _suppliers(stages: Sequence[Stage]) -> list[int | None]:
    """Stage numbers. The warehouse's own supplier may be named, though it has no row."""
    names, found = [stage.name or "" for stage in stages], []
    for j, stage in enumerate(stages, start=1):
        supplier = build.stage_named(stage.supplied_by, j, names, "supplied_by") or None
        if supplier in names:
            if names.count(supplier) > 1:
                raise InputError(f"supplied_by {supplier!r} is ambiguous: several stages have that name", j)
            supplier = names.index(supplier) + 1
        found.append(supplier)
    suppliers = [x if isinstance(x, int) and x <= len(stages) else None for x in found]
    for j, (given, supplier) in enumerate(zip(found, suppliers, strict=True), start=1):
        if supplier == j:
            raise InputError("a stage cannot supply itself", j)
        if supplier and j in suppliers:
            advice = "A single line of stages needs no supplied_by"
            raise InputError(f"it is both supplied and a supplier, but {SUPPORTED}. {advice}", j)
        if not supplier and j not in suppliers:
            cause = unknown("supplied_by", given, list(filter(None, names))) if given else "supplied_by is empty"
            raise InputError(f"{cause}; {SUPPORTED}", j)
    if suppliers.count(None) > 1:
        raise InputError(
            f"it is a second warehouse, but {SUPPORTED}", suppliers.index(None, suppliers.index(None) + 1) + 1
        )
    return suppliers


def _local_costs(stages: Sequence[Stage], warehouse: int) -> list[float]:
    """A retailer's echelon cost is what it adds to the warehouse's."""
    if any(stage.echelon_holding_cost is None for stage in stages):
        return build.column(stages, "local_holding_cost")
    own = [Decimal(repr(amount(x.echelon_holding_cost, "echelon_holding_cost", j))) for j, x in enumerate(stages, 1)]
    local = [float(h + own[warehouse] * (j != warehouse)) for j, h in enumerate(own)]
    for j, (stage, implied) in enumerate(zip(stages, local, strict=True), start=1):
        if stage.local_holding_cost is not None and abs(stage.local_holding_cost - implied) > 1e-9 * implied:
            raise InputError(f"the two holding columns disagree: the echelon costs imply {implied:g} here", j)
    return local
