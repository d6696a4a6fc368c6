"""The loop and its policies, on a scripted landscape."""

from typing import NamedTuple

import pytest

from lnsexp.algorithms.ils.acceptance import Backtrack, Better, RandomWalk
from lnsexp.algorithms.ils.loop import iterated_local_search
from lnsexp.algorithms.ils.strength import Strength
from lnsexp.algorithms.monitor import Monitor


class Point(NamedTuple):
    cost: int


class Script:
    """Each descent takes two stretches to the next of the given costs."""

    def __init__(self, *optima):
        self.optima, self.perturbed, self.strengths = iter(optima), [], []

    def construct(self, monitor):
        return Point(999)

    def perturb(self, solution, strength, monitor):
        self.perturbed.append(solution.cost)
        self.strengths.append(strength)
        return Point(999)

    def descend(self, solution, monitor):
        end = next(self.optima)
        for cost in (end + 100, end):
            monitor.spend(1)
            yield Point(cost)


@pytest.mark.parametrize(
    ("acceptance", "expected"),
    [
        (Better(), [10, 10, 10, 10, 9, 9, 9, 9]),
        (RandomWalk(), [10, 12, 11, 13, 9, 14, 15, 16]),
        (Backtrack(2), [10, 12, 10, 13, 9, 14, 9, 16]),
        (Backtrack(1), [10, 10, 10, 10, 9, 9, 9, 9]),
    ],
)
def test_acceptance(acceptance, expected):
    script = Script(10, 12, 11, 13, 9, 14, 15, 16, 17)
    iterated_local_search(script, Strength(6, 6), acceptance, Monitor(), iterations=8)
    assert (script.perturbed, script.strengths) == (expected, [6] * 8)


def test_strength_rises_wraps_and_falls_back_after_a_success():
    script = Script(10, 10, 11, 12, 13, 9, 9, 9)
    iterated_local_search(script, Strength(3, 5), Better(), Monitor(), iterations=7)
    assert script.strengths == [3, 4, 5, 3, 4, 3, 4]


def test_the_budget_ends_a_descent():
    monitor = Monitor(work=3)
    iterated_local_search(Script(10, 9), Strength(1, 1), Better(), monitor)
    assert monitor.work == 3
