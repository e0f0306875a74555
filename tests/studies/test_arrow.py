import subprocess
import sys

SCRIPT = """
import sys
import pyarrow as pa
from serial_inventory.studies.arrow import spare_importing_pandas

spare_importing_pandas()
table = pa.Table.from_pylist([{"a": 1}, {"a": 2}])
assert table["a"].to_numpy().sum() == 3 and "pandas" not in sys.modules
assert table.to_pandas().a.tolist() == [1, 2]
"""


def test_pandas_is_not_loaded_until_it_is_asked_for():
    assert subprocess.run([sys.executable, "-c", SCRIPT]).returncode == 0
