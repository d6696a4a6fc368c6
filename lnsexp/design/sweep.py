"""Sweep files. docs/reference/sweeps.md describes the format."""

import importlib.resources
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lnsexp.design import grammar, user_code
from lnsexp.design.grid import Grid, Levels, flatten
from lnsexp.design.yaml_file import read_yaml
from lnsexp.errors import InputError, suggest
from lnsexp.parameters import spell

SCALES = ("smoke", "quick", "matched", "paper")
DEFAULT_SCALE = "quick"
SECTIONS = ("description", "beside", "factors", "tie", "exclude", "only_on", "grids", "scales", "analysis", "claims")
HYDRA_KEYS = (
    "Hydra's own keys go in a config file, or on the command line as hydra.KEY=VALUE. "
    "In a sweep file or in Python, list levels under `factors`."
)


@dataclass(frozen=True)
class Sweep:
    """A sweep file at one scale. Its cells are the union of its grids. Without a file there is one empty grid."""

    grids: list[Grid] = field(default_factory=lambda: [Grid()])
    name: str | None = None
    path: Path | None = None
    scale: str | None = None
    description: str = ""
    analysis: dict[str, Any] = field(default_factory=dict)
    claims: list[Any] = field(default_factory=list)
    scales: tuple[str, ...] = ()
    beside: str = ""

    @property
    def home(self) -> Path | None:
        """Where it is taken to be, when modules and files are looked for beside it."""
        return self.path and Path(os.path.normpath(self.path.parent / self.beside), self.path.name)

    def locate(self, name: str) -> Path:
        """The file that a key names. A relative path is tried beside the sweep file first."""
        path = Path(name).expanduser()
        return self.home.parent / path if self.home and (self.home.parent / path).is_file() else path

    def make_importable(self) -> None:
        """Lets the user's modules in the working folder and beside the sweep file be imported."""
        user_code.make_importable(Path.cwd())
        if self.home:
            user_code.make_importable(self.home.parent)


def builtin_sweeps() -> dict[str, Path]:
    root = Path(str(importlib.resources.files("lnsexp.sweeps")))
    return {path.relative_to(root).with_suffix("").as_posix(): path for path in sorted(root.rglob("*.yaml"))}


def load_sweep(name: str | None, scale: str | None) -> Sweep:
    """The sweep with this name or path. `scale` is None where the user named none."""
    if name is None:
        if scale not in (None, DEFAULT_SCALE):
            raise InputError(f"scale={scale}: only a sweep file has scales. Name one with sweep=NAME.")
        return Sweep()
    name, path = _locate(name)
    document = read_yaml(path)
    try:
        return _parse(document, name, path, scale)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _locate(name: str) -> tuple[str, Path]:
    builtin, path = builtin_sweeps(), Path(name).expanduser()
    if name in builtin:
        return name, builtin[name]
    for candidate in (path, Path(f"{path}.yaml")):
        if candidate.is_file():
            return candidate.stem, candidate
    raise InputError(f"sweep={name}: there is no such sweep or file. {suggest(name, builtin)}")


def _parse(document: Any, name: str, path: Path, scale: str | None) -> Sweep:
    base = dict(_expect(document, dict, "a sweep file"))
    scales = _expect(base.pop("scales", {}), dict, "scales")
    default = base.pop("scale", DEFAULT_SCALE)
    scale = scale or default
    for key in scales:
        if key not in SCALES:
            raise InputError(f"scales.{key}: no such scale. {suggest(key, SCALES)}")
    if scale not in (available := list(scales) or [DEFAULT_SCALE]):
        raise InputError(f"scale={scale}: this sweep has no such scale. {suggest(scale, available)}")
    layers = {key: dict(_expect(layer or {}, dict, f"scales.{key}")) for key, layer in scales.items()}
    _check_exclusions([base, *layers.values()])
    layer = layers.get(scale, {})

    def section(key: str, kind: type) -> Any:
        """A scale's section replaces the file's."""
        return _expect((base | layer).get(key) or kind(), kind, key)

    common = _grid(base).under(_grid(layer))
    grids = [common.under(_grid(_expect(entry, dict, "an entry of grids"))) for entry in section("grids", list)]
    for grid in grids or [common]:
        _check_ties(grid)
    analysis = _expect(base.get("analysis") or {}, dict, "analysis") | section("analysis", dict)
    description, claims = section("description", str).strip(), section("claims", list)
    offered = tuple(each for each in SCALES if each in scales)
    return Sweep(
        grids or [common],
        name,
        path,
        scale if scales else None,
        description,
        analysis,
        claims,
        offered,
        section("beside", str),
    )


