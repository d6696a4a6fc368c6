"""`lnsexp list`: the sweeps, and every option of every config group with its parameters."""

import argparse
import dataclasses
import inspect
import itertools
from collections.abc import Iterator
from typing import Any

from hydra.core.config_loader import ConfigLoader
from hydra.core.object_type import ObjectType
from omegaconf import OmegaConf
from rich.console import Console
from rich.padding import Padding
from rich.table import Table

from lnsexp.algorithms.protocol import Algorithm
from lnsexp.app.hydra_app import application
from lnsexp.design.components import TARGET, locate
from lnsexp.design.sweep import Sweep, builtin_sweeps, load_sweep
from lnsexp.parameters import domain, spell
from lnsexp.problems.protocol import Problem


def main(request: argparse.Namespace) -> int:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 120

    def show(heading: str, text: str, rows: list[tuple[str, str]]) -> None:
        console.print(heading, style="bold")
        if text:
            console.print(Padding(text, (0, 2), expand=False))
        table = Table.grid(padding=(0, 2))
        table.add_column(no_wrap=True, style="cyan")
        for row in rows:
            table.add_row(*row)
        console.print(*([Padding(table, (0, 2), expand=False), ""] if rows else [""]))

    show("Sweeps", "", [(f"sweep={name}", _summary(load_sweep(name, None))) for name in builtin_sweeps()])
    with application("list", ["--config-dir", request.config_dir] if request.config_dir else []) as app:
        loader = app.hydra.config_loader
        for group in itertools.chain(_groups(loader, "problem"), _groups(loader, "algorithm")):
            for option in loader.get_group_options(group):
                source = next(each for each in loader.get_sources() if each.is_config(f"{group}/{option}"))
                node = source.load_config(f"{group}/{option}").config
                show(f"{group}={option}", *_described(group, OmegaConf.to_container(node)))
    return 0


def _summary(sweep: Sweep) -> str:
    return f"{sweep.description} Scales: {', '.join(sweep.scales)}." if sweep.scales else sweep.description


def _groups(loader: ConfigLoader, group: str) -> Iterator[str]:
    yield group
    for inner in loader.get_group_options(group, results_filter=ObjectType.GROUP):
        yield from _groups(loader, f"{group}/{inner}")


def _described(group: str, node: Any) -> tuple[str, list[tuple[str, str]]]:
    """A summary of the class that a config file names, and a row for each of its parameters."""
    if TARGET not in node:
        return "", []
    kind = locate(node[TARGET])
    summary = " ".join((inspect.getdoc(kind) or "").partition("\n\n")[0].split())
    rows = [
        (
            f"{group.replace('/', '.')}.{field.name}={spell(node.get(field.name, field.default))}",
            f"{field.metadata['doc'].rstrip('.')} ({domain(kind, field)}).",
        )
        for field in dataclasses.fields(kind)
        if "doc" in field.metadata
    ]
    if issubclass(kind, Algorithm):
        solves = f" It solves {' and '.join(kind.problems)}." if kind.problems else ""
        summary += f"{solves} Work is counted in {kind.work_unit}."
    if issubclass(kind, Problem):
        if names := kind().builtin_names():
            rows.append((f"instances={names[0]}..{names[-1]}", "These instances are built in."))
        rows += [
            (f"instances={name}:{example}@1..10", "These instances are generated, here with the seeds 1 to 10.")
            for name, example in kind.generators.items()
        ]
    return summary, rows
