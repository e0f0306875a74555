"""One retailer's delays, and from them its stock and service. Its amounts are in lots, and the warehouse's in units."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....model.demand.random_times import transform_over
from ....model.problem.kinds import ChainProblem
from .. import tuning
from ..evaluator import RetailerMeasures
from ..warehouse_position import WarehousePosition
from .delays import Delays
from .demand import DemandLaw, over_spans
from .shortfall import Shortfall, Undelayed, at_tops, least_tops, undelayed_tables
from .tails import Tails, losses, survivals, uniform_transform


class Competition(NamedTuple):
    """The orders that compete with a retailer's batch: `orders` has a row for each of the evenly spaced `times`."""

    times: np.ndarray
    orders: Tails


class _Wait(NamedTuple):
    """V, the retailer's own demand from its order until the warehouse places the order that covers it.

    Attributes:
        cell: V is taken to be a multiple of this.
        longer: for each reorder point of the warehouse, class of k and c = 0, 1, …, P(V > c × cell).
    """

    cell: float
    longer: np.ndarray


class ApproximateRetailer:
    """A retailer whose quantities are multiples of `lot`, which divides all its order sizes."""

    def __init__(self, chain: ChainProblem, lot: int, fineness: tuning.Fineness) -> None:
        self._fineness = fineness
        customers = chain.customers
        self.law = DemandLaw(chain.demand, lot)
        self._time = chain.lead_time_demands[0].time
        self._shortest, self._longest = self._time.extremes(tuning.TIME_TAIL)
        # As for a newsvendor, raising R saves cost until P(S ≤ R + Q) is b/(b + h).
        self._newsvendor_ratio = customers.backorder_cost / (customers.backorder_cost + chain.holding_costs[0])
        self._least_no_stockout = customers.target_no_stockout or 0
        self._least_fill_rate = customers.target_fill_rate or 0

    @cached_property
    def _undelayed(self) -> tuple[Undelayed, Undelayed]:
        """Tabulated only on first use, since a prediction of effort needs just the `law`."""
        return undelayed_tables(self.law, self._time)

    def measures(
        self,
        quantity: int,
        position: WarehousePosition,
        young: Competition,
        old: Competition | None,
        delays: Delays,
        point: int | None,
    ) -> tuple[RetailerMeasures, np.ndarray]:
        """Find its stock and service, and the warehouse's stock that `Delays.time_on_shelf` stands for, in units.

        Args:
            quantity: its Q, in units.
            young: all the orders in the times before one of its own.
            old: the other retailers' orders in the times after one; None if the warehouse's position is never negative.
            delays: for the young times.
            point: its reorder point, in units; None for the cheapest that meets its targets.
        """
        lot = self.law.lot
        edges = self._classes(quantity, position.step)
        behind = lot * (edges[:-1] + edges[1:]) / 2 - position.step / 2  # each class's mean k, in whole grains

        def shortfalls_for(behind: np.ndarray) -> tuple[Shortfall, Shortfall, np.ndarray]:
            """S, S + A′ and the time on the warehouse's shelf, for units that have so many behind them."""
            is_owed = _owed_while_young(young.orders, position, quantity - behind)
            time_on_shelf = np.average(delays.time_on_shelf(is_owed), axis=1, weights=np.diff(edges))
            wait = self._wait(quantity, position, behind, old) if old else None
            if wait and delays.edges[-1] == 0:  # without a lead time, a lot that sets off an order is not delayed
                is_owed = np.broadcast_to(wait.longer[..., :1], is_owed.shape)
            return *self._shortfalls(edges, delays.probabilities(is_owed), delays, wait), time_on_shelf

        shortfall, with_ahead, time_on_shelf = shortfalls_for(behind)
        # The warehouse may ship a lot in parts, and then a stockout lasts until the last of them has come.
        to_last_part = (lot - math.gcd(lot, position.step)) / 2
        of_last_parts = shortfalls_for(behind - to_last_part)[0] if to_last_part else shortfall

        if point is None:
            tops = self._best_tops(quantity // lot, shortfall, with_ahead, of_last_parts)
        else:
            tops = np.full(len(position.points), (point + quantity) // lot)
        _, backorders, on_hand = at_tops(shortfall, tops)
        no_stockouts, _, _ = at_tops(of_last_parts, tops)
        fill_rates, _, _ = at_tops(with_ahead, tops - 1)
        own = RetailerMeasures(lot * tops - quantity, lot * on_hand, lot * backorders, fill_rates, no_stockouts)
        return own, lot * self.law.mean * time_on_shelf

    def _best_tops(
        self, batch: int, shortfall: Shortfall, with_ahead: Shortfall, of_last_parts: Shortfall
    ) -> np.ndarray:
        """The cheapest R + Q that meets its targets, for each reorder point of the warehouse."""
        delayed = with_ahead.delayed
        undelayed = with_ahead.undelayed
        highest = math.ceil(delayed.first[0] + delayed.step * delayed.loss.shape[1])
        highest = max(highest, undelayed.first + len(undelayed.loss) + batch)
        lowest = min(undelayed.first, math.floor(delayed.first[0])) - 1
        tops = np.full(len(shortfall.at_once), lowest)
        if self._newsvendor_ratio:
            tops = least_tops(shortfall, self._newsvendor_ratio, lowest, highest)
        if self._least_no_stockout:
            tops = np.maximum(tops, least_tops(of_last_parts, self._least_no_stockout, lowest, highest))
        if self._least_fill_rate:  # a lot is served at once if S + A′ < R + Q
            tops = np.maximum(tops, least_tops(with_ahead, self._least_fill_rate, lowest, highest) + 1)
        return tops

    def _shortfalls(
        self, edges: np.ndarray, by_delay: np.ndarray, delays: Delays, wait: _Wait | None
    ) -> tuple[Shortfall, Shortfall]:
        """S, and S + A′, from the `edges` of the classes of k and their `Delays.probabilities`."""
        law = self.law
        shares = np.diff(edges) / edges[-1]
        least = float(min(law.least(self._shortest + delays.edges)))
        most = law.most(self._longest + delays.edges[-1]) + edges[-1]
        if wait:
            most += wait.cell * (wait.longer.shape[-1] + 1)
        lattice = law.lattice(most - least, self._fineness.shortfall_points)
        frequencies = lattice.frequencies
        exponent = law.exponent(frequencies)
        demands = delays.demands(exponent) * transform_over(self._time, exponent)
        transforms = _mixed(by_delay, demands)  # for each point of the warehouse and each class
        if wait:
            transforms += _added_by_wait(wait, edges[-1], frequencies) * demands[-1]
        transform = (transforms * (shares[:, None] * uniform_transform(frequencies, edges[:-1], edges[1:]))).sum(axis=1)

        at_once = (1 - by_delay.sum(axis=-1)) * shares
        shortfall = Shortfall(edges, at_once, self._undelayed[0], lattice.tails(transform, least))
        if self._undelayed[1] is self._undelayed[0]:  # A′ is 0
            return shortfall, shortfall
        transform *= law.ahead_in_order(frequencies, exponent)
        return shortfall, Shortfall(edges, at_once, self._undelayed[1], lattice.tails(transform, least))

    def _classes(self, quantity: int, grain: int) -> np.ndarray:
        """Cut a batch into classes of lots that are taken to have the same delay. Lots within one grain do have."""
        lot = self.law.lot
        cell = grain // lot if grain % lot == 0 else 1
        cells = quantity // lot // cell
        classes = min(cells, self._fineness.batch_classes)
        return cell * (np.arange(classes + 1) * cells // classes)

    def _wait(self, quantity: int, position: WarehousePosition, behind: np.ndarray, old: Competition) -> _Wait:
        """Equation (3). V exceeds d if the lot is still owed at the moment when the retailer's own demand passes d."""
        law = self.law
        batch = quantity // law.lot
        most_demand = law.most(old.times[-1])
        longest = min(most_demand, (position.largest_deficit + quantity) / law.lot)
        cell = _cell_for(longest / self._fineness.wait_cells, batch)
        middles = cell * (np.arange(math.ceil(longest / cell)) + 0.5) - 0.5  # the d for which each cell stands
        own_orders = batch * np.floor((middles + 0.5) / batch) if cell <= batch else middles - (batch - 1) / 2
        distinct, of_cell = np.unique(own_orders, return_inverse=True)

        # For each of the retailer's own totals, when the other retailers' orders are enough: in each span, or never.
        following = behind[:, None] + law.lot * distinct
        is_owed = _owed_while_old(old.orders, position, following)
        by_span = -np.diff(is_owed, append=0)[:, :, of_cell]

        least = float(min(law.least(old.times)))
        lattice = law.lattice(most_demand - least, self._fineness.shortfall_points)
        demands = lattice.tails(over_spans(law.exponent(lattice.frequencies), old.times), least)
        has_passed = survivals(demands, np.tile(middles, (len(old.times), 1)))
        has_passed[-1] = 1
        return _Wait(cell, np.einsum("pkct,tc->pkc", by_span, has_passed))


def _owed_while_young(orders: Tails, position: WarehousePosition, needed: np.ndarray) -> np.ndarray:
    """P(y < orders + needed), for each reorder point of the warehouse, each amount `needed` and each time."""
    lowest = position.step * (position.points[:, None] + 1) - needed
    return _share_of_window(orders, lowest, position.quantity)


def _owed_while_old(orders: Tails, position: WarehousePosition, following: np.ndarray) -> np.ndarray:
    """P(y + orders + following < 0), with an axis for the reorder points, those of `following`, and the times."""
    lowest = -position.step * (position.points[:, None, None] + 1) - position.quantity - following
    return 1 - _share_of_window(orders, lowest, position.quantity)


def _share_of_window(orders: Tails, lowest: np.ndarray, width: int) -> np.ndarray:
    """The mean share of the `width` units above each of `lowest` that the orders reach. A last axis has the times."""
    x = np.tile(lowest.ravel(), (len(orders.first), 1))
    shares = np.clip((losses(orders, x) - losses(orders, x + width)) / width, 0, 1)
    return shares.T.reshape(*lowest.shape, -1)


def _cell_for(wanted: float, batch: int) -> float:
    """A width of cells near the one wanted. If it is less than a batch it divides it, as V often is a multiple."""
    cell = max(wanted, 1)
    if cell >= batch:
        return math.ceil(cell)
    return batch / math.floor(batch / cell)


def _added_by_wait(wait: _Wait, batch: int, frequencies: np.ndarray) -> np.ndarray:
    """E z^V − 1, over the lots that wait at all, for each reorder point of the warehouse and each class."""
    values = wait.cell * np.arange(1, wait.longer.shape[-1] + 1)
    powers = np.exp(-1j * np.outer(values, frequencies))
    if wait.cell > batch:  # the uniform k does not then fill the gaps between the values
        powers *= np.sinc((wait.cell - batch) * frequencies / (2 * np.pi))
    return _mixed(-np.diff(wait.longer, append=0), powers - 1)


def _mixed(weights: np.ndarray, transforms: np.ndarray) -> np.ndarray:
    """Weighted sums of the rows of `transforms`. A BLAS product's rounding would depend on its threads."""
    return np.einsum("pkt,tz->pkz", np.ascontiguousarray(weights), transforms.view(float), order="C").view(complex)
