"""The cases, and the table of what is known of them."""

import warnings
from pathlib import Path

import pandas as pd

from serial_inventory import Network, Policy, read_chains

HERE = Path(__file__).parent
BEST_KNOWN = HERE / "best_known.csv"
KINDS = ("serial", "constrained", "distribution")


def cases() -> dict[str, Network]:
    """Those of cases.csv, which the audit has drawn, and those of the tests that once got a poor plan."""
    data = HERE.parents[1] / "tests/data"
    with warnings.catch_warnings(action="ignore"):  # notes on how the files were read
        networks = read_chains(HERE / "cases.csv")
        for path in sorted([*data.glob("plans/*.csv"), *data.glob("networks/*.csv")]):
            (networks[path.stem],) = read_chains(path).values()
    return networks


def kind_of(network: Network) -> str:
    """The solver that takes it."""
    if network.warehouse is not None:
        return "distribution"
    is_plain = not network.has_target and network.control == "echelon" and not network.has_late_components
    return "serial" if is_plain else "constrained"


def best_known() -> pd.DataFrame:
    """By case: the `released_cost` of commit d7b90e3, and the `best_cost` that a search has found, with its policy."""
    return pd.read_csv(BEST_KNOWN, index_col="case", dtype={"reorder_points": str, "order_quantities": str})


def policy_of(row: pd.Series) -> Policy:
    """The best known policy in a row of that table."""
    return Policy(**{name: list(map(int, row[name].split())) for name in ("reorder_points", "order_quantities")})
