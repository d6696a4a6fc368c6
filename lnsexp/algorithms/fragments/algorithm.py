"""`algorithm=fragment_lns`: each step frees a fragment of the variables, chosen by what the search has learnt."""

import functools
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from lnsexp.algorithms.fragments.heuristics import Heuristic, needs_propagation, select
from lnsexp.algorithms.fragments.measures import Measures
from lnsexp.algorithms.lns.incumbent import Incumbent
from lnsexp.algorithms.lns.neighborhood import Selection, share_of
from lnsexp.algorithms.lns.step import Step
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.protocol import Algorithm, Search
from lnsexp.engines.factory import ENGINE_WORK_UNIT, EngineName, check_engine, make_engine
from lnsexp.engines.protocol import Bindings, Candidate, ObservableEngine, VariableEngine
from lnsexp.errors import InputError
from lnsexp.parameters import parameter
from lnsexp.problems.protocol import Problem


@dataclass(frozen=True)
class FragmentLns(Algorithm):
    """Large neighbourhood search that frees the variables with most impact, variability or proximity."""

    name = "fragment_lns"
    work_unit = ENGINE_WORK_UNIT

    # The defaults are the paper's best setting (section 3.3).
    heuristic: Heuristic = parameter("mean_impact+proximity", "How a fragment is chosen.")
    fragment_size: float = parameter(0.15, "The share of the variables that a step frees.", above=0, maximum=1)
    fail_limit: int = parameter(3200, "The limit on the fails in one step.", minimum=1)
    proximity_threshold: float | None = parameter(
        None, "Two variables are linked if their proximity is above this. Null is the mean proximity.", minimum=0
    )
    engine: EngineName = parameter("native", "The engine that searches each fragment.")

    def validate(self, problem: Problem[Any]) -> None:
        check_engine(self.engine, problem)
        if self.engine == "native" and problem.name == "jobshop":
            raise InputError(
                f"algorithm={self.name} needs variables with values, and the native engine for jobshop decides orders. "
                "Use algorithm=lns."
            )
        if self.engine == "cpsat" and needs_propagation(self.heuristic):
            raise InputError(
                f"algorithm.heuristic={self.heuristic} needs algorithm.engine=native: it learns from what propagation "
                "does at each binding, which CP-SAT does not tell. On CP-SAT, choose random, variability, mean_impact "
                "or max_impact, or one of the last two with +variability."
            )

    def prepare(self, problem: Problem[Any], instance: Any) -> Search:
        engine = cast(VariableEngine, make_engine(self.engine, problem, instance))
        return functools.partial(self.run, instance, engine, self.observe(engine))

    def observe(self, engine: VariableEngine) -> Bindings | None:
        """Recording takes time, which only the heuristics that use it pay."""
        return cast(ObservableEngine, engine).observe() if needs_propagation(self.heuristic) else None

    def run(self, instance: Any, engine: VariableEngine, bindings: Bindings | None, monitor: Monitor) -> None:
        if (first := self.first_solution(engine, monitor)) is None:
            return
        incumbent, measures = Incumbent(instance, engine, first), Measures(engine, first, bindings)
        while incumbent.cost > engine.least_cost and not monitor.done():
            self.step(incumbent, measures, engine, monitor)
        if incumbent.cost == engine.least_cost:
            monitor.prove_optimal()

    def first_solution(self, engine: VariableEngine, monitor: Monitor) -> Candidate | None:
        """As in Figure 1, the whole problem is searched up to the fail limit. That doubles while nothing is found."""
        best, limit = None, self.fail_limit
        while best is None and not monitor.done():
            outcome = engine.search(monitor, fail_limit=limit)
            best, limit = outcome.best, 2 * limit
            if outcome.exhausted:
                monitor.prove_optimal()
        return best

    def step(self, incumbent: Incumbent, measures: Measures, engine: VariableEngine, monitor: Monitor) -> None:
        free = self.fragment(measures, monitor.rng)
        Step(engine, monitor).take(free, incumbent, self.fail_limit)
        measures.learn(free, incumbent.candidate)

    def fragment(self, measures: Measures, rng: np.random.Generator) -> Selection:
        size = share_of(measures.variables, self.fragment_size)
        return select(self.heuristic, measures, size, rng, self.proximity_threshold)
