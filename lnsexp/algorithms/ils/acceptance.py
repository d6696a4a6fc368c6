"""Which local optimum the search goes on from (section 3.3)."""

from typing import Any, Protocol, TypeVar


class Costed(Protocol):
    @property
    def cost(self) -> float:
        """Lower is better."""
        ...


S = TypeVar("S", bound=Costed)


class Acceptance(Protocol):
    def choose(self, current: S, candidate: S) -> S: ...


class Better:
    """Only a strictly lower cost is accepted."""

    def choose(self, current: S, candidate: S) -> S:
        return candidate if candidate.cost < current.cost else current


class NoWorse:
    """An equal cost is accepted too."""

    def choose(self, current: S, candidate: S) -> S:
        return candidate if candidate.cost <= current.cost else current


class RandomWalk:
    """Every candidate is accepted."""

    def choose(self, current: S, candidate: S) -> S:
        return candidate


class Backtrack:
    """A random walk that returns to the best solution after `beta` candidates in a row have failed to beat it."""

    def __init__(self, beta: int) -> None:
        self._beta = beta
        self._best: Any = None
        self._failures = 0

    def choose(self, current: S, candidate: S) -> S:
        if self._best is None:
            self._best = current
        if candidate.cost < self._best.cost:
            self._best, self._failures = candidate, 0
            return candidate
        self._failures = (self._failures + 1) % self._beta
        return candidate if self._failures else self._best
