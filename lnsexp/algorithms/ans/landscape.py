"""The landscape of rosters: the link between the loop and the kernels."""

import functools
import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lnsexp.algorithms.ans import descent, rebuild
from lnsexp.algorithms.ans.table import blank_plan
from lnsexp.algorithms.ans.ward import COST, FREE, UNDER, Array, empty_ward
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.tabu import chance
from lnsexp.engines import compiler
from lnsexp.problems.rostering.instance import Roster, RosteringInstance

if TYPE_CHECKING:
    from lnsexp.algorithms.ans.algorithm import Ans

STRETCH = 100_000
"""The most work between two looks at the clock, which takes about a millisecond."""

load = functools.partial(compiler.load, sources=[Path(chance.__file__)])


class Candidate(NamedTuple):
    cost: float
    rows: Array
    settled: Array
    """The last local optimum on the way here. A descent need only look at what has changed since."""


class RosterLandscape:
    def __init__(self, instance: RosteringInstance, settings: "Ans") -> None:
        self._settings = settings
        self._ids = [None, *(shift.id for shift in instance.shifts)]
        self._ward = w = empty_ward(instance)
        self._agenda = descent.blank_agenda(len(w.rows))
        self._plan, self._table = blank_plan(w), np.zeros(0, dtype=np.float32)
        self._heaviest = float(max(w.cover[:, :, UNDER].max(), 1))
        self._restore = load(rebuild.restore, w, w.rows)
        self._frame = load(rebuild.frame, w, self._plan, 0, 0, 0, 0, 0.0)
        self._solve = load(rebuild.solve, w, self._plan, self._table, 0.0, 0)
        self._begin = load(descent.begin, w, self._agenda, w.rows, w.rows)
        self._descend = load(descent.descend, w, self._agenda, 0, 0)

    def construct(self, monitor: Monitor) -> Candidate:
        w = self._ward
        self._restore(w, np.zeros_like(w.rows))
        self._seed(monitor)
        nothing = np.full_like(w.rows, 255)
        for e in monitor.rng.permutation(len(w.rows)).tolist():
            attempt = 0
            while not self._rebuild(e, 0, w.rows.shape[1], 1 + attempt // 2, 1.0, monitor):
                if monitor.done():
                    return Candidate(math.inf, w.rows.copy(), nothing)
                attempt += 1
        return self._report(nothing, monitor)

    def perturb(self, solution: Candidate, strength: int, monitor: Monitor) -> Candidate:
        w, rng = self._ward, monitor.rng
        self._seed(monitor)
        employees, days = w.rows.shape
        weeks = -(-days // 7)
        span = min(self._settings.weeks, weeks)
        first = 7 * min(max(int(rng.integers(1 - span, weeks)), 0), weeks - span) if span < weeks else 0
        last = min(first + 7 * span, days)
        chosen = rng.permutation(employees)[:strength].tolist()
        rows = solution.rows.copy()
        for e in chosen:
            rows[e, first:last] = FREE
        self._restore(w, rows)
        for e in chosen:
            if not self._rebuild(e, first, last, 1, self._settings.noise, monitor):
                rows = w.rows.copy()
                rows[e] = solution.rows[e]
                self._restore(w, rows)
        return self._report(solution.settled, monitor)

    def descend(self, solution: Candidate, monitor: Monitor, stretch: int = STRETCH) -> Iterator[Candidate]:
        self._seed(monitor)
        self._begin(self._ward, self._agenda, solution.rows, solution.settled)
        finished = False
        while not finished:
            quota = min(stretch, STRETCH, monitor.work_left)
            cost, work, finished = self._descend(self._ward, self._agenda, self._settings.block, quota)
            monitor.spend(work)
            if cost < solution.cost:
                solution = self._report(solution.settled, monitor)
            yield solution._replace(settled=solution.rows) if finished else solution

    def _rebuild(self, e: int, first: int, last: int, width: int, noise: float, monitor: Monitor) -> bool:
        size = self._frame(self._ward, self._plan, e, first, last, width, noise)
        if size > len(self._table):
            self._table = np.empty(size, dtype=np.float32)
        for attempt in range(8):
            outcome = rebuild.UNFINISHED
            while outcome == rebuild.UNFINISHED:
                if monitor.done():
                    return False
                surcharge = self._heaviest * 2.0 ** (attempt - 3)
                outcome, work = self._solve(
                    self._ward, self._plan, self._table, surcharge, min(STRETCH, monitor.work_left)
                )
                monitor.spend(work)
            if outcome != rebuild.OVER_MAXIMUM:
                break
        return outcome == rebuild.BUILT

    def _seed(self, monitor: Monitor) -> None:
        self._ward.random[0] = monitor.rng.bit_generator.random_raw()

    def _report(self, settled: Array, monitor: Monitor) -> Candidate:
        cost, rows = int(self._ward.tally[COST]), self._ward.rows.copy()
        monitor.report(cost, functools.partial(self._roster, rows))
        if cost == 0:
            monitor.prove_optimal()
        return Candidate(cost, rows, settled)

    def _roster(self, rows: Array) -> Roster:
        return [[self._ids[shift] for shift in row] for row in rows.tolist()]
