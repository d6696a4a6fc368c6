"""The difference of two means in the same strata, each with its own variances."""

import dataclasses
import math

import numpy as np
from scipy import special

from lnsexp.analysis.statistics import tails
from lnsexp.analysis.statistics.evidence import Evidence, Scopes, one_sample, welch_df
from lnsexp.analysis.statistics.shares import share_interval
from lnsexp.analysis.statistics.strata import Summary

ACROSS = "paired t-test across instances"
OVER_SEEDS = "Welch's t-test over the seeds"


def difference(first: Summary, second: Summary, *, logs: int = 0) -> Scopes:
    """The second mean minus the first. `logs` is 1 if the values are logarithms, and -1 if their negatives."""
    noise = max(first.noise, second.noise)
    new = one_sample(second.by_instance - first.by_instance, noise, ACROSS)
    these = _over_seeds(new.estimate, first, second) or _over_settings(new.estimate, first, second, noise) or new
    own, wider = tails.allowances(first, second, logs=logs)
    return Scopes(_allowing(these, own), _allowing(new, wider))


def mean(runs: Summary) -> Scopes:
    """One mean on its own."""
    new = dataclasses.replace(one_sample(runs.by_instance, runs.noise, "t-test across instances"), exact_p=math.nan)
    these = _over_seeds(new.estimate, runs) or new
    own, wider = tails.allowances_of_one(runs)
    return Scopes(_allowing(these, own), _allowing(new, wider))


def ratio_limits(top: Summary, bottom: Summary, alpha: float, *, new: bool) -> tuple[float, float]:
    """Fieller's limits for one mean over another. They are infinite if the second cannot be told from 0."""
    # They are found as distances from the ratio, through top - ratio * bottom, so that a narrow interval is not lost
    # in the rounding of large means.
    ratio = top.mean / bottom.mean if bottom.mean else 0.0
    own = [evidence for side in (top, bottom) if (evidence := _over_seeds(side.mean, side))]
    if own and not new and top.replicated and bottom.replicated:
        mix = np.array([[1, -ratio], [0, 1]])
        # The fewer degrees of freedom are safe for any combination of the two.
        covariance, df = mix @ np.diag([top.parts.sum(), bottom.parts.sum()]) @ mix.T, min(each.df for each in own)
    elif (count := len(top.instances)) > 1:
        covariance, df = np.cov(top.by_instance - ratio * bottom.by_instance, bottom.by_instance) / count, count - 1
    else:
        return math.nan, math.nan
    (rest, cross), (_, below) = special.stdtrit(df, alpha / 2) ** 2 * covariance
    if not (square := bottom.mean**2 - below) > 0:
        return -math.inf, math.inf
    reach = math.sqrt(cross**2 + square * rest)
    return ratio - (reach + cross) / square, ratio + (reach - cross) / square


def share_limits(runs: Summary, alpha: float, *, new: bool) -> tuple[float, float]:
    """Of the runs whose value is not 0, where all such have the size 1."""
    trials = runs.trials(new=new)
    lower, upper = share_interval(round(abs(runs.mean) * trials, 6), trials, alpha)
    return float(lower), float(upper)


def share_difference_limits(first: Summary, second: Summary, alpha: float, *, new: bool) -> tuple[float, float]:
    """Newcombe's limits for the second mean minus the first, where the values are 0 or 1, or else 0 or -1."""
    from statsmodels.stats.proportion import confint_proportions_2indep

    shift = min(first.mean, second.mean) < 0
    sizes = [side.trials(new=new) for side in (second, first)]
    counts = (second.mean + shift) * sizes[0], sizes[0], (first.mean + shift) * sizes[1], sizes[1]
    lower, upper = confint_proportions_2indep(*counts, method="newcomb", alpha=alpha)
    return float(lower), float(upper)


def _allowing(evidence: Evidence, allowance: tails.Allowance) -> Evidence:
    return dataclasses.replace(evidence, below=allowance.below, above=allowance.above)


def _over_seeds(estimate: float, *sides: Summary) -> Evidence | None:
    if not all(side.replicated for side in sides):
        return None
    parts = np.concatenate([side.parts for side in sides])
    if not parts.any():
        return None
    df = welch_df(parts, np.concatenate([side.dfs for side in sides]))
    return Evidence(OVER_SEEDS, estimate, math.sqrt(parts.sum()), df)


def _over_settings(estimate: float, first: Summary, second: Summary, noise: float) -> Evidence | None:
    """With one seed, chance is at most what neither the instance nor the other settings explain of the differences."""
    gaps, instances, settings = second.by_stratum - first.by_stratum, len(first.instances), len(set(first.setting))
    if settings < 2 or len(gaps) != instances * settings:
        return None
    if instances == 1:
        return one_sample(gaps, noise, "paired t-test across the other settings")
    table = gaps.reshape(instances, settings)
    squares = (table - table.mean(axis=0) - table.mean(axis=1, keepdims=True) + table.mean()) ** 2
    if squares.max() <= noise**2:
        return None
    df = (instances - 1) * (settings - 1)
    # A few instances or settings may hold most of the variation.
    fewest = min(welch_df(parts, np.full(len(parts), df / len(parts))) for parts in (squares.sum(0), squares.sum(1)))
    return Evidence(
        "t-test on the residuals of paired runs", estimate, math.sqrt(squares.sum() / df / len(gaps)), fewest
    )
