"""Which code and packages made the results, for the foot of the report."""

import json
import platform
import subprocess
from importlib import metadata
from pathlib import Path

from ... import __version__

_PACKAGES = ("snakemake", "numpy", "numba", "joblib", "pandas", "pyarrow", "matplotlib")
_UNKNOWN = "not recorded"


def versions() -> dict[str, str]:
    """The version of Python, of this package and of each that it computes or draws with, by name."""
    found = {"Python": platform.python_version(), "serial-inventory": __version__}
    for name in _PACKAGES:
        found[name] = metadata.version(name)
    return found


def commit(root: Path) -> str:
    """The commit of the checkout at `root`; or, if that is no checkout, the one that the package was installed from."""
    if not (root / ".git").exists():
        origin = json.loads(metadata.distribution("serial-inventory").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id", _UNKNOWN)
    command = ["git", "-C", str(root), "describe", "--always", "--dirty", "--abbrev=40"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return _UNKNOWN
