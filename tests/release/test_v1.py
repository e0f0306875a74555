"""What the first release wrote still opens, and what was written against it still runs, with the same values."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest
from pinned import (
    assert_holds,
    assert_paths_are_written,
    assert_same_summaries,
    assert_table_holds,
    copy_studies,
    of_each_study,
    printed_by_the_program,
    studies_of,
)
from pipeline import rules_run, snakemake

V1 = Path(__file__).parent / "v1"


@pytest.mark.slow
def test_the_program(tmp_path):
    assert_holds(*printed_by_the_program(V1, tmp_path))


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
    assert_paths_are_written(V1, tmp_path)
    for study in studies_of(V1):
        new, old = tmp_path / "results/studies" / study, V1 / "studies" / study
        assert_table_holds(pd.read_parquet(new / "cases"), pd.read_parquet(old / "cases"))
        assert_table_holds(pd.read_csv(new / "errors.csv"), pd.read_csv(old / "errors.csv"))
        # Among errors that are all but 0, rounding picks the worst case.
        assert_table_holds(*(pd.read_csv(x / "summary.csv").drop(columns="worst_case") for x in (new, old)))


@pytest.mark.slow
def test_stored_shards_are_summarised_as_they_are(tmp_path):
    copy_studies(V1, tmp_path, "*.csv")
    summaries = of_each_study(V1, "summary.csv")
    output = snakemake(tmp_path, *summaries, "--configfile", V1 / "config.yaml", "--allowed-rules", "summarise")
    assert rules_run(output) == {"summarise"}
    assert_same_summaries(V1, tmp_path)
