"""Every network, with every demand, control, rule and timing, works in all the commands or is refused clearly."""

import base64
import io
import itertools
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from matplotlib.figure import Figure
from pipeline import ROOT

from serial_inventory import Policy, lower_bound, plots, read_chains, solve

NETWORKS = {
    "chain": {},
    "assembly": {"feeds": [None, 1, 1]},
    "assembly with two of a part": {"feeds": [None, 1, 1], "quantity_per": [1, 2, 1]},
    "distribution": {"supplied_by": [3, 3, None]},
}
DEMANDS = {
    "poisson": {"demand_rate": 1},
    "geometric": {"demand_rate": 0.6, "mean_order_size": 2},
    "even sizes": {"demand_rate": 0.4, "order_sizes": "2:0.5 4:0.5"},
    "normal": {"demand_mean": 6, "demand_sd": 1},
}
RULES = {
    "none": {},
    "lot rules": {"min_quantity": [None, None, 20], "quantity_multiple": [4, None, None]},
    "fill rate": {"target_fill_rate": 0.97, "backorder_cost": None},
    "no stockout and a pack": {"target_no_stockout": 0.97, "quantity_multiple": [3, None, None]},
    "reviews": {"review_period": [0.5, 1, 2]},
    "late deliveries": {"lead_time_sd": [0.3, None, 0.5]},
    "both, and a target": {"review_period": [None, 1, 1], "lead_time_sd": [0.2, None, 0.5], "target_fill_rate": 0.97},
}
TIMING = list(RULES)[-3:]
COMBINATIONS = list(itertools.product(NETWORKS, DEMANDS, ["echelon", "local"], RULES))
REFUSED = ("distribution", "echelon")
# Formats do not depend on the times, so one of those combinations is enough for them.
WORKING = [
    (network, demand, control, rule)
    for network, demand, control, rule in COMBINATIONS
    if (network, control) != REFUSED
    if rule not in TIMING or (demand, rule) == ("geometric", TIMING[-1])
]

SHORT_SEARCH = ("--max-nodes", "20")
SHORT_SIMULATION = ("--customers", "40000")  # enough for the simulator's shortest batches in every combination


def chain_file(network, demand, rule):
    """The text of a file with one network of three stages."""
    retailers = 2 if network == "distribution" else 1
    columns = {
        "stage": [1, 2, 3],
        "local_holding_cost": [1.5, 0.5, 0.3],
        "lead_time": [1, 1, 2],
        "fixed_cost": [2, 2, 4],
    }
    for name, value in ({"backorder_cost": 9} | NETWORKS[network] | DEMANDS[demand] | RULES[rule]).items():
        columns[name] = value if isinstance(value, list) else [value] * retailers + [None] * (3 - retailers)
    if "feeds" in columns and "lead_time_sd" in columns:  # the solvers leave out those of components
        columns["lead_time_sd"] = [columns["lead_time_sd"][0], None, None]
    return pd.DataFrame(columns).to_csv(index=False)


def written(run, command, content, output_format, *options):
    """Run a command that must succeed, and return the file that it wrote."""
    path = Path(f"{command}.{output_format}")
    status, _, err = run(content, *options, "--format", output_format, "-o", str(path), command=command)
    assert status == 0, err
    return path


def costs_in(path):
    """Parse an output, and return each network's cost: as a number, or as the text that people are shown."""
    if path.suffix == ".json":
        return [network["cost"] for network in json.loads(path.read_text(), parse_constant=pytest.fail)]
    if path.suffix == ".table":
        return re.findall(r"^cost ([\d.]+) ", path.read_text(), re.MULTILINE)
    if path.suffix == ".html":
        page = path.read_text(encoding="utf-8")
        assert page.rstrip().endswith("</html>")
        assert_pictures_are_drawn(page)
        return re.findall(r"<b>([\d,.]+)</b>cost per ", page)
    table = pd.read_csv(path) if path.suffix == ".csv" else pd.read_excel(path)
    return table.cost[table.stage == 1].tolist()


def assert_pictures_are_drawn(page):
    """Each picture is well-formed SVG, and none is the notice that stands in for a plot that failed."""
    pictures = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page)
    assert pictures
    for picture in pictures:
        drawing = ElementTree.fromstring(base64.b64decode(picture))
        assert "Not drawn" not in "".join(drawing.itertext())


