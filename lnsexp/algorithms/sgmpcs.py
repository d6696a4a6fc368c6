"""Solution-guided multi-point constructive search.

J. C. Beck (2007), Solution-Guided Multi-Point Constructive Search for Job Shop Scheduling. Sections and line numbers
in the comments are that paper's.
"""

import functools
from dataclasses import dataclass
from typing import Any, Literal

from lnsexp.algorithms.elite import EliteSet
from lnsexp.algorithms.fail_sequences import FAIL_SEQUENCES, FailSequenceName
from lnsexp.algorithms.initial import Initial, InitialName, check_initial, descend, initial_parameter, make_initial
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.protocol import Algorithm, InstanceCheck, Search
from lnsexp.engines.factory import ENGINE_WORK_UNIT, EngineName, check_engine, make_engine
from lnsexp.engines.limits import engine_checks
from lnsexp.engines.protocol import Engine
from lnsexp.parameters import ParameterError, parameter
from lnsexp.problems.protocol import Problem


@dataclass(frozen=True)
class Sgmpcs(Algorithm):
    """Short tree searches, each from scratch or guided by one of a few elite solutions."""

    name = "sgmpcs"
    work_unit = ENGINE_WORK_UNIT

    # The defaults are the paper's best setting (section 5.1).
    elite_size: int = parameter(4, "How many elite solutions are kept.", minimum=1)
    p: float = parameter(0.25, "The probability that a search starts from scratch, unguided.", minimum=0, maximum=1)
    fail_sequence: FailSequenceName = parameter("luby", "How the fail limit changes from search to search.")
    backtracking: Literal["chron", "lds"] = parameter(
        "chron", "Chronological backtracking or limited discrepancy search."
    )
    diversity: Literal["low", "medium", "high"] = parameter(
        "low", "The rule for which elite solution a new one replaces."
    )
    bound: Literal["global", "local"] = parameter(
        "global",
        "What a search must beat: the best solution so far, or its guiding solution (without one, the worst elite "
        "solution).",
    )
    initial_solutions: int = parameter(50, "How many initial solutions the first elite set is chosen from.", minimum=1)
    record_diversity: bool = parameter(False, "Record the elite set's mean pairwise distance whenever it changes.")
    engine: EngineName = parameter("native", "The engine that runs each search.")
    initial: InitialName = initial_parameter()  # noqa: RUF009 (it makes a field)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.elite_size > self.initial_solutions:
            reason = f"must be at most initial_solutions, which is {self.initial_solutions}."
            raise ParameterError("elite_size", self.elite_size, reason)

    def validate(self, problem: Problem[Any]) -> None:
        check_initial(self.initial, problem)
        check_engine(self.engine, problem, self.backtracking)

    def instance_checks(self, problem: Problem[Any]) -> list[InstanceCheck]:
        return engine_checks(self.engine, problem)

    def prepare(self, problem: Problem[Any], instance: Any) -> Search:
        engine = make_engine(self.engine, problem, instance)
        return functools.partial(self.run, engine, initial=make_initial(self.initial, instance))

    def run(self, engine: Engine, monitor: Monitor, initial: Initial = descend) -> None:
        """Algorithm 1. The engine reports each solution to the monitor, which stands for line 15."""
        elite = EliteSet(self.elite_size, self.diversity, engine.distance)
        costs = []
        for _ in range(self.initial_solutions):  # Line 1.
            first = initial(engine, monitor)
            if (solution := first.best) is None:
                if first.exhausted:  # The instance is infeasible.
                    monitor.prove_optimal()
                return
            elite.offer(solution)
            costs.append(solution.cost)
        self._record(elite, monitor)
        self.improve(elite, min(costs), engine, monitor)

    def improve(self, elite: EliteSet, best_cost: int, engine: Engine, monitor: Monitor) -> None:
        """Lines 2 to 14. `best_cost` is that of the monitor's best solution, which need not be in the elite set."""
        fails = FAIL_SEQUENCES[self.fail_sequence]()
        while not monitor.done():
            from_scratch = monitor.rng.random() < self.p
            guide = None if from_scratch else elite.members[monitor.rng.integers(len(elite.members))]
            to_beat = best_cost if self.bound == "global" else (guide or elite.worst).cost  # Section 2.2.
            outcome = engine.search(
                monitor, guide=guide, better_than=to_beat, fail_limit=fails.limit, backtracking=self.backtracking
            )
            solution = outcome.best
            fails.advance(new_best=solution is not None and solution.cost < best_cost)
            if solution is not None:
                best_cost = min(best_cost, solution.cost)
                if elite.offer(solution, guide):
                    self._record(elite, monitor)
            if outcome.exhausted:  # Neither policy's bound excludes a solution that beats the best.
                monitor.prove_optimal()

    def _record(self, elite: EliteSet, monitor: Monitor) -> None:
        if self.record_diversity:
            monitor.record("diversity", elite.mean_distance)
