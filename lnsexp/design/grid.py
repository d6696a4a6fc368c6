"""A grid of settings, as a sweep file or the command line declares it."""

import dataclasses
import fnmatch
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lnsexp.errors import InputError
from lnsexp.parameters import spell

Levels = dict[str, list[Any]]
"""Dotted config keys and their values. A fixed setting has one value, and a factor several."""

Assignment = dict[str, Any]

FORBIDDEN = "forbidden"

_CLOCKS = ("budget.seconds", "budget.wall_seconds", "budget.work")


@dataclass(frozen=True)
class Grid:
    """The keys are fully crossed, except that those in a tie move together, level by level."""

    levels: Levels = field(default_factory=dict)
    ties: list[list[str]] = field(default_factory=list)
    exclusions: list[Levels] = field(default_factory=list)
    only_on: str | None = None  # a glob for the entries of the command line's `instances` that it takes

    def under(self, other: "Grid") -> "Grid":
        """This grid with another laid over it. A budget given on one clock alone lifts the other clocks'.

        What is forbidden adds up, as exclusions do.
        """
        lifted = _CLOCKS if any(key in other.levels for key in _CLOCKS) else ()
        kept = {key: values for key, values in self.levels.items() if key not in lifted}
        ties, exclusions = self.ties + other.ties, self.exclusions + other.exclusions
        return Grid(laid_over(kept, other.levels), ties, exclusions, other.only_on or self.only_on)

    def overridden(self, levels: Levels) -> "Grid":
        """This grid under the command line. Picking some levels of a tied key picks those of its partners too."""
        grid = self.under(Grid(levels))
        for tie in self.ties:
            given = [key for key in tie if key in levels]
            if not 0 < len(given) < len(tie):
                continue
            for key in given:
                if not _spelled(levels[key]) <= _spelled(self.levels[key]):
                    raise InputError(
                        f"{key} has a new level, but the sweep ties it to other keys in [{', '.join(tie)}]. Override "
                        "all of these."
                    )
            rows = [row for row in self._axis(tie) if matches(row, {key: levels[key] for key in given})]
            grid = dataclasses.replace(grid, levels=grid.levels | {key: [row[key] for row in rows] for key in tie})
        return grid

    def axes(self) -> list[list[Assignment]]:
        """The independent dimensions. A cell takes one assignment from each."""
        partners = {key: tuple(other for other in tie if other in self.levels) for tie in self.ties for key in tie}
        return [self._axis(keys) for keys in dict.fromkeys(partners.get(key, (key,)) for key in self.levels)]

    def _axis(self, keys: Iterable[str]) -> list[Assignment]:
        columns = {key: self.levels[key] for key in keys}
        if len({len(values) for values in columns.values()}) > 1:
            counts = ", ".join(f"{key} has {len(values)}" for key, values in columns.items())
            raise InputError(f"Tied keys need the same number of levels, but {counts}.")
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def laid_over(levels: Levels, later: Levels) -> Levels:
    both = {FORBIDDEN: levels[FORBIDDEN] + later[FORBIDDEN]} if FORBIDDEN in levels and FORBIDDEN in later else {}
    return levels | later | both


def dotted(key: str) -> str:
    """The group `algorithm/portfolio` is the setting `algorithm.portfolio`.

    A group's name has no dots, so a slash after one belongs to a solver's parameter, such as SCIP's `limits/gap`.
    """
    group, dot, rest = key.partition(".")
    return group.replace("/", ".") + dot + rest


def matches(values: Mapping[str, Any], pattern: Levels) -> bool:
    """Whether every key of the pattern has one of the pattern's levels."""
    return all(key in values and spell(values[key]) in _spelled(levels) for key, levels in pattern.items())


def narrowed(grids: list[Grid], key: str, chosen: list[Any]) -> list[Grid]:
    """The grids that have one of the chosen levels of a key, with no others left.

    A sweep that unites a grid for each algorithm thus runs one of them under `algorithm=NAME`.
    """
    kept = [(grid, [value for value in chosen if matches({key: value}, {key: grid.levels[key]})]) for grid in grids]
    return [grid.overridden({key: values}) for grid, values in kept if values]


def dealt(grids: list[Grid], instances: list[Any]) -> list[Grid]:
    """The grids that take some of these entries of `instances`, each with its own."""
    entries = [entry for each in instances for entry in (each if isinstance(each, list) else [each])]
    own = [[entry for entry in entries if fnmatch.fnmatchcase(spell(entry), grid.only_on or "*")] for grid in grids]
    for entry in (entry for entry in entries if not any(entry in taken for taken in own)):
        globs = " or ".join(dict.fromkeys(str(grid.only_on) for grid in grids))
        raise InputError(f"instances={spell(entry)}: this sweep has settings only for {globs}.")
    return [grid.under(Grid({"instances": [taken]})) for grid, taken in zip(grids, own, strict=True) if taken]


def flatten(tree: Mapping[Any, Any], prefix: str = "") -> Assignment:
    """Nested mappings as dotted keys."""
    flat: Assignment = {}
    for key, value in tree.items():
        inner = flatten(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
        for twice in inner.keys() & flat.keys():
            raise InputError(f"{twice} is given twice, both dotted and nested.")
        flat |= inner
    return flat


def _spelled(values: Iterable[Any]) -> set[str]:
    return set(map(spell, values))
