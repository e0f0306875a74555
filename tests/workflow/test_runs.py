"""The workflow from outside: what it builds, what it rebuilds, and how it fails and resumes."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml
from pipeline import (
    ROOT,
    SMALL,
    Finished,
    assert_same_results,
    command,
    copy_project,
    rules_run,
    shard_times,
    snakemake,
    write_config,
)

GRID = {
    "stages": 2,
    "demand_rate": [1, 2, 3],
    "backorder_cost": 9,
    "echelon_holding_cost": 1,
    "lead_time": 1,
    "fixed_cost": [10, 40],
}
STUDY = {"grid": GRID, "methods": ["eoq"]}


@pytest.mark.slow
def test_results_do_not_depend_on_cores_or_shards(small_run, tmp_path):
    snakemake(tmp_path, *SMALL, "--config", "shard_size={stochastic: 23, deterministic: 1.7e4}", cores=1)
    assert len(shard_times(tmp_path)) == 6
    assert_same_results(small_run, tmp_path)
    for name in ("errors.pdf", "errors.png"):
        a, b = (folder / "results/studies/chains" / name for folder in (small_run, tmp_path))
        assert a.read_bytes() == b.read_bytes()
    assert all(pq.read_schema(path).metadata[b"format_version"] == b"1" for path in shard_times(tmp_path))


def test_a_second_run_does_nothing(small_run):
    assert "Nothing to be done" in snakemake(small_run, *SMALL)


# A method that leaves a file if it runs in a forked copy. It waits for any server, so that the next shard is forked.
NOSY_METHOD = """
import os, pathlib, sys, time
def method(chain):
    address = os.getenv("SERIAL_INVENTORY_FORK_SERVER")
    deadline = time.monotonic() + 60
    while address and not os.path.exists(address):
        assert time.monotonic() < deadline, address
        time.sleep(0.05)
    if "--serve" in sys.argv:
        pathlib.Path("forked").touch()
    return [6, 6]
