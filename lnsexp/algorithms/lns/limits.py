"""Time slices and fail limits (section 7.3)."""

import math
from collections.abc import Callable

from lnsexp.algorithms.monitor import UNLIMITED_WORK, Monitor
from lnsexp.problems.protocol import Solution


class Slice:
    """A part of a run's budget, which an engine takes for its monitor. Under a work budget it is measured in work."""

    def __init__(self, monitor: Monitor, seconds: float, work_per_second: int) -> None:
        self._monitor = monitor
        self.rng, self.trace = monitor.rng, monitor.trace
        self._last_second, self._last_work = math.inf, UNLIMITED_WORK
        if monitor.work_left < UNLIMITED_WORK // 2:
            self._last_work = monitor.work + max(1, round(seconds * work_per_second))
        else:
            self._last_second = monitor.seconds + seconds

    @property
    def work_left(self) -> int:
        return min(self._monitor.work_left, self._last_work - self._monitor.work)

    @property
    def seconds_left(self) -> float:
        return min(self._monitor.seconds_left, self._last_second - self._monitor.seconds)

    def done(self) -> bool:
        monitor = self._monitor
        return monitor.work >= self._last_work or monitor.done() or monitor.seconds >= self._last_second

    def spend(self, work: int) -> None:
        self._monitor.spend(work)

    def report(self, objective: float, solution: Solution | Callable[[], Solution]) -> bool:
        return self._monitor.report(objective, solution)


class Limits:
    """The length of a slice and the fail limit of a neighbourhood, which double together."""

    def __init__(self, seconds: float, fails: int, double_after: int | None) -> None:
        self.seconds, self.fails = seconds, fails
        self._double_after = double_after
        self._barren = 0

    def advance(self, improved: bool) -> bool:
        """Moves on after a slice, and says whether the limits have doubled."""
        self._barren = 0 if improved else self._barren + 1
        if self._barren != self._double_after:
            return False
        self.seconds, self.fails, self._barren = 2 * self.seconds, 2 * self.fails, 0
        return True
