"""The command line. Nothing heavy is imported until a command needs it."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Sequence

from .. import __version__
from ..model.errors import InputError
from ..model.names import ERP_SYSTEMS, METHODS

FORMATS = ("table", "csv", "json", "xlsx", "html")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status: 2 for bad input."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if arguments[:1] == ["reproduce"]:
            from .reproduce import reproduce

            return reproduce(arguments[1:])
        return _run(arguments)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _run(arguments: list[str]) -> int:
    parser = parser_of_commands()
    options = parser.parse_args(arguments)
    if options.version:
        print(parser.prog, __version__)
        return 0
    if options.command is None or (options.file == "-" and sys.stdin.isatty()):
        parser.error("give a command and a chain file; see --help")
    if options.command in ("solve", "backtest") and "max_nodes" not in options:
        options.max_nodes = None if options.time_limit else "auto"
    try:
        from .batch import run

        return run(options)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again on exit
        return 141
    except OSError as error:
        raise InputError(f"cannot write {options.output or 'the results'}: {error.strerror}") from None


def _count(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            number = int(text) if text.isdecimal() else float(text)
            if number >= least and number == int(number):
                return int(number)
        except (ValueError, OverflowError):
            pass
        raise argparse.ArgumentTypeError(f"expected a whole number of at least {least}, not {text!r}")

    return parse


def _gap(text: str) -> float:
    try:
        gap = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if 0 <= gap < 1:
            return gap
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a share below 1 or a percentage, as in 0.001 or 0.1%, not {text!r}")


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < 1e9:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a positive number of seconds, not {text!r}")


class _Pairs(argparse.Action):
    """Gathers `key=value,key=value`. A key may have a unit in brackets, and a value may hold commas."""

    def __call__(self, parser: object, options: argparse.Namespace, text: object, flag: str | None = None) -> None:
        parts = [part.partition("=") for part in re.split(r",(?=\s*\w+\s*(?:\([^()]*\))?\s*=)", str(text))]
        pairs = {key.strip(): value.strip() for key, has_sign, value in parts if has_sign}
        if len(pairs) < len(parts):
            raise argparse.ArgumentError(self, f"expected {self.metavar}, with each key once, not {text!r}")
        setattr(options, self.dest, (getattr(options, self.dest) or {}) | pairs)


def _budget(text: str) -> int | str | None:
    return None if text == "none" else text if text == "auto" else _count(1)(text)


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("how to read the files").add_argument
    add(
        "--columns",
        action=_Pairs,
        metavar="FIELD=HEADER,...",
        help="your headers, as in 'item=Part,lead_time (days)=LT'",
    )
    add("--set", action=_Pairs, metavar="FIELD=VALUE", help="for every row that has none, as in target_fill_rate=95%%")
    add("--decimal", metavar="MARK", help="the decimal mark of both files: . or ,")
    add("--sheet", metavar="NAME", help="the sheet of a workbook that holds the chains")
    add("--encoding", metavar="NAME", help="the code page of a text file that is not Unicode")

    add = parser.add_argument_group("a history of sales, from which each chain's mean and deviation come").add_argument
    add("--history", action="append", default=[], metavar="FILE", help="past sales; several files are read as one")
    add(
        "--history-columns",
        action=_Pairs,
        metavar="ROLE=HEADER,...",
        help="its item, date, quantity, location, year or month; with quantity= each row is one unit",
    )
    add("--history-where", action="append", metavar="COLUMN=A,B", help="only these rows; or all but, with !=")
    add("--history-missing", action="append", metavar="COLUMN=A,B", help="rows that mark periods of unknown demand")
    add("--history-period", metavar="PERIOD", help="that each total covers, as in week or '4 weeks'")
    add("--history-from", metavar="DATE", help="the first day that counts")
    add("--history-until", metavar="DATE", help="the last day that counts")
    add("--history-dates", metavar="ORDER", help="dmy, mdy or ymd, for dates such as 03/04/25")
    add("--history-sheet", metavar="NAME", help="the sheet of a workbook that holds it")


def _add_forecast_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the demand to come, in place of the history's mean and deviation").add_argument
    add("--forecast", metavar="auto|FILE", help="our forecast from the history, or your own in a history's layouts")
    add("--horizon", metavar="PERIOD", help="until the next plan (default: 4 weeks); whole periods in a backtest")
    add("--forecast-columns", action=_Pairs, metavar="ROLE=HEADER,...", help="as for a history")
    add("--forecast-where", action="append", metavar="COLUMN=A,B", help="likewise")
    add("--forecast-period", metavar="PERIOD", help="likewise")
    add("--forecast-dates", metavar="ORDER", help="likewise")
    add("--forecast-sheet", metavar="NAME", help="likewise")


def _add_solving_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("how to plan").add_argument
    add("--catalogue-fill-rate", metavar="SHARE", help="one target for all the file's units, as in 95%%")
    add("--method", choices=METHODS, default="optimal", metavar="NAME", help=f"{', '.join(METHODS)}; default: optimal")
    add("--gap", type=_gap, default=0.0, metavar="G", help="stop this near the optimum, as in 0.01%%")
    add("--time-limit", type=_seconds, metavar="SECONDS", help="for each chain")
    add(
        "--max-nodes",
        type=_budget,
        default=argparse.SUPPRESS,
        metavar="N",
        help="work allowed for each chain: a number, none, or auto (about a minute; the default without --time-limit)",
    )
    add("--keep-quantities", action="store_true", help="choose only the reorder points")
    add("--ties-apart", action="store_true", help="heuristics keep stages with equal k/h apart")


def parser_of_commands() -> argparse.ArgumentParser:
    """Its help is the manual's reference too."""
    parser = argparse.ArgumentParser(
        prog="serial-inventory",
        description="Reorder points and order quantities for serial, assembly and distribution systems.",
    )
    parser.add_argument("--version", action="store_true", help="show the version")
    parser.set_defaults(warehouse=None, catalogue_fill_rate=None)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str, formats: Sequence[str] = FORMATS) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name,
            help=summary,
            description=summary.capitalize() + ".",
            epilog="A chain file has one row per stage, with stage 1 facing the customer, and the columns stage, "
            "demand_rate (or demand_mean and demand_sd), backorder_cost, echelon_holding_cost (or local_holding_cost, "
            "or unit_cost and carrying_rate), lead_time, and fixed_cost (per batch) or cost_per_order. "
            "An assembly adds feeds, and a warehouse with its retailers adds supplied_by. "
            "A policy adds reorder_point and order_quantity.",
        )
        sub.add_argument("file", nargs="?", default="-", metavar="FILE", help="CSV, TSV, xlsx, xls or ods; - for stdin")
        sub.add_argument(
            "--format",
            choices=formats,
            help=f"{', '.join(formats)}; default: by OUT's ending",
            metavar="NAME",
        )
        sub.add_argument("-o", "--output", metavar="OUT", help="write to this file, whole or not at all")
        sub.add_argument("--jobs", type=_count(1), default=1, metavar="N", help="worker processes (default: 1)")
        sub.add_argument(
            "--control", choices=("echelon", "local"), help="echelon, or local if each stage watches only its own stock"
        )
        if "odoo" in formats:
            sub.add_argument("--warehouse", metavar="NAME", help="in the ERP system, for the rows that name none")
        _add_reading_options(sub)
        _add_forecast_options(sub)
        return sub

    _add_solving_options(command("solve", "find reorder points and order quantities", FORMATS + ERP_SYSTEMS))
    backtest = command("backtest", "plan from earlier sales, and play the plans on the later ones")
    _add_solving_options(backtest)
    backtest.add_argument(
        "--first-plan", metavar="DATE", help="default: after 26 weeks and 12 periods, but at most half of the history"
    )
    command("evaluate", "compute the cost and service of the policy in the file", FORMATS + ERP_SYSTEMS)
    simulate = command("simulate", "estimate cost and service by simulation, with 95 percent intervals")
    simulate.add_argument("--customers", type=_count(1), metavar="N", help="default: a million or more")
    simulate.add_argument("--seed", type=_count(0), metavar="N", help="default: 0")
    simulate.add_argument("--replay", action="store_true", help="play the policy on the sales in --history instead")
    command("contracts", "give terms under which each stage of a chain chooses what is best for all", FORMATS[:-1])
    commands.add_parser("reproduce", help="run the whole workflow here; further arguments go to Snakemake")
    return parser
