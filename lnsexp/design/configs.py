"""Hydra's configs as plain data: choosing their groups, and setting values in them."""

import collections
import copy
import re
from typing import Any, cast

from hydra.core.config_loader import ConfigLoader
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from lnsexp.design.components import PASSED_ON, TARGET, passthrough_of
from lnsexp.design.grid import Assignment
from lnsexp.errors import InputError

Config = dict[str, Any]


def has_own_files(loader: ConfigLoader) -> bool:
    """Whether the user has added a config folder."""
    return any(entry.provider == "command-line" for entry in loader.get_search_path().get_path())


def is_default_group(key: str) -> bool:
    """Whether the defaults list has this group. One of the user's own, such as `experiment`, must be added to it."""
    return key.partition("/")[0] in ("problem", "algorithm")


def is_import_path(key: str, option: Any) -> bool:
    """Whether a choice names the user's own function or class, as `module.name`, and so needs no config file."""
    return key in ("problem", "algorithm") and re.fullmatch(r"\w+(\.\w+)+", str(option)) is not None


def choice_overrides(choices: Assignment) -> list[str]:
    overrides = []
    for key, option in choices.items():
        if is_import_path(key, option):
            overrides += [f"~{key}", f"+{key}.{TARGET}={option}"]
        else:
            overrides.append(f"{'' if is_default_group(key) else '+'}{key}={option}")
    return overrides


def nested(values: Assignment, into: Config) -> Config:
    """Sets dotted keys in a nested mapping. A solver's own parameter may have dots in its name."""
    for key, value in values.items():
        *parents, name = key.split(".", 2 if key.startswith(PASSED_ON) and passthrough_of(into) else -1)
        node = into
        for parent in parents:
            node = node.setdefault(parent, {})
        node[name] = value
    return into


def with_values(base: Config, values: Assignment, remembered: dict[str, Any] | None = None) -> Config:
    """Resolves interpolations too. `remembered` is the resolvers' cache, by which `${now:...}` is one time for all."""
    config = nested(values, copy.deepcopy(base))
    if "${" not in str(config):
        return config
    try:
        node = OmegaConf.create(config)
        OmegaConf.set_cache(node, remembered or collections.defaultdict(dict))
        resolved = plain(node, resolve=True)
    except OmegaConfBaseException as error:
        cause = str(error).splitlines()[0]
        if re.search(r"HydraConfig|'hydra\.", cause):
            cause = (
                "Hydra's own values exist only inside a Hydra job, and lnsexp resolves this before any job starts. "
                "Use ${oc.env:PWD} or ${now:%F}"
            )
        raise InputError(f"{error.full_key}: {cause}.") from None
    if remembered is not None:
        remembered.update(OmegaConf.get_cache(node))
    return resolved


def plain(config: Any, resolve: bool = False) -> Config:
    return cast(Config, OmegaConf.to_container(config, resolve=resolve))


def hydra_cause(error: Exception) -> str:
    """Hydra's message, without the search path that it appends."""
    return str(error).partition("\nConfig search path:")[0].strip()
