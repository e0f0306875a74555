"""Every network, with every demand, control and rule, either works in all the commands or is refused clearly."""

import io

import pandas as pd
import pytest
from matplotlib.figure import Figure

from serial_inventory import Policy, plots, read_chains

NETWORKS = {
    "chain": {},
    "assembly": {"feeds": [None, 1, 1]},
    "assembly with two of a part": {"feeds": [None, 1, 1], "quantity_per": [1, 2, 1]},
    "distribution": {"supplied_by": [3, 3, None]},
}
DEMANDS = {
    "poisson": {"demand_rate": 1},
    "geometric": {"demand_rate": 0.6, "mean_order_size": 2},
    "even sizes": {"demand_rate": 0.4, "order_sizes": "2:0.5 4:0.5"},
    "normal": {"demand_mean": 6, "demand_sd": 1},
}
RULES = {
    "none": {},
    "lot rules": {"min_quantity": [None, None, 20], "quantity_multiple": [4, None, None]},
    "fill rate": {"target_fill_rate": 0.97, "backorder_cost": None},
    "no stockout and a pack": {"target_no_stockout": 0.97, "quantity_multiple": [3, None, None]},
}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("control", ["echelon", "local"])
@pytest.mark.parametrize("demand", DEMANDS)
@pytest.mark.parametrize("network", NETWORKS)
def test_combination(run, network, demand, control, rule):
    shops = 2 if network == "distribution" else 1
    columns = {
        "stage": [1, 2, 3],
        "local_holding_cost": [1.5, 0.5, 0.3],
        "lead_time": [1, 1, 2],
        "fixed_cost": [2, 2, 4],
    }
    for name, value in ({"backorder_cost": 9} | NETWORKS[network] | DEMANDS[demand] | RULES[rule]).items():
        columns[name] = value if isinstance(value, list) else [value] * shops + [None] * (3 - shops)
    status, plan, err = run(
        pd.DataFrame(columns).to_csv(index=False), "--control", control, "--format", "csv", "--max-nodes", "20"
    )
    if (network, control) == ("distribution", "echelon"):
        assert (status, err) == (
            2,
            "error: in.csv, row 2: stage 1: a distribution network is under local control, not echelon\n",
        )
        return
    solved, exact, simulated = (
        pd.read_csv(io.StringIO(text))
        for text in (
            plan,
            *(
                run(plan, "--format", "csv", *more, command=name)[1]
                for name, *more in (["evaluate"], ["simulate", "--customers", "200000"])
            ),
        )
    )
    assert solved.lower_bound[0] <= solved.cost[0] == pytest.approx(exact.cost[0], rel=1e-9)
    assert simulated.cost[0] == pytest.approx(exact.cost[0], rel=0.06 if demand == "normal" else 0.02)
    assert not any(words in str(exact.warnings[0]) for words in ("misses", "break"))
    if rule == "no stockout and a pack":
        policy = Policy(reorder_points=solved.reorder_point.tolist(), order_quantities=solved.order_quantity.tolist())
        for name in plots.__all__:
            assert getattr(plots, name)(read_chains(solved)[""], policy, Figure().subplots()).has_data()
