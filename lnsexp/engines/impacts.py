"""The dynamic impacts of Mairy, Schaus and Deville (equations 1 to 3), in closed form for two kinds of objective."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lnsexp.engines.protocol import Impacts


def of_distinct_values(values: NDArray[np.int64], domain_size: int) -> Impacts:
    """For maximising the number of different values, where every domain is 0 to `domain_size` - 1.

    A variable that shares its value gains 1 from an unused one. One that does not loses 1 by taking a used one.
    """
    if domain_size == 1:
        return Impacts(np.zeros(len(values)), np.zeros(len(values)))
    users = np.bincount(values, minlength=domain_size)
    unused, shares = domain_size - np.count_nonzero(users), users[values] > 1
    mean = np.where(shares, unused, unused + 1 - domain_size) / (domain_size - 1)
    return Impacts(mean, shares.astype(np.float64) - int(unused == 0))


class LinearImpacts:
    """For minimising a weighted sum. A domain is its intervals' bounds in a row, as CP-SAT writes it."""

    def __init__(self, weights: Sequence[int], domains: Sequence[Sequence[int]]) -> None:
        self._weights = np.array(weights, float)
        rows = np.array([self._describe(domain) for domain in domains], float).reshape(-1, 6)
        self._sizes, self._centres, self._lowest, self._second, self._penultimate, self._highest = rows.T

    def __call__(self, values: NDArray[np.integer[Any]]) -> Impacts:
        mean_move = (self._centres - values) * self._sizes / np.maximum(self._sizes - 1, 1)
        lowest = np.where(values == self._lowest, self._second, self._lowest)
        highest = np.where(values == self._highest, self._penultimate, self._highest)
        best_move = np.where(self._weights > 0, lowest, highest) - values
        return Impacts(-self._weights * mean_move, -self._weights * best_move)

    @staticmethod
    def _describe(domain: Sequence[int]) -> tuple[float, ...]:
        """Its size and mean, its two lowest values and its two highest."""
        intervals = list(zip(domain[::2], domain[1::2], strict=True))
        size = sum(high - low + 1 for low, high in intervals)
        centre = sum((low + high) * (high - low + 1) for low, high in intervals) / (2 * size)
        if size == 1:
            return size, *[centre] * 5
        second = domain[0] + 1 if domain[1] > domain[0] else domain[2]
        penultimate = domain[-1] - 1 if domain[-2] < domain[-1] else domain[-3]
        return size, centre, domain[0], second, penultimate, domain[-1]
