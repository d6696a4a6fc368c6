"""What the exhibits that rank cells or levels within each instance share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.scale import scale_of
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.lines import Lines, lines
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics import ranks
from lnsexp.analysis.statistics.model import Floats, Ints, Mask, group_rows
from lnsexp.analysis.statistics.ranks import Scores

_ROUNDING = 1e-12  # of a mean, relative to the instance's largest


class Contest(NamedTuple):
    compared: Lines
    scores: Scores  # a column for each line
    notes: list[str]

    @property
    def labels(self) -> list[str]:
        return [line.label for line in self.compared.shown]


def can_rank(data: Dataset) -> bool:
    return bool(data.factors and data.instance and np.ptp(data.instance_codes))


def contest(data: Dataset, by: Sequence[str]) -> Contest:
    """How each cell, or each combination of the levels of `by`, did on each instance."""
    if not data.instance:
        raise NoAnswer("No column names the instance, so nothing can be ranked within one.")
    compared, scale = lines(data, by), scale_of(data)
    level = np.full(len(data.stored), -1)
    for position, line in enumerate(compared.shown):
        level[line.rows] = position
    failed, measured, instance = scale.failed | data.censored, ~np.isnan(scale.losses), data.instance_codes
    # A sound run that measured nothing takes no part, unless none did: a proof of infeasibility beats a failure.
    rows = np.flatnonzero((level >= 0) & (failed | measured | ~np.isin(instance, instance[measured])))
    if len(np.unique(level[rows])) < 2:
        raise NoAnswer("Only one cell or level has results, so there is nothing to rank.")

    others = [name for name in data.factors if name not in compared.factors]
    setting = group_rows(data.codes(others))
    met = _met(instance[rows], setting[rows], level[rows])
    pooled = words.listing(name for name in others if data.stored[name].iloc[rows].nunique() > 1)
    notes = [f"The means of {words.listing(compared.factors)} are taken over all levels of {pooled}."] if pooled else []
    if not met.any():
        notes = [*compared.notes]
    elif not met.all():
        rows = rows[met]
        notes.append(
            "The grid is incomplete, so each instance uses only those settings of the other factors that every level "
            "was run with there."
        )
    if failures := int(failed[rows].sum()):
        notes.append(
            f"Runs that failed, timed out or found no solution rank last ({failures:,} in all). On each instance, a "
            "competitor with a larger share of such runs loses to one with a smaller share."
        )
    present, own = np.unique(level[rows], return_inverse=True)
    slots = np.column_stack([np.unique(instance[rows], return_inverse=True)[1], own])
    shares, means = _by_slot(slots, setting[rows], failed[rows], np.nan_to_num(scale.losses[rows]))
    compared = compared._replace(shown=[compared.shown[position] for position in present])
    return Contest(compared, Scores(shares, means, _ROUNDING * np.abs(means).max(axis=1)), notes)


def friedman(found: Contest) -> tuple[ranks.Friedman, list[str]]:
    """On the instances that all ran, with the notes that go with it."""
    complete = np.isnan(found.scores.failed).sum(axis=1) == 0
    if complete.sum() < 2:
        raise NoAnswer("Fewer than two instances were run by every cell or level, so there are no ranks to test.")
    notes = [*found.notes]
    if not complete.all():
        notes.append(
            f"The ranks are from the {complete.sum():,} of {len(complete):,} instances that every cell or level ran."
        )
    return ranks.friedman(Scores(*(each[complete] for each in found.scores))), notes


def _by_slot(slots: Ints, setting: Ints, failed: Mask, losses: Floats) -> tuple[Floats, Floats]:
    """Instance x level: the share of failures, and the mean of the rest. Settings count alike, whatever their seeds."""
    shape = slots.max(axis=0) + 1
    stratum = group_rows(np.column_stack([slots, setting]))
    weights = 1 / np.bincount(stratum)[stratum]
    lost, good, sums = (
        np.bincount(slots[:, 0] * shape[1] + slots[:, 1], each, shape.prod()).reshape(shape)
        for each in (weights * failed, weights * ~failed, weights * ~failed * losses)
    )
    shares = np.divide(lost, lost + good, out=np.full(shape, np.nan), where=lost + good > 0)
    return shares, np.divide(sums, good, out=np.zeros(shape), where=good > 0)


def _met(instance: Ints, setting: Ints, level: Ints) -> Mask:
    """The runs at those settings of the other factors which all of an instance's levels had, if it has several."""

    def levels_in(group: Ints) -> Ints:
        first = np.unique(group_rows(np.column_stack([group, level])), return_index=True)[1]
        return np.bincount(group[first])[group]

    present = levels_in(instance)
    met = levels_in(group_rows(np.column_stack([instance, setting]))) == present
    return met if (met & (present > 1)).any() else np.zeros_like(met)
