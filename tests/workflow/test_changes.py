"""A result is made again when what it rests on has changed, whatever the dates, and only then."""

import os
import shutil

import pandas as pd
import pytest
from pipeline import ROOT, copy_project, rules_run, snakemake, write_config

pytestmark = pytest.mark.slow

ALL_OF_A_STUDY = {"grid", "compute", "join", "summarise", "compare", "present"}
FILES = {
    "chains.csv": "chain,stage,backorder_cost,echelon_holding_cost,lead_time,fixed_cost\nmug,1,9,1,1,10\n",
    "sales.csv": "date,item,quantity\n" + "".join(f"2024-01-{day:02},mug,{day % 3}\n" for day in range(1, 29)),
    "own.py": "def method(chain):\n    from helper import size  # late\n    return [size()]\n",
    "helper.py": "def size():\n    return 6\n",
}
STUDY = {"file": "chains.csv", "history": "sales.csv", "methods": ["own:method"]}


def edit(path, old, new, *, older=True):
    """Replace some text. An `older` date is what `mv`, `cp -p` and `rsync` may leave."""
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))
    if older:
        os.utime(path, (1e9, 1e9))


@pytest.fixture(scope="module")
def finished_study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    snakemake(folder, *write_config(folder, s=STUDY))
    return folder


@pytest.fixture
def study(finished_study, tmp_path):
    """A finished run, which has been moved with its dates."""
    return shutil.copytree(finished_study, tmp_path / "moved")


def run(folder, *arguments):
    return snakemake(folder, "--configfile", "my.yaml", *arguments)


def error_of(folder):
    return pd.read_csv(folder / "results/studies/s/summary.csv").mean_error[0]


@pytest.mark.parametrize(
    ("file", "old", "new", "rules"),
    [
        ("chains.csv", ",10", ",90", ALL_OF_A_STUDY),
        ("sales.csv", "mug,2", "mug,7", ALL_OF_A_STUDY),
        ("own.py", "size()]", "size() + 9]", ALL_OF_A_STUDY - {"grid"}),
        ("helper.py", "6", "9", ALL_OF_A_STUDY - {"grid"}),
        ("my.yaml", '"methods"', '"benchmark": "bound", "gap": 0.5, "methods"', None),
    ],
)
def test_a_file_is_replaced_by_an_older_one(study, file, old, new, rules):
    before = error_of(study)
    edit(study / file, old, new)
    ran = rules_run(run(study))
    if rules:
        assert ran == rules
        assert error_of(study) != before
    else:
        assert pd.read_csv(study / "results/studies/s/summary.csv").benchmark[0] == "bound"


def test_a_move_a_comment_and_a_new_date_change_nothing(study):
    edit(study / "own.py", "# late", "# on the first call", older=False)
    edit(study / "helper.py", "def size():\n", 'def unused():\n    pass\n\ndef size():\n    """Six."""\n', older=False)
    edit(study / "own.py", "def method", "if __name__ == '__main__':\n    print()\ndef method", older=False)
    (study / "chains.csv").touch()
    output = run(study)
    assert "Nothing to be done" in output
    assert "warning" not in output


@pytest.mark.parametrize("triggers", [["mtime"], ["code", "input", "mtime"]])
def test_a_run_names_the_setting_that_hides_a_change(study, triggers):
    edit(study / "my.yaml", '"methods"', '"benchmark": "bound", "methods"')
    output = run(study, "--rerun-triggers", *triggers)
    assert "Nothing to be done" in output
    assert f"may be out of date, since --rerun-triggers {' '.join(triggers)} hides" in output
    assert "compute" in rules_run(run(study))


def test_a_run_warns_that_it_keeps_no_records(study):
    assert "--drop-metadata hides" in run(study, "--drop-metadata")


def test_a_run_without_records_does_not_hide_a_later_edit(study):
    run(study, "--forceall", "--drop-metadata")
    edit(study / "helper.py", "6", "9", older=False)
    assert "compute" in rules_run(run(study))


def test_an_edit_during_a_run_that_is_undone_leaves_no_trace(study):
    """The first job of the run makes the edit, as a user might while the others wait."""
    (study / "editor.py").write_text(
        "import pathlib\n"
        "def method(chain):\n"
        "    pathlib.Path('helper.py').write_text('def size():\\n    return 9\\n')\n"
        "    return [6]\n"
    )
    before = error_of(study)
    config = write_config(study, s=STUDY | {"methods": ["own:method", "editor:method"]})
    editors_part = "results/studies/s/parts/editor.method/0000000000-0000000001.parquet"
    (own_part,) = study.glob("results/studies/s/parts/own.method/*.parquet")
    own_part.unlink()
    output = snakemake(study, *config, "--prioritize", editors_part, cores=1, fails=True)
    assert "the method own:method changed during a run" in output
    assert "Error in rule compute" in output
    (study / "helper.py").write_text(FILES["helper.py"])
    run(study)
    assert error_of(study) == before


def test_without_snakemakes_records_a_run_says_so_and_goes_by_the_dates(study):
    shutil.rmtree(study / ".snakemake")
    run(study, "--forcerun", "present")  # so that there are records of other files
    assert "results/studies/s may be out of date. Snakemake has no record" in run(study)
    edit(study / "helper.py", "6", "9", older=False)
    assert "compute" in rules_run(run(study))
    assert "warning" in run(study)  # for the benchmark
    run(study, "--forceall")
    assert "warning" not in run(study)


def test_a_job_that_failed_is_not_forgotten(study):
    edit(study / "helper.py", "6", "-6")
    for _ in range(2):
        output = snakemake(study, "results/studies/s/summary.csv", "--configfile", "my.yaml", fails=True)
        assert "infeasible" in output


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("project"))
    snakemake(folder, "table1", "results/studies/group2/report.html", root=folder)
    return folder


SOLVING = ALL_OF_A_STUDY - {"grid"} | {"table", "table1"}
PACKAGE = "src/serial_inventory/"
RUNS_ON_IMPORT = ('"""\n', '"""\n\nprint()\n')


@pytest.mark.parametrize(
    ("file", "change", "rules"),
    [
        ("config/published/table1.csv", ("\n1,", "\n01,"), {"table", "table1"}),
        (PACKAGE + "report/templates/study.html", ("Worst cases", "Hard cases"), {"present"}),
        (PACKAGE + "paper/displays/table_layout.py", ('"No."', '"Row"'), {"table", "table1"}),
        (PACKAGE + "solvers/pmfs/convolution.py", ("return result\n", "return 2 * result\n"), SOLVING),
        (PACKAGE + "solvers/serial/recursion.py", ('"""\n', 'More."""  # and a comment\n\ndef unused(): ...\n'), set()),
        (PACKAGE + "files/history/dates.py", RUNS_ON_IMPORT, set()),
        (PACKAGE + "files/workbooks/ods.py", RUNS_ON_IMPORT, set()),
        (PACKAGE + "solvers/distribution/search/refined.py", RUNS_ON_IMPORT, set()),
        (PACKAGE + "simulation/events.py", RUNS_ON_IMPORT, set()),
    ],
)
def test_an_edit_to_the_project_reruns_just_what_it_can_change(project, file, change, rules):
    path = project / file
    text = path.read_text()
    assert change[0] in text
    path.write_text(text.replace(*change, 1))
    if rules:
        os.utime(path, (1e9, 1e9))
    try:
        planned = snakemake(project, "table1", "results/studies/group2/report.html", "--dry-run", root=project)
    finally:
        shutil.copy2(ROOT / file, path)
    assert rules_run(planned) == rules
