"""The loop of iterated local search, for any problem."""

import itertools
from collections.abc import Iterator
from typing import Protocol, TypeVar

from lnsexp.algorithms.ils.acceptance import Acceptance, Costed
from lnsexp.algorithms.ils.strength import Strength
from lnsexp.algorithms.monitor import Monitor

S = TypeVar("S", bound=Costed)


class Landscape(Protocol[S]):
    """A problem's side of the search. Each method spends the monitor's work and reports what it finds.

    A solution is never changed once it has been handed out.
    """

    def construct(self, monitor: Monitor) -> S: ...

    def perturb(self, solution: S, strength: int, monitor: Monitor) -> S: ...

    def descend(self, solution: S, monitor: Monitor) -> Iterator[S]:
        """The solution after each short stretch of a descent. It may be abandoned between any two."""
        ...


def iterated_local_search(
    landscape: Landscape[S],
    strength: Strength,
    acceptance: Acceptance,
    monitor: Monitor,
    iterations: int | None = None,
) -> None:
    """Algorithm 1."""

    def local_search(solution: S) -> S:
        descent = landscape.descend(solution, monitor)
        while not monitor.done() and (further := next(descent, None)) is not None:
            solution = further
        return solution

    current = local_search(landscape.construct(monitor))
    for _ in itertools.count() if iterations is None else range(iterations):
        if monitor.done():
            return
        candidate = local_search(landscape.perturb(current, strength.value, monitor))
        strength.advance(improved=candidate.cost < current.cost)
        current = acceptance.choose(current, candidate)