def _grid(layer: dict[Any, Any]) -> Grid:
    fixed = flatten({key: value for key, value in layer.items() if key not in SECTIONS})
    listed = _expect(layer.get("factors") or {}, dict, "factors")
    factors = _levels(listed, "factors") | {key: factor_levels(key, value) for key, value in flatten(listed).items()}
    for key in (key for key in fixed | factors if key.startswith(("hydra.", "hydra/"))):
        raise InputError(f"{key}: {HYDRA_KEYS}")
    for key in fixed.keys() & factors.keys():
        raise InputError(f"{key} is both fixed and under factors.")
    ties = _expect(layer.get("tie") or [], list, "tie")
    ties = [ties] if ties and isinstance(ties[0], str) else ties
    return Grid(
        {key: fixed_levels(key, value) for key, value in fixed.items()} | factors,
        [[str(key) for key in _expect(tie, list, "an entry of tie")] for tie in ties],
        [_levels(entry, "an entry of exclude") for entry in _expect(layer.get("exclude") or [], list, "exclude")],
        _expect(layer.get("only_on") or "", str, "only_on") or None,
    )


def fixed_levels(key: str, value: Any) -> list[Any]:
    """A key outside `factors` has one value, unless that is an interval."""
    return grammar.levels_in(key, value) if grammar.is_interval(value) else [value]


def factor_levels(key: str, value: Any) -> list[Any]:
    """A list, or a text in Hydra's grammar such as `range(1,9)`."""
    if not isinstance(value, list):
        return grammar.levels_in(key, value) if grammar.is_sweep(value) else [value]
    for level in filter(grammar.is_interval, value):
        raise InputError(f"{key}: {level} is in a list. Write the interval by itself, without brackets.")
    return value


def _levels(section: Any, where: str) -> Levels:
    flat = flatten(_expect(section, dict, where))
    for key, values in flat.items():
        if values == []:
            raise InputError(f"{key} in {where} has no levels.")
    return {key: values if isinstance(values, list) else [values] for key, values in flat.items()}


def _check_ties(grid: Grid) -> None:
    tied = [key for tie in grid.ties for key in tie]
    for key in tied:
        if key not in grid.levels:
            raise InputError(f"tie: {key} is not under factors. {suggest(key, grid.levels)}")
        if tied.count(key) > 1:
            raise InputError(f"tie: {key} is tied twice. Put all the keys that move with it in one list.")
    if tied:
        grid.axes()


def _check_exclusions(layers: list[dict[Any, Any]]) -> None:
    """An exclusion names levels that the file has at some scale, or else a misspelt one would exclude nothing."""
    entries = [entry for layer in layers for entry in _expect(layer.get("grids") or [], list, "grids")]
    grids = [_grid(_expect(layer, dict, "an entry of grids")) for layer in [*layers, *entries]]
    declared: dict[str, list[str]] = {}
    for key, values in (item for grid in grids for item in grid.levels.items()):
        declared.setdefault(key, []).extend(map(spell, values))
    for key, values in (item for grid in grids for exclusion in grid.exclusions for item in exclusion.items()):
        if key not in declared:
            raise InputError(f"exclude: the sweep does not set {key}. {suggest(key, declared)}")
        for value in map(spell, values):
            if value not in declared[key]:
                raise InputError(f"exclude: {key} has no level {value}. {suggest(value, dict.fromkeys(declared[key]))}")


def _expect(value: Any, kind: type, what: str) -> Any:
    if not isinstance(value, kind):
        words: dict[type, str] = {dict: "a mapping of `key: value` lines", list: "a list", str: "text"}
        raise InputError(f"{what} must be {words[kind]}, not {spell(value)[:60]}.")
    return value
