"""`make bench-searches`: solve the fixed set, and compare the costs with the released and the best known ones."""

import argparse
import sys
import time

import pandas as pd
from joblib import Parallel, delayed

from serial_inventory import Network, solve

from .fixed_set import BEST_KNOWN, KINDS, best_known, cases, kind_of

# In percent of the released costs.
MOST_MEAN_EXCESS = 0.02
MOST_EXCESS = 0.5
ROUNDING = 1e-7  # of a cost


def solved(network: Network) -> dict:
    """As the command would solve it."""
    solve(network, max_nodes=1)  # load the compiled code
    start = time.process_time()
    solution = solve(network, max_nodes="auto")
    return {
        "kind": kind_of(network),
        "cost": solution.cost,
        "seconds": time.process_time() - start,
        "reorder_points": " ".join(map(str, solution.policy.reorder_points)),
        "order_quantities": " ".join(map(str, solution.policy.order_quantities)),
    }


def summary(found: pd.DataFrame) -> pd.Series:
    """Of some cases. Excesses are in percent."""
    return pd.Series(
        {
            "cases": len(found),
            "seconds": f"{found.seconds.sum():.0f}",
            "over released": f"{found.over_released.mean():.3f}",
            "at most": f"{found.over_released.max():.2f} ({found.over_released.idxmax()})",
            "over best known": f"{found.over_best.mean():.3f}",
            "and at most": f"{found.over_best.max():.2f} ({found.over_best.idxmax()})",
        }
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.searches", description=__doc__)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS, help="only the cases of these solvers")
    parser.add_argument("--output", help="a CSV file for each case's result, to compare with that of another run")
    parser.add_argument("--record", action="store_true", help="store any plan that beats the best known one")
    options = parser.parse_args()

    networks = {name: network for name, network in cases().items() if kind_of(network) in options.kinds}
    found = pd.DataFrame(Parallel(n_jobs=-1)(map(delayed(solved), networks.values())), index=list(networks))
    known = best_known()
    found["over_released"] = 100 * (found.cost / known.released_cost - 1)
    found["over_best"] = 100 * (found.cost / known.best_cost - 1)
    print(
        pd.DataFrame({kind: summary(group) for kind, group in [*found.groupby("kind"), ("all", found)]}).T.to_string()
    )

    if options.output:
        found.to_csv(options.output, index_label="case")
    if options.record:
        known.update(found[found.over_best < -100 * ROUNDING].rename(columns={"cost": "best_cost"}))
        known.to_csv(BEST_KNOWN)
    return int(found.over_released.mean() > MOST_MEAN_EXCESS or found.over_released.max() > MOST_EXCESS)


if __name__ == "__main__":
    sys.exit(main())
