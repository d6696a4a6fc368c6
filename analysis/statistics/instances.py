"""Tests whose unit is the instance, so that they speak of new instances of the same kind.

More seeds sharpen each instance's means, but add no evidence here. The model's block must be the instance.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.statistics.model import Floats, Model


def instance_means(model: Model, term: Sequence[str]) -> Floats:
    """Instance x combination of the term's levels, for the instances on which all of those have a result."""
    weights = model.weights(term)
    used = weights.any(axis=0)
    means = (weights[:, used] @ model.means[used]).T
    means = means[~np.isnan(means).any(axis=1)]
    if len(means) < 2:
        raise NoAnswer(
            "Fewer than two instances have a result for every cell, so nothing can be said about new instances."
        )
    return means


def across_instances(model: Model, term: Sequence[str]) -> float:
    """The p-value of a term against its own interaction with the instance.

    This is the repeated-measures F test, with Greenhouse and Geisser's correction for unequal variances.
    """
    shape = [len(model.levels[name]) for name in term]
    effects = instance_means(model, term).reshape(-1, *shape)
    for axis in range(1, effects.ndim):
        effects = effects - effects.mean(axis=axis, keepdims=True)
    effects = effects.reshape(len(effects), -1)
    mean = effects.mean(axis=0)
    deviations = effects - mean
    if np.abs(deviations).max() <= model.noise:
        return math.nan
    count, error = len(effects), (deviations**2).sum()
    df = error**2 / (np.linalg.svd(deviations, compute_uv=False) ** 4).sum()
    return float(special.fdtrc(df, df * (count - 1), count * (count - 1) * (mean @ mean) / error))