def assert_has_costs(path, costs):
    """An output holds these costs: in full, or rounded to the decimals that it shows."""
    for found, cost in zip(costs_in(path), costs, strict=True):
        if isinstance(found, str):
            decimals = len(found.partition(".")[2])
            assert float(found.replace(",", "")) == pytest.approx(cost, abs=0.501 * 10**-decimals), path
        else:
            assert found == pytest.approx(cost, rel=1e-9), path


def assert_bounds_hold(solved):
    """A bound meets the cost only in a proof, and is below the best cost that a longer search finds."""
    network = read_chains(solved)[""]
    bound = solved.lower_bound[0]
    assert (bound >= solved.cost[0]) == (solved.method[0] == "optimal")
    least_known = min(solved.cost[0], solve(network).cost)
    for value in (bound, lower_bound(network), lower_bound(network, reallocate=True)):
        assert 0 < value <= least_known * (1 + 1e-9)


@pytest.mark.parametrize(("network", "demand", "control", "rule"), COMBINATIONS)
@pytest.mark.sampled(every=9)
def test_combination(run, network, demand, control, rule):
    status, plan, err = run(chain_file(network, demand, rule), "--control", control, "--format", "csv", *SHORT_SEARCH)
    if (network, control) == REFUSED:
        assert (status, err) == (
            2,
            "error: in.csv, row 2: stage 1: a distribution network is under local control, not echelon\n",
        )
        return
    solved, exact, simulated = (
        pd.read_csv(io.StringIO(text))
        for text in (
            plan,
            *(
                run(plan, "--format", "csv", *more, command=name)[1]
                for name, *more in (["evaluate"], ["simulate", "--customers", "200000"])
            ),
        )
    )
    assert_bounds_hold(solved)
    assert solved.cost[0] == pytest.approx(exact.cost[0], rel=1e-9)
    assert simulated.cost[0] == pytest.approx(exact.cost[0], rel=0.06 if demand == "normal" else 0.02)
    assert not any(words in str(exact.warnings[0]) for words in ("misses", "break"))
    if rule == "no stockout and a pack":
        policy = Policy(reorder_points=solved.reorder_point.tolist(), order_quantities=solved.order_quantity.tolist())
        for name in plots.__all__:
            assert getattr(plots, name)(read_chains(solved)[""], policy, Figure().subplots()).has_data()


@pytest.mark.parametrize(("network", "demand", "control", "rule"), WORKING)
@pytest.mark.sampled(every=13)
def test_every_format_holds_the_same_cost(run, network, demand, control, rule):
    content = chain_file(network, demand, rule)
    options = ("--control", control, *SHORT_SEARCH)
    solved = written(run, "solve", content, "csv", *options)
    policy = solved.read_bytes()
    exact = costs_in(solved)
    simulated = costs_in(written(run, "simulate", policy, "csv", *SHORT_SIMULATION))
    assert_has_costs(written(run, "evaluate", policy, "csv"), exact)
    for output_format in ("table", "json", "xlsx"):
        assert_has_costs(written(run, "solve", content, output_format, *options), exact)
        assert_has_costs(written(run, "evaluate", policy, output_format), exact)
        assert_has_costs(written(run, "simulate", policy, output_format, *SHORT_SIMULATION), simulated)


@pytest.mark.parametrize(("network", "demand", "control", "rule"), WORKING)
@pytest.mark.slow
def test_the_page_holds_the_same_cost(run, network, demand, control, rule):
    content = chain_file(network, demand, rule)
    options = ("--control", control, *SHORT_SEARCH)
    solved = written(run, "solve", content, "csv", *options)
    assert_has_costs(written(run, "solve", content, "html", *options), costs_in(solved))
    assert_has_costs(written(run, "evaluate", solved.read_bytes(), "html"), costs_in(solved))


@pytest.mark.parametrize("output_format", ["table", "csv", "json", "xlsx", "html"])
def test_the_planners_example_works_in_every_format(run, output_format):
    content = (ROOT / "examples/spares_today.csv").read_bytes()
    options = ("--history", str(ROOT / "examples/sales.csv"), "--control", "local")
    costs = costs_in(written(run, "solve", content, "csv", *options))
    assert len(costs) == 2
    assert_has_costs(written(run, "solve", content, output_format, *options), costs)
