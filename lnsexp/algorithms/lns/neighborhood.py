"""What the search knows about a neighbourhood heuristic, and how one grows (section 5)."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lnsexp.algorithms.lns.incumbent import Incumbent
from lnsexp.parameters import Parameters

Selection: TypeAlias = NDArray[np.bool_]
"""For each of the problem's variables, whether it is set free."""


@dataclass(frozen=True)
class Neighborhood(Parameters, ABC):
    """Chooses which variables to search next."""

    name: ClassVar[str]

    problems: ClassVar[tuple[str, ...] | None] = None
    """The names of the problems it understands, or None for any."""

    @abstractmethod
    def selections(self, incumbent: Incumbent, rng: np.random.Generator) -> Iterator[Selection]:
        """An endless series, each from the incumbent as it then stands. Calling this again starts afresh."""

    @property
    def members(self) -> Sequence["Neighborhood"]:
        """What a portfolio chooses among."""
        return [self]


def growing(
    sizes: Sequence[int], sweep: Callable[[int], Iterable[Selection]], incumbent: Incumbent, grow: bool
) -> Iterator[Selection]:
    """Sweeps at each size until a whole sweep leaves the solution as it was. The first size follows the last."""
    for size in itertools.cycle(sizes if grow else sizes[:1]):
        cost = None
        while cost != incumbent.cost:
            cost = incumbent.cost
            yield from sweep(size)


def share_of(count: int, ratio: float) -> int:
    """The nearest whole number, with halves rounded up, and at least 1."""
    return max(1, int(round(ratio * count, 9) + 0.5))
