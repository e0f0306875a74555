"""Errors carry their place as data."""

import pickle

import pytest
from chain_files import CLEAN

from serial_inventory import InputError, read_chains


def test_an_error_in_a_file_has_its_place_as_attributes(tmp_path):
    path = tmp_path / "in.csv"
    path.write_text(CLEAN.replace(",2,60", ",-2,60"))
    with pytest.raises(InputError) as caught:
        read_chains(path)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):  # as it comes back from a worker
        assert (error.file, error.row, error.chain, error.stage) == (str(path), 3, "kettle", 2)
        assert error.reason == "the lead time must be zero or more, not -2"
        assert str(error) == f"{path}, row 3, chain 'kettle': stage 2: {error.reason}"


def test_an_error_in_a_history_names_that_file_and_its_row(tmp_path):
    (tmp_path / "in.csv").write_text(CLEAN)
    (tmp_path / "sales.csv").write_text("chain,date,quantity\nkettle,2025-01-01,3\nkettle,soon,4\n")
    with pytest.raises(InputError) as caught:
        read_chains(tmp_path / "in.csv", history=tmp_path / "sales.csv")
    assert (caught.value.file, caught.value.row) == (str(tmp_path / "sales.csv"), 3)
