import pytest

from lnsexp.algorithms.dispatch import Dispatch
from lnsexp.algorithms.monitor import Monitor
from lnsexp.problems.jobshop.problem import JobShop
from tests.support.jobshop import odd_instance

# Lowest first, from the rest of the job's route and the time at which the job arrived.
RANKS = {
    "spt": lambda rest, arrival: rest[0][1],
    "lpt": lambda rest, arrival: -rest[0][1],
    "mwkr": lambda rest, arrival: -sum(duration for _, duration in rest),
    "lwkr": lambda rest, arrival: sum(duration for _, duration in rest),
    "mor": lambda rest, arrival: -len(rest),
    "lor": lambda rest, arrival: len(rest),
    "fifo": lambda rest, arrival: arrival,
    "random": lambda rest, arrival: 0,
}


def run(instance, rule, seed):
    monitor = Monitor(seed)
    Dispatch(rule).prepare(JobShop(), instance)(monitor)
    return monitor


@pytest.mark.parametrize("rule", RANKS)
def test_schedules_are_valid_and_scored_correctly(rule):
    for seed in range(100):
        instance = odd_instance(seed)
        monitor = run(instance, rule, seed)
        assert JobShop().check(instance, monitor.solution) == monitor.objective
        assert monitor.work == 1 and not monitor.proved_optimal


@pytest.mark.parametrize("rule", RANKS)
def test_a_machine_never_idles_or_passes_over_a_better_operation(rule):
    instance = JobShop().generate("random", "12x5", 1)
    queues = [[] for _ in range(instance.machines)]
    for route, starts in zip(instance.jobs, run(instance, rule, 0).solution, strict=True):
        arrival = 0
        for step, ((machine, duration), start) in enumerate(zip(route, starts, strict=True)):
            queues[machine].append((start, start + duration, arrival, RANKS[rule](route[step:], arrival)))
            arrival = start + duration
    for queue in map(sorted, queues):
        free = 0
        for position, (start, end, _, rank) in enumerate(queue):
            assert start == max(free, min(arrival for _, _, arrival, _ in queue[position:]))
            assert rank == min(other for _, _, arrival, other in queue[position:] if arrival <= start)
            free = end


def test_the_seed_breaks_ties():
    instance = JobShop().builtin("ta01")
    assert run(instance, "mor", 1).solution == run(instance, "mor", 1).solution != run(instance, "mor", 2).solution
