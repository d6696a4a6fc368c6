"""The sets of runs that a table or a figure puts side by side."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.dataset import Dataset
from lnsexp.analysis.design import cell_name
from lnsexp.analysis.ranking import rank_cells
from lnsexp.analysis.statistics.model import Ints, group_rows

LEADERS = 6


class Line(NamedTuple):
    label: str
    rows: Ints  # positions in the dataset
    colour: int  # these follow a level's place among all of the study's, so they are the same in every figure
    dash: int


class Lines(NamedTuple):
    shown: list[Line]
    every: list[Line]  # also those for which there was no room
    title: str
    notes: list[str]


def lines(data: Dataset, by: Sequence[str], most: int | None = None) -> Lines:
    """A line for each combination of the levels of `by`, or without it for each of the leading cells."""
    factors = list(by or data.factors)
    codes = data.codes(factors)
    group = group_rows(codes)
    found = []
    for position, rows in enumerate(np.split(np.argsort(group, kind="stable"), np.bincount(group).cumsum()[:-1])):
        first = codes[rows[0]]
        if not by or (first >= 0).all() or ("algorithm" in by and len(by) > 1):
            levels = [data.stored[name].iloc[rows[0]] for name in factors]
            styled = len(factors) == 1 or (len(by) == 2 and (first >= 0).all())
            style = (int(first[0]), int(first[-1])) if styled else (position, position)
            found.append(Line(cell_name(factors, levels), rows, *style))

    notes = []
    if pooled := [name for name in data.factors if name not in factors and _varies_within(data, name, found)]:
        notes.append(f"Taken over all levels of {words.listing(pooled)}.")
        used = {frozenset(map(bytes, np.unique(_cells(data, pooled, line.rows), axis=0))) for line in found}
        if len(used) > 1:
            notes.append("Those were not the same for every level shown, which may account for differences.")
    title = factors[0] if len(factors) == 1 else ""
    room = (most or len(found)) if by else LEADERS + 1 if len(found) == LEADERS + 1 else LEADERS
    if len(found) <= room:
        return Lines(found, found, title, notes)

    means = rank_cells(data).mean_of_run
    leading = sorted(found, key=lambda line: np.nan_to_num(data.response.sign * means[line.rows].mean(), nan=np.inf))
    shown = leading[:room]
    if len(factors) > 1:
        shown = [line._replace(colour=rank, dash=rank) for rank, line in enumerate(shown)]
    return Lines(shown, found, title, [*notes, f"The best {room} of {len(found):,} are shown."])


def _cells(data: Dataset, factors: Sequence[str], rows: Ints) -> Ints:
    one_of_each = rows[np.unique(data.cell_codes[rows], return_index=True)[1]]
    return data.codes(factors)[one_of_each]


def _varies_within(data: Dataset, name: str, found: Sequence[Line]) -> bool:
    codes = data.codes([name])[:, 0]
    return any(np.ptp(codes[line.rows]) > 0 for line in found)