"""


@pytest.mark.slow
def test_a_setting_turns_the_fork_server_off_and_changes_no_result(tmp_path):
    folders = {True: tmp_path / "on", False: tmp_path / "off"}
    for is_on, folder in folders.items():
        folder.mkdir()
        (folder / "nosy.py").write_text(NOSY_METHOD)
        config = write_config(folder, s={"grid": GRID, "methods": ["eoq", "nosy:method"], "shard_size": 4})
        snakemake(folder, *config, "--config", f"fork_server={is_on}")
        assert (folder / "forked").exists() == (is_on and sys.platform == "linux")
    assert_same_results(*folders.values())


@pytest.mark.slow
def test_a_new_format_redraws_a_study(tmp_path):
    config = write_config(tmp_path, s=STUDY)
    snakemake(tmp_path, *config)
    assert rules_run(snakemake(tmp_path, *config, "--config", "plot={formats: [pdf, svg]}")) == {"present"}
    assert (tmp_path / "results/studies/s/errors.svg").exists()


@pytest.mark.slow
@pytest.mark.parametrize("fork_server", [True, False])
def test_a_file_that_a_method_leaves_open_is_flushed(fork_server, tmp_path):
    (tmp_path / "chatty.py").write_text(
        "notes = open('notes', 'a')\ndef method(chain):\n    notes.write('x')\n    return [6, 6]\n"
    )
    study = {"grid": GRID, "methods": ["chatty:method"], "shard_size": 2}
    snakemake(tmp_path, *write_config(tmp_path, s=study), "--config", f"fork_server={fork_server}")
    assert (tmp_path / "notes").read_text() == "x" * 12


@pytest.mark.slow
def test_a_figure_needs_only_its_study_and_a_new_style_only_redraws_it(tmp_path):
    assert "compute" in rules_run(snakemake(tmp_path, "figure5"))
    assert [path.name for path in (tmp_path / "results/studies").iterdir()] == ["group1"]
    assert {path.name for path in (tmp_path / "results/figures").iterdir()} == {
        f"figure5.{ending}" for ending in ("csv", "pdf", "png")
    }
    restyled = snakemake(tmp_path, "figure5", "--config", "plot={font_size: 7, formats: [svg]}")
    assert rules_run(restyled) == {"draw", "figure5"}
    assert (tmp_path / "results/figures/figure5.svg").exists()


@pytest.mark.slow
def test_without_the_paper_the_study_runner_still_works(small_run, tmp_path):
    project = copy_project(tmp_path)
    shutil.rmtree(project / "src/serial_inventory/paper")
    for rules in ("paper.smk", "verdict.smk"):
        (project / "workflow/rules" / rules).unlink()
    snakemake(project, *SMALL, root=project)
    assert_same_results(small_run, project)


@pytest.mark.slow
def test_a_new_grid_recomputes_its_study_alone_and_leaves_no_stale_shard(tmp_path):
    study = {"grid": GRID, "methods": ["eoq"], "shard_size": 8, "title": "{a} 'b' $(touch c) `touch c` <b>"}
    snakemake(tmp_path, *write_config(tmp_path, kept=study, changed=study))
    kept = {path: when for path, when in shard_times(tmp_path).items() if "kept" in path.parts}
    snakemake(tmp_path, *write_config(tmp_path, kept=study, changed=study | {"grid": GRID | {"demand_rate": 7}}))
    assert kept.items() <= shard_times(tmp_path).items()
    assert pd.read_parquet(tmp_path / "results/studies/changed/cases").demand_rate.tolist() == [7] * 4
    assert pd.read_csv(tmp_path / "results/studies/changed/summary.csv").cases.tolist() == [4]
    assert "$(touch c) `touch c` &lt;b&gt;" in (tmp_path / "results/studies/kept/report.html").read_text()


@pytest.mark.slow
def test_the_example_study_and_edits_to_its_method(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "mine")
    config, method = ("--configfile", "mine/my_study.yaml"), tmp_path / "mine/my_method.py"
    snakemake(tmp_path, *config)
    assert {path.name for path in (tmp_path / "results").glob("[a-z]*")} == {"logs", "studies"}
    errors = pd.read_csv(tmp_path / "results/studies/cheap_backorders/summary.csv", index_col=0).mean_error
    assert errors["refined"] < 0.02 < errors["my_method:common_quantity"]
    method.write_text("def common_quantity(chain):\n    return [2, 3, 6]\n")
    output = snakemake(tmp_path, *config, fails=True)
    for text in (output, next(tmp_path.glob("results/logs/cheap_backorders/parts/my_method*/0*.log")).read_text()):
        assert "case 0 (demand_rate=2.0" in text
        assert "infeasible answer [2, 3, 6]" in text


@pytest.mark.slow
def test_bad_config_stops_before_any_work(tmp_path):
    output = snakemake(tmp_path, "--config", "papr=false", fails=True)
    assert "unknown key 'papr'; did you mean 'paper'?" in output
    assert "Traceback" not in output
    assert "'DejaVu Sans'?" in snakemake(tmp_path, "--config", "plot={font: Dejavu Sans}", fails=True)
    assert "has this name" in snakemake(tmp_path, *write_config(tmp_path, Group1={"methods": "eoq"}), fails=True)
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
def test_windows_is_refused_plainly(tmp_path):
    (tmp_path / "Snakefile").write_text(f"import sys\nsys.platform = 'win32'\ninclude: {str(ROOT / 'Snakefile')!r}\n")
    assert "run it in WSL" in snakemake(tmp_path, root=tmp_path, fails=True)
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
@pytest.mark.parametrize(("here", "mine"), [("a{b} c", "."), ("plain", "{x}"), ("plain", "../<y>")])
def test_a_folders_name_may_look_like_a_wildcard(tmp_path, here, mine):
    folder = tmp_path / here
    for each in folder, folder / mine:
        each.mkdir(exist_ok=True)
    (folder / mine / "own.py").write_text("def method(chain):\n    return [6] * chain.stages\n")
    shutil.copy(ROOT / "examples/kettle.csv", folder / mine)
    write_config(folder / mine, s={"file": "kettle.csv", "methods": ["own:method"]})
    snakemake(folder, "results/studies/s/summary.csv", "--configfile", f"{mine}/my.yaml")
    assert pd.read_csv(folder / "results/studies/s/summary.csv").method.tolist() == ["own:method"]


@pytest.mark.slow
@pytest.mark.parametrize("place", [".", "config"])
def test_a_method_of_ones_own_in_the_papers_config(tmp_path, place):
    project = copy_project(tmp_path)
    (project / place / "own.py").write_text("def method(chain):\n    return [6] * chain.stages\n")
    paper = yaml.safe_load((project / "config/paper.yaml").read_text())
    paper["studies"]["group2"]["methods"] = ["own:method"]
    (project / "config/paper.yaml").write_text(yaml.safe_dump(paper))
    snakemake(project, "results/studies/group2/summary.csv", root=project)
    assert pd.read_csv(project / "results/studies/group2/summary.csv").method.tolist() == ["own:method"]


@pytest.mark.slow
def test_bad_input_deletes_no_result_but_the_list_of_cases(tmp_path):
    (tmp_path / "own.py").write_text("def method(chain):\n    return [6, 6]\n")
    study = {"grid": GRID, "methods": ["own:method"]}
    snakemake(tmp_path, *write_config(tmp_path, s=study))
    results = [path for path in tmp_path.glob("results/studies/**/*") if path.is_file() and "grid" not in path.name]
    before = {path: path.read_bytes() for path in results}

    # Periods of 3 and 4 do not nest. Only the grid step meets them, since they are neither first nor extreme.
    late_fault = study | {"grid": [GRID, GRID | {"review_period_1": [1, 3, 4], "review_period_2": 4}]}
    for _ in range(2):
        output = snakemake(tmp_path, *write_config(tmp_path, s=late_fault), fails=True)
        assert "must nest" in output
        assert "Error in rule grid" in output
    (tmp_path / "own.py").write_text("def method(chain:\n")
    assert "SyntaxError" in snakemake(tmp_path, *write_config(tmp_path, s=study), fails=True)
    assert {path: path.read_bytes() for path in results} == before


@pytest.mark.slow
def test_forceall_recomputes_even_a_shard_that_was_never_joined(tmp_path):
    (tmp_path / "own.py").write_text("def method(chain):\n    return [int(open('quantity').read())] * 2\n")
    config = write_config(tmp_path, s={"grid": GRID, "methods": ["own:method"]})
    shard = "results/studies/s/parts/own.method/0000000000-0000000012.parquet"
    for quantity in (5, 7):
        (tmp_path / "quantity").write_text(str(quantity))
        snakemake(tmp_path, shard, *config, "--forceall")
        assert pd.read_parquet(tmp_path / shard)["own:method_order_quantities"][0][0] == quantity


@pytest.mark.slow
def test_snakemakes_report_packs_a_run_or_a_target(small_run, tmp_path):
    snakemake(small_run, *SMALL, "--report", tmp_path / "small.html")
    assert "steady" in (tmp_path / "small.html").read_text()
    snakemake(tmp_path, "figure2")
    snakemake(tmp_path, "figure2", "--report", "packed.html")
    packed = (tmp_path / "packed.html").read_text()
    assert "figure2.png" in packed
    assert "figure5.png" not in packed


@pytest.mark.slow
@pytest.mark.parametrize("root", [ROOT, ROOT / "workflow"])
def test_the_target_paper_has_no_study_beyond_it(tmp_path, root):
    planned = snakemake(tmp_path, "paper", "--dry-run", root=root)
    studies = {"deterministic", "group1", "group2", "group3", "group4", "assembly", "simulation"}
    assert set(re.findall(r"results/studies/(\w+)", planned)) == studies
    assert all(name in planned for name in ("table4.tex", "figure1.pdf", "figure6.png", "verdict.txt", "check.txt"))
    assert "extensions" not in planned


@pytest.mark.slow
def test_the_page_of_one_built_in_study_needs_no_other(tmp_path):
    planned = snakemake(tmp_path, "results/studies/group2/report.html", "--dry-run")
    assert set(re.findall(r"results/studies/(\w+)", planned)) == {"group2"}


MOCK_CONDA = """#!/bin/sh
case "$1" in
info) echo '{{"conda_prefix": "{base}", "platform": "linux-64"}}' ;;
--version) echo "conda 24.11.0" ;;
config) echo '{{"get": {{"channel_priority": "strict"}}}}' ;;
env)
    while [ "$1" != --prefix ]; do shift; done
    mkdir -p "$2/bin"
    printf '#!/bin/sh\\necho "$3" >> {base}/steps\\nexec {python} "$@"\\n' > "$2/bin/python"
    chmod +x "$2/bin/python" ;;
