"""Samples the descents of any landscape, once a period (section 2.2)."""

import math
from collections.abc import Callable, Iterator
from typing import Generic, Literal, Protocol

from lnsexp.algorithms.ils.loop import Landscape, S
from lnsexp.algorithms.monitor import UNLIMITED_WORK, Monitor
from lnsexp.algorithms.progress.rule import PERIODS, Sample

Clock = Literal["work", "seconds"]

PILOT = 10
"""The descents from a perturbed solution whose mean length sets the period, unless that is given."""

_SHORTEST_PERIOD = {"work": 1, "seconds": 1e-6}


class Watchable(Landscape[S], Protocol[S]):
    def descend(self, solution: S, monitor: Monitor, stretch: int = ...) -> Iterator[S]:
        """Yields after about `stretch` units of work, or sooner. The stretches do not change the descent's path."""
        ...


class Descent(Generic[S]):
    """A descent under way. It goes only as far as its `samples` are asked for."""

    def __init__(self, solution: S, stretches: Iterator[S], monitor: Monitor, clock: Clock, period: float) -> None:
        self.solution = solution
        self.finished = False  # whether it came to its own end
        self.samples = self._sample(stretches, monitor, clock, period)

    def _sample(self, stretches: Iterator[S], monitor: Monitor, clock: Clock, period: float) -> Iterator[Sample]:
        """The start, and then the first end of a stretch in each period."""
        start, due = getattr(monitor, clock), 1
        yield 0.0, self.solution.cost
        for solution in stretches:
            self.solution = solution
            time = (getattr(monitor, clock) - start) / period
            if time >= due:
                due = int(time) + 1
                yield time, solution.cost
            if monitor.done():
                return
        self.finished = True


class Watched(Generic[S]):
    """A landscape whose descents go to `follow`, each with the cost that it has to beat. It serves one run.

    The first descent has nothing to beat, so it runs unwatched, as do those of the pilot. `begin` is told the period
    when the last of them ends.
    """

    def __init__(
        self,
        landscape: Watchable[S],
        clock: Clock,
        period: float | None,
        follow: Callable[[Descent[S], float, Monitor], None],
        begin: Callable[[float, Monitor], None] = lambda period, monitor: None,
    ) -> None:
        self._landscape, self._follow, self._begin = landscape, follow, begin
        self._clock, self._period = clock, period or 0.0
        self._unwatched = 1 if period else 1 + PILOT
        self._lengths: list[float] = []  # of the unwatched descents
        self._stretch = UNLIMITED_WORK
        self._best = math.inf

    def construct(self, monitor: Monitor) -> S:
        return self._landscape.construct(monitor)

    def perturb(self, solution: S, strength: int, monitor: Monitor) -> S:
        return self._landscape.perturb(solution, strength, monitor)

    def descend(self, solution: S, monitor: Monitor) -> Iterator[S]:
        stretches = self._landscape.descend(solution, monitor, self._stretch)
        if len(self._lengths) < self._unwatched:
            start = getattr(monitor, self._clock)
            for further in stretches:
                yield (solution := further)
            self._lengths.append(getattr(monitor, self._clock) - start)
            if len(self._lengths) == self._unwatched:
                self._set_pace(monitor)
        else:
            descent = Descent(solution, stretches, monitor, self._clock, self._period)
            self._follow(descent, self._best, monitor)
            yield (solution := descent.solution)
        self._best = min(self._best, solution.cost)

    def _set_pace(self, monitor: Monitor) -> None:
        """A stretch is a period's work. For a period in seconds it is about half, as work keeps no exact time."""
        self._period = max(self._period or sum(self._lengths[1:]) / PILOT / PERIODS, _SHORTEST_PERIOD[self._clock])
        rate = 1 if self._clock == "work" else monitor.work / max(monitor.seconds, _SHORTEST_PERIOD["seconds"]) / 2
        self._stretch = max(math.ceil(self._period * rate), 1)
        self._begin(self._period, monitor)
