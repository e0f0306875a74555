"""The paper's tables and figures, with its own methods and with a user's."""

from dataclasses import replace

import pandas as pd
import pytest
import yaml
from drawings import LABELS, STYLE, assert_is_readable, saved_figures
from pipeline import ROOT, snakemake, write_config
from typesetting import assert_tables_fit

from serial_inventory.paper import steps
from serial_inventory.paper.contents import LAYOUT_BENCHMARKS, LAYOUT_FIGURES, LAYOUT_TABLES

GROUPS = yaml.safe_load((ROOT / "config/paper.yaml").read_text())["studies"]
EXPECTED = ROOT / "docs/expected"
POOR_METHOD = "def method(chain):\n    return [120] * chain.stages\n"


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """The printed tables, and the shards of a study `my_group1` to `my_group4` with eight methods on each group."""
    folder = tmp_path_factory.mktemp("layouts")
    (folder / "poor.py").write_text(POOR_METHOD)
    studies = {f"my_{group}": GROUPS[group] | {"methods": [*LABELS]} for group in LAYOUT_BENCHMARKS}
    studies["my_group2"]["methods"].append("optimal")
    snakemake(folder, *(f"results/studies/{name}/summary.csv" for name in studies), *write_config(folder, **studies))
    return [*ROOT.glob("config/published/*"), *folder.glob("results/studies/*/cases/*.parquet")]


def table(inputs, folder, group, name, labels):
    """Write it, and return its data."""
    stem = folder / group / name
    stem.parent.mkdir(exist_ok=True)
    typeset = [stem.with_suffix(".md"), stem.with_suffix(".tex")]
    steps.layout_table(LAYOUT_TABLES[group, name], f"my_{group}", labels, inputs, stem.with_suffix(".csv"), typeset)
    return pd.read_csv(stem.with_suffix(".csv"))


def figure(inputs, folder, group, name, labels, style=STYLE):
    """Write it, and return its data."""
    steps.layout_figure(name, f"my_{group}", labels, inputs, style, folder / "data.csv", [folder / f"{name}.png"])
    return pd.read_csv(folder / "data.csv")


def test_the_layouts_have_the_benchmarks_of_their_groups():
    groups = {group for group, _ in (*LAYOUT_TABLES, *LAYOUT_FIGURES)}
    assert {group: GROUPS[group].get("benchmark", "optimum") for group in groups} == LAYOUT_BENCHMARKS


@pytest.mark.parametrize("width", [3.4, 6.5])
@pytest.mark.parametrize("data", sorted(EXPECTED.glob("*.png")), ids=lambda path: path.stem)
@pytest.mark.sampled(every=5)
def test_the_papers_figures_fit_one_column_and_two(tmp_path, data, width):
    with saved_figures() as figures:
        steps.draw(data.stem, data.with_suffix(".csv"), replace(STYLE, width=width), [tmp_path / "figure.png"])
    assert_is_readable(figures[0])
    assert figures[0].get_figheight() < 4.5 or width < 4


@pytest.mark.slow
@pytest.mark.parametrize(("group", "name"), [key for key, name in LAYOUT_TABLES.items() if name == key[1]])
def test_with_heuristic_1_a_table_is_the_papers_without_its_footnotes(inputs, tmp_path, group, name):
    ours = table(inputs, tmp_path, group, name, {"heuristic1": "Heuristic I"})
    papers = pd.read_csv(EXPECTED / f"{name}.csv")
    pd.testing.assert_frame_equal(ours.set_axis(papers.columns, axis="columns"), papers)
    assert "Printed" not in (tmp_path / group / f"{name}.md").read_text()


@pytest.mark.slow
def test_with_the_papers_methods_a_figure_has_the_papers_numbers(inputs, tmp_path):
    ours = figure(inputs, tmp_path, "group1", "figure5", {"heuristic1": "I", "heuristic2": "II"})
    pd.testing.assert_frame_equal(ours, pd.read_csv(EXPECTED / "figure5.csv"))
    ours = figure(inputs, tmp_path, "group4", "figure6", {"heuristic1-ties-apart": "I"})
    papers = pd.read_csv(EXPECTED / "figure6.csv")[["scenario", "stages", "lower_bound", "heuristic_cost", "gap"]]
    pd.testing.assert_frame_equal(ours.set_axis(papers.columns, axis="columns"), papers)


@pytest.mark.slow
def test_every_table_shows_eight_methods_and_fits_a_page(inputs, tmp_path):
    for group, name in LAYOUT_TABLES:
        data = table(inputs, tmp_path, group, name, LABELS)
        assert list(data.filter(regex="(?<!backorder)_cost$")) == [f"{each}_cost" for each in ("optimal", *LABELS)]
        assert (data["poor:method_cost"] > data.optimal_cost).all()
    assert (tmp_path / "group2/table1.tex").read_text().count(r"\caption") == len(LABELS)
    assert (tmp_path / "group1/table3.tex").read_text().count(r"\caption") == 1
    assert_tables_fit(tmp_path, *sorted(tmp_path.glob("*/*.tex")))


@pytest.mark.slow
def test_the_optimum_as_a_method_is_not_shown_twice(inputs, tmp_path):
    for labels in {"optimal": "Best", "eoq": "EOQ"}, {"optimal": "Best"}:
        assert table(inputs, tmp_path, "group2", "table1", labels).filter(like="optimal_cost").shape == (16, 1)
        assert (tmp_path / "group2/table1.tex").read_text().count(r"\caption") == 1


@pytest.mark.slow
@pytest.mark.parametrize("width", [3.4, 7])
@pytest.mark.parametrize("methods", [1, 3, 8])
@pytest.mark.parametrize(("group", "name"), LAYOUT_FIGURES)
def test_every_figure_shows_every_label(inputs, tmp_path, group, name, methods, width):
    labels = dict([*LABELS.items()][-methods:])
    with saved_figures() as figures:
        figure(inputs, tmp_path, group, name, labels, replace(STYLE, width=width))
    assert_is_readable(figures[0], labels.values())


@pytest.mark.slow
def test_a_poor_method_gets_further_ranges(inputs, tmp_path):
    counts = figure(inputs, tmp_path, "group1", "figure5", {"poor:method": "Poor"}).set_index("error_up_to")
    assert {10, 100} < set(counts.index)
    assert counts["poor:method"].sum() == 1024
