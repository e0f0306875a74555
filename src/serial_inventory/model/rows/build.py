"""From the rows of a network's stages to the network, catching the slips that are usual in practice; and back."""

from collections.abc import Sequence
from typing import Any

from .. import checks
from ..assembly import Assembly
from ..chain import Chain
from ..convergent import ConvergentNetwork
from ..customers import Customers
from ..demand.fields import demand_from
from ..distribution import SUPPORTED, Distribution
from ..errors import InputError
from ..fields import DEMAND, FIELDS, Stage
from ..limits import MAX_QUANTITY
from ..network import SHARED_FIELDS, Edge, Network, list_fields
from ..policy import Policy
from ..problem.end_items import policy_in_end_items, require_nested
from ..tree import NO_RECEIVER, in_line, receivers_from
from .columns import chain_wide, complete_column, named_stages, names_supplier, supplier_numbers
from .holding_costs import echelon_holding_costs, local_holding_costs

_CHAIN_WIDE = [name for name, field in FIELDS.items() if field.chain_wide]
_OF_DEMAND = (*DEMAND, "demand_distribution")


def build_network(stages: Sequence[Stage]) -> Network:
    """A distribution network if a row fills in `supplied_by`, an assembly if one fills in `feeds`, or else a chain."""
    if any(names_supplier(stage) for stage in stages):
        return _build_distribution(stages)
    return build_convergent(stages)


def build_convergent(stages: Sequence[Stage]) -> ConvergentNetwork:
    """A chain or an assembly. Any row may give the values that hold for the whole network."""
    is_assembly = any(stage.feeds for stage in stages)
    names = [stage.name or "" for stage in stages]
    feeds = named_stages(stages, "feeds") if is_assembly else []
    receivers = receivers_from(feeds, len(stages), names) if is_assembly else in_line(len(stages))
    edges = [Edge(item, receiver) for item, receiver in enumerate(receivers) if receiver != NO_RECEIVER]
    end_item = receivers.index(NO_RECEIVER)

    stages = [stage if j == end_item else _without_zeros(stage) for j, stage in enumerate(stages)]
    quantities_per = [_quantity_per(stage, j + 1, is_end_item=j == end_item) for j, stage in enumerate(stages)]
    control, _ = chain_wide(stages, "control")
    arguments: dict[str, Any] = {
        **_customers(stages)._asdict(),
        "echelon_holding_costs": echelon_holding_costs(stages, edges, quantities_per),
        "quantities_per": quantities_per if max(quantities_per) > 1 else None,
        "control": (control or "echelon").lower(),
        **_shared_arguments(stages),
    }
    return Assembly(**arguments, feeds=feeds, names=names) if is_assembly else Chain(**arguments, names=_names(stages))


def _build_distribution(stages: Sequence[Stage]) -> Distribution:
    """Each retailer's row has its own demand, backorder cost and targets."""
    for number, stage in enumerate(stages, start=1):
        if stage.feeds:
            raise InputError(f"feeds and supplied_by cannot be mixed: {SUPPORTED}", number)
        if stage.quantity_per not in (None, 0, 1):
            raise InputError("quantity_per must be 1 in a distribution network, where all stages hold one item", number)
        if (stage.control or "0").lower() not in ("0", "local"):
            raise InputError(f"a distribution network is under local control, not {stage.control}", number)
    supplied_by = supplier_numbers(stages)
    warehouse = supplied_by.index(None)
    retailers = [j for j in range(len(stages)) if j != warehouse]

    stages = [_without_zeros(stage) if j == warehouse else stage for j, stage in enumerate(stages)]
    if any(getattr(stages[warehouse], field) for field in DEMAND):
        raise InputError(f"it has demand, but {SUPPORTED}", warehouse + 1)
    if (law := stages[warehouse].demand_distribution) and not any(stages[j].demand_distribution for j in retailers):
        raise InputError(f"it has no demand; give the demand_distribution {law} in each retailer's row", warehouse + 1)
    demands: list = [None] * len(stages)
    for j in retailers:
        try:
            demands[j] = demand_from(stages[j])
        except InputError as error:
            raise error.at_stage(j + 1) from None
    numbered = list(enumerate(stages, start=1))
    return Distribution(
        names=_names(stages),
        supplied_by=supplied_by,
        demands=demands,
        backorder_costs=[stage.backorder_cost for stage in stages],
        target_fill_rates=[_target(x.target_fill_rate, "target_fill_rate", j) for j, x in numbered],
        target_no_stockouts=[_target(x.target_no_stockout, "target_no_stockout", j) for j, x in numbered],
        local_holding_costs=local_holding_costs(stages, [Edge(warehouse, j) for j in retailers]),
        **_shared_arguments(stages),
    )


def stages_of(network: Network) -> list[Stage]:
    """Rows from which `build_network` makes this network again, but for its names."""
    rows: list[dict[str, Any]] = [{} for _ in range(network.stages)]
    for name in list_fields(type(network)):
        for row, value in zip(rows, getattr(network, FIELDS[name].plural) or (), strict=False):
            row[name] = value
    for name, numbers in network.links.items():
        for row, number in zip(rows, numbers, strict=True):
            row[name] = number
    if network.warehouse is None:
        (customers,) = network.customers.values()
        for row in rows:
            row |= {"control": network.control, **_fields_of(customers)}
    else:
        for retailer, customers in network.customers.items():
            rows[retailer] |= _fields_of(customers)
    return [Stage(**row) for row in rows]


