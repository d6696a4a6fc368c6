import itertools
import random

import numpy as np
import pytest

from lnsexp.algorithms.cpsat import CpSat
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.sgmpcs import Sgmpcs
from lnsexp.algorithms.tree_search import Restart, TreeSearch
from lnsexp.engines.native.carseq.engine import CarEngine
from lnsexp.engines.protocol import Fragment
from lnsexp.problems.carseq.problem import CarSequencing
from tests.support.carseq import filled, odd_instance, places_every_car, sequences, solutions

PROBLEM = CarSequencing()
LARGE = PROBLEM.generate("random", "150-u0.95", 1)


def solve(algorithm, instance, **budget):
    monitor = Monitor(1, maximize=True, **budget)
    algorithm.validate(PROBLEM)
    algorithm.prepare(PROBLEM, instance)(monitor)
    assert monitor.objective is None or PROBLEM.check(instance, monitor.solution) == monitor.objective
    return monitor


def test_the_engine_has_exactly_the_solutions():
    for instance in map(odd_instance, range(25)):
        engine, kept = CarEngine(instance), set()
        for sequence in (each for each in sequences(instance) if places_every_car(instance, each)):
            best = engine.search(Monitor(), fragment=Fragment(engine.adopt(sequence), np.arange(0))).best
            kept |= {tuple(engine.solution(best))} if best else set()
        assert kept == solutions(instance)


@pytest.mark.parametrize("algorithm", [TreeSearch(), TreeSearch(backtracking="lds"), Restart(), Sgmpcs()], ids=repr)
def test_the_optimum_is_that_of_brute_force(algorithm):
    for instance in (odd_instance(seed, cars=6) for seed in range(40)):
        monitor = solve(algorithm, instance)
        assert monitor.proved_optimal
        assert monitor.objective == max(map(filled, solutions(instance)), default=None)


def test_the_optimum_is_that_of_cpsat():
    optima = []
    for instance in (odd_instance(seed, cars=12, classes=5) for seed in range(30)):
        ours, theirs = solve(TreeSearch(), instance), solve(CpSat(), instance)
        assert (ours.objective, ours.proved_optimal) == (theirs.objective, theirs.proved_optimal)
        optima.append(ours.objective)
    assert len(set(optima)) > 4


def test_the_optimum_of_a_fragment_is_that_of_brute_force():
    rng = random.Random(0)
    for instance in filter(solutions, (odd_instance(seed, cars=6) for seed in range(40))):
        engine = CarEngine(instance)
        start, free = engine.adopt(rng.choice(sorted(solutions(instance), key=str))), rng.sample(range(6), 3)
        best = 0
        for slots in itertools.product(range(6), repeat=3):
            place = start.values.copy()
            place[free] = slots
            contents = dict(zip(place.tolist(), engine.state.kinds.tolist(), strict=True))
            sequence = tuple(map(contents.get, range(6)))
            if [sequence[slot] for slot in place] == engine.state.kinds.tolist() and sequence in solutions(instance):
                best = max(best, filled(sequence))
        outcome = engine.search(Monitor(), fragment=Fragment(start, np.array(free)))
        assert (outcome.exhausted, -outcome.best.cost) == (True, best)
        assert (np.delete(outcome.best.values, free) == np.delete(start.values, free)).all()


def test_the_search_stops_at_exactly_its_fail_limit():
    outcome = CarEngine(LARGE).search(Monitor(maximize=True), fail_limit=3200)
    assert (outcome.fails, outcome.exhausted) == (3200, False)


def test_every_descent_finds_a_solution():
    """Some of these are trapped by empty slots that clash."""
    engine = CarEngine(LARGE)
    outcomes = [engine.search(Monitor(seed, work=50_000), first_solution=True) for seed in range(40)]
    assert all(PROBLEM.check(LARGE, engine.solution(each.best)) == -each.best.cost for each in outcomes)
    assert max(each.fails for each in outcomes) > 5 * 150


def test_a_guide_is_followed():
    engine = CarEngine(LARGE)
    guide, other = (engine.search(Monitor(seed), first_solution=True).best for seed in (1, 2))
    followed = engine.search(Monitor(3), guide=guide, first_solution=True).best
    assert engine.distance(followed, guide) <= 150 + guide.cost < engine.distance(other, guide)


def test_neither_pausing_nor_an_earlier_search_changes_anything():
    def run(engine, nodes_per_call):
        engine.nodes_per_call, monitor = nodes_per_call, Monitor(5, work=2000, maximize=True)
        first = engine.search(monitor, fail_limit=100).best
        second = engine.search(monitor, fragment=Fragment(first, np.arange(0, 150, 2)), better_than=first.cost)
        return [point[1:] for point in monitor.trace], monitor.solution, second.fails

    used = CarEngine(LARGE)
    assert run(used, 10**6) == run(used, 1) == run(CarEngine(LARGE), 7)
