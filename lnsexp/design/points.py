"""From a sweep and its overrides to points: all those of its grids, or some from its space."""

import dataclasses
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lnsexp.design import sampling
from lnsexp.design.components import build, passthrough_of
from lnsexp.design.configs import with_values
from lnsexp.design.domains import is_range, varies
from lnsexp.design.expansion import Expander, Frame, Point
from lnsexp.design.grid import Grid, Levels, dealt, dotted, flatten, narrowed
from lnsexp.design.options import Options
from lnsexp.design.rules import DEFAULT, is_rule
from lnsexp.design.space import Setting, Space
from lnsexp.design.space_builder import SpaceBuilder
from lnsexp.design.space_sources import influential_space, read_space
from lnsexp.design.sweep import SECTIONS, Sweep, load_sweep
from lnsexp.design.template import Template
from lnsexp.errors import IncompleteError, InputError
from lnsexp.parameters import spell
from lnsexp.text import warn

_OPTION_KEYS = [each.name for each in dataclasses.fields(Options)]
_PROBES = 40
_MOST_PROBES = 10_000


@dataclass(frozen=True)
class Expansion:
    sweep: Sweep
    points: list[Point]
    template: Template | None = None  # of a design that draws from a space
    tuning: bool = False  # If so, the one point is only where the tuning starts.
    cores: int = 1  # the most that a setting of the space was seen to need


def expand(expander: Expander, overrides: Levels, *, tuning: bool = False, imported: Space | None = None) -> Expansion:
    """The sweep that the overrides name, and its points once they are applied."""
    _check_single(overrides)
    overrides = dict(overrides)
    configured = expander.configured_sweep(overrides)
    name, scale = (overrides.pop(key, [configured.get(key)])[0] for key in ("sweep", "scale"))
    sweep = load_sweep(None if name is None else str(name), scale)
    sweep.make_importable()
    grids = _grids(expander, sweep, overrides)
    frames = [list(expander.frames(grid)) for grid in grids]
    mentioned: Levels = {}
    for grid in [*sweep.grids, *grids]:
        for key in (key for key in grid.levels if not is_rule(key)):
            mentioned[dotted(key)] = mentioned.get(dotted(key), []) + grid.levels[key]
    expander.check_used(overrides)
    if not any(map(expander.is_group, overrides)):  # Under another algorithm, the sweep's own factors need not apply.
        try:
            expander.check_used((key for grid in sweep.grids for key in grid.levels), SECTIONS)
        except InputError as error:
            raise InputError(f"{sweep.path}: {error}") from None
    design = _option(frames[0][0], "design")
    if design == "grid" and not tuning:
        points = [point for each in zip(grids, frames, strict=True) for point in _crossed(expander, *each, mentioned)]
        if not points:
            raise InputError(f"{sweep.path}: every cell is excluded." if sweep.path else "Every cell is forbidden.")
        return Expansion(sweep, points)
    what = "Tuning" if tuning else f"design={design}"
    if len(grids) > 1 or any(varies(grids[0].levels[key]) for tie in grids[0].ties for key in tie):
        raise InputError(
            f"{what} draws from one parameter space, so {sweep.path} can have neither several grids nor ties."
        )
    imported = imported or _imported(frames[0], sweep)
    space = SpaceBuilder(expander, frames[0], mentioned, imported).for_drawing()
    if all(each.size == 1 for each in space.parameters):
        raise InputError(f"{what} needs keys that vary, such as 'algorithm.p=interval(0,1)' or algorithm.p=0,0.5,1.")
    template = Template(expander, grids[0], space)
    if tuning:
        _check_tunable(space, frames[0][0])
    first, cores = _probe(template, space.default if tuning else None)
    if tuning:
        return Expansion(sweep, [template.point(first)], template, tuning, cores)
    settings = sampling.draw(space, options_of([template.point(first)]), template.allows)
    return Expansion(sweep, list(map(template.point, settings)), template)


def options_of(points: list[Point]) -> Options:
    first, *others = ({key: point.config[key] for key in _OPTION_KEYS if key in point.config} for point in points)
    for other in others:
        if other != first:
            key = next(key for key, value in flatten(first).items() if flatten(other)[key] != value)
            raise InputError(f"{key} holds for the whole study, so it cannot differ between cells.")
    for key in ("out", "data_dir", "best_known", "features", "baseline", "space"):
        first[key] = None if first.get(key) is None else spell(first[key])
    return build("", first, Options)


