"""Selections worked out from the paper's formulas, on this schedule of makespan 11:

operation   0   1   2 |  3   4   5 |  6   7   8
machine     0   1   2 |  0   2   1 |  1   2   0
duration    3   2   2 |  2   1   4 |  4   3   1
earliest    0   4   9 |  3   5   6 |  0   6   9
latest      0   5   9 |  3   5   7 |  1   6  10
"""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from lnsexp.algorithms.dispatch import Dispatch
from lnsexp.algorithms.lns.incumbent import Incumbent
from lnsexp.algorithms.lns.neighborhood import share_of
from lnsexp.algorithms.lns.neighborhoods import CostBased, Random, ResourceLoad, TimeWindow
from lnsexp.algorithms.lns.start_times import start_times
from lnsexp.algorithms.monitor import Monitor
from lnsexp.engines.protocol import Candidate
from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.jobshop.problem import JobShop
from tests.support.jobshop import odd_instance

SHOP = JobShopInstance((((0, 3), (1, 2), (2, 2)), ((0, 2), (2, 1), (1, 4)), ((1, 4), (2, 3), (0, 1))))
SCHEDULE = [[0, 4, 9], [3, 5, 6], [0, 6, 9]]
ALL = list(range(9))


def incumbent(instance=SHOP, schedule=SCHEDULE):
    engine = SimpleNamespace(solution=lambda candidate: candidate.values)
    return Incumbent(instance, engine, Candidate(JobShop().check(instance, schedule), schedule))


def series(neighborhood, *solved):
    return neighborhood.selections(incumbent(*solved), np.random.default_rng(1))


def take(selections, count):
    return [np.flatnonzero(each).tolist() for each in itertools.islice(selections, count)]


def dispatched(instance):
    monitor = Monitor(1)
    Dispatch(rule="random").prepare(JobShop(), instance)(monitor)
    return monitor.solution


def test_start_times_follow_from_the_orders_alone():
    delayed = [[2 * start + 5 for start in job] for job in SCHEDULE]
    for schedule in (SCHEDULE, delayed):
        times = start_times(SHOP, schedule)
        assert times.earliest.tolist() == [0, 4, 9, 3, 5, 6, 0, 6, 9]
        assert times.latest.tolist() == [0, 5, 9, 3, 5, 7, 1, 6, 10]


def test_earliest_and_latest_starts_are_schedules_of_the_same_makespan():
    for instance in map(odd_instance, range(100)):
        schedule, model = dispatched(instance), JobShop().model(instance)
        times = start_times(instance, schedule)
        makespans = {JobShop().check(instance, model.decode(each.tolist())) for each in times}
        assert makespans == {JobShop().check(instance, schedule)}
        assert (times.latest - times.earliest).min() == 0


def test_time_windows_slide_and_then_grow():
    # The range is 9. Three windows have length 3 and open at 0, 1.5, 3, 4.5 and 6. Two have length 5, at 0, 2.5 and 5.
    three = [[0, 3, 6], [1, 3], [1, 3, 4, 5, 7], [4, 5, 7], [2, 5, 7, 8]]
    two = [[0, 1, 3, 4, 6], [1, 3, 4, 5, 7], [2, 4, 5, 7, 8]]
    assert take(series(TimeWindow(windows=3)), 14) == [*three, *two, ALL, *three]
    assert take(series(TimeWindow(windows=3, grow=False)), 10) == three * 2
    assert take(series(TimeWindow(windows=2, overlap=0)), 3) == [two[0], two[2], ALL]


def test_resource_windows_start_at_the_most_loaded_machine():
    # Machine 1 has a load of 10. Machines 0 and 2 tie at 6.
    first, second, third = [1, 5, 6], [0, 3, 8], [2, 4, 7]
    pairs = [sorted(first + second), sorted(second + third)]
    assert take(series(ResourceLoad(ratio=0.34)), 7) == [first, second, third, *pairs, ALL, first]
    assert take(series(ResourceLoad(ratio=0.34, shift=2, grow=False)), 4) == [first, third] * 2
    assert take(series(ResourceLoad(ratio=0.65, shift=5)), 3) == [*pairs, ALL]


def test_random_draws_are_uniform_and_of_the_stated_size():
    draws = np.array(list(itertools.islice(series(Random(ratio=0.45)), 900)))
    assert set(draws.sum(axis=1)) == {4}
    assert draws.sum(axis=0) == pytest.approx([400] * 9, abs=50)
    growing = series(Random(ratio=0.45, grow=True, grow_after=2, grow_by=0.3))
    assert list(map(len, take(growing, 7))) == [4, 4, 7, 7, 9, 9, 4]


def test_cost_based_adds_operations_by_slack():
    critical = [0, 2, 3, 4, 7]
    assert take(series(CostBased()), 3) == [critical, ALL, critical]
    assert take(series(CostBased(grow=False)), 2) == [critical] * 2


def test_cost_based_ranks_a_new_solution_afresh():
    shop = JobShopInstance((((0, 9),), ((1, 7),), ((2, 4),), ((1, 1),), ((3, 4),)))  # Slacks of 0, 1, 5, 1 and 5.
    current = incumbent(shop, [[0], [0], [0], [7], [0]])
    selections = CostBased().selections(current, None)
    assert take(selections, 2) == [[0], [0, 1, 3]]
    current.move_to(Candidate(current.cost - 1, current.candidate.values))
    assert take(selections, 3) == [[0], [0, 1, 3], [0, 1, 2, 3, 4]]


def test_a_sweep_that_improved_is_repeated_at_its_size():
    current = incumbent()
    selections = ResourceLoad(ratio=0.34).selections(current, None)
    take(selections, 1)
    current.move_to(Candidate(current.cost - 1, SCHEDULE))
    assert list(map(len, take(selections, 6))) == [3, 3, 3, 3, 3, 6]


@pytest.mark.parametrize("neighborhood", [TimeWindow(), ResourceLoad(), Random(grow=True), CostBased()])
def test_growth_reaches_the_whole_problem_whatever_its_shape(neighborhood):
    for instance in [*map(odd_instance, range(40)), JobShopInstance((((0, 0),),))]:
        assert any(each.all() for each in itertools.islice(series(neighborhood, instance, dispatched(instance)), 999))


def test_shares_round_halves_up_and_are_never_empty():
    cases = [(20, 0.65), (10, 0.25), (50, 0.29), (3, 0.05), (7, 1)]
    assert [share_of(*case) for case in cases] == [13, 3, 15, 1, 7]
