"""Hydra's command line and config search path, as `run`, `plan`, `solve` and `list` share them."""

import argparse
import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra import version
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path, get_args_parser
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.global_hydra import GlobalHydra
from hydra.core.plugins import Plugins
from hydra.errors import HydraException
from omegaconf import ListConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from hydra_plugins.lnsexp_sweeper import StudySweeper
from lnsexp.design import grammar, user_code
from lnsexp.design.configs import has_own_files, hydra_cause
from lnsexp.errors import InputError


@dataclass(frozen=True)
class App:
    hydra: Hydra
    parser: argparse.ArgumentParser
    flags: argparse.Namespace

    @property
    def config_name(self) -> str:
        return self.flags.config_name or "config"


@contextlib.contextmanager
def application(command: str, arguments: Sequence[str]) -> Iterator[App]:
    """What `@hydra.main` sets up. That decorator would end every error with a traceback and exit code 1."""
    parser = get_args_parser()
    parser.prog = f"lnsexp {command}"
    flags = parser.parse_intermixed_args(arguments)
    user_code.make_importable(Path.cwd())
    version.setbase("1.3")
    Plugins.instance().register(StudySweeper)  # Hydra's scan does not see an editable install.
    search_path = create_config_search_path("pkg://lnsexp.conf")
    for folder, before in ((flags.config_dir, "schema"), (flags.config_path, "main")):
        if folder is not None:
            if not Path(folder).is_dir():
                raise InputError(f"{folder}: there is no such config folder.")
            search_path.prepend("command-line", f"file://{Path(folder).resolve()}", SearchPathQuery(provider=before))
    try:
        app = App(Hydra.create_main_hydra2("lnsexp", search_path), parser, flags)
        if added := _added_search_path(app):
            for entry in added:
                search_path.prepend("command-line", entry, SearchPathQuery(provider="schema"))
            GlobalHydra.instance().clear()
            app = App(Hydra.create_main_hydra2("lnsexp", search_path), parser, flags)
        yield app
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(hydra_cause(error)) from None
    finally:
        GlobalHydra.instance().clear()


def _added_search_path(app: App) -> list[str]:
    """Hydra applies hydra.searchpath to one composition at a time, and planning composes and lists groups often."""
    loader: Any = app.hydra.config_loader
    typed = [each for each in app.flags.overrides if each.lstrip("+").startswith("hydra.searchpath=")]
    if typed:
        entries: Any = grammar.parse(typed[0], loader).value()
    elif has_own_files(loader) and (primary := loader.repository.load_config(app.config_name)):
        entries = OmegaConf.select(primary.config, "hydra.searchpath") or []
    else:
        return []
    if not isinstance(entries, list | ListConfig):
        raise InputError("hydra.searchpath takes a list, such as [file://conf]. Or use --config-dir DIR.")
    return list(map(str, entries))
