"""What the first release wrote still opens, and what was written against it still runs, with the same values."""

import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from pinned import assert_holds, assert_table_holds
from pipeline import rules_run, snakemake

V1 = Path(__file__).parent / "v1"
STUDIES = sorted(path.name for path in (V1 / "studies").iterdir())


@pytest.mark.slow
def test_the_program(tmp_path):
    printed = subprocess.check_output([sys.executable, V1 / "program.py"], cwd=tmp_path)
    assert_holds(json.loads(printed), json.loads((V1 / "program.json").read_text()))


@pytest.mark.parametrize(
    ("name", "read"), [("solved.csv", pd.read_csv), ("solved.xlsx", pd.read_excel), ("solved.json", None)]
)
def test_solve_writes_what_it_wrote(run, name, read):
    assert run((V1 / "chains.csv").read_bytes(), "-o", name)[0] == 0
    if read:
        assert_table_holds(read(name), read(V1 / name))
    else:
        assert_holds(json.loads(Path(name).read_text()), json.loads((V1 / name).read_text()))


@pytest.mark.parametrize("name", ["solved.csv", "solved.xlsx", "evaluated.csv"])
def test_stored_results_are_valid_input(run, name):
    status, out, _ = run((V1 / name).read_bytes(), "--format", "csv", command="evaluate")
    assert status == 0
    assert_table_holds(pd.read_csv(io.StringIO(out.lstrip("\ufeff"))), pd.read_csv(V1 / "evaluated.csv"))


@pytest.mark.slow
def test_the_config_gives_the_same_studies(tmp_path):
    snakemake(tmp_path, "--configfile", V1 / "config.yaml")
    assert [path for path in (V1 / "paths.txt").read_text().split() if not (tmp_path / path).exists()] == []
    for study in STUDIES:
        new, old = tmp_path / "results/studies" / study, V1 / "studies" / study
        assert_table_holds(pd.read_parquet(new / "cases"), pd.read_parquet(old / "cases"))
        assert_table_holds(pd.read_csv(new / "errors.csv"), pd.read_csv(old / "errors.csv"))
        # Among errors that are all but 0, rounding picks the worst case.
        assert_table_holds(*(pd.read_csv(x / "summary.csv").drop(columns="worst_case") for x in (new, old)))


@pytest.mark.slow
def test_stored_shards_are_summarised_as_they_are(tmp_path):
    shutil.copytree(V1 / "studies", tmp_path / "results/studies", ignore=shutil.ignore_patterns("*.csv"))
    summaries = [f"results/studies/{study}/summary.csv" for study in STUDIES]
    output = snakemake(tmp_path, *summaries, "--configfile", V1 / "config.yaml", "--allowed-rules", "summarise")
    assert rules_run(output) == {"summarise"}
    for study in STUDIES:
        for name in ("summary.csv", "errors.csv"):
            assert_table_holds(*(pd.read_csv(x / "studies" / study / name) for x in (tmp_path / "results", V1)))
