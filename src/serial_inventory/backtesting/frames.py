"""`backtest`, for scripts and notebooks."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from ..catalogue.frames import Errors, Table, computed, solving, warn_of
from ..catalogue.price import catalogue_target
from ..files.chain_file import ChainFile, OwnPolicy
from ..forecasting.options import split_options
from ..model.errors import InputError
from .schedule import Schedule
from .tables import Findings, plan_records


class BacktestTables(NamedTuple):
    """What `backtest` returns.

    Attributes:
        totals: a row for each rule: the plan, the textbook rule, and any policy that the source has today.
        chains: a row for each chain and rule.
        plans: a row for each chain, date and stage. Its demand is per period of the history.
        textbook: the totals of that rule at several safety factors z.
    """

    totals: pd.DataFrame
    chains: pd.DataFrame
    plans: pd.DataFrame
    textbook: pd.DataFrame


def backtest(
    source: Table,
    history: Table | Sequence[Table],
    method: str = "optimal",
    *,
    first_plan: str | date | None = None,
    catalogue_fill_rate: float | str | None = None,
    jobs: int = 1,
    gap: float = 0.0,
    time_limit: float | None = None,
    keep_quantities: bool = False,
    errors: Errors = "raise",
    **options: Any,
) -> BacktestTables:
    """Plan from earlier sales alone, once in every `horizon`, and play the plans on the sales that follow.

    The arguments that are not listed here are those of `solve_all`.

    Args:
        first_plan: its date. By default it is after 26 weeks or 12 periods, or else after half of the history.

    Returns:
        Four DataFrames, as attributes: `totals` by rule, `chains` by chain and rule, `plans` by chain, date and stage,
            and `textbook` by that rule's z.
    """
    solve, jobs = solving(method, gap, time_limit, jobs)
    goal = catalogue_target(catalogue_fill_rate)
    reading, outlook = split_options(options | {"history": history}, plans_again=True)
    if not reading.history:
        raise InputError("a backtest needs a history")
    chains = ChainFile(
        source, reading, own_policy=OwnPolicy.SOUGHT, keep_quantities=keep_quantities, default_target=goal
    )
    schedule = Schedule(chains, outlook, first_plan)
    trials, _, task = schedule.work(solve, goal, jobs, tell=lambda _: None)
    warn_of(chains)
    tested = computed(list(trials), task, jobs, errors)
    if not tested:
        raise InputError("no chain could be tested", file=chains.label)
    findings = Findings(tested, schedule.span, chains.cost_per, chains.doubts)
    return BacktestTables(
        pd.DataFrame(findings.total_records()),
        pd.DataFrame([record for chain in tested for record in findings.records_of(chain)]),
        pd.DataFrame([record for chain in tested for record in plan_records(chain)]),
        pd.DataFrame(findings.curve_records()),
    )
