"""What a user's method may return, tried through `run_study`, which takes the workflow's own steps."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from configs import GRID, own
from pipeline import SMALL

from serial_inventory import InputError, Policy, best_policy, evaluate, run_study, solve


def shifted(chain, by=0):
    """The optimal policy with every reorder point moved."""
    best = solve(chain).policy
    return Policy(reorder_points=np.add(best.reorder_points, by), order_quantities=best.order_quantities)


def networks(grid=GRID):
    return [case.network() for case in own(grid=grid).source.cases()]


def test_a_policy_is_priced_as_it_stands_under_each_set_of_parameters():
    methods = [{"name": f"by{by}", "function": shifted, "parameters": {"by": by}} for by in (0, 3)]
    found = run_study({"grid": GRID, "methods": methods})
    assert found.by0_error.abs().max() < 1e-9
    assert found.by3_error.min() > 1
    assert found.by3_cost.tolist() == [evaluate(chain, shifted(chain, 3)).cost for chain in networks()]
    assert found.by3_reorder_points.map(tuple).tolist() == [shifted(chain, 3).reorder_points for chain in networks()]


def test_quantities_get_their_best_reorder_points():
    found = run_study({"grid": GRID, "methods": [{"name": "six", "function": lambda chain: np.array([6, 12])}]})
    assert found.six_reorder_points.map(tuple).tolist() == [best_policy(x, [6, 12]).reorder_points for x in networks()]


def test_a_policy_need_not_suit_the_order_sizes():
    grid = GRID | {"order_sizes": "2:0.5 4:0.5"}
    odd = Policy(reorder_points=[3, 9], order_quantities=[5, 15])
    found = run_study({"grid": grid, "methods": [{"name": "odd", "function": lambda chain: odd}]})
    assert found.odd_cost.tolist() == [evaluate(chain, odd).cost for chain in networks(grid)]


def test_a_policy_that_misses_a_target_is_marked():
    grid = {key: value for key, value in GRID.items() if key != "backorder_cost"} | {"target_fill_rate": 0.9}
    methods = [{"name": name, "function": shifted, "parameters": {"by": by}} for name, by in [("same", 0), ("low", -2)]]
    found = run_study({"grid": grid, "methods": methods})
    assert not found.same_misses_target.any()
    assert found.low_misses_target.all()


@pytest.mark.parametrize(
    "answer",
    [
        None,
        "66",
        6,
        [6],
        [6, 7],
        [6.5, 13],
        [np.nan, 6],
        {1: 6},
        Policy(reorder_points=[1], order_quantities=[6]),
        [3, 3],
    ],
)
def test_nonsense_is_named_with_its_method_and_case(answer):
    def mine(chain):
        return answer if chain.fixed_costs == (40, 10) else [6, 6]

    with pytest.raises(InputError, match=r"method mine, case 2 \(demand_rate=2.*infeasible answer"):
        run_study({"grid": GRID | {"min_quantity": 4}, "methods": [mine]})


@pytest.mark.parametrize("error", [KeyError("w"), SystemExit(3)])
def test_so_is_an_exception(error):
    def mine(chain):
        raise error

    with pytest.raises(RuntimeError, match=rf"method mine, case 0 .*: {type(error).__name__}"):
        run_study({"grid": GRID, "methods": [mine]})


def test_a_functions_parameters_arrive_as_they_are():
    given = {"weights": np.array([1.0, 2.0]), "share": Fraction(1, 3)}
    received = []

    def mine(chain, **parameters):
        received.append(parameters)
        return [6, 6]

    run_study({"grid": GRID, "methods": [{"function": mine, "parameters": given}]})
    assert all(received[0][key] is value for key, value in given.items())


@pytest.mark.slow
def test_workers_do_not_keep_a_method_from_one_call_to_the_next(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for quantity in 5, 77:
        (tmp_path / "edited.py").write_text(f"def method(chain):\n    return [{quantity}] * 2\n")
        found = run_study({"grid": GRID, "methods": [{"name": "mine", "function": "edited:method"}], "threads": 2})
        assert found.mine_order_quantities[0][0] == quantity


@pytest.mark.parametrize("name", ["chains", "steady"])
def test_one_call_gives_the_table_that_the_workflow_stores(small_run, name):
    stored = pd.read_parquet(small_run / "results/studies" / name / "cases")
    pd.testing.assert_frame_equal(run_study(SMALL[1], name), stored, check_exact=True)


@pytest.mark.parametrize(("name", "message"), [(None, "name one of chains, steady"), ("chain", "mean 'chains'")])
def test_a_config_with_several_studies_needs_a_name(name, message):
    with pytest.raises(InputError, match=message):
        run_study(SMALL[1], name)
