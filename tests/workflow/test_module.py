"""The workflow as a module of a user's own."""

import shutil
import subprocess

import pandas as pd
import pytest
from configs import GRID
from pipeline import ROOT, copy_project, rules_run, snakemake, write_config

pytestmark = pytest.mark.slow

SNAKEFILE = repr(str(ROOT / "workflow/Snakefile"))


def module(name, config, place="", snakefile=SNAKEFILE):
    directives = f"    snakefile: {snakefile}\n    config: {config}\n    {place}\n"
    return f"module {name}:\n{directives}use rule * from {name} as {name}_*\n"


def host(folder, *parts):
    (folder / "Snakefile").write_text("\n".join(parts))
    return lambda *arguments, **options: snakemake(folder, *arguments, root=folder, **options)


def visible(folder):
    return {path.name for path in folder.glob("[a-zA-Z]*")}


HOSTS_RULES = """
shell.prefix("export WORD=host; ")
rule mine:
    input: "{0}/studies/s/summary.csv", "{1}/studies/s/report.html"
    output: "mine.txt"
    log: "<logs>/mine.log"
    shell: "false | true; echo $WORD > {{output}} 2> {{log}}"
rule named:
    output: "{{study}}.name"
    shell: "touch {{output}}"
"""


@pytest.mark.parametrize(
    ("place", "results"), [('pathvars: results="{}"', "{}"), ('prefix: "{}"', "{}/results")], ids=["pathvars", "prefix"]
)
def test_twice_in_one_host_whose_rules_are_left_alone(tmp_path, place, results):
    shutil.copy(ROOT / "examples/kettle.csv", tmp_path)
    (tmp_path / "own.py").write_text("def method(chain):\n    return [6] * chain.stages\n")
    one = {"paper": False, "studies": {"s": {"grid": GRID, "methods": ["eoq"]}}}
    two = {"paper": False, "studies": {"s": {"file": "kettle.csv", "methods": ["own:method"]}}}
    run = host(
        tmp_path,
        HOSTS_RULES.format(results.format("one"), results.format("two")),
        module("one", one, place.format("one")),
        module("two", two, place.format("two")),
    )
    run("--config", "a_key=of the host")
    assert visible(tmp_path) == {"Snakefile", "kettle.csv", "own.py", "mine.txt", "logs", "one", "two"}
    assert (tmp_path / "mine.txt").read_text() == "host\n"
    assert [path.name for path in (tmp_path / "logs").iterdir()] == ["mine.log"]
    summaries = [pd.read_csv(tmp_path / results.format(name) / "studies/s/summary.csv") for name in ("one", "two")]
    assert [(summary.method[0], summary.cases[0]) for summary in summaries] == [("eoq", 4), ("own:method", 1)]

    assert rules_run(run("any.name", "one_all", "two_all")) == {"named", "one_compare", "one_present", "one_all"}
    (tmp_path / "own.py").write_text("def method(chain):\n    return [7] * chain.stages\n")
    later_rules = ("compute", "join", "summarise", "compare", "present")
    assert rules_run(run("--dry-run")) == {"mine", *(f"two_{rule}" for rule in later_rules)}


@pytest.mark.parametrize(("place", "results"), [('pathvars: results="out"', "out"), ('prefix: "out"', "out/results")])
def test_the_papers_rules_follow_too(tmp_path, place, results):
    """The host is in the clone, where the printed values have a relative path."""
    project = copy_project(tmp_path)
    run = host(project, module("m", {}, place, snakefile='"workflow/Snakefile"'))
    planned = [line.split("\t")[0] for line in run("--summary").splitlines() if "\t" in line][1:]
    assert f"{results}/report.html" in planned
    assert all(path.startswith(f"{results}/") and "out/out" not in path for path in planned)
    run("m_table1")
    assert (project / results / "tables/table1.tex").exists()
    assert not (project / "results").exists()


