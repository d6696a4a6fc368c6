"""`algorithm=fragment_step`: the procedure of section 3.2, in which every heuristic steps from the same solutions."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import cloudpickle

from lnsexp.algorithms.fragments.algorithm import FragmentLns
from lnsexp.algorithms.fragments.heuristics import Heuristic
from lnsexp.algorithms.fragments.measures import Measures, PackedMeasures
from lnsexp.algorithms.fragments.search import FragmentSearch, Tools, demands_parameter
from lnsexp.algorithms.lns.incumbent import Incumbent
from lnsexp.algorithms.lns.step import Step
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.protocol import InstanceCheck, Search
from lnsexp.engines.protocol import Candidate
from lnsexp.errors import InputError
from lnsexp.parameters import parameter
from lnsexp.problems.protocol import Problem

_MOST_BYTES_KEPT = 500_000_000
"""Starts are kept for a worker's later runs, since building them takes several times as long as a run."""


class Start(NamedTuple):
    candidate: Candidate
    objective: float
    optimal: bool  # Whether it is known to be, so that no step can improve it.
    measures: Measures


class _PackedStart(NamedTuple):
    candidate: Candidate
    objective: float
    optimal: bool
    measures: PackedMeasures


_kept: dict[object, list[_PackedStart]] = {}


@dataclass(frozen=True)
class FragmentStep(FragmentSearch):
    """Rates a fragment heuristic by single steps, from starting solutions that every setting shares."""

    name = "fragment_step"
    work_unit = "steps"

    starts: int = parameter(5, "How many starting solutions are used, each in turn.", minimum=1)
    start_steps: int = parameter(35, "How many steps of search produce each starting solution.", minimum=0)
    start_heuristic: Heuristic = parameter(
        "random", "The heuristic of those steps, which use the default fragment size and fail limit."
    )
    first_start: int = parameter(
        0, "The index of the first starting solution. Other indexes give other solutions.", minimum=0, added=True
    )
    demands: bool = demands_parameter()

    @property
    def _starter(self) -> FragmentLns:
        return FragmentLns(heuristic=self.start_heuristic, engine=self.engine, demands=self.demands)

    def validate(self, problem: Problem[Any]) -> None:
        super().validate(problem)
        try:
            self._starter.validate(problem)
        except InputError as error:
            raise InputError(str(error).replace("algorithm.heuristic", "algorithm.start_heuristic")) from None

    def instance_checks(self, problem: Problem[Any]) -> list[InstanceCheck]:
        return [*super().instance_checks(problem), *self._starter.instance_checks(problem)]

    def validate_budget(self, seconds: float | None, work: int | None) -> None:
        if seconds is not None or work is None or work % self.starts:
            raise InputError(
                f"algorithm={self.name} takes the same number of steps from each starting solution. Give budget.work "
                f"alone, as a multiple of algorithm.starts, such as budget.work={6 * self.starts}."
            )

    def prepare(self, problem: Problem[Any], instance: Any) -> Search:
        """The starts are no part of what is measured, so they are searched for here, outside the clock."""
        starts = self.starting_solutions(problem, instance)
        if not starts:  # The instance is infeasible, or else no sequence meets the demands.
            return (lambda monitor: None) if self.demands else Monitor.prove_optimal
        return functools.partial(self.run, self.tools(problem, instance), starts, problem.maximizes(instance))

    def starting_solutions(self, problem: Problem[Any], instance: Any) -> list[Start]:
        key = cloudpickle.dumps((problem, instance)), self._starter, self.first_start, self.starts, self.start_steps
        if key not in _kept:
            while sum(each.measures.bytes for kept in _kept.values() for each in kept) > _MOST_BYTES_KEPT:
                del _kept[next(iter(_kept))]
            _kept[key] = [
                _PackedStart(*start[:-1], PackedMeasures(start.measures))
                for number in range(self.first_start, self.first_start + self.starts)
                if (start := self._start(problem, instance, number))
            ]
        engine = self._starter.tools(problem, instance).engine
        return [Start(*start[:-1], start.measures.unpacked(engine)) for start in _kept[key]]

    def _start(self, problem: Problem[Any], instance: Any, number: int) -> Start | None:
        """Its random numbers come from its number alone, so it is the same in every cell and for every seed."""
        starter, monitor = self._starter, Monitor(number, maximize=problem.maximizes(instance))
        tools = starter.tools(problem, instance, observe=self.engine == "native")
        progress = starter.begin(tools, monitor)
        if progress is None or monitor.objective is None:
            return None
        for _ in range(self.start_steps):
            starter.advance(progress, Step(tools.engine, monitor))
        candidate = progress.incumbent.candidate
        optimal = monitor.proved_optimal or candidate.cost == tools.engine.least_cost
        return Start(candidate, monitor.objective, optimal, progress.measures)

    def run(self, tools: Tools, starts: Sequence[Start], maximize: bool, monitor: Monitor) -> None:
        """A step reads its start's measures, and leaves them as they were."""
        instance, engine, _ = tools
        improvements, gain, seconds = 0, 0.0, 0.0
        for steps in range(1, monitor.work_left + 1):
            start = starts[steps % len(starts)]
            incumbent = Incumbent(instance, engine, start.candidate)
            trial = Monitor(int(monitor.rng.integers(2**63)), maximize=maximize)
            Step(engine, trial).take(self.fragment(start.measures, trial.rng), incumbent, self.fail_limit)
            seconds += trial.seconds

            objective = start.objective if trial.objective is None else trial.objective
            improvements += incumbent.cost < start.candidate.cost
            gain += abs(objective - start.objective)
            monitor.spend(1)
            monitor.report(objective, functools.partial(engine.solution, incumbent.candidate))
            monitor.record("improvements", improvements)
            monitor.record("mean_improvement", gain / steps)
            monitor.record("step_ms", 1000 * seconds / steps)
            monitor.record("optimal_starts", sum(each.optimal for each in starts))
