"""`make bench-scale`: time and peak memory of studies and chain files as they grow tenfold. Needs 3 GB of disk."""

import json
import random
import shlex
import sys
import tempfile
from pathlib import Path

import yaml
from commands import measure, megabytes_in

from serial_inventory.files.tables import Table

ROOT = Path(__file__).parents[1]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--quiet", "all", "--snakefile", ROOT / "Snakefile"]
COMMAND = Path(sys.executable).with_name("serial-inventory")
PAPER = yaml.safe_load((ROOT / "config/paper.yaml").read_text())["studies"]


def figures_of(command, folder):
    """The cells for its seconds and its memory."""
    usage = measure(command, folder)
    return f"{usage.seconds:.1f}", f"{usage.megabytes:.0f}"


def deterministic(times):
    grid = PAPER["deterministic"]["grid"]
    rates = [rate + i for rate in grid["demand_rate"] for i in range(times)]
    return PAPER["deterministic"] | {"grid": grid | {"demand_rate": rates}}


def stochastic(times):
    ranges = {"echelon_holding_cost": [0.1, 1], "lead_time": [0.5, 2], "fixed_cost": [10, 100]}
    sample = {"cases": 10_000 * times, "seed": 1, "stages": 3, "demand_rate": [1, 10], "backorder_cost": [10, 50]}
    return {"sample": sample | ranges, "methods": ["heuristic1", "heuristic2", "refined"]}


def study(spec, cores):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "big.yaml").write_text(json.dumps({"paper": False, "studies": {"big": spec}}))
        figures = figures_of([*SNAKEMAKE, "--configfile", "big.yaml", "--cores", str(cores)], folder)
        return *figures, f"{megabytes_in(Path(folder), '*.parquet'):.0f}"


def random_chains(count):
    """Three-stage chains as lists of their parameters, and as the lines of a chain file."""
    draw = random.Random(1).uniform
    chains = [
        [draw(1, 10), draw(10, 50), *([draw(*x) for _ in range(3)] for x in ((0.1, 1), (0.5, 2), (10, 100)))]
        for _ in range(count)
    ]
    lines = ["chain,stage,demand_rate,backorder_cost,echelon_holding_cost,lead_time,fixed_cost"]
    for i, (rate, b, h, lead_times, k) in enumerate(chains):
        lines += [f"{i},{j + 1},{rate},{b},{h[j]},{lead_times[j]},{k[j]}" for j in range(3)]
    return chains, lines


def cluster_job(count):
    """The script that a cluster gets for 200 cases of a study of `count` chains from a file."""
    spec = {"file": "in.csv", "methods": ["heuristic1"], "shard_size": 200}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.csv").write_text("\n".join(random_chains(count)[1]))
        Path(folder, "big.yaml").write_text(json.dumps({"paper": False, "studies": {"big": spec}}))
        submit = shlex.join([sys.executable, __file__, "--submit"])
        options = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", submit, "--jobs", "1"]
        shard = "results/studies/big/parts/benchmark/0000000000-0000000200.parquet"
        measure([*SNAKEMAKE, shard, "--configfile", "big.yaml", *options], folder)
        return [f"a cluster job of a study of {count:,} chains", "1", *Path(folder, "measured").read_text().split(), ""]


def chain_file(count):
    """`solve` on a file, beside the same chains solved in memory by a process that starts the same way."""
    chains, lines = random_chains(count)
    in_memory = (
        "import json; from serial_inventory import Chain, Poisson, solve\n"
        "for rate, b, h, L, k in json.load(open('in.json')):\n"
        "    solve(Chain(demand=Poisson(rate), backorder_cost=b, echelon_holding_costs=h, lead_times=L, fixed_costs=k))"
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.csv").write_text("\n".join(lines))
        Path(folder, "in.json").write_text(json.dumps(chains))
        command = [COMMAND, "solve", "in.csv", "-o", "out.csv"]
        yield [f"solve, a file of {count:,} chains", "1", *figures_of(command, folder), ""]
        yield ["the same in memory", "1", *figures_of([sys.executable, "-c", in_memory], folder), ""]


def wide_assembly(items, control):
    """`solve` on an end item into which all the others go. Under echelon control, it tries local control too."""
    draw = random.Random(1)
    lines = ["stage,feeds,demand_rate,target_fill_rate,echelon_holding_cost,lead_time,fixed_cost", "1,,10,95%,1,1,10"]
    for item in range(2, items + 1):
        lines.append(f"{item},1,,,{draw.uniform(0.005, 0.03)},{draw.randint(2, 13) / 2},{draw.randint(5, 45)}")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.csv").write_text("\n".join(lines))
        command = [COMMAND, "solve", "in.csv", "--control", control, "-o", "out.csv"]
        return [f"solve, an assembly of {items} items under {control} control", "1", *figures_of(command, folder), ""]


if __name__ == "__main__" and sys.argv[1:2] == ["--submit"]:  # stands in for the cluster
    Path("measured").write_text(" ".join(figures_of(["sh", sys.argv[2]], ".")))
elif __name__ == "__main__":
    for warm_up in deterministic(1), stochastic(1):
        study(warm_up, 2)
    rows = [
        [f"{spec.__name__}, {size * times:,} cases", str(cores), *study(spec(times), cores)]
        for spec, size in ((deterministic, 7_290_000), (stochastic, 10_000))
        for times, cores in ((1, 2), (10, 2), (10, 1))
    ]
    rows += [row for count in (1, 10_000, 100_000) for row in chain_file(count)]
    rows += [wide_assembly(items, control) for items in (100, 256) for control in ("echelon", "local")]
    rows += [cluster_job(count) for count in (10_000, 100_000)]
    print(Table(["Work", "Cores", "Seconds", "Peak MB", "Disk MB"], rows, text_columns=1).text())
