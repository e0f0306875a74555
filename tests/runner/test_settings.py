"""A config means what was typed, or is refused with the line and the cause."""

import json

import pytest
from configs import GRID
from pipeline import ROOT

from serial_inventory import InputError
from serial_inventory.runner import settings

CONFIG = """\
paper: no
studies:
  mine:
    methods: [eoq]
    grid:
      stages: 1
      demand_rate: 2
      backorder_cost: 9
      echelon_holding_cost: 1
      lead_time: 1
      fixed_cost: [10, 40]
"""


@pytest.fixture
def load(tmp_path):
    def load(text, *overrides):
        (tmp_path / "my.yaml").write_text(text, encoding="utf-8")
        return settings.load(ROOT, [tmp_path / "my.yaml"], overrides).studies

    return load


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("[010, 050]", [10, 50]), ("[10,100]", [10, 100]), ("[1,2,3, 4]", [1, 2, 3, 4]), ("[1_000, 1e3]", [1000, 1000])],
)
def test_numbers(load, typed, meant):
    assert load(CONFIG.replace("[10, 40]", typed))["mine"].source.blocks[0].values["fixed_cost"] == meant


@pytest.mark.parametrize("name", ["no", "2024_01", "010", "2024-01-01", "1e3", "null", "true"])
def test_names_and_titles_stay_text(load, name):
    (study,) = load(CONFIG.replace("mine:", f"{name}:\n    title: 1.10")).values()
    assert (study.name, study.title) == (name, "1.10")


def test_order_sizes_are_not_a_time_of_day(load):
    case = next(load(CONFIG + "      order_sizes: 4:1\n")["mine"].source.cases())
    assert case.network().demand.sizes == ((4, 1.0),)


def test_anchors_json_templates_and_overrides(load):
    copied = CONFIG.replace("mine:", "mine: &mine") + "  yours: {<<: *mine, methods: refined}\n"
    assert [study.plan.names for study in load(copied).values()] == [["eoq"], ["refined"]]
    as_json = json.dumps({"studies": {"s": {"grid": GRID, "methods": ["eoq"], "title": "🙂"}}}, indent="\t")
    assert load(as_json)["s"].title == "🙂"
    assert load("__use_yte__: true\n" + CONFIG.replace("[10, 40]", "?list(range(1, 4))"))["mine"].size == 3
    assert load(CONFIG, "studies={mine: {grid: {fixed_cost: 07}}}", "threads=2")["mine"].size == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CONFIG + "      lead_time: 2\n", "line 12: 'lead_time' is given twice: it is also in line 10"),
        (CONFIG + "  mine: {}\n", "line 12: 'mine' is given twice"),
        ('{"paper": true,\n"paper": false}', "line 2: 'paper' is given twice"),
        (CONFIG.replace("[10, 40]", "[500, 1,000]"), "line 11: 1,000 may be one number or several"),
        (CONFIG.replace("[10, 40]", "[1,000]"), "line 11: 1,000 may be"),
        (CONFIG.replace("[10, 40]", "[1,500, 2,500]"), "line 11: 1,500 may be"),
        (CONFIG.replace("[10, 40]", "[0,5, 2]"), "line 11: 0,5 may be"),
        ("shard_size: {stochastic: 1,500}", "line 1: 1,500 may be"),
        (CONFIG.replace("[10, 40]", "1,000"), "line 11: .*expected a number, not '1,000'"),
        (CONFIG.replace("[10, 40]", "1:30"), "line 11: .*expected a number, not '1:30'"),
        (CONFIG.replace("[10, 40]", "\n        - 1\n        - -4"), "line 13: .*-4 is less than"),
        (CONFIG.replace("lead_time", "lead_tim"), "line 10: .*did you mean 'lead_time'"),
        (CONFIG.replace("eoq", "eqo"), "line 4: .*did you mean 'eoq'"),
        (CONFIG.replace("      stages", "\tstages"), "line 6: found character"),
    ],
)
def test_refusals_name_the_line(load, text, message):
    with pytest.raises(InputError, match=f"my.yaml, {message}"):
        load(text)


def test_a_cluster_job_does_not_read_the_chain_file(tmp_path):
    (tmp_path / "my.yaml").write_text("studies: {s: {file: unreadable.csv, methods: eoq}}")
    study = settings.load(ROOT, [tmp_path / "my.yaml"], check_cases=False).studies["s"]
    with pytest.raises(InputError, match="cannot read it"):
        _ = study.size


def test_a_methods_parameters_are_numbers_unless_quoted(load, tmp_path):
    (tmp_path / "takes_any.py").write_text("def method(chain, **parameters): ...\n")
    typed = "{a: 010, b: 1e-3, c: '2', d: true, e: no, f: [1, 2.5], g: {h: -4}, i: null}"
    study = load(CONFIG.replace("[eoq]", f"[{{function: 'takes_any:method', label: 7, parameters: {typed}}}]"))["mine"]
    meant = {"a": 10, "b": 0.001, "c": "2", "d": True, "e": "no", "f": [1, 2.5], "g": {"h": -4}, "i": None}
    assert json.dumps(study.plan.methods[0].parameters) == json.dumps(meant)
    assert study.labels == {"takes_any:method": "7"}


def test_the_papers_plans_depend_neither_on_where_a_config_lies_nor_on_where_the_package_does(tmp_path):
    (tmp_path / "my.yaml").write_text("threads: 2")
    plain, with_config = (settings.load(ROOT, files).built_in for files in ([], [tmp_path / "my.yaml"]))
    assert any(study.plan.own_methods for study in plain.values())
    for name, study in plain.items():
        assert study.plan == with_config[name].plan
        assert not any(method.folders for method in study.plan.methods)
