"""Where a search gets its first solutions."""

from collections.abc import Callable
from typing import Any, Literal, TypeAlias

from lnsexp.algorithms.monitor import Monitor
from lnsexp.engines.protocol import Engine, Outcome
from lnsexp.errors import InputError
from lnsexp.parameters import parameter
from lnsexp.problems.protocol import Problem

InitialName: TypeAlias = Literal["descent", "dispatch"]

Initial: TypeAlias = Callable[[Engine, Monitor], Outcome]
"""Makes and reports one solution, unless the monitor is done first or there is none."""


def initial_parameter() -> InitialName:
    doc = "How a first solution is made: by one dive of the tree search, or much faster by a randomised priority rule."
    return parameter("descent", doc, added=True)


def check_initial(name: str, problem: Problem[Any]) -> None:
    if name == "dispatch" and problem.name != "jobshop":
        raise InputError(f"algorithm.initial=dispatch is for jobshop, not {problem.name}.")


def descend(engine: Engine, monitor: Monitor) -> Outcome:
    return engine.search(monitor, first_solution=True)


def make_initial(name: str, instance: Any) -> Initial:
    """Compiles or loads what it needs, so call it in `prepare`."""
    if name == "descent":
        return descend
    from lnsexp.algorithms.tabu.dispatching import Dispatcher

    dispatcher = Dispatcher(instance)

    def dispatch(engine: Engine, monitor: Monitor) -> Outcome:
        if monitor.done():
            return Outcome(None, exhausted=False, fails=0)
        schedule = dispatcher.schedule(monitor.rng)
        candidate = engine.adopt(schedule)
        monitor.spend(1)
        monitor.report(candidate.cost, schedule)
        return Outcome(candidate, exhausted=False, fails=0)

    return dispatch
