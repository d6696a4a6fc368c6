"""Iterated simple tabu search.

J.-P. Watson, A. E. Howe and L. D. Whitley's i-STS, as section 5.1 of Beck (2007) cites it. That section gives the
parameters' values but not their meanings: docs/algorithms/tabu.md lists what was chosen here.
"""

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from lnsexp.algorithms.elite import EliteSet
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.protocol import Algorithm, Search
from lnsexp.parameters import ParameterError, parameter
from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.protocol import Problem

if TYPE_CHECKING:
    from lnsexp.algorithms.tabu.search import TabuSearch

TENURE = (6, 14)
"""The least and the most iterations for which a move may not be undone."""


@dataclass(frozen=True)
class Ists(Algorithm):
    """Tabu searches, each from an elite solution or from halfway between two."""

    name = "ists"
    work_unit = "moves"
    problems = ("jobshop",)

    elite_size: int = parameter(8, "How many elite solutions are kept: |E|.", minimum=2)
    xa: int = parameter(
        40000, "Iterations without improvement that end the search for each initial elite solution.", minimum=1
    )
    xb: int = parameter(7000, "Iterations without improvement that end each later search.", minimum=1)
    pi: float = parameter(0.5, "The weight of intensifying from an elite solution.", minimum=0, maximum=1)
    pd: float = parameter(0.5, "The weight of diversifying by path relinking.", minimum=0, maximum=1)
    move: Literal["n5", "n7"] = parameter(
        "n5",
        "The neighbourhood: n5 swaps operations at the ends of critical blocks, and n7 moves them to and from "
        "those ends.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.pi == self.pd == 0:
            raise ParameterError("pd", self.pd, "must be above 0 when pi is 0.")

    def prepare(self, problem: Problem[Any], instance: JobShopInstance) -> Search:
        from lnsexp.algorithms.tabu.search import TabuSearch

        return functools.partial(self.run, TabuSearch(instance, self.move))

    def run(self, tabu: "TabuSearch", monitor: Monitor) -> None:
        elite = EliteSet(self.elite_size, "medium", tabu.distance)  # A better result replaces the member it came from.
        for _ in range(self.elite_size):
            elite.offer(tabu.improve(tabu.random_solution(monitor), self.xa, TENURE, monitor))
            if monitor.done():
                return
        while not monitor.done():
            source, target = (elite.members[index] for index in monitor.rng.choice(self.elite_size, 2, replace=False))
            intensify = monitor.rng.random() < self.pi / (self.pi + self.pd)
            start = source if intensify else tabu.relink(source, target, 0.5, monitor)
            elite.offer(tabu.improve(start, self.xb, TENURE, monitor), source)
