"""Grids to configs. Hydra composes once for each choice of config groups, and the rest is plain data."""

import collections
import dataclasses
import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import yaml
from hydra.core.config_loader import ConfigLoader
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from lnsexp.design.components import TARGET, keys_of
from lnsexp.design.configs import (
    Config,
    choice_overrides,
    has_own_files,
    hydra_cause,
    is_default_group,
    is_import_path,
    plain,
    with_values,
)
from lnsexp.design.grid import Assignment, Grid, Levels, dotted, flatten, matches
from lnsexp.design.overrides import parse_params
from lnsexp.design.rules import is_rule
from lnsexp.design.sweep import DEFAULT_SCALE, HYDRA_KEYS
from lnsexp.errors import InputError, suggest
from lnsexp.parameters import spell

MAX_CELLS = 100_000

_NO_SWEEP = {"sweep": None, "scale": DEFAULT_SCALE}


@dataclasses.dataclass(frozen=True)
class Point:
    """One point of a grid: the choices and values that it sets, and the whole config that results."""

    choices: Assignment
    values: Assignment
    config: Config

    @property
    def given(self) -> Assignment:
        """Its choices and values together, under the keys that a cell's settings have."""
        return {dotted(key): option for key, option in self.choices.items()} | self.values


@dataclasses.dataclass(frozen=True)
class Base:
    """The config for one choice of groups."""

    choices: Assignment
    config: Config
    groups: dict[str, str]  # every group in it, with its choice or its default
    keys: list[str]
    params: Levels  # its hydra.sweeper.params

    def has_group(self, key: str) -> bool:
        return _slashed(key) in self.groups

    def takes(self, key: str) -> bool:
        return any(key == known or (known.endswith(".") and key.startswith(known)) for known in self.keys)


@dataclasses.dataclass(frozen=True)
class Frame:
    """The part of a grid that one choice of groups has."""

    base: Base
    head: Assignment  # those choices, and the keys that are tied to them
    grid: Grid  # with what hydra.sweeper.params adds, and without the rules
    rules: Levels

    def choice(self, key: str) -> str | None:
        return self.base.groups.get(_slashed(key))

    def levels(self) -> Levels:
        """Of the keys that apply here."""
        levels = self.grid.levels | {key: [value] for key, value in self.head.items()}
        return {key: values for key, values in levels.items() if self.base.has_group(key) or self.base.takes(key)}


