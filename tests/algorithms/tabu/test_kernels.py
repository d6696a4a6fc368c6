import functools
import itertools

import numpy as np
import pytest

from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.tabu import moves, walk
from lnsexp.algorithms.tabu.bound import lower_bound
from lnsexp.algorithms.tabu.search import TabuSearch
from lnsexp.engines.compiler import load
from lnsexp.problems.jobshop.checker import check_schedule
from lnsexp.problems.jobshop.generators import generate
from lnsexp.problems.jobshop.instance import JobShopInstance
from tests.support.jobshop import odd_instance

INSTANCES = [*(odd_instance(seed, 8, 6) for seed in range(40)), generate("random", "12x4", 1)]


def sequences(graph):
    """Each machine's operations, read from the links and not from the topological order."""
    none, result = len(graph.order), []
    for first in np.flatnonzero(graph.before.machine[:none] == none).tolist():
        result.append([first])
        while (following := int(graph.after.machine[result[-1][-1]])) != none:
            result[-1].append(following)
    return result


def ordered_pairs(graph):
    return {pair for sequence in sequences(graph) for pair in itertools.combinations(sequence, 2)}


def longest_paths(durations, neighbours):
    """By plain recursion, which a cycle would overflow."""

    @functools.cache
    def length(operation):
        if operation == len(durations) - 1:
            return 0
        return int(durations[operation]) + max(length(int(each[operation])) for each in neighbours)

    return [length(operation) for operation in range(len(durations))]


def steps(tabu, seed, count, tenure=(2, 5)):
    """Yields after each iteration of a search that never runs out of patience."""
    tabu.improve(tabu.random_solution(Monitor(seed)), 1, tenure, Monitor(seed, work=0))
    advance = load(walk.advance, tabu.walk, 0, 0)
    for _ in range(count):
        tabu.walk.registers["deadline"] = 2**62
        assert advance(tabu.walk, 1, 0) == 1
        yield


def listed_moves(tabu, makespan, move):
    """Each move as (mover, goal, estimate)."""
    found = tabu.walk.moves
    arguments = (tabu.graph, found, makespan, moves.REACH[move], tabu.walk.random)
    count = load(moves.list_moves.py_func, *arguments)(*arguments)
    return [
        (int(found.path[found.origins[i]]), int(found.path[found.goals[i]]), int(found.estimates[i]))
        for i in range(count)
    ]


@pytest.mark.parametrize("move", ["n5", "n7"])
def test_incremental_lengths_equal_a_full_evaluation_after_every_move(move):
    for seed, instance in enumerate(INSTANCES):
        tabu = TabuSearch(instance, move)
        graph = tabu.graph
        for _ in steps(tabu, seed, 60):
            for side in (graph.before, graph.after):
                assert side.length.tolist() == longest_paths(graph.durations, (side.job, side.machine))
            assert tabu.walk.registers["makespan"] == graph.before.length.max() == graph.after.length.max()
            assert graph.rank[graph.order].tolist() == list(range(instance.operations))
            for following in (graph.after.job, graph.after.machine):
                assert (graph.rank[:-1] < graph.rank[following[:-1]]).all()


def three_blocks(middle):
    """A critical path of 2, `middle` and 2 operations on machines 0, 1 and 2, numbered from 0 along the path."""
    jobs = [((0, 1),), ((0, 1), (1, 1)), *[((1, 1),)] * (middle - 2), ((1, 1), (2, 1)), ((2, 1),)]
    time = itertools.count()
    return JobShopInstance(tuple(jobs)), [[next(time) for _ in route] for route in jobs]


@pytest.mark.parametrize(
    ("move", "middle", "expected"),
    [
        ("n5", 2, [(2, 3)]),
        ("n7", 2, [(2, 3)]),
        ("n5", 3, [(2, 3), (4, 3)]),
        ("n7", 3, [(2, 3), (2, 4), (4, 2), (4, 3)]),
        ("n5", 5, [(2, 3), (6, 5)]),
        ("n7", 5, [(2, 3), (2, 4), (2, 5), (2, 6), (4, 2), (5, 2), (6, 2), (6, 5), (6, 4), (6, 3), (4, 6), (3, 6)]),
    ],
)
def test_the_moves_of_a_worked_path(move, middle, expected):
    instance, schedule = three_blocks(middle)
    tabu = TabuSearch(instance, move)
    found = listed_moves(tabu, tabu.adopt(schedule).cost, move)
    assert sorted(each[:2] for each in found) == sorted([(1, 0), *expected, (middle + 2, middle + 3)])


