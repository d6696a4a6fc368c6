"""Reading many step functions at once. Run i's points are at starts[i]:stops[i], in order of time."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lnsexp.analysis.statistics.model import Floats, Ints


def first_where(starts: Ints, stops: Ints, holds: Callable[[Ints], NDArray[np.bool_]]) -> Ints:
    """Each run's first point at which a condition holds, or its stop. Once it holds, it must go on holding."""
    low, high = starts.copy(), stops.copy()
    last = max(int(stops.max(initial=0)) - 1, 0)
    while (searching := low < high).any():
        middle = (low + high) >> 1
        found = holds(np.minimum(middle, last))
        high = np.where(searching & found, middle, high)
        low = np.where(searching & ~found, middle + 1, low)
    return low


def last_by(clock: Floats, starts: Ints, stops: Ints, time: float) -> Ints:
    """Each run's last point at or before the time, or -1."""
    after = first_where(starts, stops, lambda points: clock[points] > time)
    return np.where(after > starts, after - 1, -1)


def pick(values: Floats, points: Ints) -> Floats:
    """The values at the points, with NaN for -1."""
    return np.where(points >= 0, values[points], np.nan) if len(values) else np.full(len(points), np.nan)
