"""`lnsexp fetch`: download public benchmark sets, or list them."""

import argparse
import os
from pathlib import Path
from typing import Any

from lnsexp.app.hydra_app import application
from lnsexp.catalog.data_folder import data_folder, set_folder, set_with
from lnsexp.catalog.download import address
from lnsexp.catalog.fetch import fetch, is_present
from lnsexp.design.components import TARGET, build
from lnsexp.errors import InputError, suggest
from lnsexp.problems.protocol import Problem, PublicSet

Sets = dict[str, tuple[Problem[Any], PublicSet]]


def main(request: argparse.Namespace) -> int:
    data = data_folder(request.data_dir or os.environ.get("LNSEXP_DATA"))
    sets = _public_sets()
    if not request.sets:
        _show(sets, data)
    for problem, public in _chosen(request.sets, sets).values():
        folder = set_folder(data, problem, public)
        url = address(public, request.mirror or os.environ.get("LNSEXP_MIRROR"))
        if not is_present(public, folder):
            print(f"{public.name}: downloading {url}", flush=True)
        state = "now" if fetch(problem, public, folder, url) else "already"
        print(f"{public.name}: {len(public.files) * public.instances} instances are {state} in {folder}")
    return 0


def _public_sets() -> Sets:
    with application("fetch", []) as app:
        loader = app.hydra.config_loader
        configs = [f"problem/{option}" for option in loader.get_group_options("problem")]
        nodes = [
            each.load_config(name).config for name in configs for each in loader.get_sources() if each.is_config(name)
        ]
    problems = [build("problem", {TARGET: node[TARGET]}) for node in nodes]
    return {public.name: (problem, public) for problem in problems for public in problem.public_sets}


def _chosen(names: list[str], sets: Sets) -> Sets:
    """A name is that of a set, of a problem, or of an instance."""
    chosen: Sets = {}
    for name in names:
        if name.startswith("data_dir="):
            raise InputError(f"{name}: for this command, write --data-dir {name.partition('=')[2]}.")
        found = {
            key: (problem, public)
            for key, (problem, public) in sets.items()
            if name in (key, problem.name) or set_with(problem, name.partition("@")[0]) == public
        }
        if not found:
            problems = dict.fromkeys(problem for problem, _ in sets.values())
            if any(name in problem.builtin_names() for problem in problems):
                raise InputError(f"{name} is built in, and needs no download.")
            raise InputError(
                f"{name} is not a set of public benchmarks. {suggest(name, [*sets, *(each.name for each in problems)])}"
            )
        chosen |= found
    return chosen


def _show(sets: Sets, data: Path) -> None:
    row = "{:<15}{:<11}{:<9}{}".format
    print(row("SET", "PROBLEM", "FETCHED", "INSTANCES"))
    for name, (problem, public) in sets.items():
        present = is_present(public, set_folder(data, problem, public))
        print(row(name, problem.name, "yes" if present else "no", public.description))
    print(f"\n`lnsexp fetch SET` downloads a set into {data}. A problem's name downloads all of its sets.")
