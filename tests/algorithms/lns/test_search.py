import itertools
from dataclasses import dataclass

import numpy as np
import pytest

from lnsexp.algorithms.lns.algorithm import Lns
from lnsexp.algorithms.lns.limits import time_slice
from lnsexp.algorithms.lns.neighborhood import Neighborhood, growing
from lnsexp.algorithms.lns.neighborhoods import CostBased, Random, ResourceLoad, TimeWindow
from lnsexp.algorithms.lns.portfolios import AdaptiveRuntime, RandomChoice, Single
from lnsexp.algorithms.lns.tuning import LnsTuning
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.tree_search import Restart
from lnsexp.engines.protocol import Candidate, Outcome
from lnsexp.errors import InputError
from lnsexp.problems.jobshop.problem import JobShop
from tests.support.commands import plan
from tests.support.jobshop import cpsat_optimum, odd_instance
from tests.support.knapsack import Knapsack, items, packings

SHOP = JobShop()
MEDIUM = SHOP.generate("random", "15x15", 1)
SMALL = [*map(odd_instance, range(20)), *(SHOP.generate("random", "7x7", seed) for seed in (1, 2, 3))]


@pytest.fixture(scope="module")
def optima():
    return list(map(cpsat_optimum, SMALL))


def run(algorithm, instance, seed=1, problem=SHOP, **budget):
    monitor = Monitor(seed, maximize=problem.maximizes(instance), **budget)
    algorithm.validate(problem)
    algorithm.prepare(problem, instance)(monitor)
    assert problem.check(instance, monitor.solution) == monitor.objective
    return monitor


@dataclass(frozen=True)
class Prefix(Neighborhood):
    """The first 1, 2, ... of six variables of any problem."""

    name = "prefix"

    def selections(self, incumbent, rng):
        return growing(range(1, 7), lambda size: [np.arange(6) < size], incumbent, grow=True)


class Scripted:
    """An engine whose searches use all their fails, at one unit of work each, and gain what the script says."""

    def __init__(self, gain=lambda search: 0):
        self.searches, self._gain = [], gain

    def search(self, monitor, first_solution=False, **asked):
        if first_solution:
            return Outcome(Candidate(1000, None), False, 0)
        self.searches.append(asked | {"room": monitor.work_left})
        fails, gain = min(asked["fail_limit"], monitor.work_left), self._gain(len(self.searches) - 1)
        monitor.spend(fails)
        return Outcome(Candidate(asked["better_than"] - gain, None) if gain else None, False, fails)


def searches(work, gain=lambda search: 0, **settings):
    engine = Scripted(gain)
    Lns(neighborhood=Prefix(), portfolio=Single(), **settings).run(None, engine, Monitor(work=work))
    return engine.searches


@pytest.mark.parametrize(
    "settings",
    [
        {},
        *({"neighborhood": each} for each in (TimeWindow(), ResourceLoad(), Random(grow=True), CostBased())),
        {"portfolio": AdaptiveRuntime(), "guided": True},
        {"keep": "links", "setup_seconds": 0.0001},
        {"portfolio": AdaptiveRuntime(schedule="doubling"), "fail_sequence": None},
        {"portfolio": RandomChoice(), "fail_limit": 1, "slice_seconds": 0.0001},
    ],
    ids=str,
)
def test_growing_lns_proves_the_optima_that_cpsat_does(settings, optima):
    monitors = [run(Lns(**{"slice_seconds": 0.005} | settings), instance, work=10**6) for instance in SMALL]
    assert [(each.objective, each.proved_optimal) for each in monitors] == [(optimum, True) for optimum in optima]


def test_it_proves_them_on_the_cpsat_engine_too(optima):
    for instance, optimum in list(zip(SMALL, optima, strict=True))[:8]:
        monitor = run(Lns(engine="cpsat", slice_seconds=0.2), instance, work=10**4)
        assert (monitor.objective, monitor.proved_optimal) == (optimum, True)


def test_exhausting_a_part_of_the_problem_proves_nothing():
    monitor = run(Lns(neighborhood=Random(ratio=0.05)), MEDIUM, work=2500)
    assert not monitor.proved_optimal and monitor.work == 2500


def test_the_loop_knows_no_problem():
    for instance in map(items, range(3)):
        monitor = run(Lns(neighborhood=Prefix(), engine="cpsat", slice_seconds=1), instance, 1, Knapsack(), work=999)
        assert (monitor.objective, monitor.proved_optimal) == (max(packings(instance).values()), True)
    with pytest.raises(InputError, match="time_window is for jobshop, not knapsack"):
        Lns(engine="cpsat").validate(Knapsack())


@pytest.mark.parametrize(("setup", "rooms"), [(0, [100, 90, 80]), (0.0003, [70, 30, 70])])
def test_each_neighbourhood_is_charged_for_its_setup(setup, rooms):
    asked = searches(200, slice_seconds=0.001, setup_seconds=setup, fail_limit=10, fail_sequence=None, keep="links")
    assert [(each["room"], each["fragment"].linked) for each in asked[:3]] == [(room, True) for room in rooms]


def test_on_the_cpu_clock_a_setup_takes_time():
    lns = Lns(neighborhood=Prefix(), portfolio=Single(), setup_seconds=0.02, fail_sequence=None)
    lns.run(None, engine := Scripted(), Monitor(seconds=0.05))
    assert len(engine.searches) <= 2


def test_only_job_shop_has_links():
    with pytest.raises(InputError, match="keep=links is for jobshop, not knapsack"):
        Lns(neighborhood=Prefix(), engine="cpsat", keep="links").validate(Knapsack())


