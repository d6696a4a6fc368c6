"""The paper's neighbourhood heuristics for job shop. The default sizes are those it tuned for 40x40 (Table II)."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lnsexp.algorithms.lns.incumbent import Incumbent
from lnsexp.algorithms.lns.neighborhood import Neighborhood, Selection, growing, share_of
from lnsexp.algorithms.lns.start_times import start_times
from lnsexp.parameters import Parameters, parameter


@dataclass(frozen=True)
class TimeWindow(Neighborhood):
    """The operations whose earliest start lies in a window, which slides across the schedule."""

    name = "time_window"
    problems = ("jobshop",)

    windows: int = parameter(8, "How many windows the schedule is divided into.", minimum=1, maximum=100_000)
    overlap: float = parameter(0.5, "The share of a window that overlaps the next one.", minimum=0, maximum=0.99)
    grow: bool = parameter(True, "Use one window fewer after each sweep that finds nothing.")

    def selections(self, incumbent: Incumbent, rng: np.random.Generator) -> Iterator[Selection]:
        def sweep(windows: int) -> Iterator[Selection]:
            """Section 3.1. The first earliest start is always 0."""
            length = math.ceil(incumbent.view(start_times).earliest.max() / windows)
            shift = max(1, (1 - self.overlap) * length)
            for step in itertools.count():
                earliest, opens = incumbent.view(start_times).earliest, round(step * shift, 6)
                inside = (opens <= earliest) & (earliest <= opens + length)
                if inside.any():
                    yield inside
                if opens + length >= earliest.max():
                    return

        return growing(range(self.windows, 0, -1), sweep, incumbent, self.grow)


@dataclass(frozen=True)
class ResourceLoad(Neighborhood):
    """All operations on a window of machines, which slides from the most loaded to the least."""

    name = "resource_load"
    problems = ("jobshop",)

    ratio: float = parameter(0.25, "The share of the machines in a window.", above=0, maximum=1)
    shift: int = parameter(1, "How many machines the window moves by.", minimum=1)
    grow: bool = parameter(True, "Take one machine more after each sweep that finds nothing.")

    def selections(self, incumbent: Incumbent, rng: np.random.Generator) -> Iterator[Selection]:
        numbers, durations = np.array([each for route in incumbent.instance.jobs for each in route]).T
        machines = np.unique(numbers, return_inverse=True)[1]  # Idle machines do not count.
        loads = np.bincount(machines, durations)
        ranks, count = np.argsort(np.argsort(-loads, kind="stable"))[machines], len(loads)

        def sweep(size: int) -> Iterator[Selection]:
            """Section 3.2. The last window ends at the last machine, whatever the shift."""
            for first in [*range(0, count - size, self.shift), count - size]:
                yield (first <= ranks) & (ranks < first + size)

        return growing(range(share_of(count, self.ratio), count + 1), sweep, incumbent, self.grow)


@dataclass(frozen=True)
class Random(Neighborhood):
    """Operations drawn at random."""

    name = "random"
    problems = ("jobshop",)

    ratio: float = parameter(0.25, "The share of the operations that is drawn.", above=0, maximum=1)
    grow: bool = parameter(False, "Draw more operations after each series of draws that finds nothing.")
    grow_after: int = parameter(20, "With grow, how many draws make a series.", minimum=1)
    grow_by: float = parameter(0.05, "With grow, the share of the operations that is added.", above=0, maximum=1)

    def selections(self, incumbent: Incumbent, rng: np.random.Generator) -> Iterator[Selection]:
        count = incumbent.instance.operations

        def sweep(size: int) -> Iterator[Selection]:
            """Section 3.3."""
            for _ in range(self.grow_after):
                yield rng.permutation(count) < size

        sizes = [*range(share_of(count, self.ratio), count, share_of(count, self.grow_by)), count]
        return growing(sizes, sweep, incumbent, self.grow)


@dataclass(frozen=True)
class CostBased(Neighborhood):
    """The operations with least slack, starting from the critical ones."""

    name = "cost_based"
    problems = ("jobshop",)

    grow: bool = parameter(True, "Add the operations with the next larger slack after each search that finds nothing.")

    def selections(self, incumbent: Incumbent, rng: np.random.Generator) -> Iterator[Selection]:
        while True:
            cost, times = incumbent.cost, incumbent.view(start_times)
            slack = times.latest - times.earliest
            for most in np.unique(slack) if self.grow else [0]:  # Equation 1: equal slacks share a rank.
                yield slack <= most
                if incumbent.cost != cost:  # A new solution has a new ranking.
                    break


@dataclass(frozen=True)
class AllNeighborhoods(Parameters):
    """All four, for a portfolio to choose among. Their keys are nested: algorithm.neighborhood.random.ratio."""

    name = "all"

    time_window: Neighborhood = TimeWindow()
    resource_load: Neighborhood = ResourceLoad()
    random: Neighborhood = Random()
    cost_based: Neighborhood = CostBased()

    @property
    def members(self) -> Sequence[Neighborhood]:
        return [self.time_window, self.resource_load, self.random, self.cost_based]
