"""Any network that can be solved."""

from collections.abc import Sequence

from .build import build_system, stages_of
from .build_distribution import build_distribution, stages_of_distribution
from .distribution import Distribution
from .errors import InputError
from .fields import Stage
from .system import System

AnyNetwork = System | Distribution


def require_network(network: object) -> AnyNetwork:
    """Return the argument if it is one."""
    if not isinstance(network, AnyNetwork):
        raise InputError(f"expected a Chain or an Assembly or a Distribution, not {type(network).__name__}")
    return network


def build_network(stages: Sequence[Stage]) -> AnyNetwork:
    """A distribution network if any stage fills in `supplied_by`, and otherwise a chain or an assembly."""
    is_distribution = any(stage.supplied_by not in (None, 0, "0") for stage in stages)
    return build_distribution(stages) if is_distribution else build_system(stages)


def fields_of(network: AnyNetwork) -> list[Stage]:
    """Undo `build_network`, but for the names."""
    return stages_of_distribution(network) if isinstance(network, Distribution) else stages_of(network)


def policy_class(network: AnyNetwork) -> str:
    """The policies among which a result is best."""
    name = f"{network.control} (r, nq) policies"
    if isinstance(network, System) and network.has_branches and network.control == "echelon":
        name += " nested by total lead time"
    kept = ["keep the lot rules"] * network.has_lot_rules + ["meet the target"] * network.has_target
    return f"{name} that {' and '.join(kept)}" if kept else name


def shops(network: AnyNetwork) -> dict[int, System]:
    """By the index of each stage that has customers, the system that holds their demand, costs and targets."""
    if isinstance(network, Distribution):
        return dict(zip(network.retailers, network.shops, strict=True))
    return {network.receivers.index(-1): network}


def demand_model(network: AnyNetwork) -> str:
    """The name of its model of demand, or those of its retailers'."""
    return ", ".join(dict.fromkeys(shop.demand.name for shop in shops(network).values()))


def links(network: AnyNetwork) -> list[tuple[int, int]]:
    """The indices of each supplier and the stage that it supplies."""
    if isinstance(network, Distribution):
        return [(network.warehouse, retailer) for retailer in network.retailers]
    return [(item, receiver) for item, receiver in enumerate(network.receivers) if receiver >= 0]