def test_a_neighbourhood_is_restarted_until_its_fails_reach_the_limit():
    asked = searches(20, fail_limit=10)
    assert [each["fail_limit"] for each in asked] == [1, 1, 2, 1, 1, 2, 2] * 2
    assert [each["fragment"].free.tolist() for each in asked] == [[0]] * 7 + [[0, 1]] * 7
    assert {each["guide"] for each in asked} == {None}


def test_an_improvement_tightens_the_bound_and_becomes_the_guide():
    asked = searches(4, lambda search: 7 * (search == 1), guided=True)
    assert [(each["better_than"], each["guide"].cost) for each in asked] == [(1000, 1000)] * 2 + [(993, 993)]


def test_both_limits_double_after_ten_barren_slices_and_the_heuristic_starts_again():
    # A slice of a thousandth of a second is 100 nodes, so each holds one search. The fourth improves.
    asked = searches(4200, lambda search: search == 3, slice_seconds=0.001, fail_sequence=None)
    limits = [100] * 14 + [200] * 10 + [400] * 2
    assert [each["fail_limit"] for each in asked] == [each["room"] for each in asked] == limits
    sizes = [len(each["fragment"].free) if each["fragment"] else 6 for each in asked]
    assert sizes[:16] == [1, 2, 3, 4, 4, 5, 6, 1, 2, 3, 4, 5, 6, 1, 1, 2] and sizes[23:] == [4, 1, 2]
    assert {
        each["fail_limit"] for each in searches(4200, slice_seconds=0.001, fail_sequence=None, double_after=None)
    } == {100}


def test_without_a_work_budget_a_slice_follows_the_cpu_clock():
    class Clocked(Monitor):
        seconds = 3.0

    monitor = Clocked(seconds=10)
    short, long = time_slice(monitor, 2, 100), time_slice(monitor, 20, 100)
    short.spend(10**6)
    assert (short.done(), short.seconds_left, long.seconds_left, monitor.work) == (False, 2, 7, 10**6)
    monitor.seconds = 5.0
    assert short.done() and not long.done()


def test_a_work_budget_repeats_exactly_and_a_longer_run_continues_a_shorter():
    lns = Lns(slice_seconds=0.005)
    first, again, other, longer = (
        run(lns, MEDIUM, seed, work=work) for seed, work in ((1, 8000), (1, 8000), (2, 8000), (1, 12000))
    )
    points = [[point[1:] for point in monitor.trace] for monitor in (first, again, other, longer)]
    assert points[0] == points[1] == points[3][: len(points[0])] != points[2]
    assert (first.solution, first.work) == (again.solution, 8000)
    assert first.objective < run(Restart(), MEDIUM, work=8000).objective

    assert list(first.series) == [f"weight/{name}" for name in ("time_window", "resource_load", "random", "cost_based")]
    weights = np.array([[value for *_, value in series] for series in first.series.values()])
    assert weights.sum(axis=0) == pytest.approx(1) and weights.min() >= 0.05
    assert weights[:, 0].tolist() == [0.25] * 4 != weights[:, -1].tolist()


def test_tuning_gives_every_configuration_the_same_solution():
    class Three(LnsTuning):
        configurations = dict.fromkeys("abc", Prefix())

    gains = [2, 9, 0, 0, 0, 0, 4, 0, 1, 50, 50]  # The budget ends within the fourth round.
    engine, monitor = Scripted(gains.__getitem__), Monitor(work=1100)
    Three(slice_seconds=0.001, fail_sequence=None).run(None, engine, monitor)
    assert [each["better_than"] for each in engine.searches] == [1000] * 3 + [991] * 6 + [987] * 2
    recorded = {name: [value for *_, value in series] for name, series in monitor.series.items()}
    assert recorded == {"improvement/a": [2, 0, 4], "improvement/b": [9, 0, 0], "improvement/c": [0, 0, 1]}


def test_tuning_moves_by_the_best_gain_of_each_round():
    monitor = run(LnsTuning(slice_seconds=0.002), MEDIUM, work=20_000)
    rounds = np.array(list(monitor.series.values()))
    assert rounds.shape[0] == 21 and rounds.shape[1] >= 3
    by_then = [value for _, work, value in monitor.trace if work <= rounds[0, -1, 1]]
    assert rounds[:, :, 2].max(axis=0).sum() == by_then[0] - by_then[-1] > 0


def test_neighbourhoods_and_portfolios_are_config_groups():
    def planned(*arguments):
        return [cell.algorithm for cell in plan("instances=ta01", "algorithm=lns", *arguments).cells.values()]

    assert planned() == [Lns()]
    made = planned(
        *("algorithm/neighborhood=time_window,cost_based", "algorithm.neighborhood.windows=2,4"),
        *("algorithm/portfolio=single,adaptive_runtime", "algorithm.portfolio.learning_rate=0.1"),
    )
    parts = itertools.product(
        [TimeWindow(2), TimeWindow(4), CostBased()], [Single(), AdaptiveRuntime(learning_rate=0.1)]
    )
    assert set(made) == {Lns(neighborhood=neighborhood, portfolio=portfolio) for neighborhood, portfolio in parts}
    assert planned("algorithm.neighborhood.random.ratio=0.4")[0].heuristics[2] == Random(ratio=0.4)
    with pytest.raises(InputError, match=r"algorithm\.portfolio=single: this portfolio runs one neighborhood"):
        planned("algorithm/portfolio=single")