def _grids(expander: Expander, sweep: Sweep, overrides: Levels) -> list[Grid]:
    """A value that the sweep fixes, and that the command line lets vary, is that key's default."""
    grids, remaining = sweep.grids, dict(overrides)
    for key in filter(expander.is_group, overrides):
        declared = [value for grid in grids for value in grid.levels.get(key, [])]
        if all(key in grid.levels for grid in grids) and all(value in declared for value in overrides[key]):
            grids = narrowed(grids, key, remaining.pop(key))
    if "instances" in remaining and any(grid.only_on for grid in grids):
        grids = dealt(grids, remaining.pop("instances"))
    overridden = []
    for grid in grids:
        _check_single(grid.levels)
        freed = [key for key in remaining.keys() & grid.levels.keys() if varies(remaining[key]) and not is_rule(key)]
        fixed = [key for key in freed if not varies(grid.levels[key])]
        kept = [key for key in fixed if not expander.may_choose(key) or grid.levels[key][0] in remaining[key]]
        usual = {f"{DEFAULT}.{dotted(key)}": grid.levels[key] for key in kept}
        overridden.append(Grid(usual).under(grid.overridden(remaining)))
    return overridden


def _option(frame: Frame, key: str) -> Any:
    value = frame.grid.levels.get(key, [frame.base.config.get(key, getattr(Options, key))])[0]
    resolved = frame.base.config | {key: value} if "${" in str(value) else {key: value}
    return getattr(build("", {key: with_values(resolved, {})[key]}, Options), key)


def _crossed(expander: Expander, grid: Grid, frames: list[Frame], mentioned: Levels) -> Iterator[Point]:
    for frame in frames:
        for key, levels in frame.levels().items():
            if is_range(levels):
                raise InputError(
                    f"{key}={levels[0]}: a grid needs a list of levels, such as 1,4,8 or range(1,9). To draw from a "
                    "range, add design=sobol cells=N or design=screening, or use `lnsexp tune`."
                )
        for key in ("cells", "space"):
            if (value := _option(frame, key)) is not None:
                raise InputError(
                    f"{key}={value}: a grid runs every combination of its levels, and does not use this key. To draw a "
                    "sample, add design=sobol."
                )
    if seed := frames[0].grid.levels.get("seed"):
        warn(f"seed={spell(seed[0])} has no effect, since a grid makes no random choices. Did you mean seeds?")
    points = [point for frame in frames for point in expander.points(frame)]
    if all(key.startswith(DEFAULT) or levels == [None] for frame in frames for key, levels in frame.rules.items()):
        yield from points
        return
    space = SpaceBuilder(expander, frames, mentioned, None).for_grid()
    template = Template(expander, grid, space)
    for point in points:
        values = point.given
        setting = space.active(values)
        if not space.forbids(setting):
            yield point if values.keys() & space.names <= setting.keys() else template.point(setting)


def _imported(frames: list[Frame], sweep: Sweep) -> Space | None:
    """The space in a file, or a solver's list of its influential parameters where nothing else varies."""
    if (name := _option(frames[0], "space")) is not None:
        return read_space(sweep.locate(name))
    solver = passthrough_of(frames[0].base.config) if len(frames) == 1 else None
    if solver is None or any(varies(levels) for key, levels in frames[0].levels().items() if key != "instances"):
        return None
    return influential_space(solver)


def _check_tunable(space: Space, frame: Frame) -> None:
    for key in ("design", "cells"):
        if (value := _option(frame, key)) != getattr(Options, key):
            raise InputError(f"{key}={value}: tuning chooses its own cells. Use `lnsexp run`, or leave this key out.")
    for name in space.names:
        if not name.startswith("algorithm") and space[name].size != 1:
            raise InputError(f"{name}: tuning compares settings on one problem under one budget, so give one value.")


def _probe(template: Template, default: Setting | None) -> tuple[Setting, int]:
    """Tries settings out. Gives the default, or else the first that can run, and the most cores that one needs."""
    space, rng = template.space, random.Random(0)
    usable, refusals, cores = [], [], 1
    for probe in range(_MOST_PROBES):
        setting = space.decode(rng.random() for _ in space.parameters)
        if not space.forbids(setting):
            try:
                cores = max(cores, template.cell(setting).algorithm.cores())
                usable.append(setting)
            except IncompleteError:
                raise
            except InputError as error:  # Each value is fine by itself, so it is the combination.
                refusals.append(error)
        if (usable and probe + 1 >= _PROBES) or len(refusals) >= 5 * _PROBES:
            break
    if not usable:
        raise refusals[0] if refusals else InputError(f"Of {_MOST_PROBES:,} random settings, every one is forbidden.")
    if refusals:
        share = f"{len(refusals)} of {len(refusals) + len(usable)} settings that were tried"
        warn(f"The algorithm refuses {share}, and such settings are skipped. For example: {refusals[0]}")
    if default is not None:
        try:
            return default, max(cores, template.cell(default).algorithm.cores())
        except InputError as error:
            raise InputError(f"The default setting cannot run. {error} Give another with default.KEY=VALUE.") from None
    return usable[0], cores


def _check_single(levels: Levels) -> None:
    for key, values in levels.items():
        if varies(values) and key.partition(".")[0] in ("sweep", "scale", "seeds", "default", *_OPTION_KEYS):
            meaning = " It is how many seeds each cell gets." if key == "seeds" else ""
            raise InputError(f"{key}={','.join(map(spell, values))}: this key takes one value.{meaning}")
