"""Compiled code is kept on disk, but never outlives an edit."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from pipeline import copy_project

PROGRAM = """
from serial_inventory import Chain, Poisson, stage_costs
from serial_inventory.solvers.serial.recursion import recursion
chain = Chain(demand=Poisson(1), backorder_cost=9, echelon_holding_costs=[1], lead_times=[1], fixed_costs=[1])
print(stage_costs(chain, [2])[0], len(recursion.stats.cache_hits))
"""


@pytest.mark.slow
def test_an_edit_to_a_callee_in_another_file_is_compiled(tmp_path):
    source = copy_project(tmp_path) / "src"

    def cost_and_cache_hits():
        environment = os.environ | {"PYTHONPATH": str(source)}
        return subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment, text=True).split()

    cost, _ = cost_and_cache_hits()
    assert cost_and_cache_hits() == [cost, "1"]
    callee = source / "serial_inventory/solvers/pmfs/convolution.py"
    callee.write_text(callee.read_text().replace("    return result\n", "    return 2 * result\n"))
    edited, hits = cost_and_cache_hits()
    assert edited != cost
    assert hits == "0"


EVERY_KERNEL = """
from dataclasses import replace
from serial_inventory import *
costs = dict(echelon_holding_costs=[1, 0.5, 0.5], fixed_costs=[1, 2, 4])
chain = Chain(demand=CompoundPoisson(0.5, 1.5), backorder_cost=9, lead_times=[1, 1, 2], **costs)
tree = Assembly(demand=Poisson(1), target_fill_rate=0.9, lead_times=[1, 1, 2], feeds=[None, 1, 1], **costs)
large = Chain(demand=Poisson(9000), backorder_cost=9, lead_times=[1], echelon_holding_costs=[1], fixed_costs=[90])
best = solve(chain)
values = [best.cost, evaluate(chain, best.policy).cost, simulate(chain, best.policy, customers=9000).cost.mean]
values += [solve(replace(tree, control="local"), max_nodes=3).cost, solve(large, gap=1e-3).cost]
values += [solve(replace(large, target_fill_rate=0.99), "eoq").cost]
values += [lot_sizes(demand_rate=5, method=method, **costs).cost for method in ("optimal", "best-base", "heuristic")]
print(*(f"{value:.9g}" for value in values))
"""


def output_of(program, **variables):
    return subprocess.check_output([sys.executable, "-c", program], env=os.environ | variables, text=True)


@pytest.mark.slow
def test_kernels_give_the_same_results_as_plain_python():
    assert output_of(EVERY_KERNEL, NUMBA_DISABLE_JIT="1") == output_of(EVERY_KERNEL)


ONE_KERNEL = """
from serial_inventory.solvers.clustering import clusters, pool
print(clusters([1.0, 9.0], [1.0, 1.0]), len(pool.stats.cache_hits))
"""
RENAMED = """
from numba.core.caching import Cache
original = Cache.__init__
def renaming(self, *arguments):
    original(self, *arguments)
    self._files = vars(self).pop("_cache_file")
Cache.__init__ = renaming
"""
FULL_DISK = """
import pathlib
def no_room(*_):
    raise OSError(28, "No space left on device")
pathlib.Path.write_bytes = no_room
"""
COMPILED, LOADED = "[range(0, 1), range(1, 2)] 0\n", "[range(0, 1), range(1, 2)] 1\n"


@pytest.mark.parametrize("change", [RENAMED, FULL_DISK], ids=["other private names", "a full disk"])
@pytest.mark.sampled(every=2)
def test_a_cache_that_cannot_be_used_only_costs_a_recompile(change, tmp_path):
    assert output_of(change + ONE_KERNEL, NUMBA_CACHE_DIR=str(tmp_path)) == COMPILED
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


@pytest.mark.slow
@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:-1] + b"?"])
def test_damaged_machine_code_is_compiled_again(damage, tmp_path):
    output_of(ONE_KERNEL, NUMBA_CACHE_DIR=str(tmp_path))
    (file,) = tmp_path.rglob("*.nbi")
    file.write_bytes(damage(file.read_bytes()))
    assert [output_of(ONE_KERNEL, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)] == [COMPILED, LOADED]


@pytest.mark.slow
def test_nodes_with_different_processors_fill_one_cache_at_once(tmp_path):
    nodes = [{"NUMBA_CACHE_DIR": str(tmp_path), **cpu} for cpu in ({}, {"NUMBA_CPU_NAME": "generic"})]
    with ThreadPoolExecutor() as pool:
        assert set(pool.map(lambda node: output_of(ONE_KERNEL, **node), nodes * 2)) <= {COMPILED, LOADED}
    assert len([path for path in tmp_path.rglob("*") if path.is_file()]) == 2
    assert [output_of(ONE_KERNEL, **node) for node in nodes] == [LOADED, LOADED]