esac
"""


@pytest.mark.slow
def test_under_conda_a_job_runs_in_the_python_of_its_environment(tmp_path, monkeypatch):
    """conda is a mock, whose environments have a Python that notes each step."""
    base = tmp_path / "conda"
    (base / "bin").mkdir(parents=True)
    (base / "bin/conda").write_text(MOCK_CONDA.format(base=base, python=sys.executable))
    (base / "bin/conda").chmod(0o755)
    (base / "bin/activate").write_text('export CONDA_PREFIX="$1" PATH="$1/bin:$PATH"\n')
    monkeypatch.setenv("PATH", str(base / "bin"), prepend=os.pathsep)
    config = write_config(tmp_path, s={"grid": GRID, "methods": ["eoq"]})
    snakemake(tmp_path, "results/studies/s/grid.parquet", "--sdm", "conda", *config)
    assert (base / "steps").read_text() == "serial_inventory.studies.steps:grid\n"


@pytest.mark.slow
def test_a_killed_worker(tmp_path):
    (tmp_path / "fragile.py").write_text(
        "import os, pathlib\n"
        "def method(chain):\n"
        "    assert os.environ['OPENBLAS_NUM_THREADS'] == os.environ['NUMBA_NUM_THREADS'] == '1'\n"
        "    if chain.demand.rate == 3 and not pathlib.Path('killed').exists():\n"
        "        pathlib.Path('killed').touch()\n"
        "        os.kill(os.getpid(), 9)\n"
        "    return [6, 6]\n"
    )
    config = write_config(tmp_path, s={"grid": GRID, "methods": ["fragile:method"], "shard_size": 8, "threads": 2})
    output = snakemake(tmp_path, *config, "--keep-going", fails=True)
    assert "SIGKILL" in output
    assert "method fragile:method, case 8 (demand_rate=3.0" in output
    finished = shard_times(tmp_path, "parts/*")
    assert len(finished) == 3  # the benchmark of both shards, and the method on the first
    snakemake(tmp_path, *config, "--rerun-incomplete")
    assert finished.items() <= shard_times(tmp_path, "parts/*").items()
    assert pd.read_parquet(tmp_path / "results/studies/s/cases").case.tolist() == list(range(12))


@pytest.mark.slow
def test_sigkill_at_several_points(small_run, tmp_path):
    finished = Finished(tmp_path)
    for sign in (
        "logs/*/grid.*",
        "logs/*/parts/*/0*.log",
        "studies/*/parts/*/*.parquet",
        "studies/*/cases/*.parquet",
        "studies/*/summary.csv",
    ):
        arguments = command(*SMALL, "--cores", 2, "--rerun-incomplete")
        process = subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.DEVNULL, start_new_session=True)
        while not list(tmp_path.glob(f"results/{sign}")):
            assert process.poll() is None
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        finished.note()
        snakemake(tmp_path, *SMALL, "--unlock")
    snakemake(tmp_path, *SMALL, "--rerun-incomplete")
    finished.assert_none_was_recomputed()
    assert_same_results(small_run, tmp_path)


@pytest.mark.slow
def test_only_the_rule_join_writes_the_cases_of_random_demand(tmp_path):
    arguments = "results/studies/s/summary.csv", *write_config(tmp_path, s=STUDY), "--dry-run"
    output = snakemake(tmp_path, *arguments, "--allowed-rules", "compile", "grid", "compute", "summarise", fails=True)
    assert "MissingInput" in output


@pytest.mark.slow
def test_a_config_may_have_only_constant_demand(tmp_path):
    grid = {key: GRID[key] for key in ("stages", "demand_rate", "echelon_holding_cost", "fixed_cost")}
    study = {"model": "deterministic", "grid": grid, "methods": ["heuristic"]}
    snakemake(tmp_path, *write_config(tmp_path, s=study))
    assert pd.read_csv(tmp_path / "results/studies/s/statistics.csv").cases.tolist() == [12]
