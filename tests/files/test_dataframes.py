"""DataFrames as people have them."""

import io
import pickle
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from chain_files import CLEAN, with_column, workbook

from serial_inventory import InputError, read_chains, solve_all

pytestmark = pytest.mark.filterwarnings("ignore:.*columns not used")


@pytest.fixture
def frame():
    return pd.read_csv(io.StringIO(CLEAN))


@pytest.mark.parametrize("keys", ["chain", ["chain", "stage"], ["stage", "stage"]])
def test_an_index_may_repeat_a_column(frame, keys):
    indexed = frame.set_index(keys, drop=False)
    before = indexed.copy()
    pd.testing.assert_frame_equal(solve_all(indexed), solve_all(frame))
    pd.testing.assert_frame_equal(indexed, before)


def test_an_index_that_contradicts_a_column_is_refused(frame):
    with pytest.raises(InputError, match="the column stage appears twice"):
        read_chains(frame.set_axis(pd.Index([3, 2, 1], name="stage")))


@pytest.mark.parametrize(
    ("labels", "named"),
    [
        ([10, 20, 30], "20"),
        (["a", "b", "c"], "'b'"),
        ([0, 0, 1], "0 (position 1)"),
        (pd.MultiIndex.from_product([["x"], [1, 2, 3]]), "('x', 2)"),
    ],
)
@pytest.mark.parametrize("bad", [-1, "soon", True, [1, 2]])
def test_an_error_names_the_rows_label(frame, labels, named, bad):
    frame["lead_time"] = [1, bad, 4]
    with pytest.raises(InputError) as caught:
        read_chains(frame.set_axis(labels))
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error).startswith(f"the DataFrame, row {named}, chain 'kettle': ")
    assert error.row == 1


def test_decimals_are_numbers(frame):
    exact = frame.copy()
    for name in ("stage", "fixed_cost", "echelon_holding_cost", "demand_rate"):
        exact[name] = [Decimal(f"{x:.3f}") for x in frame[name]]
    assert read_chains(exact) == read_chains(frame)


def test_the_users_own_columns_come_back_as_they_were(frame):
    own = pd.DataFrame(
        {
            "price": [9.5, np.nan, 2.0],
            "shelf": [1, 2, 3],
            "barcode": pd.array([2**60 + 1, None, 3], dtype="Int64"),
            "active": [True, False, True],
            "checked": pd.array([True, None, False], dtype="boolean"),
            "since": pd.to_datetime(["2025-01-01", None, "2025-03-01"], utc=True),
            "day": [date(2025, 1, 1)] * 3,
            "exact": [Decimal("1.10"), None, Decimal(2)],
            "code": ["007", "=1+1", "1.5"],
            "tags": [["a", "b"], [], None],
            "sales": [np.arange(3), np.arange(1), np.arange(0)],
            2024: [1.5, 2.5, 3.5],
        }
    )
    found = solve_all(pd.concat([frame.assign(chain=1001), own], axis=1))
    pd.testing.assert_frame_equal(found[own.columns], own)
    assert found.chain.tolist() == [1001] * 3


def test_a_workbooks_numbers_come_back_as_numbers(tmp_path):
    path = tmp_path / "chains.xlsx"
    path.write_bytes(workbook(with_column("price", 9.5, 4, 2.5)))
    assert solve_all(path).price.tolist() == [9.5, 4, 2.5]


def test_what_holds_no_table_is_refused(frame):
    for empty in (pd.DataFrame(), frame.iloc[:0], frame[[]]):
        with pytest.raises(InputError, match="the DataFrame is empty"):
            read_chains(empty)
    with pytest.raises(InputError, match="expected a path or a DataFrame, not Series"):
        read_chains(frame.stage)