def test_each_estimate_is_the_longest_path_through_the_reordered_operations():
    checked = 0
    for seed, instance in enumerate(INSTANCES):
        tabu = TabuSearch(instance, "n7")
        before, after, durations = tabu.graph[:3]
        for _ in steps(tabu, seed, 10):
            for mover, goal, estimate in listed_moves(tabu, int(after.length.max()), "n7"):
                sequence = next(each for each in sequences(tabu.graph) if mover in each)
                low, high = sorted(map(sequence.index, (mover, goal)))
                old = sequence[low : high + 1]
                end, longest = before.length[before.machine[old[0]]], 0
                for operation in [*old[1:], mover] if old[0] == mover else [mover, *old[:-1]]:
                    end = max(end, before.length[before.job[operation]]) + durations[operation]
                    longest = max(longest, end + after.length[after.job[operation]])
                assert estimate == max(longest, end + after.length[after.machine[old[-1]]])
                checked += 1
    assert checked > 1000


def test_a_reversed_pair_is_rarely_restored_within_its_tenure():
    def restored(tenure):
        tabu = TabuSearch(generate("random", "10x10", 1), "n7")
        states = [ordered_pairs(tabu.graph) for _ in steps(tabu, 1, 400, tenure)]
        return sum(bool((a - b) & c) for a, b, c in zip(states, states[1:], states[2:], strict=False))

    assert restored((3, 3)) < 20 < 200 < restored((0, 0))  # Only aspiration, or having no other move, allows it.


def test_each_step_of_path_relinking_reverses_one_pair_towards_the_target():
    for seed, instance in enumerate(INSTANCES):
        tabu, monitor = TabuSearch(instance, "n5"), Monitor(seed)
        current, target = tabu.random_solution(monitor), tabu.random_solution(monitor)
        wanted = ordered_pairs(tabu.graph)
        for left in range(tabu.distance(current, target), 0, -1):
            monitor = Monitor(left)
            current = tabu.relink(current, target, 1 / left, monitor)
            assert check_schedule(instance, tabu.schedule(current)) == current.cost
            assert len(ordered_pairs(tabu.graph) - wanted) == tabu.distance(current, target) == left - 1
            assert monitor.work == 1
        assert current.cost == target.cost


def test_blends_are_valid_and_lead_along_a_shortest_path():
    for seed, instance in enumerate(INSTANCES):
        tabu, monitor = TabuSearch(instance, "n7"), Monitor(seed)
        a, b = tabu.random_solution(monitor), tabu.random_solution(monitor)
        path = [tabu.blend(a, b, (10 - weight, weight), monitor) for weight in range(11)]
        assert [check_schedule(instance, tabu.schedule(each)) for each in path] == [each.cost for each in path]
        assert sum(itertools.starmap(tabu.distance, itertools.pairwise(path))) == tabu.distance(path[0], path[-1])
        if tabu.graph.durations[:-1].all():  # Operations of no duration can tie.
            assert tabu.distance(a, path[0]) == tabu.distance(b, path[-1]) == 0


def test_adopting_a_schedule_keeps_it_valid_and_no_longer():
    for seed, instance in enumerate(INSTANCES):
        tabu = TabuSearch(instance, "n7")
        solution = tabu.random_solution(Monitor(seed))
        adopted = tabu.adopt(tabu.schedule(solution))
        assert check_schedule(instance, tabu.schedule(adopted)) == adopted.cost <= solution.cost


@pytest.mark.parametrize(
    ("jobs", "bound"),
    [
        ((((0, 5), (1, 6)), ((1, 1),)), 11),
        ((((0, 2), (1, 10), (2, 4)), ((2, 3), (1, 10), (0, 1))), 2 + 20 + 1),
    ],
)
def test_the_lower_bound_of_worked_cases(jobs, bound):
    assert lower_bound(JobShopInstance(jobs)) == bound
