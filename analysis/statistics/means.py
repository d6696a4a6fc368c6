"""Means with confidence intervals that need no model. Every cell on every instance has the same weight.

Where each of those has two runs or more, an interval covers the seeds' variation and is about these instances.
Otherwise it comes from the variation between instances, and is wider.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from lnsexp.analysis.statistics.model import Floats, Ints, group_rows


class Sample(NamedTuple):
    values: Floats  # run x quantity
    cell: Ints
    instance: Ints


class Estimate(NamedTuple):
    """An entry a quantity. The mean is NaN where any run has no value."""

    mean: Floats
    variance: Floats
    df: Floats
    by_instance: Floats  # instance x quantity
    over_seeds: bool

    def reach(self, alpha: float) -> Floats:
        return -special.stdtrit(self.df, alpha / 2) * np.sqrt(self.variance)


class Interval(NamedTuple):
    value: float
    lower: float
    upper: float
    over_seeds: bool


def estimate(sample: Sample, *, equal_spread: bool = False) -> Estimate:
    """`equal_spread` pools the degrees of freedom, which keeps a band from jumping about when seeds are few."""
    stratum = group_rows(np.column_stack([sample.instance, sample.cell]))
    sizes = np.bincount(stratum)[:, None]
    means = _sums(sample.values, stratum) / sizes
    instance = pd.factorize(sample.instance[np.unique(stratum, return_index=True)[1]])[0]
    cells = np.bincount(instance)
    by_instance = _sums(means, instance) / cells[:, None]
    mean, count = by_instance.mean(axis=0), len(cells)
    if sizes.min() < 2:
        variance = by_instance.var(axis=0, ddof=1) / count if count > 1 else np.full_like(mean, np.nan)
        return Estimate(mean, variance, np.full_like(mean, count - 1), by_instance, over_seeds=False)
    squares = _sums((sample.values - means[stratum]) ** 2, stratum)
    parts = squares / (sizes * (sizes - 1)) / (count * cells[instance, None]) ** 2
    variance, scatter = parts.sum(axis=0), (parts**2 / (sizes - 1)).sum(axis=0)
    df = np.divide(variance**2, scatter, out=np.ones_like(mean), where=scatter > 0)  # Welch and Satterthwaite
    if equal_spread:
        df[:] = (sizes - 1).sum()
    return Estimate(mean, variance, df, by_instance, over_seeds=True)


def mean_interval(sample: Sample, alpha: float) -> Interval:
    found = estimate(sample)
    mean, reach = float(found.mean[0]), float(found.reach(alpha)[0])
    return Interval(mean, mean - reach, mean + reach, found.over_seeds)


def difference_interval(first: Sample, second: Sample, alpha: float) -> Interval:
    """The samples hold different runs on the same instances."""
    (a, b), covariance, df, over_seeds = _joint(first, second)
    spread = max(covariance[0, 0] + covariance[1, 1] - 2 * covariance[0, 1], 0)
    reach = -special.stdtrit(df, alpha / 2) * math.sqrt(spread)
    return Interval(a - b, a - b - reach, a - b + reach, over_seeds)


def ratio_interval(first: Sample, second: Sample, alpha: float) -> Interval:
    """Fieller's interval, which is unbounded if the second mean cannot be told from 0."""
    (a, b), covariance, df, over_seeds = _joint(first, second)
    scaled = special.stdtrit(df, alpha / 2) ** 2 * covariance
    square, cross, constant = b * b - scaled[1, 1], a * b - scaled[0, 1], a * a - scaled[0, 0]
    if not square > 0:
        return Interval(a / b if b else math.nan, -math.inf, math.inf, over_seeds)
    reach = math.sqrt(max(cross**2 - square * constant, 0))
    return Interval(a / b, min((cross - reach) / square, a / b), max((cross + reach) / square, a / b), over_seeds)


def _joint(first: Sample, second: Sample) -> tuple[tuple[float, float], Floats, float, bool]:
    a, b = estimate(first), estimate(second)
    means = float(a.mean[0]), float(b.mean[0])
    if a.over_seeds and b.over_seeds:
        # The fewer degrees of freedom are safe for any combination of the two.
        df = min((float(each.df[0]) for each in (a, b) if each.variance[0] > 0), default=1.0)
        return means, np.diag([a.variance[0], b.variance[0]]), df, True
    count = len(a.by_instance)
    if count < 2:
        return means, np.full((2, 2), np.nan), 1.0, False
    return means, np.cov(a.by_instance[:, 0], b.by_instance[:, 0]) / count, count - 1.0, False


def _sums(values: Floats, group: Ints) -> Floats:
    return np.column_stack([np.bincount(group, column) for column in values.T])