def test_the_version_is_that_of_the_module_which_the_job_imports(tmp_path):
    """Snakemake looks beside the host's Snakefile first, and a job beside the config."""
    (tmp_path / "config").mkdir()
    (tmp_path / "config/own.py").write_text("import helper\ndef method(chain):\n    return [helper.SIZE] * 2\n")
    for folder in tmp_path, tmp_path / "config":
        (folder / "helper.py").write_text("SIZE = 6\n")
    write_config(tmp_path / "config", s={"grid": GRID, "methods": ["own:method"]})
    run = host(tmp_path, 'configfile: "config/my.yaml"', module("m", "config"))
    run("results/studies/s/summary.csv")
    (tmp_path / "config/helper.py").write_text("SIZE = 7\n")
    assert "m_compute" in rules_run(run("--dry-run"))


def test_a_host_may_ask_for_all_of_a_modules_results(tmp_path):
    config = {"paper": False, "studies": {"s": {"cases_of": "group2", "methods": ["eoq"]}}}
    mine = 'rule mine:\n    input: rules.m_all.input\n    output: touch("done")'
    host(tmp_path, module("m", config, 'pathvars: results="one"'), mine)("mine")
    assert visible(tmp_path) == {"Snakefile", "one", "done"}
    assert (tmp_path / "one/studies/s/table1.tex").exists()


@pytest.mark.parametrize("name", ["own.py", "own/__init__.py", "kettle.csv"])
def test_a_file_that_lies_beside_two_config_files_is_refused(tmp_path, name):
    for folder in tmp_path / "a", tmp_path / "b":
        (folder / "own").mkdir(parents=True)
        (folder / name).touch()
        write_config(folder, s={"file": "kettle.csv", "methods": ["own.part:method"]})
    run = host(tmp_path, 'configfile: "a/my.yaml"', 'configfile: "b/my.yaml"', module("m", "config"))
    assert f"may be {tmp_path / 'a' / name} or {tmp_path / 'b' / name}" in run(fails=True)


def test_path_variables_on_the_command_line(tmp_path):
    config = write_config(tmp_path, s={"grid": GRID, "methods": ["eoq"]})
    snakemake(tmp_path, *config, "--config", "pathvars={results: a, logs: b}")
    assert visible(tmp_path) == {"my.yaml", "a", "b"}
    assert (tmp_path / "a/studies/s/report.html").exists()
    assert (tmp_path / "b/s/present.log").exists()


def test_a_bad_config_gets_one_line(tmp_path):
    output = host(tmp_path, module("m", {"papr": False}))(fails=True)
    assert "unknown key 'papr'; did you mean 'paper'?" in output
    assert "Traceback" not in output


def test_a_deployed_folder_runs_or_says_what_to_install(tmp_path):
    """As `snakedeploy` makes it: a copy of `config`, and a module from a repository, which brings no package."""
    repository, deployed = tmp_path / "repository", tmp_path / "deployed"
    shutil.copytree(ROOT / "workflow", repository / "workflow")
    for arguments in ("init",), ("add", "."), ("-c", "user.name=t", "-c", "user.email=t", "commit", "-m", "t"):
        subprocess.run(["git", *arguments], cwd=repository, check=True, capture_output=True)
    subprocess.run(["git", "tag", "v1"], cwd=repository, check=True)
    shutil.copytree(ROOT / "config", deployed / "config")
    remote = module("m", "config", snakefile=f"gitfile({str(repository)!r}, path='workflow/Snakefile', tag='v1')")
    config_file = 'configfile: "config/config.yaml"'

    host(deployed, config_file, remote)("--configfile", ROOT / "config/small.yaml")
    assert (deployed / "results/studies/chains/report.html").exists()

    for fault in (
        "sys.modules['serial_inventory'] = None",
        "import serial_inventory; serial_inventory.__version__ = '0'",
    ):
        output = host(deployed, f"import sys; {fault}", config_file, remote)(fails=True)
        (line,) = output.strip().splitlines()
        assert "pip install" in line
