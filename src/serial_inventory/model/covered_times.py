"""For each stage of a network, the time τ whose demand it must cover; and the stock that reviews keep waiting."""

from collections.abc import Mapping

from .convergent import ConvergentNetwork
from .durations import Duration
from .network import Network
from .reviews import covered_time, waiting_time
from .tree import NO_RECEIVER, path_to_end


def retailer_time(network: Network, stage: int) -> Duration:
    """That of a stage that has customers."""
    return covered_time(network.delivery_times[stage], network.delivery_sds[stage], network.periods[stage])


def warehouse_time(network: Network, retailer: int) -> Duration:
    """That of a distribution network's warehouse, as seen at the reviews of one retailer."""
    top = network.edges[0].supplier
    periods = network.periods
    return covered_time(network.delivery_times[top], network.delivery_sds[top], periods[top], periods[retailer])


def chain_times(network: ConvergentNetwork) -> dict[int, Duration]:
    """Those of the equivalent chain, by the index of each item."""
    periods = network.chain_periods
    sds = network.planned_sds
    times = {}
    period_below = 0.0
    for item, lead_time in zip(network.chain_order, network.chain_lead_times, strict=True):
        times[item] = covered_time(lead_time, sds[item], periods[item], period_below)
        period_below = periods[item]
    return times


def own_times(network: ConvergentNetwork) -> dict[int, Duration]:
    """Those of a tree's items, each as seen from the item that it goes into."""
    periods = network.periods
    sds = network.planned_sds
    times = {}
    for item, receiver in enumerate(network.receivers):
        period_below = 0.0 if receiver == NO_RECEIVER else periods[receiver]
        times[item] = covered_time(network.delivery_times[item], sds[item], periods[item], period_below)
    return times


def waiting_stock(network: Network) -> list[float]:
    """Each stage's mean stock that the solvers do not see, since it only waits for a review. It is in end items."""
    stock = [0.0] * network.stages
    if not network.review_periods:
        return stock
    sales = {stage: customers.demand.units_per_time for stage, customers in network.customers.items()}
    all_sales = sum(sales.values())
    periods = network.periods
    for (supplier, receiver), covered in zip(network.edges, _covered_along_edges(network), strict=True):
        time = waiting_time(covered, network.delivery_times[supplier], periods[supplier], periods[receiver])
        stock[supplier] += sales.get(receiver, all_sales) * time
    return stock


def _covered_along_edges(network: Network) -> list[float]:
    """For each edge, the mean time that the solvers take its supplier to cover."""
    if not isinstance(network, ConvergentNetwork):
        return [warehouse_time(network, receiver).mean for _, receiver in network.edges]
    times: Mapping[int, Duration] = own_times(network) if network.control == "local" else chain_times(network)
    covered = []
    for supplier, receiver in network.edges:
        path = path_to_end(network.nested_on, supplier)  # in the equivalent chain, other items lie between the two
        covered.append(sum(times[item].mean for item in path[: path.index(receiver)]))
    return covered
