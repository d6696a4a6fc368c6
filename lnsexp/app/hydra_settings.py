"""The `hydra.*` keys. lnsexp's own sweeper starts no Hydra jobs, so a key that only a job would obey is refused."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from hydra.core.config_loader import ConfigLoader
from hydra.errors import ConfigCompositionException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from lnsexp.design.configs import choice_overrides, has_own_files, is_default_group
from lnsexp.design.grid import Assignment, flatten
from lnsexp.design.overrides import for_hydra
from lnsexp.errors import InputError

_JOBS = "lnsexp's own sweeper runs on Ray, and starts no Hydra jobs."
_BASIC = "add hydra/sweeper=basic"
_OUT = "lnsexp keeps a study in one folder. Name it with out=DIR."
_LOGS = "lnsexp does not log through Hydra. `lnsexp status` says why runs failed, and `lnsexp show` prints a run's log."

# What to use in place of each key, and of the keys inside it.
_ADVICE = {
    "run": _OUT,
    "sweep.dir": _OUT,
    "launcher": f"{_JOBS} Set workers=N or ray.address instead. To use a launcher, {_BASIC}.",
    "sweeper": f"{_JOBS} To use this, {_BASIC}.",
    "job.env_set": f"{_JOBS} Set the variable in the shell, as in `NAME=VALUE lnsexp run ...`, or {_BASIC}.",
    "job.chdir": f"{_JOBS} Runs start in the current folder. To change that, {_BASIC}.",
    "job.config": f"{_JOBS} Name the study's folder with out=DIR, or {_BASIC}.",
    "job.id": f"{_JOBS} A run's ID is in the export.",
    "job.num": f"{_JOBS} A run's ID is in the export.",
    "sweep.subdir": f"{_JOBS} Name the study's folder with out=DIR, or {_BASIC}.",
    "output_subdir": f"{_JOBS} The study records each run's settings, which `lnsexp export` writes. Or {_BASIC}.",
    "verbose": _LOGS,
    "job_logging": _LOGS,
    "hydra_logging": _LOGS,
}
_GROUPS = ("launcher", "job_logging", "hydra_logging")
_OFF = (None, False, "none", "disabled")
"""What a key asks for with these values is what happens anyway."""


def compose(loader: ConfigLoader, config_name: str, arguments: Sequence[str], choices: Assignment) -> DictConfig:
    """The config with the command line's `hydra.*` keys, and with those in the user's own groups among `choices`."""
    overrides = [*for_hydra(arguments), *choice_overrides(own_choices(choices))]
    try:
        return loader.load_configuration(config_name, overrides, RunMode.MULTIRUN)
    except KeyError as error:
        raise InputError(f"hydra.job.env_copy: the environment has no variable {error}.") from None
    except ConfigCompositionException as error:
        unknown = re.match(r"Could not override '(hydra\.(launcher|sweeper)\..*)'", str(error))
        if unknown and not any(f"hydra/{group}=" in each for each in overrides for group in ("launcher", "sweeper")):
            raise InputError(f"{unknown[1]}: {_ADVICE[unknown[2]]}") from None
        raise


def own_choices(choices: Assignment) -> Assignment:
    return {key: option for key, option in choices.items() if not is_default_group(key)}


def uses_own_sweeper(config: DictConfig) -> bool:
    return str(config.hydra.sweeper.get("_target_")).endswith(".StudySweeper")


def check_keys(loader: ConfigLoader, config_name: str, arguments: Sequence[str], used: Iterable[Assignment]) -> None:
    """Refuses a key that would do nothing, on the command line or under any of the `used` choices of groups."""
    if not for_hydra(arguments) and not has_own_files(loader):
        return
    typed = {argument.lstrip("+").partition("=")[0] for argument in arguments}
    usual = _settings(loader.load_configuration(None, [], RunMode.MULTIRUN))
    if "hydra/job_logging" in typed:
        del usual["job_logging"]  # Hydra's default asks for a log file.
    unsets = any(re.fullmatch(r"~hydra\.sweeper\.params.*|\+*hydra\.sweeper\.params=null", each) for each in arguments)
    for choices in dict.fromkeys(tuple(own_choices(each).items()) for each in used):
        if unsets and compose(loader, config_name, [], dict(choices)).hydra.sweeper.get("params"):
            raise InputError("hydra.sweeper.params cannot be unset. Give each of its keys one value instead.")
        config = compose(loader, config_name, arguments, dict(choices))
        own = uses_own_sweeper(config)
        # On the command line, hydra.sweep.dir stands for `out`, or beside that for the folder of Hydra's jobs.
        obeyed = ["sweep.dir"] if "hydra.sweep.dir" in typed and not (own and "out" in typed) else []
        for key, value in _settings(config).items():
            section = next(each for each in _ADVICE if f"{key}.".startswith(f"{each}."))
            if key not in obeyed and value not in (usual.get(key), *_OFF) and (own or _ADVICE[section] is _OUT):
                name = f"hydra/{key}" if key in _GROUPS else f"hydra.{key}"
                raise InputError(f"{name}: {_ADVICE[section]}")


def _settings(config: DictConfig) -> Assignment:
    """The dotted keys in the sections that have advice. A group's choice stands under the group's own name."""
    node: Any = OmegaConf.to_container(config.hydra)
    for name in node["job"]["env_copy"]:  # Workers on this machine inherit every variable.
        node["job"]["env_set"].pop(name, None)
    node["sweeper"] = {key: value for key, value in node["sweeper"].items() if key not in ("_target_", "params")}
    chosen = {}
    for group in _GROUPS:
        chosen[group] = node["runtime"]["choices"].get(f"hydra/{group}")
        if chosen[group] in _OFF:
            node.pop(group, None)
    flat = chosen | flatten({key: value for key, value in node.items() if key != "runtime"})
    return {key: value for key, value in flat.items() if any(f"{key}.".startswith(f"{each}.") for each in _ADVICE)}
