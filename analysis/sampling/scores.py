"""One number for each cell, on a scale that a model can be fitted to."""

import dataclasses
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.comparison import MOST_MISSING
from lnsexp.analysis.conclusions.scale import Scale, scale_of
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.diagnostics import is_far_from_normal
from lnsexp.analysis.statistics.model import Floats, Ints
from lnsexp.analysis.statistics.strata import ROUNDING, additive_effects, arrange

_MOST_UNEQUAL = 10  # times, of the spreads on two instances


class Scores(NamedTuple):
    """Lower is better."""

    rows: Ints  # of the runs that count
    cell: Ints  # of each of those, from 0
    instance: Ints
    of_run: Floats
    of_cell: Floats
    scale: Scale | None  # None stands for ranks: the share of the other runs on the instance that did better
    notes: list[str]

    @property
    def first_rows(self) -> Ints:
        """A run of each cell."""
        return self.rows[np.unique(self.cell, return_index=True)[1]]

    @property
    def is_flat(self) -> bool:
        return bool(np.ptp(self.of_cell) <= ROUNDING * np.abs(self.of_run).max())

    def shown(self, scores: Floats) -> Floats:
        """As values of the response, or as ranks."""
        if self.scale is None:
            return np.clip(scores, 0, 1)
        values = self.scale.response.sign * np.asarray(scores)
        return values if self.scale.shift is None else np.maximum(np.exp(values) - self.scale.shift, 0)

    def show(self, score: float) -> str:
        value = float(self.shown(np.array(score)))
        return self.scale.response.show(value) if self.scale else words.share(value)


def scores_of(data: Dataset) -> Scores:
    """On the scale of the other findings if that will do, or else in logarithms, or else in ranks."""
    scale = scale_of(data)
    measured = ~np.isnan(scale.losses)
    rows = np.flatnonzero((measured | scale.failed) & np.isin(data.instance_codes, data.instance_codes[measured]))
    if not len(rows):
        raise NoAnswer(f"No run has a value of {data.response.name}.")
    failed, label = scale.failed[rows], data.response.quantity
    lost = (
        f"{words.count(int(failed.sum()), 'run')} {'did not solve the instance' if scale.solving else 'had no result'}"
    )
    notes = [f"{lost}. In the model, such a run counts as the worst on its instance."] if failed.any() else []
    plain = _on(scale, data, rows, notes)
    if failed.mean() > MOST_MISSING or (failed.any() and plain.is_flat):
        return _ranked(data, rows, f"{lost}, and such runs rank last")
    if len(scale.near_zero) or _is_lopsided(plain, data):
        return _ranked(data, rows, f"the {label} varies far more on some instances than on others")
    if scale.binary or plain.is_flat or not _has_outliers(plain):
        return plain
    reason, values = "a few cells are far from all the others", data.values[rows][~failed]
    if not scale.ratio and values.min() >= 0:
        shift = 0.0 if values.min() > 0 else float(f"{np.quantile(values[values > 0], 0.1):.2g}")
        plus = f" plus {data.response.show_gap(shift)}" if shift else ""
        notes = [*notes, f"The model is fitted to the logarithm of the {label}{plus}, since {reason}."]
        if not _has_outliers(logs := _on(dataclasses.replace(scale, shift=shift), data, rows, notes)):
            return logs
    return _ranked(data, rows, reason)


def _on(scale: Scale, data: Dataset, rows: Ints, notes: list[str]) -> Scores:
    """A run that fell short is as bad as its stand-in, if it has one, and no better than any other."""
    losses = np.where(scale.failed, data.response.sign * data.values, scale.losses)
    values = pd.Series(scale.scaled(losses[rows]))
    worst = values.groupby(data.instance_codes[rows]).transform("max")
    return _averaged(data, rows, values.mask(scale.failed[rows], worst).to_numpy(), scale, notes)


def _ranked(data: Dataset, rows: Ints, reason: str) -> Scores:
    losses = pd.Series(scale_of(data).losses[rows]).fillna(np.inf).groupby(data.instance_codes[rows])
    ranks = ((losses.rank() - 1) / (losses.transform("size") - 1)).fillna(0.5).to_numpy()
    note = (
        f"The model is fitted to ranks, since {reason}. A run's rank is the share of the runs on its instance that "
        "beat it."
    )
    return _averaged(data, rows, ranks, None, [note])


def _averaged(data: Dataset, rows: Ints, values: Floats, scale: Scale | None, notes: list[str]) -> Scores:
    """Every instance has the same weight, and a cell gains nothing by having run only the easy ones."""
    cell, instance = (
        np.unique(codes[rows], return_inverse=True)[1] for codes in (data.cell_codes, data.instance_codes)
    )
    effects = additive_effects(arrange(values, instance, np.zeros_like(cell), cell), cell, cell.max() + 1)
    level = pd.Series(values - effects[cell]).groupby([instance, cell]).mean().groupby(level=0).mean().mean()
    return Scores(rows, cell, instance, values, effects + level, scale, notes)


def _has_outliers(scores: Scores) -> bool:
    return is_far_from_normal(stats.skew(scores.of_cell), stats.kurtosis(scores.of_cell))


def _is_lopsided(scores: Scores, data: Dataset) -> bool:
    """Errors, shares, times and logarithms are on one scale already."""
    if data.response.percent or data.response.effort or (scores.scale and scores.scale.ratio):
        return False
    spreads = pd.Series(scores.of_run).groupby(scores.instance).std()
    return bool(spreads.max() > _MOST_UNEQUAL * spreads[spreads > 0].min())
