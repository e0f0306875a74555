"""The three kinds of network take, show and change the same things in the same ways."""

import json
from dataclasses import asdict, replace
from fractions import Fraction

import numpy as np
import pytest

from serial_inventory import (
    Assembly,
    Chain,
    Distribution,
    InputError,
    Normal,
    Poisson,
    Policy,
    evaluate,
    simulate,
    solve,
    solve_all,
)

SHARED = {"lead_times": [1, 2, 4], "fixed_costs": [20, 60, 200], "names": ["shop", "depot", "plant"]}
SELLING = {"demand": Poisson(12), "backorder_cost": 25}
CHAIN = Chain(**SHARED, **SELLING, local_holding_costs=[1, 0.4, 0.1])
TREE = Assembly(**SHARED, **SELLING, local_holding_costs=[1, 0.4, 0.1], feeds=[None, "shop", "shop"])
SHOPS = Distribution(
    **SHARED,
    local_holding_costs=[1, 0.4, 0.1],
    supplied_by=["plant", "plant", None],
    demands=[Poisson(2), Poisson(1), None],
    backorder_costs=[9, 9, None],
)


@pytest.mark.parametrize("network", [CHAIN, TREE, SHOPS])
def test_a_printed_solution_shows_the_names(network):
    solution = solve(network, "eoq")
    assert [line.split()[1] for line in str(solution).splitlines()[1:]] == ["name", *SHARED["names"]]
    assert solution.exact


def test_names_stay_text():
    solution = solve(replace(CHAIN, names=["<b>", "a\nb", None]), "eoq")
    assert "&lt;b&gt;" in solution._repr_html_()
    assert len(str(solution).splitlines()) == 5


def test_names_do_not_set_chains_apart():
    assert replace(CHAIN, names=None) == CHAIN


def test_a_supplier_may_be_named_or_numbered():
    assert solve(SHOPS, "eoq") == solve(replace(SHOPS, supplied_by=[3, 3, None]), "eoq")
    with pytest.raises(InputError, match="stage 2: it is supplied by 'mill', but no stage has that name"):
        replace(SHOPS, supplied_by=["plant", "mill", None])


def test_local_holding_costs_give_the_echelon_ones():
    assert CHAIN.echelon_holding_costs == (0.6, 0.3, 0.1)
    assert TREE.echelon_holding_costs == (0.5, 0.4, 0.1)
    assert Chain(**SHARED, **SELLING, echelon_holding_costs=[0.6, 0.3, 0.1]) == CHAIN


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ({}, "give either echelon_holding_costs or local_holding_costs"),
        ({"local_holding_costs": [0.1, 0.4, 1]}, "stage 1: local holding costs rise upstream"),
        ({"local_holding_costs": [1, 0.4]}, "local_holding_costs has 2 entries"),
        ({"local_holding_costs": [1, 0.4, 0.1], "echelon_holding_costs": [1, 1, 1]}, "disagree"),
    ],
)
def test_bad_holding_costs_are_refused(costs, message):
    with pytest.raises(InputError, match=message):
        Chain(**SHARED, **SELLING, **costs)


def test_replace_changes_either_kind_of_holding_cost_and_keeps_the_given_kind():
    by_echelon = replace(CHAIN, echelon_holding_costs=[4, 2, 1])
    assert by_echelon.local_holding_costs == (7, 3, 1)
    assert replace(by_echelon, local_holding_costs=[9, 3, 1]).echelon_holding_costs == (6, 2, 1)
    assert replace(by_echelon, quantities_per=[1, 2, 1]).echelon_holding_costs == (4, 2, 1)
    assert replace(CHAIN, quantities_per=[1, 2, 1]).local_holding_costs == (1, 0.4, 0.1)
    assert replace(by_echelon, quantities_per=[1, 2, 1], local_holding_costs=[7, 3, 1]).local_holding_costs == (7, 3, 1)
    assert replace(CHAIN, echelon_holding_costs=iter([4, 2, 1])) == by_echelon


def test_a_chain_can_be_changed_on_its_way_through_json():
    arguments = json.loads(json.dumps(asdict(CHAIN))) | {"demand": CHAIN.demand, "echelon_holding_costs": [4, 2, 1]}
    assert Chain(**arguments).local_holding_costs == (7, 3, 1)
    restructured = asdict(CHAIN) | {"demand": CHAIN.demand, "quantities_per": [1, 2, 1]}
    assert Chain(**restructured).local_holding_costs == CHAIN.local_holding_costs


def test_a_shorter_copy_loses_the_old_names_but_no_new_ones():
    shorter = {"lead_times": [1, 1], "fixed_costs": [5, 5], "echelon_holding_costs": [1, 1]}
    assert replace(CHAIN, **shorter).names is None
    with pytest.raises(InputError, match="names has 3 entries"):
        replace(CHAIN, **shorter, names=["a", "b", "c"])


def test_a_retailer_can_be_removed_without_a_word_on_targets():
    lists = ("lead_times", "fixed_costs", "names", "local_holding_costs", "supplied_by", "demands", "backorder_costs")
    assert replace(SHOPS, **{name: getattr(SHOPS, name)[1:] for name in lists}).target_fill_rates == (None, None)


@pytest.mark.filterwarnings("error")
def test_a_single_precision_number_is_taken_without_a_warning():
    assert Poisson(np.float32(2.5)) == Poisson(2.5)


def test_a_fraction_beyond_all_floats_is_refused():
    with pytest.raises(InputError, match="must be finite"):
        Poisson(Fraction(10**400))


def test_a_solution_says_when_its_cost_is_not_exact():
    assert not solve(replace(SHOPS, demands=[Normal(50, 5), Poisson(1), None]), "eoq").exact
    assert not solve(replace(TREE, lead_time_sds=[0, 1, 0]), "eoq").exact  # which leaves the lateness out


def test_solve_all_takes_a_list():
    plan = solve_all([CHAIN, replace(TREE, names=None, feeds=[None, 1, 1])], "eoq")
    assert plan.chain.tolist() == [1, 1, 1, 2, 2, 2]
    assert plan.name.tolist()[:3] == SHARED["names"]
    assert plan.cost.tolist()[::3] == [solve(CHAIN, "eoq").cost, solve(TREE, "eoq").cost]
    with pytest.raises(InputError, match="expected a Chain"):
        solve_all([CHAIN, "kettle.csv"])
    with pytest.raises(InputError, match="a list of networks"):
        solve_all(CHAIN)


def test_measures_print_as_a_table():
    policy = Policy(reorder_points=[2, 2, 5], order_quantities=[6, 6, 60])
    exact = evaluate(SHOPS, policy)
    lines = str(exact).splitlines()
    assert lines[0].split() == ["cost", f"{exact.cost:.4f}"]
    assert lines[-3].split()[3] == f"{exact.retailer_fill_rates[0]:.2%}"
    assert lines[-1].split() == ["3", f"{exact.on_hand[2]:.2f}"]
    run = simulate(SHOPS, policy, customers=50_000)
    assert str(run).splitlines()[0].split() == ["cost", f"{run.cost.mean:.4f}", "±", f"{run.cost.half_width:.4f}"]
