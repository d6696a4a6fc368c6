"""The landscapes of rosters: the link between the loop and the kernels."""

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from lnsexp.algorithms.ans import descent, pairs
from lnsexp.algorithms.ans.builder import Builder, random_span
from lnsexp.algorithms.ans.escape import Escape
from lnsexp.algorithms.ans.kernels import STRETCH, load
from lnsexp.algorithms.ans.settings import Settings
from lnsexp.algorithms.ans.ward import COST, AnyWard, Array, empty_ward, restore
from lnsexp.algorithms.monitor import Monitor
from lnsexp.problems.rostering.instance import Roster, RosteringInstance, Staffing

_NO_SHIFT = 255


class Candidate(NamedTuple):
    cost: float
    rows: Array
    settled: Array
    """The last local optimum on the way here. A descent need only look at what has changed since."""


class Mover(Protocol):
    """It changes the ward's roster, and says whether the budget let it finish."""

    def start(self, monitor: Monitor) -> bool: ...

    def jump(self, rows: Array, strength: int, monitor: Monitor) -> bool: ...


class WardLandscape:
    """Every candidate is feasible, unless the budget ends before the first roster, which then costs infinitely much."""

    def __init__(
        self,
        instance: Staffing,
        settings: Settings,
        ward: AnyWard,
        mover: Mover,
        restore: Callable[[Any, Array], None],
        descend: Callable[[Any, pairs.ActivePairs, int, int], tuple[int, int, bool]],
    ) -> None:
        self._settings, self._ward, self._mover = settings, ward, mover
        self._ids = [None, *(shift.id for shift in instance.shifts)]
        self._active = pairs.no_active_pairs(len(ward.rows))
        self._restore = load(restore, ward, ward.rows)
        self._begin = load(pairs.begin, ward, self._active, ward.rows)
        self._descend = load(descend, ward, self._active, 0, 0)

    def construct(self, monitor: Monitor) -> Candidate:
        self._seed(monitor)
        nothing = np.full_like(self._ward.rows, _NO_SHIFT)
        return self._report(nothing, monitor) if self._mover.start(monitor) else Candidate(math.inf, nothing, nothing)

    def perturb(self, solution: Candidate, strength: int, monitor: Monitor) -> Candidate:
        self._seed(monitor)
        finished = self._mover.jump(solution.rows, strength, monitor)
        return self._report(solution.settled, monitor) if finished else solution

    def descend(self, solution: Candidate, monitor: Monitor, stretch: int = STRETCH) -> Iterator[Candidate]:
        """Yields after about `stretch` units of work, at the end of a pair of employees."""
        self._seed(monitor)
        self._restore(self._ward, solution.rows)
        self._begin(self._ward, self._active, solution.settled)
        finished = False
        while not finished:
            quota = min(stretch, STRETCH, monitor.work_left)
            cost, work, finished = self._descend(self._ward, self._active, self._settings.block, quota)
            monitor.spend(work)
            if cost < solution.cost:
                solution = self._report(solution.settled, monitor)
            yield solution._replace(settled=solution.rows) if finished else solution

    def _seed(self, monitor: Monitor) -> None:
        """Each step draws afresh, so that where one descent is abandoned has no bearing on the next one's numbers."""
        self._ward.random[0] = monitor.rng.bit_generator.random_raw()

    def _report(self, settled: Array, monitor: Monitor) -> Candidate:
        cost, rows = int(self._ward.totals[COST]), self._ward.rows.copy()
        monitor.report(cost, functools.partial(self._roster, rows))
        if cost == 0:
            monitor.prove_optimal()
        return Candidate(cost, rows, settled)

    def _roster(self, rows: Array) -> Roster:
        return [[self._ids[shift] for shift in row] for row in rows.tolist()]


class RosterLandscape(WardLandscape):
    """For the rules of Curtois and Qu."""

    def __init__(self, instance: RosteringInstance, settings: Settings) -> None:
        ward = empty_ward(instance)
        builder = Builder(ward, settings)
        super().__init__(instance, settings, ward, builder, restore, descent.descend)
        self._escape = Escape(ward, builder.rebuilder) if settings.escape == "lagrangian" else None

    def construct(self, monitor: Monitor) -> Candidate:
        if self._escape:
            self._escape.reset()
        return super().construct(monitor)

    def perturb(self, solution: Candidate, strength: int, monitor: Monitor) -> Candidate:
        """A jump, or an escape in its place if one is due."""
        if not (self._escape and self._escape.is_due(solution.cost)):
            return super().perturb(solution, strength, monitor)
        self._seed(monitor)
        span = random_span(solution.rows.shape[1], self._settings.weeks, monitor.rng)
        for _ in self._escape.run(solution.rows, span, monitor):
            solution = self._report(solution.settled, monitor)
        return solution
