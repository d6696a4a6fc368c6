"""The studentized range distribution, for whole arrays at once.

SciPy integrates afresh for each value, which takes minutes for the pairs of a large grid. Here the range of normal
variables is tabulated once for each number of means. The tests hold the two to 1e-8 of each other.
"""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.interpolate import CubicSpline

from lnsexp.analysis.statistics.model import Floats

_WIDEST = 30.0  # A range beyond this has a probability below 1e-90.


def survival(q: ArrayLike, means: int, df: float) -> Floats:
    """The probability that the studentized range of so many means exceeds q. `df` may be infinite."""
    values = np.atleast_1d(np.asarray(q, dtype=float))
    if means == 2:
        return 2 * special.stdtr(df, -values / math.sqrt(2))
    scales, weights = _scales(df)
    tail = _log_tail(means)
    pieces = np.array_split(values, len(values) // 1000 + 1)
    return np.minimum(
        np.concatenate([np.exp(tail(np.minimum(np.outer(q, scales), _WIDEST))) @ weights for q in pieces]), 1
    )


@functools.cache
def critical(alpha: float, means: int, df: float) -> float:
    """The value that is exceeded with probability alpha."""
    # It lies between the value for one pair and Bonferroni's for all pairs.
    low, high = (-math.sqrt(2) * special.stdtrit(df, alpha / pairs / 2) for pairs in (1, math.comb(means, 2)))
    while high - low > 1e-12 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if survival(middle, means, df)[0] > alpha else (low, middle)
    return float(high)


@functools.cache
def _log_tail(means: int) -> CubicSpline:
    """The log of the probability that the range of standard normal variables exceeds a width."""
    width = np.concatenate([np.arange(0, 10, 0.02), np.arange(10, _WIDEST + 0.1, 0.25)])
    top, step = np.linspace(-8, 24, 513, retstep=True)
    below = special.ndtr(top)
    with np.errstate(divide="ignore"):
        within = np.log1p(-np.minimum(special.ndtr(top - width[:, None]) / below, 1))
    density = means * np.exp(-(top**2) / 2) / math.sqrt(2 * math.pi) * below ** (means - 1)
    return CubicSpline(width, np.log(-np.expm1((means - 1) * within) @ density * step))


@functools.cache
def _scales(df: float) -> tuple[Floats, Floats]:
    """Nodes and weights for averaging over the ratio of the estimated standard deviation to the true one."""
    if math.isinf(df):
        return np.ones(1), np.ones(1)
    low = math.log(2 * special.gammaincinv(df / 2, 1e-18) / df) / 2
    high = math.log(2 * special.gammainccinv(df / 2, 1e-18) / df) / 2
    logs = np.linspace(low, high, max(100, int((high - low) / 0.02)))
    weights = np.exp(df * (logs - np.expm1(2 * logs) / 2))
    return np.exp(logs), weights / weights.sum()
