"""A study keeps its own spelling of a level: 0.3 is the 0.30000000000000004 that it holds, and the other way round.

Such levels come from sums of floats, as in `numpy.arange`, and a run's identity depends on every digit.
"""

import collections
import dataclasses
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from lnsexp.design.configs import with_values
from lnsexp.design.expansion import Point
from lnsexp.parameters import spell
from lnsexp.study.identity import Settings

_DIGITS = 12
_CANCELLATION = 1e-15
"""What may be left of 0 in a sum, as a share of the key's largest level."""


def as_stored(points: list[Point], cells: Collection[Settings]) -> list[Point]:
    """The points, with each level that differs from one of the stored cells' only by rounding replaced by that."""
    wanted = _numbers(point.values for point in points)
    held = _numbers(cells)
    twins = {key: found for key in wanted.keys() & held.keys() if (found := _twins(wanted[key], held[key]))}
    return [_adopted(point, twins, cells) for point in points] if twins else points


def _numbers(rows: Iterable[Mapping[str, Any]]) -> dict[str, set[float]]:
    numbers = collections.defaultdict(set)
    for row in rows:
        for key, value in row.items():
            if type(value) is float or (type(value) is int and abs(value) < 10**_DIGITS):
                numbers[key].add(value)
    return numbers


def _twins(wanted: set[float], held: set[float]) -> dict[float, list[float]]:
    """The stored levels that each wanted one may stand for. Twins that are both wanted are meant to differ."""
    least = _CANCELLATION * max(map(abs, wanted | held))

    def by_rounding(levels: set[float]) -> dict[float, list[float]]:
        groups = collections.defaultdict(list)
        for level in sorted(levels):
            rounded = float(f"{level:.{_DIGITS}g}")
            groups[0 if rounded != level and abs(level) < least else rounded].append(level)
        return groups

    stored = by_rounding(held)
    alone = {rounded: level for rounded, (level, *others) in by_rounding(wanted).items() if not others}
    return {level: stored[rounded] for rounded, level in alone.items() if stored.get(rounded, [level]) != [level]}


def _adopted(point: Point, twins: dict[str, dict[float, list[float]]], cells: Collection[Settings]) -> Point:
    choices = {
        key: twins[key][value]
        for key, value in point.values.items()
        if key in twins and type(value) in (int, float) and value in twins[key]
    }
    values = {key: point.values[key] if point.values[key] in each else each[0] for key, each in choices.items()}
    if any(len(each) > 1 for each in choices.values()):  # The study holds both, so a cell that it has decides.
        fitting = [{key: cell[key] for key in choices} for cell in cells if _fits(cell, point, choices)]
        values = fitting[0] if fitting and values not in fitting else values
    return dataclasses.replace(point, values=point.values | values, config=with_values(point.config, values))


def _fits(cell: Settings, point: Point, choices: dict[str, list[float]]) -> bool:
    given = point.given
    others = (key for key in given.keys() & cell.keys() if key not in choices)
    return all(cell.get(key) in each for key, each in choices.items()) and all(
        spell(cell[key]) == spell(given[key]) for key in others
    )
