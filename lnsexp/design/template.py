"""A grid with some keys left open, which turns a setting of those into a cell without asking Hydra again."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from lnsexp.design.cells import Cell, make_cell
from lnsexp.design.components import PASSED_ON, passthrough_of
from lnsexp.design.expansion import Expander, Frame, Point
from lnsexp.design.fingerprint import Fingerprints
from lnsexp.design.grid import Grid, dotted
from lnsexp.design.space import Space
from lnsexp.errors import InputError
from lnsexp.parameters import spell
from lnsexp.tolerance import DEFAULT_SHARE

_REMEMBERED = 256


class Template:
    def __init__(self, expander: Expander, grid: Grid, space: Space) -> None:
        self.space = space
        self._expander, self._grid = expander, dataclasses.replace(grid, ties=[])
        self._open = set(space.names)
        self._groups = {key: dotted(key) for key in grid.levels if expander.may_choose(key)}
        self._groups |= {name: name for name in space.names if expander.may_choose(name)}
        self._frames: dict[str, Frame] = {}
        self._recent: dict[str, Cell] = {}
        self._fingerprints = Fingerprints()

    def point(self, setting: Mapping[str, Any]) -> Point:
        """An inactive parameter is not set, so it has its default."""
        frame = self._frame(setting)
        values = {
            key: levels[0] if len(levels) == 1 else list(levels)  # Only `instances` can have several here.
            for key, levels in frame.grid.levels.items()
            if dotted(key) not in self._open
        }
        values = {key: value for key, value in (values | dict(setting)).items() if frame.base.takes(key)}
        if solver := passthrough_of(frame.base.config):
            inactive = [key for key in self.space.names if key.startswith(PASSED_ON) and key not in setting]
            names = [key.removeprefix(PASSED_ON) for key in inactive]
            values |= {f"algorithm.{key}": value for key, value in solver.leaving_out(names).items()}
        return self._expander.point(frame, values)

    def cell(self, setting: Mapping[str, Any], tolerance: float = DEFAULT_SHARE) -> Cell:
        """Recent ones are remembered, since a design asks whether a setting is allowed, and then for its cell."""
        if (key := repr(setting)) not in self._recent:
            if len(self._recent) == _REMEMBERED:
                del self._recent[next(iter(self._recent))]
            self._recent[key] = make_cell(self.point(setting).config, self._fingerprints, tolerance)
        return dataclasses.replace(self._recent[key], tolerance=tolerance)

    def allows(self, setting: Mapping[str, Any]) -> bool:
        """Whether neither the space forbids it nor the algorithm refuses it."""
        if self.space.forbids(setting):
            return False
        try:
            self.cell(setting)
        except InputError:
            return False
        return True

    def _frame(self, setting: Mapping[str, Any]) -> Frame:
        opened = {key: name for key, name in self._groups.items() if name in self._open}
        chosen = {key: [setting[name]] for key, name in opened.items() if name in setting}
        if (identity := spell(chosen)) not in self._frames:
            levels = {key: values for key, values in self._grid.levels.items() if key not in opened} | chosen
            self._frames[identity] = next(self._expander.frames(dataclasses.replace(self._grid, levels=levels)))
        return self._frames[identity]
