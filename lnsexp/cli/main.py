"""The `lnsexp` command. Each subcommand imports what it needs, so that `--help` is quick."""

import argparse
import importlib
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from lnsexp.errors import InputError, InputWarning, suggest
from lnsexp.execution.interruption import interruptible
from lnsexp.version import VERSION

BAD_INPUT = 2

# Hydra parses the arguments of these.
_HYDRA_COMMANDS = {
    "run": "run what is missing from a study, then write its report",
    "plan": "count the cells, runs and CPU time of what `run` would do",
    "compare": "test whether each setting or build is worse than a baseline, adding seeds as needed",
    "tune": "find the best setting by racing, and test it against the default",
    "solve": "make one run on one instance, and draw its solution",
}


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Users' names need not fit the terminal's encoding.
    with interruptible() as signals, warnings.catch_warnings():
        _show_input_warnings()
        try:
            return _dispatch(arguments)
        except InputError as error:
            print(f"error: {error}", file=sys.stderr)
            return BAD_INPUT
        except KeyboardInterrupt:
            advice = " Finished runs are stored: repeat the command to resume." * (
                arguments[:1] in (["run"], ["compare"], ["tune"])
            )
            print(f"\nInterrupted.{advice}", file=sys.stderr)
            return 128 + (signals[0] if signals else signal.SIGINT)
        except BrokenPipeError:  # as under `lnsexp list | head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 128 + signal.SIGPIPE


def _dispatch(arguments: list[str]) -> int:
    parser, commands = _parser()
    if not arguments:
        parser.print_help()
        return 0
    command = arguments[0]
    if command not in commands and not command.startswith("-"):
        raise InputError(f"{command} is not a command. {suggest(command, commands)}")
    request = arguments[1:] if command in _HYDRA_COMMANDS else parser.parse_args(arguments)
    return importlib.import_module(f"lnsexp.cli.{command}_command").main(request)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    parser = _Parser(
        prog="lnsexp",
        description="Parameter studies of combinatorial search.",
        epilog="Start with: lnsexp run sweep=demo",
    )
    parser.add_argument("--version", action="version", version=f"lnsexp {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(name: str, text: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")

    for name, text in _HYDRA_COMMANDS.items():
        add(name, text)

    status = add("status", "count a study's done, failed and remaining runs")
    status.add_argument("folder", metavar="DIR", type=Path)

    report = add("report", "write the report on a study, or on any table of results")
    report.add_argument("source", metavar="DIR|TABLE", type=Path)
    report.add_argument(
        "--out", metavar="DIR", type=Path, help="the report's folder; for a study, by default DIR/report"
    )
    report.add_argument("--response", metavar="COL", help="the column to analyse, such as objective or par2")
    report.add_argument("--factors", metavar="A,B", help="the columns that are the factors")
    report.add_argument("--block", metavar="COL|none", help="the blocking column; by default, instance")
    report.add_argument("--alpha", metavar="A", type=float, help="the significance level")
    report.add_argument(
        "--cutoff",
        metavar="T",
        type=float,
        help="analyse the runs as they stood at T, in the budget's unit; for a table of times, the time limit",
    )
    report.add_argument("--all-versions", action="store_true", help="include the runs of a solver's earlier versions")
    report.add_argument(
        "--anytime",
        action="store_const",
        const=True,
        help="use anytime-valid tests, which allow for seeds that were added after seeing results",
    )
    report.add_argument(
        "--importance",
        action="store_const",
        const=True,
        help="add an analysis of parameter importance to the report of a grid",
    )
    better = report.add_mutually_exclusive_group()
    better.add_argument(
        "--maximize", action="store_const", const=True, help="higher values of a table's response are better"
    )
    better.add_argument(
        "--minimize",
        action="store_const",
        const=False,
        dest="maximize",
        help="lower values of a table's response are better",
    )

    export = add("export", "write a study as one table")
    export.add_argument("folder", metavar="DIR", type=Path)
    export.add_argument(
        "--to", metavar="FILE", type=Path, required=True, help="the file to write, which ends in .csv or .parquet"
    )
    export.add_argument(
        "--traces", action="store_true", help="write a row for each improving solution, not for each run"
    )
    export.add_argument("--all-versions", action="store_true", help="include the runs of a solver's earlier versions")

    show = add("show", "show one run: its settings, command, seed, answer, trace and output")
    replay = add("replay", "repeat one run in this process, without storing it")
    for each in (show, replay):
        each.add_argument("folder", metavar="DIR", type=Path)
        each.add_argument("run", metavar="RUN", help="the run's ID, or its first few characters")

    listing = add("list", "show the sweeps, problems and algorithms, with their parameters")
    listing.add_argument("--config-dir", "-cd", metavar="DIR", help="a folder with config groups of your own")

    fetch = add("fetch", "download public benchmark sets, or list them if none is named")
    fetch.add_argument("sets", metavar="SET", nargs="*", help="a set, an instance in it, or a problem for all its sets")
    fetch.add_argument(
        "--data-dir",
        metavar="DIR",
        help="where the sets are kept; by default $LNSEXP_DATA, or else ~/.local/share/lnsexp",
    )
    fetch.add_argument("--mirror", metavar="URL", help="download from URL/FILE instead; by default $LNSEXP_MIRROR")

    init = add("init", "write an example solver and a study of it, for you to edit")
    init.add_argument("folder", metavar="FOLDER", type=Path)
    return parser, list(commands.choices)


def _show_input_warnings() -> None:
    """Shows each as one line, once."""
    usual, shown = warnings.showwarning, set()

    def show(message, category, *where, **more) -> None:  # type: ignore[no-untyped-def]
        if not issubclass(category, InputWarning):
            usual(message, category, *where, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = show
