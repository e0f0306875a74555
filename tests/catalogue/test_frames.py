"""Many chains from Python."""

import io

import pandas as pd
import pytest
from chain_files import CLEAN
from matplotlib.figure import Figure
from pipeline import ROOT

from serial_inventory import InputError, Policy, evaluate, plots, read_chains, solve, solve_all

CATALOGUE = ROOT / "examples/catalogue.csv"


def test_a_file_a_dataframe_and_networks_give_what_the_command_gives(run):
    expected = pd.read_csv(io.StringIO(run(CATALOGUE.read_text(), "--format", "csv")[1]))
    frame = pd.read_csv(CATALOGUE)
    for source in CATALOGUE, frame, frame.convert_dtypes().set_index(["chain", "stage"]), read_chains(frame):
        found = solve_all(source, jobs=2 if source is frame else 1)
        for column in ("chain", "stage", "order_quantity", "reorder_point"):
            assert found[column].tolist() == expected[column].tolist()
        assert found.cost.tolist() == pytest.approx(expected.cost.tolist())


@pytest.mark.filterwarnings("error")
def test_a_plan_is_input_again():
    assert read_chains(solve_all(CATALOGUE)) == read_chains(CATALOGUE)


def test_a_bad_chain_raises_or_is_left_out_with_a_warning():
    frame = pd.read_csv(CATALOGUE)
    frame.loc[1, "lead_time"] = -1
    with pytest.raises(InputError, match="the DataFrame, row 1, chain"):
        solve_all(frame)
    with pytest.warns(UserWarning, match="left out"):
        assert set(solve_all(frame, errors="warn").chain) == set(frame.chain) - {frame.chain[1]}
    with pytest.raises(InputError, match="the DataFrame: missing column: lead_time"):
        read_chains(frame.drop(columns="lead_time"))


def test_a_solution_prints_its_rules_and_its_class():
    solution = solve(read_chains(pd.read_csv(io.StringIO(CLEAN)))["kettle"])
    assert str(solution).splitlines()[0] == "cost 72.0326: proved optimal among echelon (r, nq) policies"
    assert str(solution).splitlines()[-1].split() == ["3", "plant", "210", "89"]
    assert "<td>3</td><td>plant</td><td>210</td><td>89</td>" in solution._repr_html_()


@pytest.mark.parametrize("plot", [plots.service_curve, plots.quantity_curve])
def test_an_optimal_plan_is_the_lowest_point_of_each_curve(plot):
    [chain] = read_chains(ROOT / "examples/kettle.csv").values()
    policy, ax = solve(chain).policy, Figure().subplots()
    assert plot(chain, policy, ax) is ax
    curve, plan = ax.lines
    assert min(curve.get_ydata()) == plan.get_ydata()[0] == evaluate(chain, policy).cost


def test_a_plot_refuses_the_policy_of_another_network():
    [chain] = read_chains(ROOT / "examples/kettle.csv").values()
    for name in plots.__all__:
        with pytest.raises(InputError, match="3 stages"):
            getattr(plots, name)(chain, Policy(reorder_points=[1], order_quantities=[1]), Figure().subplots())


def test_a_trifling_difference_in_cost_is_drawn_flat():
    chain = read_chains(ROOT / "examples/weekly_orders.csv")["per order"]
    solution = solve(chain)
    low, high = plots.quantity_curve(chain, solution.policy, Figure().subplots()).get_ylim()
    assert high - low >= 0.02 * solution.cost


def test_the_trace_averages_to_the_stock_on_hand():
    [chain] = read_chains(ROOT / "examples/kettle.csv").values()
    policy = solve(chain).policy
    lines = plots.stock_trace(chain, policy, Figure().subplots()).lines[:3]
    means = [line.get_ydata().clip(0).mean() for line in lines]
    assert means == pytest.approx(evaluate(chain, policy).on_hand, rel=0.25)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", ["Regional distribution centre Milton Keynes", "WAREHOUSE MANCHESTER WEST WING", "DEPOT"]
)
def test_long_names_fit_a_small_picture_and_stay_apart(name):
    [chain] = read_chains(ROOT / "examples/kettle.csv").values()
    figure = Figure(figsize=(4.2, 3.1), layout="constrained")
    ax = plots.stock_trace(chain, solve(chain).policy, figure.subplots(), names=[f"{name} {j}" for j in range(3)])
    figure.savefig(io.BytesIO())
    assert len({text.get_text() for text in ax.get_legend().get_texts()}) == 3
    assert ax.get_legend().get_window_extent().x1 <= figure.bbox.x1
    assert ax.get_position().width > 0.75