class Expander:
    """A key applies to the cells whose config has it, so a factor of one algorithm multiplies only that one's cells."""

    def __init__(self, loader: ConfigLoader, config_name: str = "config") -> None:
        self._loader = loader
        self._config_name = config_name
        self._bases: dict[tuple[tuple[str, str], ...], Base] = {}
        self._options: dict[str, list[str]] = {}
        self._used: dict[int, Base] = {}
        self._params: dict[str, None] = {}  # the keys that hydra.sweeper.params has given
        self._remembered: dict[str, Any] = collections.defaultdict(dict)
        self._count = 0

    def is_group(self, key: str) -> bool:
        if key not in self._options:
            self._options[key] = self._loader.get_group_options(key) if key and "." not in key else []
        return bool(self._options[key])

    def may_choose(self, key: str) -> bool:
        """`algorithm.control` stands for `algorithm/control` under the algorithms that have that group."""
        return self.is_group(key) or (is_default_group(_slashed(key)) and self.is_group(_slashed(key)))

    def own_choices(self, overrides: Levels) -> list[Assignment]:
        """Each choice that the overrides make in the user's own groups, such as `experiment`."""
        own = {key: levels for key, levels in overrides.items() if not is_default_group(key) and self.is_group(key)}
        self._check_size(math.prod(map(len, own.values())))
        rows = itertools.product(*([self._option(key, option) for option in levels] for key, levels in own.items()))
        return [dict(zip(own, row, strict=True)) for row in rows]

    def configured_sweep(self, overrides: Levels) -> Assignment:
        """The `sweep` and the `scale` that a config file names."""
        found = []
        for choices in self.own_choices(overrides) if has_own_files(self._loader) else []:
            config = self._compose(choices).config
            found.append({key: config[key] for key, usual in _NO_SWEEP.items() if config.get(key, usual) != usual})
        if any(each != found[0] for each in found):
            raise InputError("The config files that were chosen name different sweeps or scales. Run them one by one.")
        return found[0] if found else {}

    def frames(self, grid: Grid) -> Iterator[Frame]:
        outer = [axis for axis in grid.axes() if any(self.may_choose(key) for key in axis[0])]
        self._check_size(math.prod(map(len, outer)))
        for head in map(_united, itertools.product(*outer)):
            base = self._base({key: value for key, value in head.items() if self.may_choose(key)})
            if added := _added_by(base.params, grid):
                self._params |= dict.fromkeys(added)
                pinned = grid.levels | {key: [value] for key, value in head.items()}
                yield from self.frames(dataclasses.replace(grid, levels=added | pinned))
                continue
            self._used[id(base)] = base
            configured = {key: [value] for key, value in flatten(base.config).items() if is_rule(key)}
            rules = {key: values for key, values in Grid(configured).under(grid).levels.items() if is_rule(key)}
            others = {key: values for key, values in grid.levels.items() if not is_rule(key)}
            yield Frame(base, head, dataclasses.replace(grid, levels=others), rules)

    def points(self, frame: Frame) -> Iterator[Point]:
        base, grid = frame.base, frame.grid
        inner = [axis for axis in grid.axes() if not axis[0].keys() & frame.head.keys()]
        chosen = base.choices | {dotted(key): option for key, option in base.choices.items()}
        applicable = [self._restricted(axis, base) for axis in [[frame.head], *inner]]
        self._count += math.prod(map(len, applicable))
        self._check_size(self._count)
        for values in map(_united, itertools.product(*applicable)):
            if not any(matches(chosen | values, exclusion) for exclusion in grid.exclusions):
                yield self.point(frame, values)

    def point(self, frame: Frame, values: Assignment) -> Point:
        return Point(frame.base.choices, values, with_values(frame.base.config, values, self._remembered))

    def check_used(self, keys: Iterable[str], also_valid: Iterable[str] = ()) -> None:
        """Refuses a key that applied to no cell expanded so far, be it one of these or of hydra.sweeper.params."""
        bases = self._used.values()
        valid = list(dict.fromkeys(key for base in bases for key in [*base.groups, *base.keys]))
        for key in [*keys, *self._params]:
            if is_rule(key) or any(base.has_group(key) or base.takes(key) for base in bases):
                continue
            if key.startswith(("hydra.", "hydra/")):
                raise InputError(f"{key}: {HYDRA_KEYS}")
            if inner := [known for known in valid if known.startswith(f"{key}.")]:
                raise InputError(f"{key}: this is a section, so set a key inside it, such as {inner[-1]}.")
            same_ending = [known for known in valid if known.endswith(f".{key}")]
            parent = _slashed(key.rpartition(".")[0])
            top = parent if any(parent in base.groups for base in bases) else key.partition(".")[0]
            owners = dict.fromkeys(base.groups[top] for base in bases if top in base.groups)
            where = f" in {top}={','.join(owners)}" if owners else ""
            hint = f"Did you mean {same_ending[0]}?" if same_ending else suggest(key, [*valid, *also_valid])
            if "/" in top and not any(_slashed(known).startswith(f"{top}/") and TARGET not in known for known in valid):
                hint = (
                    f"That choice has no parameters: choose {top} from "
                    f"{', '.join(self._loader.get_group_options(top))}."
                )
            raise InputError(f"{key}: no such key{where}. {hint}")

    def _base(self, wanted: Assignment) -> Base:
        """Chooses from the top down, since `algorithm/portfolio` exists only under some choices of `algorithm`."""
        groups = {_slashed(key): key for key in wanted}  # Of two spellings, the later counts.
        options = {group: self._option(key, wanted[key]) for group, key in groups.items() if key == group}
        base = self._compose({group: option for group, option in options.items() if "/" not in group})
        while nested := {group: groups[group] for group in base.groups if group in groups.keys() - base.choices.keys()}:
            base = self._compose(
                base.choices | {group: self._option(key, wanted[key]) for group, key in nested.items()}
            )
        return base

    def _option(self, key: str, option: Any) -> Any:
        options = self._options[_slashed(key)]
        if option not in options and not is_import_path(key, option):
            hint = (
                "To try several choices, list them under `factors`."
                if isinstance(option, list)
                else suggest(option, options)
            )
            raise InputError(f"{key}={spell(option)}: no such choice. {hint}")
        return option

    def _compose(self, choices: Assignment) -> Base:
        identity = tuple(sorted(choices.items()))
        if identity not in self._bases:
            overrides = choice_overrides(choices)
            try:
                composed = self._loader.load_configuration(self._config_name, overrides, RunMode.RUN)
            except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
                raise InputError(f"{' '.join(overrides) or self._config_name}: {hydra_cause(error)}") from None
            groups = {key: option for key, option in composed.hydra.runtime.choices.items() if key[:6] != "hydra/"}
            config = {key: value for key, value in plain(composed).items() if key != "hydra"}
            config["data_dir"] = composed.data_dir  # Resolved once, to spare every cell an interpolation.
            params = parse_params(_sweeper_params(composed), self._loader)
            self._bases[identity] = Base(choices, config, groups | choices, keys_of(config), params)
        return self._bases[identity]

    @staticmethod
    def _restricted(axis: list[Assignment], base: Base) -> list[Assignment]:
        """The distinct rows of an axis, once the keys that do not apply are gone."""
        keys = [key for key in (axis[0] if axis else ()) if base.takes(key)]
        rows = ({key: row[key] for key in keys} for row in axis)
        return list({tuple(map(spell, row.values())): row for row in rows}.values())

    @staticmethod
    def _check_size(cells: int) -> None:
        if cells > MAX_CELLS:
            raise InputError(f"The grid has {cells:,} cells or more, and the limit is {MAX_CELLS:,}.")


def _sweeper_params(composed: Any) -> Any:
    params = composed.hydra.sweeper.get("params") or {}
    return plain(params, resolve=True) if OmegaConf.is_config(params) else params


def _added_by(params: Levels, grid: Grid) -> Levels:
    """What hydra.sweeper.params adds to a grid: the command line and the sweep file win over it."""
    given = set(map(_slashed, grid.levels))
    kept = Grid(params).under(grid).levels if params else {}
    added = {key: levels for key, levels in kept.items() if _slashed(key) not in given}
    for key in added.keys() & _NO_SWEEP.keys():
        raise InputError(f"hydra.sweeper.params: set {key} outside it, at the top of the config file.")
    if len(added.get("seeds", ())) > 1:
        raise InputError("hydra.sweeper.params: seeds takes one value. It is how many seeds each cell gets.")
    return added


def _slashed(key: str) -> str:
    return key.replace(".", "/")


def _united(rows: Iterable[Assignment]) -> Assignment:
    return {key: value for row in rows for key, value in row.items()}
