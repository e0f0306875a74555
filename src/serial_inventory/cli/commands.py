"""What each command reads, does with every chain, and writes."""

from argparse import Namespace
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from ..catalogue.agreements import Agree
from ..catalogue.imports import require_system
from ..catalogue.opening import Wishes, entries_of
from ..catalogue.price import catalogue_target
from ..catalogue.tasks import Evaluate, Replay, Simulate, Solve, Task
from ..files import options as reading_options
from ..files.chain_file import ChainFile, OwnPolicy
from ..files.options import Options
from ..forecasting import options as forecast_options
from ..forecasting.options import Outlook, split_options
from ..model.errors import InputError
from ..model.names import ERP_SYSTEMS
from ..solvers.budget import Limits
from .output import AgreementWriter, BacktestWriter, PlanWriter, Writer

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
    if options.command == "contracts":
        return _contracts(options, reading, outlook)
    return (_backtest if is_backtest else _one_plan)(options, reading, outlook, goal)


def _one_plan(options: Namespace, reading: Options, outlook: Outlook, goal: float | None) -> Command:
    """`solve`, `evaluate` or `simulate`."""
    system = options.format if options.format in ERP_SYSTEMS else None
    require_system(system, options.warehouse)
    task = _task(options)
    is_solving = isinstance(task, Solve)
    if not is_solving:
        own_policy = OwnPolicy.NEEDED
    elif options.format == "html" or reading.history:
        own_policy = OwnPolicy.OPTIONAL
    else:
        own_policy = OwnPolicy.IGNORED
    chains = ChainFile(
        options.file,
        reading,
        own_policy=own_policy,
        keeps_sales=options.format == "html" and not outlook.is_wanted,  # a plan for the future is not for the past
        is_replay=isinstance(task, Replay),
        keep_quantities=is_solving and options.keep_quantities,
        default_target=goal,
        reads_places=bool(system),
    )

    def prepare(tell: Tell) -> Work:
        entries = entries_of(chains, outlook, is_planning=is_solving)
        own, entries = Wishes(goal, system, options.warehouse).applied(
            task, entries, chains.columns, options.jobs, tell
        )
        return entries, len(chains), own

    return Command(chains, prepare, PlanWriter(chains, options.format))


def _backtest(options: Namespace, reading: Options, outlook: Outlook, goal: float | None) -> Command:
    from ..backtesting.schedule import Schedule  # which loads pandas and SciPy

    if not reading.history:
        raise InputError("a backtest needs --history FILE, with the sales to plan from and to play")
    chains = ChainFile(
        options.file, reading, own_policy=OwnPolicy.SOUGHT, keep_quantities=options.keep_quantities, default_target=goal
    )
    schedule = Schedule(chains, outlook, options.first_plan)

    prepare = partial(schedule.work, _solve(options), goal, options.jobs)
    return Command(chains, prepare, BacktestWriter(chains, options.format, schedule.span))


def _contracts(options: Namespace, reading: Options, outlook: Outlook) -> Command:
    chains = ChainFile(options.file, reading)

    def prepare(tell: Tell) -> Work:
        return entries_of(chains, outlook, is_planning=False), len(chains), Agree()

    return Command(chains, prepare, AgreementWriter(chains, options.format))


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
    if options.customers is not None or options.seed is not None:
        raise InputError("--customers and --seed have no place in a replay, which plays the sales as they were")
    if options.forecast:
        raise InputError("--forecast has no place in a replay; `backtest` plays plans that were made with one")
    return Replay()
