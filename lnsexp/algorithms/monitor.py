"""A search's link to its run: the clocks, the random generator, and where all that it finds goes."""

import functools
import math
import time
from collections.abc import Callable

import numpy as np

from lnsexp.algorithms.meter import Meter
from lnsexp.errors import InputError
from lnsexp.parameters import spell
from lnsexp.problems.solution import Solution
from lnsexp.tolerance import DEFAULT_SHARE, Tolerance

Point = tuple[float, int, float]
"""Seconds, work and a value."""

UNLIMITED_WORK = 2**62
MAX_METRICS = 200


class Monitor:
    """What a search is handed. It is made when the search starts, which starts its clocks.

    Args:
        seed: The run's random stream. `rng` is seeded with all its bits, and the attribute `seed` has 31 of them.
        seconds: The budget of CPU time, if any.
        work: The budget on the algorithm's own clock, if any.
        target: An objective at which to stop, if any.
        maximize: Whether a higher objective is better.
        wall_seconds: The budget of wall time, if any. Without `seconds`, it makes wall time the run's clock.
        tolerance: The share by which objectives that are not whole may differ and still count as the same.
        decision: Whether any solution settles the instance, whatever objective comes with it.
        meter: What measures the run. By default the clock is the CPU time of this process alone.
    """

    def __init__(
        self,
        seed: int = 0,
        *,
        seconds: float | None = None,
        work: int | None = None,
        target: float | None = None,
        maximize: bool = False,
        wall_seconds: float | None = None,
        tolerance: float = DEFAULT_SHARE,
        decision: bool = False,
        meter: Meter | None = None,
    ) -> None:
        self.seed = seed % (2**31 - 1)
        self.work = 0
        self.objective: float | None = None
        self.bound: float | None = None
        self.proved_optimal = False
        self.proved_infeasible = False
        self.reached_target_at: float | None = None
        self.proved_at: float | None = None  # when the proof came, or a solution that needs no objective
        self.feasible = False
        self.decision = decision
        self.retracted: str | None = None  # how it went back on a proof
        self.unheard = False  # whether it is an executable that ended with no line understood
        self.trace: list[Point] = []
        self.bounds: list[Point] = []
        self.series: dict[str, list[Point]] = {}
        self.metrics: dict[str, float] = {}
        self.tolerance = Tolerance(tolerance)
        self.target = target
        self.sign = -1 if maximize else 1
        self._stream = seed
        self._solution: Solution | Callable[[], Solution] = None
        self._max_work = UNLIMITED_WORK if work is None else work
        self.max_cpu_seconds = math.inf if seconds is None else seconds
        self.max_wall_seconds = wall_seconds or math.inf
        self._has_wall_budget = wall_seconds is not None
        self._on_wall_clock = seconds is None and wall_seconds is not None
        self.max_seconds = min(self.max_cpu_seconds, self.max_wall_seconds)
        self.meter = meter or Meter()
        self._cpu = self.meter.cpu_seconds
        self._wall: Callable[[], float] = time.monotonic
        self._cpu_start, self._wall_start = self._cpu(), self._wall()

    @functools.cached_property
    def rng(self) -> np.random.Generator:
        """The run's own random numbers."""
        return np.random.default_rng(self._stream)

    @property
    def cpu_seconds(self) -> float:
        """CPU time since the search began."""
        return self._cpu() - self._cpu_start

    @property
    def wall_seconds(self) -> float:
        """Wall time since the search began."""
        return self._wall() - self._wall_start

    @property
    def seconds(self) -> float:
        """The time since the search began: CPU time, unless wall time is the only time that is budgeted."""
        return self.wall_seconds if self._on_wall_clock else self._cpu() - self._cpu_start

    @property
    def seconds_left(self) -> float:
        """Until the first time budget ends, and infinite without one."""
        left = math.inf if self._on_wall_clock else self.max_cpu_seconds - self.seconds
        return min(left, self.max_wall_seconds - self.wall_seconds) if self._has_wall_budget else left

    @property
    def work_left(self) -> int:
        """Close to UNLIMITED_WORK without a work budget."""
        return self._max_work - self.work

    @property
    def solution(self) -> Solution:
        """The best solution reported, or None."""
        return self._solution() if callable(self._solution) else self._solution

    @property
    def reached_target(self) -> bool:
        """Whether a solution as good as `budget.target` has been reported."""
        return self.reached_target_at is not None

    def done(self) -> bool:
        """Returns whether the budget is spent, the target reached or the instance settled."""
        finished = self.reached_target_at is not None or self.proved_at is not None
        return finished or self.work >= self._max_work or self.seconds_left <= 0

    def spend(self, work: int) -> None:
        """Advances the work clock by `work` units."""
        self.work += int(work)

    def follow(self, cpu_seconds: Callable[[], float], wall_seconds: Callable[[], float] | None = None) -> None:
        """Makes the clocks those of another process, which has just started.

        Args:
            cpu_seconds: Gives the CPU time that it has used.
            wall_seconds: Gives the wall time since its start. By default that counts from now.
        """
        self._cpu, self._cpu_start = cpu_seconds, 0.0
        self._wall = wall_seconds or time.monotonic
        self._wall_start = 0.0 if wall_seconds else self._wall()

    def improves(self, objective: float) -> bool:
        """Returns whether this `objective` beats the best so far by more than the tolerance."""
        scaled = self.sign * objective
        if self.objective is None:
            return scaled != math.inf  # Many solvers start from an infinite incumbent.
        return scaled < self.sign * self.objective and not self.tolerance.same(float(objective), self.objective)

    def report(self, objective: float | None, solution: Solution | Callable[[], Solution]) -> bool:
        """Keeps a solution if it is the best so far.

        Args:
            objective: Its objective. None says that the problem has none, so that this solution ends the run.
            solution: The solution, which the search must leave alone from now on. One that is costly to spell out may
                be given as a function, which is called after the search. An objective that comes with None, and is
                not reported again with its solution, is stored as unverified.

        Returns:
            Whether it is the best so far.
        """
        if objective is None:
            return self._report_feasible(solution)
        if not self.improves(objective):
            if self._solution is None and self.tolerance.same(float(objective), self.objective):
                self._solution = solution
            return False
        if self.proved_optimal and self.objective is not None:
            self.retracted = f"The search proved {spell(self.objective)} optimal, and then found {spell(objective)}."
        self.objective, self._solution, self.feasible = float(objective), solution, True
        self.trace.append((self.seconds, self.work, self.objective))
        if self.decision or self.proved_optimal:
            self.proved_at = self.trace[-1][0]
        else:
            self.proved_at = self.proved_at if self.proved_infeasible else None  # It has an objective after all.
        seeking = self.target is not None and not self.reached_target
        if seeking and not self.tolerance.below(self.sign * self.target, self.sign * self.objective):  # type: ignore[operator]
            self.reached_target_at = self.trace[-1][0]
        return True

    def _report_feasible(self, solution: Solution | Callable[[], Solution]) -> bool:
        first, self.feasible = not self.feasible, True
        if self.objective is None:
            self._solution = self._solution if solution is None else solution
            self._settle()
        return first

    def report_bound(self, bound: float) -> None:
        """States that no solution is better than `bound`. The tightest counts, and an infinite one says nothing."""
        if math.isfinite(bound) and (
            self.bound is None or self.tolerance.below(self.sign * self.bound, self.sign * float(bound))
        ):
            self.bound = float(bound)
            self.bounds.append((self.seconds, self.work, self.bound))

    def report_metric(self, name: str, value: float) -> None:
        """Sets a number that describes the run, such as its nodes or conflicts. The last value counts.

        Args:
            name: One word, which becomes the column `metric.NAME`.
            value: The number. One that is not finite leaves the run without this metric.
        """
        if name not in self.metrics:
            if not isinstance(name, str) or name.split() != [name] or not name.isprintable():
                raise InputError(f"The name of a metric must be one word, not {name!r}.")
            if len(self.metrics) == MAX_METRICS:
                raise InputError(f"A run may report at most {MAX_METRICS} metrics, and {name} is one too many.")
        self.metrics[name] = float(value)

    def prove_optimal(self) -> None:
        """States that the search space holds nothing better than what has been reported, which ends the run.

        So if no solution has been reported at all, there is none. For a decision problem, `report(None, solution)`
        says that there is one.
        """
        self.proved_optimal = True
        self._settle()

    def prove_infeasible(self) -> None:
        """States that the instance has no solution, which ends the run."""
        self.proved_infeasible = True
        self._settle()

    def _settle(self) -> None:
        if self.proved_at is None:
            self.proved_at = self.seconds

    def record(self, name: str, value: float | Callable[[], float]) -> None:
        """Adds a point to a series over time, such as the diversity of an elite set.

        Args:
            name: The series.
            value: The number. A function is called off the clock, so that watching a search does not handicap it.
        """
        if callable(value):
            cpu, wall = self._cpu(), self._wall()
            self.meter.begin_aside()
            value = value()
            self.meter.end_aside()
            self._cpu_start += self._cpu() - cpu
            self._wall_start += self._wall() - wall
        self.series.setdefault(name, []).append((self.seconds, self.work, float(value)))
