"""How well the count of effort follows the clock: nanoseconds per unit of effort, for each kind of search."""

import dataclasses
import statistics
import time
from pathlib import Path

from networks import unlike_retailers

from serial_inventory import read_chains
from serial_inventory.files.tables import Table
from serial_inventory.solvers.budget import Budget
from serial_inventory.solvers.job import Job


def nanoseconds_per_unit(network):
    Job(network).solve("optimal")  # which loads the compiled code
    job = Job(network, Budget())
    start = time.process_time_ns()
    job.solve("optimal")
    return (time.process_time_ns() - start) / job.budget.effort


if __name__ == "__main__":
    chains = list(read_chains(Path(__file__).parents[1] / "tests/data/real_sizes.csv").values())
    kinds = {
        "chains at real sizes": chains,
        "under local control": [dataclasses.replace(chain, control="local") for chain in chains],
        "with a target": [dataclasses.replace(chain, backorder_cost=0, target_fill_rate=0.98) for chain in chains],
        "2 to 30 retailers": [unlike_retailers(count) for count in (2, 3, 5, 10, 30)],
    }
    rows = []
    for kind, networks in kinds.items():
        rates = list(map(nanoseconds_per_unit, networks))
        rows.append([kind, *(f"{pick(rates):.1f}" for pick in (min, statistics.median, max))])
    print(Table(["Search", "Least", "Median", "Most"], rows, text_columns=1).text())