def build_policy(stages: Sequence[Stage], network: Network) -> Policy:
    """The policy in the rows. Under local control it may not be nested, since it can still be simulated."""
    policy = Policy(
        reorder_points=complete_column(stages, "reorder_point"),
        order_quantities=complete_column(stages, "order_quantity"),
    )
    if network.control == "echelon":
        require_nested(network, policy_in_end_items(network, policy).order_quantities)
    return policy


def keeping_quantities(stages: Sequence[Stage]) -> list[Stage]:
    """The same stages, with lot rules that allow only the order quantities that they give."""
    if all(stage.order_quantity is None for stage in stages):
        raise InputError("there is no order_quantity to keep")
    kept = []
    for number, stage in enumerate(stages, start=1):
        if stage.order_quantity is not None:
            q = checks.whole(stage.order_quantity, "the order quantity", 1, MAX_QUANTITY, number)
            if rule := _broken_rule(stage, q):
                reason = f"the order quantity {q} cannot be kept, since it breaks the stage's lot rules"
                raise InputError(f"{reason}: {rule} is {getattr(stage, rule):.12g}", number)
            stage = stage._replace(min_quantity=q, max_quantity=q)
        kept.append(stage)
    return kept


def _broken_rule(stage: Stage, quantity: int) -> str | None:
    """The field of a lot rule that a quantity breaks, if any."""
    if quantity < (stage.min_quantity or 1):
        return "min_quantity"
    if quantity > (stage.max_quantity or quantity):
        return "max_quantity"
    return "quantity_multiple" if quantity % (stage.quantity_multiple or 1) else None


def _names(stages: Sequence[Stage]) -> list[str] | None:
    """None if no stage has one."""
    names = [stage.name or "" for stage in stages]
    return names if any(names) else None


def _shared_arguments(stages: Sequence[Stage]) -> dict[str, Any]:
    """The lists that every network takes. In an optional one, 0 stands for a blank, as it does in ERP systems."""
    arguments = {}
    for number, stage in enumerate(stages, start=1):
        if stage.fixed_cost is None and stage.cost_per_order is None:
            raise InputError("fixed_cost is empty; every stage needs one or a cost_per_order, even if it is 0", number)
    stages = [stage._replace(fixed_cost=0.0) if stage.fixed_cost is None else stage for stage in stages]
    for name in SHARED_FIELDS:
        field = FIELDS[name]
        if not field.optional:
            arguments[field.plural] = complete_column(stages, name)
            continue
        values = [getattr(stage, name) or None for stage in stages]
        if any(values):
            arguments[field.plural] = values
    return arguments


def _customers(stages: Sequence[Stage]) -> Customers:
    """The customers of a chain or an assembly. An error names a stage that gives the value at fault."""
    fill_rate, source = chain_wide(stages, "target_fill_rate")
    fill_rate = _target(fill_rate, "target_fill_rate", source)
    no_stockout, source = chain_wide(stages, "target_no_stockout")
    no_stockout = _target(no_stockout, "target_no_stockout", source)
    backorder_cost, source = chain_wide(stages, "backorder_cost")
    if backorder_cost is None and not (fill_rate or no_stockout):
        raise InputError("backorder_cost is empty in every row")

    given = {name: chain_wide(stages, name) for name in _OF_DEMAND}
    try:
        demand = demand_from(Stage(**{name: value for name, (value, _) in given.items()}))
    except InputError as error:
        raise error.at_stage(max(stage for _, stage in given.values())) from None
    return Customers.checked(demand, backorder_cost, fill_rate, no_stockout, stage=source)


def _fields_of(customers: Customers) -> dict[str, Any]:
    """The fields of a row that give these customers."""
    fields = customers._asdict()
    demand = fields.pop("demand")
    return fields | demand.as_fields()


def _target(value: float | None, name: str, stage: int) -> float | None:
    """A service target from a row. 0 stands for none, and since no share is above 1, a larger number is in percent."""
    if not value:
        return None
    return checks.target(value / 100 if value > 1 else value, name, stage)


def _without_zeros(stage: Stage) -> Stage:
    """At a stage without customers, a 0 for a value that holds for the whole chain counts as blank."""
    zeros = [name for name in _CHAIN_WIDE if getattr(stage, name) in (0, "0")]
    return stage._replace(**dict.fromkeys(zeros)) if zeros else stage


def _quantity_per(stage: Stage, number: int, *, is_end_item: bool) -> int:
    """How many of the stage's units go into one of its receiver's. The end item may say 0, as it goes into none."""
    given = stage.quantity_per
    if given is None or (is_end_item and given == 0):
        return 1
    if checks.real(given, "quantity_per", number) % 1:
        raise InputError(f"quantity_per must be whole, not {given}: count this item in a smaller unit", number)
    return checks.whole(given, "quantity_per", 1, MAX_QUANTITY, number)
