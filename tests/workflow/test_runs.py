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
    for name in ("errors.pdf", "errors.png", "report.html"):
        a, b = (folder / "results/studies/chains" / name for folder in (small_run, tmp_path))
        assert a.read_bytes() == b.read_bytes()
    assert all(pq.read_schema(path).metadata[b"format_version"] == b"1" for path in shard_times(tmp_path))


def test_a_second_run_does_nothing(small_run):
    assert "Nothing to be done" in snakemake(small_run, *SMALL)


@pytest.mark.slow
def test_the_scheduler_wakes_only_when_a_job_ends(tmp_path):
    output = snakemake(tmp_path, *write_config(tmp_path, one=STUDY | {"shard_size": 2}), "--verbose", cores=1)
    assert 0 < output.count("Ready jobs:") <= output.count("Finished jobid") + 1


@pytest.mark.slow
def test_a_users_own_rate_limit_holds(tmp_path):
    config = write_config(tmp_path, one=STUDY, other=STUDY)
    grids = [f"results/studies/{name}/grid.parquet" for name in ("one", "other")]
    output = snakemake(tmp_path, *grids, *config, "--max-jobs-per-timespan", "1/1s")
    assert re.findall(r"Execute (\d+) jobs", output) == ["1", "1"]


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
@pytest.mark.parametrize(("shard_size", "is_forked"), [(1, sys.platform == "linux"), (12, False)])
def test_only_a_run_of_many_jobs_has_a_fork_server(shard_size, is_forked, tmp_path, monkeypatch):
    monkeypatch.setenv("SERIAL_INVENTORY_FORK_SERVER", "another run's")
    (tmp_path / "nosy.py").write_text(NOSY_METHOD)
    snakemake(tmp_path, *write_config(tmp_path, s={"grid": GRID, "methods": ["nosy:method"], "shard_size": shard_size}))
    assert (tmp_path / "forked").exists() == is_forked


@pytest.mark.slow
def test_a_new_format_redraws_a_study(tmp_path):
    config = write_config(tmp_path, s=STUDY)
    snakemake(tmp_path, *config)
    assert rules_run(snakemake(tmp_path, *config, "--config", "plot={formats: [pdf, svg]}")) == {"present"}
    assert (tmp_path / "results/studies/s/errors.svg").exists()


@pytest.mark.slow
@pytest.mark.parametrize("shard_size", [1, 12])
def test_a_file_that_a_method_leaves_open_is_flushed(shard_size, tmp_path):
    (tmp_path / "chatty.py").write_text(
        "notes = open('notes', 'a')\ndef method(chain):\n    notes.write('x')\n    return [6, 6]\n"
    )
    study = {"grid": GRID, "methods": ["chatty:method"], "shard_size": shard_size}
    snakemake(tmp_path, *write_config(tmp_path, s=study))
    assert (tmp_path / "notes").read_text() == "x" * 12


@pytest.mark.slow
def test_each_change_rebuilds_just_what_it_must(tmp_path):
    project = copy_project(tmp_path)

    def after_editing(file):
        with (project / "src/serial_inventory" / file).open("a") as source:
            source.write("# edited\n")
        return rules_run(snakemake(project, "figure5", "--dry-run", root=project))

    assert "compute" in rules_run(snakemake(project, "figure5", root=project))
    assert [path.name for path in (project / "results/studies").iterdir()] == ["group1"]
    assert {path.name for path in (project / "results/figures").iterdir()} == {
        f"figure5.{ending}" for ending in ("csv", "pdf", "png")
    }
    restyled = snakemake(project, "figure5", "--config", "plot={font_size: 7, formats: [svg]}", root=project)
    assert rules_run(restyled) == {"draw", "figure5"}
    assert (project / "results/figures/figure5.svg").exists()
    assert after_editing("paper/figures.py") == {"draw", "figure5"}
    assert "compute" in after_editing("solvers/serial/heuristics.py")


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
    for text in (output, next(tmp_path.glob("results/logs/cheap_backorders/0*.log")).read_text()):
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
def test_what_cannot_work_is_refused_plainly(tmp_path):
    module = f"module paper:\n    snakefile: {str(ROOT / 'Snakefile')!r}\nuse rule * from paper\n"
    windows = f"import sys\nsys.platform = 'win32'\ninclude: {str(ROOT / 'Snakefile')!r}\n"
    for snakefile, message in (module, "cannot be used as a module"), (windows, "run it in WSL"):
        (tmp_path / "Snakefile").write_text(snakefile)
        assert message in snakemake(tmp_path, root=tmp_path, fails=True)
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
def test_forceall_recomputes_even_a_shard_that_was_never_summarised(tmp_path):
    (tmp_path / "own.py").write_text("def method(chain):\n    return [int(open('quantity').read())] * 2\n")
    config = write_config(tmp_path, s={"grid": GRID, "methods": ["own:method"]})
    shard = "results/studies/s/cases/0000000000-0000000012.parquet"
    for quantity in (5, 7):
        (tmp_path / "quantity").write_text(str(quantity))
        snakemake(tmp_path, shard, *config, "--forceall")
        assert pd.read_parquet(tmp_path / shard)["own:method_order_quantities"][0][0] == quantity


@pytest.mark.slow
@pytest.mark.parametrize("separator", [" ", "="])
def test_snakemakes_report_packs_the_last_run(small_run, tmp_path, separator):
    path = tmp_path / "packed.html"
    snakemake(small_run, *(["--report", path] if separator == " " else [f"--report={path}"]))
    assert "steady" in path.read_text()


@pytest.mark.slow
def test_snakemakes_report_packs_what_has_been_made(tmp_path):
    snakemake(tmp_path, "figure2")
    snakemake(tmp_path, "--report", "packed.html")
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
    assert "worker process" in snakemake(tmp_path, *config, "--keep-going", fails=True)
    finished = shard_times(tmp_path)
    assert len(finished) == 1
    snakemake(tmp_path, *config, "--rerun-incomplete")
    assert finished.items() <= shard_times(tmp_path).items()
    assert pd.read_parquet(tmp_path / "results/studies/s/cases").case.tolist() == list(range(12))


@pytest.mark.slow
def test_sigkill_at_several_points(small_run, tmp_path):
    finished = Finished(tmp_path)
    for sign in ("logs/*/grid.*", "logs/*/0*.log", "studies/*/cases/*.parquet", "studies/*/summary.csv"):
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
