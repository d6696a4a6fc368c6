"""Control of a live search, on a scripted landscape."""

from typing import NamedTuple

import pytest

from lnsexp.algorithms.ils.acceptance import Better, RandomWalk
from lnsexp.algorithms.ils.loop import iterated_local_search
from lnsexp.algorithms.ils.strength import Strength
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.progress.control import Off, On, Record
from lnsexp.algorithms.progress.rule import PERIODS
from lnsexp.algorithms.progress.watch import PILOT
from lnsexp.errors import InputError


class Point(NamedTuple):
    cost: int


class Script:
    """Each descent is a list of costs: where it starts, and then one for each stretch of 10 units of work."""

    def __init__(self, *descents):
        self.descents, self.taken, self.stretches, self.perturbed = descents, [], [], []

    def construct(self, monitor):
        return Point(self.descents[len(self.taken)][0])

    def perturb(self, solution, strength, monitor):
        self.perturbed.append(solution.cost)
        monitor.spend(3)
        return self.construct(monitor)

    def descend(self, solution, monitor, stretch=None):
        self.taken.append(0)
        self.stretches.append(stretch)
        for cost in self.descents[len(self.taken) - 1][1:]:
            self.taken[-1] += 1
            monitor.spend(10)
            yield Point(cost)


def search(control, *descents, monitor=None, acceptance=None):
    script, monitor = Script(*descents), monitor or Monitor()
    iterated_local_search(control.watch(script), Strength(1, 1), acceptance or Better(), monitor, len(descents) - 1)
    return script, monitor


def values(monitor, name):
    return [value for _, _, value in monitor.series.get(f"descent/{name}", [])]


FIRST, STUCK, GOOD = [900, 900, 900, 900, 100], [200] * 9, [400, 200, 99, 99, 99, 99, 50]


def test_only_a_descent_that_stalls_above_the_best_so_far_is_stopped():
    descents = FIRST, STUCK, GOOD, GOOD
    assert search(Off(), *descents)[0].taken == [4, 8, 6, 6]
    assert search(On(horizon=2, startup=1, period=10), *descents)[0].taken == [4, 2, 6, 3]


def test_the_cost_to_beat_is_the_best_and_not_the_current_one():
    script, _ = search(On(startup=1, period=10), FIRST, STUCK, [150] * 9, STUCK, acceptance=RandomWalk())
    assert (script.taken, script.perturbed) == ([4, 2, 2, 2], [100, 200, 150])


@pytest.mark.parametrize(("period", "costs"), [(4, [9, 8, 7, 6, 5, 4]), (25, [9, 6, 4]), (60, [9])])
def test_a_sample_is_the_first_end_of_a_stretch_in_a_period(period, costs):
    script, monitor = search(Record(period=period), FIRST, [9, 8, 7, 6, 5, 4])
    assert (values(monitor, "cost"), script.stretches[-1]) == (costs, period)
    assert [values(monitor, name) for name in ("samples", "best", "optimum")] == [[len(costs)], [100], [4]]


@pytest.mark.parametrize(("clock", "period", "stretch"), [("work", 20, 20), ("seconds", 20 / 1024, 10)])
def test_a_pilot_sets_the_period(clock, period, stretch):
    descents = FIRST, *[[200] * (1 + 2 * PERIODS)] * (PILOT + 1)

    def timed():
        monitor = Monitor()
        monitor.follow(lambda: monitor.work / 1024)
        return monitor

    script, _ = search(On(startup=2, clock=clock), *descents, monitor=timed())
    assert (script.taken[1:], script.stretches[-1]) == ([2 * PERIODS] * PILOT + [6], stretch)
    assert values(search(Record(clock), *descents, monitor=timed())[1], f"period_{clock}") == [period]


def test_the_budget_ends_a_watched_descent_and_it_is_not_counted():
    _, monitor = search(Record(period=10), FIRST, STUCK, GOOD, monitor=Monitor(work=150))
    assert (monitor.work, values(monitor, "optimum")) == (156, [200])


@pytest.mark.parametrize("clock", ["work", "seconds"])
def test_descents_with_no_stretch_need_no_period(clock):
    script, _ = search(On(clock=clock), *[[5]] * (PILOT + 3))
    assert script.taken == [0] * (PILOT + 3)


def test_a_time_given_as_work_is_refused():
    with pytest.raises(InputError, match="clock=seconds"):
        On(period=0.01)
