"""Properties of the instances, as levels that results can be split by."""

import decimal
import itertools
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.model import Floats, Mask
from lnsexp.parameters import spell

_MOST_VALUES = 6  # A number with more is split into ranges.
_MOST_RANGES = 4
_FEWEST_INSTANCES = 3  # that a range should have
_NUMBER = r"[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?"
_RANGE = re.compile(rf"({_NUMBER})?\.\.({_NUMBER})?")


class Levelled(NamedTuple):
    column: pd.Series  # categorical, for each run
    notes: list[str]


def levelled(data: Dataset, name: str) -> Levelled:
    """Ranges are drawn over all of the section's instances, so they are the same whichever runs an item chooses."""
    column, notes = data.stored[name], []
    if lacking := len(np.unique(data.instance_codes[column.isna().to_numpy()])):
        notes.append(f"This leaves out {words.count(lacking, 'instance')} with no value of {name}.")
    if not pd.api.types.is_numeric_dtype(column) or pd.api.types.is_bool_dtype(column):
        return Levelled(column.astype("category").cat.rename_categories(spell), notes)
    section = data.stored if data.origin is None else data.origin
    values = np.sort(section.drop_duplicates(data.instance)[name].dropna().to_numpy(dtype=float))
    groups = _split(values)
    if len(groups) < len(np.unique(values)):
        sizes = words.listing(len(group) for group in groups)
        notes.append(
            f"The feature {name} is split at its quantiles into {words.count(len(groups), 'range')}, of {sizes} "
            "instances."
        )
    codes = np.searchsorted([group[0] for group in groups], column.to_numpy(dtype=float, na_value=np.nan), "right") - 1
    levels = pd.Categorical.from_codes(np.where(column.isna(), -1, codes), _labels(groups))
    return Levelled(pd.Series(levels, column.index), notes)


def in_ranges(column: pd.Series, wanted: Sequence[Any]) -> Mask:
    """Where a numeric column lies in one of those entries that are ranges, such as 100..200 or 100.. with no end."""
    inside = np.zeros(len(column), dtype=bool)
    for match in filter(None, (_RANGE.fullmatch(each) for each in wanted if isinstance(each, str))):
        if pd.api.types.is_numeric_dtype(column):
            inside |= column.between(float(match[1] or -np.inf), float(match[2] or np.inf)).to_numpy(bool)
    return inside


def _split(values: Floats) -> list[Floats]:
    """Sorted values in groups of about equal size. Equal values stay together."""
    changes = np.flatnonzero(np.diff(values)) + 1
    if len(changes) >= _MOST_VALUES:
        count = int(np.clip(len(values) // _FEWEST_INSTANCES, 2, _MOST_RANGES))
        ideal = len(values) * np.arange(1, count) / count
        changes = np.unique(changes[np.abs(changes[:, None] - ideal).argmin(axis=0)])
    return np.split(values, changes) if len(values) else []


def _labels(groups: Sequence[Floats]) -> list[str]:
    """Rounded outwards, but never into a neighbour, so that a label under `where` chooses just its own instances."""
    for digits in range(3, 18):
        ends = [
            (_round(each[0], digits, decimal.ROUND_FLOOR), _round(each[-1], digits, decimal.ROUND_CEILING))
            for each in groups
        ]
        if all(below[1] < above[0] for below, above in itertools.pairwise(ends)):
            break
    return [
        spell(float(group[0])) if group[0] == group[-1] else f"{spell(low)}..{spell(high)}"
        for group, (low, high) in zip(groups, ends, strict=True)
    ]


def _round(value: float, digits: int, rounding: str) -> float:
    value = float(value)
    return value if value % 1 == 0 else float(decimal.Context(digits, rounding).create_decimal(repr(value)))
