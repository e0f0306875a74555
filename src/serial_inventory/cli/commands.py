"""What each command reads, does with every chain, and writes."""

from argparse import Namespace
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ..catalogue.export import Export
from ..catalogue.imports import Places, require_system
from ..catalogue.opening import entries_of
from ..catalogue.price import catalogue_target, with_price
from ..catalogue.tasks import Evaluate, Replay, Simulate, Solve, Task
from ..files import options as reading_options
from ..files.chain_file import ChainFile
from ..files.entries import Entry
from ..files.options import Options
from ..forecasting import options as forecast_options
from ..forecasting.options import Outlook, split_options
from ..model.errors import InputError
from ..model.names import ERP_SYSTEMS
from ..solvers.budget import Limits
from .output import BacktestWriter, PlanWriter, Writer

Tell = Callable[[str], None]  # shows progress
Work = tuple[Iterable[Any], int, Task]  # the chains, their number, and what to do with each


class Command(NamedTuple):
    """A command whose files have been read. `prepare` does whatever needs all the chains at once."""

    chains: ChainFile
    prepare: Callable[[Tell], Work]
    writer: Writer


def command_for(options: Namespace) -> Command:
    """Check the options, and read the files."""
    is_backtest = options.command == "backtest"
    names = (*reading_options.NAMES, *forecast_options.NAMES)
    reading, outlook = split_options({name: getattr(options, name) for name in names}, plans_again=is_backtest)
    goal = catalogue_target(options.catalogue_fill_rate)
    return (_backtest if is_backtest else _one_plan)(options, reading, outlook, goal)


def _one_plan(options: Namespace, reading: Options, outlook: Outlook, goal: float | None) -> Command:
    """`solve`, `evaluate` or `simulate`."""
    system = options.format if options.format in ERP_SYSTEMS else None
    require_system(system, options.warehouse)
    task = _task(options)
    is_solving = isinstance(task, Solve)
    chains = ChainFile(
        options.file,
        reading,
        needs_policy=not is_solving,
        takes_policy=is_solving and (options.format == "html" or bool(reading.history)),
        keeps_sales=options.format == "html",
        is_replay=isinstance(task, Replay),
        keep_quantities=is_solving and options.keep_quantities,
        default_target=goal,
    )

    def prepare(tell: Tell) -> Work:
        entries = entries_of(chains, outlook, is_planning=is_solving)
        own = task
        if goal and isinstance(own, Solve):
            entries = list(entries)
            own = with_price(own, [x for x in entries if isinstance(x, Entry)], goal, options.jobs, tell)
        if system and isinstance(own, Solve | Evaluate):
            return entries, len(chains), Export(own, system, Places.of(chains.columns, options.warehouse))
        return entries, len(chains), own

    return Command(chains, prepare, PlanWriter(chains, options.format))


def _backtest(options: Namespace, reading: Options, outlook: Outlook, goal: float | None) -> Command:
    from ..backtesting.schedule import Schedule  # which loads pandas and SciPy

    if not reading.history:
        raise InputError("a backtest needs --history FILE, with the sales to plan from and to play")
    chains = ChainFile(
        options.file, reading, seeks_policy=True, keep_quantities=options.keep_quantities, default_target=goal
    )
    schedule = Schedule(chains, outlook, options.first_plan)

    def prepare(tell: Tell) -> Work:
        task = schedule.task(_solve(options), goal, options.jobs, tell)
        return schedule, len(schedule), task

    return Command(chains, prepare, BacktestWriter(chains, options.format, schedule.span))


def _solve(options: Namespace) -> Solve:
    limits = Limits(options.gap, options.time_limit, options.max_nodes)
    with_measures = options.format not in ("csv", "xlsx")
    return Solve(options.method, limits, merge_ties=not options.ties_apart, with_measures=with_measures)


def _task(options: Namespace) -> Solve | Evaluate | Simulate | Replay:
    """What the command does with each chain."""
    if options.command == "solve":
        return _solve(options)
    if options.command == "evaluate":
        return Evaluate()
    if not options.replay:
        return Simulate(options.customers, options.seed or 0)
    if not options.history:
        raise InputError("--replay needs --history FILE, with the sales to play")
    if options.customers is not None or options.seed is not None or options.forecast:
        raise InputError(
            "--customers and --seed have no place in a replay, which plays the sales as they were; nor has --forecast"
        )
    return Replay()
