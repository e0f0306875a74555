"""Real volumes and long chains, against the first release, which is taken from git history."""

import json
import math
import os
import random
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

from empty_run import empty_run_seconds

from serial_inventory.files.chain_file import ChainFile

ROOT = Path(__file__).parents[1]
RELEASE = "2948e1c"
MEMORY_LIMIT = 600  # MB


class Run(NamedTuple):
    """One entry per chain, and the peak memory in MB."""

    results: list  # a cost and a gap, or None
    seconds: list
    memory: int


def output_of(script, **options):
    """Run it from a shell: a direct child would inherit this process's peak memory."""
    return subprocess.check_output(["sh", "-c", '"$0" "$1"; exit', sys.executable, script], **options)


def run(source, chains, repeats=1, **options):
    """Solve them in a process of their own, with the package in the folder `source`."""
    done = output_of(
        ROOT / "benchmarks/timed_solves.py",
        input=json.dumps([chains, options, repeats]).encode(),
        env=os.environ | {"PYTHONPATH": str(source)},
    )
    rows, memory = json.loads(done)
    return Run(*zip(*rows, strict=True), memory)


ours = partial(run, ROOT / "src", repeats=3)


def fields_of(system, times_the_orders=1):
    names = "backorder_cost", "echelon_holding_costs", "lead_times", "fixed_costs"
    demand = times_the_orders * system.demand.rate, system.demand.mean_size
    return {"demand": demand} | {name: getattr(system, name) for name in names}


def chains_in(name, times_the_orders=1):
    return [fields_of(entry.network, times_the_orders) for entry in ChainFile(str(ROOT / "tests/data" / name))]


def compared(work, new, old, factor, excess=1e-9):
    """A row for the chains that both versions take. No cost of ours may be higher by more than `excess`."""
    pairs = [(i, result[0], old.results[i][0]) for i, result in enumerate(new.results) if old.results[i]]
    assert all(cost <= before * (1 + excess) for _, cost, before in pairs)
    now, then = (sum(side.seconds[i] for i, _, _ in pairs) for side in (new, old))
    result = f"{then / now:.3g}× as fast; {now:.2f} s; {new.memory} MB"
    return work, f"the release, {then:.3g} s", result, then / now >= factor and new.memory < MEMORY_LIMIT


def against_the_release(groups):
    """`groups` holds lists of small chains by name, which must not have become slower."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE, "src"])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        release = partial(run, Path(folder, "src"))
        for name, systems in groups.items():
            chains = list(map(fields_of, systems))
            yield compared(f"{name}'s optima", ours(chains, repeats=5), release(chains, repeats=5), 1)
        real, lumpy = chains_in("real_sizes.csv"), chains_in("lumpy_volume.csv")
        proofs, near = release(real), ours(real, gap=1e-4)
        yield compared("Real sizes, proved", ours(real), proofs, 10)
        yield compared("Real sizes, gap 0.01%", near, proofs, 50, excess=1e-4)
        yield compared("Real sizes, refined", ours(real, method="refined"), release(real, method="refined"), 20)
        yield compared("Lumpy volume, proved", ours(lumpy), release(lumpy), 20)


def more_orders():
    """The time to come within a gap should hardly depend on the number of customers."""
    near = ours(chains_in("real_sizes.csv"), gap=1e-4)
    busier = ours(chains_in("real_sizes.csv", times_the_orders=10), gap=1e-4)
    ratio = sum(busier.seconds) / sum(near.seconds)
    yield "Ten times the orders, gap 0.01%", "its own time", f"{ratio:.2f}× its time; {busier.memory} MB", ratio <= 2


def long_chain(seed, stages=30):
    """Drawn from the ranges of real_sizes.csv."""
    source = random.Random(seed)

    def draw(low, high):
        return low * (high / low) ** source.random()

    units, orders, value = draw(100, 5000), draw(1, 50), draw(0.002, 0.3)
    shares = [source.expovariate(1) for _ in range(stages)]
    return {
        "demand": (orders, units / orders),
        "backorder_cost": value * draw(10, 200),
        "echelon_holding_costs": [value * share / math.fsum(shares) for share in shares],
        "lead_times": [round(draw(1, 30)) for _ in range(stages)],
        "fixed_costs": [round(draw(10, 2000)) for _ in range(stages)],
    }


def long_chains():
    def identical(b, h, lead_time, k, n=256):
        stages = {"echelon_holding_costs": [h] * n, "lead_times": [lead_time] * n, "fixed_costs": [k] * n}
        return {"demand": (1, 1), "backorder_cost": b, **stages}

    empty_run = empty_run_seconds()
    for work, chains in (
        ("Ten chains of 30 stages, gap 0.1%", [long_chain(seed) for seed in range(10)]),
        ("Group 4 at N = 256, gap 0.1%", [identical(320, 1, 1, 100), identical(100, 1 / 16, 1 / 16, 1 / 4)]),
    ):
        found = ours(chains, repeats=1, gap=1e-3)
        assert all(gap <= 1e-3 for _, gap in found.results)
        slowest = max(found.seconds) / empty_run
        result = f"the slowest {slowest:.1f}× its time; {found.memory} MB"
        yield work, f"an empty run, {empty_run:.1f} s", result, slowest <= 18 and found.memory < MEMORY_LIMIT
