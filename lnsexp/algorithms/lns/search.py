"""The loop of large neighbourhood search, which knows no problem."""

import functools
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from lnsexp.algorithms.fail_sequences import FailSequenceName
from lnsexp.algorithms.initial import Initial, check_initial, descend, make_initial
from lnsexp.algorithms.lns.incumbent import Incumbent
from lnsexp.algorithms.lns.limits import Limits, idle, time_slice
from lnsexp.algorithms.lns.neighborhood import Neighborhood, Selection
from lnsexp.algorithms.lns.step import Step
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.protocol import Algorithm, InstanceCheck, Search
from lnsexp.engines.factory import ENGINE_WORK_UNIT, WORK_CLOCKS, EngineName, check_engine, make_engine
from lnsexp.engines.limits import engine_checks
from lnsexp.engines.protocol import Engine
from lnsexp.errors import InputError
from lnsexp.parameters import parameter
from lnsexp.problems.protocol import Problem

Keep: TypeAlias = Literal["order", "links"]


def keep_parameter() -> Keep:
    doc = (
        "What the fixed operations keep: their order on each machine, or only which fixed operation directly "
        "follows which."
    )
    return parameter("order", doc, added=True)


def setup_parameter() -> float:
    doc = "The time that each neighbourhood uses up before its search, to imitate a slower solver."
    return parameter(0.0, doc, minimum=0, added=True)


@dataclass(frozen=True)
class NeighborhoodSearch(Algorithm):
    """Algorithm 1 within one time slice. A subclass decides which heuristic gets each slice."""

    work_unit = ENGINE_WORK_UNIT

    slice_seconds: float = parameter(
        0.05, "The initial length of a time slice. Under budget.work it is converted to work.", minimum=0.0001
    )
    fail_limit: int = parameter(100, "The initial fail limit of the search in one neighbourhood.", minimum=1)
    double_after: int | None = parameter(
        10,
        "The slice and the fail limit double after this many slices in a row without improvement. With null they "
        "never do.",
        minimum=1,
    )
    fail_sequence: FailSequenceName | None = parameter(
        "sawtooth", "The restart sequence of the search in one neighbourhood. With null it never restarts."
    )
    guided: bool = parameter(False, "Try the current solution's choices first, which the paper does not do.")
    engine: EngineName = parameter("native", "The engine that searches each neighbourhood.")

    # Subclasses make these parameters, after their own, whose positions are released.
    keep = "order"
    setup_seconds = 0.0
    initial = "descent"

    @property
    @abstractmethod
    def heuristics(self) -> Sequence[Neighborhood]:
        """All that it may run."""

    @abstractmethod
    def improve(self, incumbent: Incumbent, engine: Engine, limits: Limits, monitor: Monitor) -> None:
        """Hands out slices until the monitor is done."""

    def validate(self, problem: Problem[Any]) -> None:
        check_initial(self.initial, problem)
        for each in self.heuristics:
            if each.problems is not None and problem.name not in each.problems:
                raise InputError(
                    f"The neighborhood {each.name} is for {' and '.join(each.problems)}, not {problem.name}."
                )
        if self.keep == "links" and problem.name != "jobshop":
            raise InputError(f"algorithm.keep=links is for jobshop, not {problem.name}.")
        check_engine(self.engine, problem)

    def instance_checks(self, problem: Problem[Any]) -> list[InstanceCheck]:
        return engine_checks(self.engine, problem)

    def prepare(self, problem: Problem[Any], instance: Any) -> Search:
        engine = make_engine(self.engine, problem, instance)
        return functools.partial(self.run, instance, engine, initial=make_initial(self.initial, instance))

    def run(self, instance: Any, engine: Engine, monitor: Monitor, initial: Initial = descend) -> None:
        first = initial(engine, monitor)  # Line 2.
        if first.exhausted:  # The instance is infeasible, or that one descent has solved it.
            monitor.prove_optimal()
        elif first.best is not None:
            limits = Limits(self.slice_seconds, self.fail_limit, self.double_after)
            self.improve(Incumbent(instance, engine, first.best), engine, limits, monitor)

    def run_slice(
        self,
        selections: Iterator[Selection],
        incumbent: Incumbent,
        engine: Engine,
        monitor: Monitor,
        seconds: float,
        fail_limit: int,
    ) -> int:
        """Lines 3 to 12, for so long. Returns by how much the cost fell."""
        speed, cost = WORK_CLOCKS[self.engine].per_second, incumbent.cost
        time = time_slice(monitor, seconds, speed)
        step = Step(engine, time, self.fail_sequence, self.guided, linked=self.keep == "links")
        while not time.done():
            if self.setup_seconds:
                idle(time, self.setup_seconds, speed)
                if time.done():
                    break
            step.take(next(selections), incumbent, fail_limit)  # Line 4.
        return cost - incumbent.cost
