"""The sets of runs that a table or a figure puts side by side."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.ranking import rank_cells
from lnsexp.analysis.items import GROUP
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import cell_names, short_names
from lnsexp.analysis.statistics.model import Ints, group_rows, members_of

LEADERS = 7  # as many as there are colours


class Line(NamedTuple):
    label: str
    rows: Ints  # positions in the dataset
    colour: int  # these follow a level's place among all of the study's, so they are the same in every figure
    dash: int


class Lines(NamedTuple):
    shown: list[Line]
    factors: list[str]  # whose levels the labels name
    shared: str  # the levels that all have, which their labels leave out
    notes: list[str]

    @property
    def factor(self) -> str:
        """The one factor whose bare levels the labels are, if so."""
        return self.factors[0] if len(self.factors) == 1 and self.factors != [GROUP] else ""

    @property
    def heading(self) -> str:
        return self.factor or self.shared

    @property
    def by(self) -> str:
        """The end of a title."""
        return f", by {self.factor or 'cell'}" if self.factors else ""


def lines(data: Dataset, by: Sequence[str], most: int | None = None) -> Lines:
    """A line for each combination of the levels of `by`, or without it for each cell. Past `most`, the best stay."""
    factors = list(by or data.factors)
    codes = data.codes(factors)
    members = members_of(group_rows(codes))
    found = []
    for position, (label, rows) in enumerate(zip(cell_names(data, factors), members, strict=True)):
        first = codes[rows[0]]
        whole = (first >= 0).all()
        if whole or not by or "algorithm" in by:
            by_level = len(factors) == 1 or (len(by) == 2 and whole)
            found.append(Line(label, rows, *((int(first[0]), int(first[-1])) if by_level else (position, position))))

    if not found:
        raise NoAnswer(f"Not run: no run has all of {words.listing(by)}.")
    notes = _pooling(data, [name for name in data.factors if name not in factors], found)
    if numbered := not by and not data.is_grid:
        ranks = rank_cells(data).place_of_run
        found = [line._replace(label=f"cell {ranks[line.rows[0]] + 1}") for line in found]
        notes.append("The cells are numbered by their rank in the table of cells.")
    if most is None or len(found) <= most:
        return Lines(found, factors, "", notes)

    places = rank_cells(data).place_of_run
    ranked = sorted(found, key=lambda line: places[line.rows].mean())
    chosen = list(range(most))
    if "algorithm" in factors and len(factors) > 1:  # Baselines stay in view.
        leaders = np.unique([codes[line.rows[0], factors.index("algorithm")] for line in ranked], return_index=True)[1]
        chosen = sorted(list(dict.fromkeys([*sorted(leaders), *chosen]))[:most])
    shown = [ranked[rank] for rank in chosen]
    total = f"{len(found):,} {'levels' if len(factors) == 1 else 'combinations of levels' if by else 'cells'}"
    if chosen[-1] < most:
        notes.append(f"Only the best {most} of the {total} are shown.")
    else:
        notes.append(f"Only {most} of the {total} are shown: the best overall, and the best of each algorithm.")
    if numbered:
        return Lines([line._replace(colour=rank, dash=rank) for rank, line in enumerate(shown)], factors, "", notes)
    if len(factors) == 1:
        return Lines(shown, factors, "", notes)
    labels, shared = short_names(data.stored[factors].iloc[[line.rows[0] for line in shown]])
    shown = [Line(label, line.rows, rank, rank) for rank, (label, line) in enumerate(zip(labels, shown, strict=True))]
    return Lines(shown, factors, shared, [*notes, f"All of those shown have {shared}."] if shared else notes)


def pooled_over(factors: Iterable[str]) -> str:
    return f"The results are pooled over all levels of {words.listing(factors)}."


def _pooling(data: Dataset, others: Sequence[str], found: Sequence[Line]) -> list[str]:
    """Says so if a line is made of several cells."""
    codes = data.codes(others)
    cells = [codes[line.rows[np.unique(data.cell_codes[line.rows], return_index=True)[1]]] for line in found]
    pooled = [column for column in range(len(others)) if any(np.ptp(each[:, column]) for each in cells)]
    if not pooled:
        return []
    notes = [pooled_over(others[column] for column in pooled)]
    if len({frozenset(map(bytes, each[:, pooled])) for each in cells}) > 1:
        notes.append("The pooled levels are not the same for everything shown, which may account for some differences.")
    return notes
