"""The error of the approximate evaluation of distribution networks, at the policies that it chooses."""

import dataclasses
import math
from unittest import mock

import numpy as np
from networks import unlike_retailers

from serial_inventory import CompoundPoisson, Normal, evaluate, simulate, solve
from serial_inventory.files.tables import Table
from serial_inventory.solvers.distribution import costs


def with_demand(count, demand_of):
    network = unlike_retailers(count)
    return dataclasses.replace(network, demands=[x and demand_of(x.rate) for x in network.demands])


def against_simulation(network):
    policy = solve(network, "heuristic1").policy
    found, run = evaluate(network, policy), simulate(network, policy, customers=5_000_000)
    return found.cost / run.cost.mean - 1, found.fill_rate - run.fill_rate.mean


def against_exact(network):
    with mock.patch.object(costs, "MOST_EXACT_EFFORT", 0):
        policy = solve(network, "heuristic1").policy
        found = evaluate(network, policy)
    exact = evaluate(network, policy)
    assert not exact.warnings
    return found.cost / exact.cost - 1, found.fill_rate - exact.fill_rate


if __name__ == "__main__":
    rows = []
    for name, compare, demand_of in (
        ("normal", against_simulation, lambda rate: Normal(10 * rate, 0.8 * math.sqrt(10 * rate))),
        ("Poisson", against_exact, lambda rate: CompoundPoisson(20 * rate, 1)),
        ("compound Poisson", against_exact, lambda rate: CompoundPoisson(4 * rate, 5)),
    ):
        errors = 100 * np.abs([compare(with_demand(count, demand_of)) for count in range(2, 14)])
        rows.append([name, *(f"{x.mean():.2f} ({x.max():.2f})" for x in errors.T)])
    print(Table(["Demand", "Cost, %", "Fill rate, points"], rows, text_columns=1).text())
