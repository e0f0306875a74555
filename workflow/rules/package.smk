# The rules need their Python package: that of the clone which they are in, or else an installed one.

import sys
from pathlib import Path

VERSION = "0.4.0"


def refuse(reason):
    print(f"error: {reason}", file=sys.stderr)
    sys.exit(2)


if sys.platform == "win32":
    refuse("the workflow needs a POSIX shell: on Windows, run it in WSL")

IN_THE_CLONE = Path(str(workflow.current_basedir), "../../src").resolve()
if (IN_THE_CLONE / "serial_inventory").is_dir():
    sys.path.insert(0, str(IN_THE_CLONE))

ADVICE = (
    f"this workflow needs its Python package, serial-inventory {VERSION}. Install that with `pip install .` in a "
    "clone, or with `pip install git+REPOSITORY@TAG`, as your Snakefile names them"
)
try:
    import serial_inventory
    import serial_inventory.runner.settings
except ImportError as error:
    refuse(f"{ADVICE} ({error})")
if serial_inventory.__version__ != VERSION:
    refuse(f"{ADVICE} (version {serial_inventory.__version__} is installed)")
