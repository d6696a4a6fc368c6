"""What a whole run and a single measured step have in common."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from lnsexp.algorithms.fragments.heuristics import Heuristic, needs_propagation, select
from lnsexp.algorithms.fragments.measures import Measures
from lnsexp.algorithms.lns.incumbent import Incumbent
from lnsexp.algorithms.lns.neighborhood import Selection, share_of
from lnsexp.algorithms.lns.step import Step
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.protocol import Algorithm, InstanceCheck
from lnsexp.engines.factory import EngineName, check_engine, make_engine
from lnsexp.engines.limits import engine_checks
from lnsexp.engines.protocol import Bindings, ObservableEngine, VariableEngine
from lnsexp.errors import InputError
from lnsexp.parameters import parameter
from lnsexp.problems.protocol import Problem

if TYPE_CHECKING:
    from lnsexp.engines.native.carseq.engine import CarEngine


class Tools(NamedTuple):
    """What is made ready before the clock starts."""

    instance: Any
    engine: VariableEngine
    bindings: Bindings | None


class Progress(NamedTuple):
    """A solution, and all that was learnt on the way to it."""

    incumbent: Incumbent
    measures: Measures


def demands_parameter() -> bool:
    return parameter(
        False, "In car sequencing, whether the classes' demands are propagated over the empty slots too.", added=True
    )


@dataclass(frozen=True)
class FragmentSearch(Algorithm):
    # The defaults are the paper's best setting (section 3.3).
    heuristic: Heuristic = parameter("mean_impact+proximity", "How a fragment is chosen.")
    fragment_size: float = parameter(0.15, "The share of the variables that a step frees.", above=0, maximum=1)
    fail_limit: int = parameter(3200, "The fail limit of the search in one step.", minimum=1)
    proximity_threshold: float | None = parameter(
        None,
        "Two variables are linked if their proximity is above this. With null it is the mean proximity.",
        minimum=0,
    )
    engine: EngineName = parameter("native", "The engine that searches each fragment.")
    if TYPE_CHECKING:  # Each subclass declares it last, so that its released fields keep their positions.
        demands: bool = False

    def validate(self, problem: Problem[Any]) -> None:
        check_engine(self.engine, problem)
        if self.engine == "native" and problem.name == "jobshop":
            raise InputError(
                f"algorithm={self.name} needs an engine that assigns values to variables, but the native engine for "
                "jobshop orders pairs of operations. Use algorithm=lns."
            )
        if self.demands and self.engine != "native":
            raise InputError("algorithm.demands=true needs problem=carseq and algorithm.engine=native.")
        if self.engine == "cpsat" and needs_propagation(self.heuristic):
            raise InputError(
                f"algorithm.heuristic={self.heuristic} needs algorithm.engine=native: it learns from what propagation "
                "does after each assignment, which CP-SAT does not report. On CP-SAT, choose random, variability, "
                "mean_impact or max_impact, or one of the last two with +variability."
            )

    def instance_checks(self, problem: Problem[Any]) -> list[InstanceCheck]:
        return engine_checks(self.engine, problem, impacts="impact" in self.heuristic)

    def tools(self, problem: Problem[Any], instance: Any, *, observe: bool = False) -> Tools:
        """Recording bindings takes time, so it is left off unless the heuristic or the caller needs it."""
        engine = cast(VariableEngine, make_engine(self.engine, problem, instance))
        if self.demands:
            cast("CarEngine", engine).count_demands()
        observed = observe or needs_propagation(self.heuristic)
        return Tools(instance, engine, cast(ObservableEngine, engine).observe() if observed else None)

    def begin(self, tools: Tools, monitor: Monitor) -> Progress | None:
        """As in Figure 1, the whole problem is searched up to the fail limit. That doubles while nothing is found."""
        instance, engine, bindings = tools
        limit = self.fail_limit
        while not monitor.done():
            outcome = engine.search(monitor, fail_limit=limit)
            if outcome.exhausted:
                monitor.prove_optimal()
            if outcome.best is not None:
                return Progress(Incumbent(instance, engine, outcome.best), Measures(engine, outcome.best, bindings))
            if self.demands and outcome.fails < limit:  # Nothing meets them, though a sequence may be valid.
                break
            limit *= 2
        return None

    def advance(self, progress: Progress, step: Step) -> None:
        free = self.fragment(progress.measures, step.monitor.rng)
        step.take(free, progress.incumbent, self.fail_limit)
        progress.measures.learn(free, progress.incumbent.candidate)

    def fragment(self, measures: Measures, rng: np.random.Generator) -> Selection:
        size = share_of(measures.variables, self.fragment_size)
        return select(self.heuristic, measures, size, rng, self.proximity_threshold)
