"""A baseline of near-zero cost: one job shop schedule, built by a priority rule."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.protocol import Algorithm, Search
from lnsexp.parameters import parameter
from lnsexp.problems.jobshop.instance import JobShopInstance, Schedule
from lnsexp.problems.protocol import Problem

Priority = Callable[[int, int, int, int], int]
"""Ranks a waiting operation, lowest first, from its duration, its arrival time, and what is left of its job."""

_RULES: dict[str, Priority] = {
    "spt": lambda duration, arrival, work, operations: duration,
    "lpt": lambda duration, arrival, work, operations: -duration,
    "mwkr": lambda duration, arrival, work, operations: -work,
    "lwkr": lambda duration, arrival, work, operations: work,
    "mor": lambda duration, arrival, work, operations: -operations,
    "lor": lambda duration, arrival, work, operations: operations,
    "fifo": lambda duration, arrival, work, operations: arrival,
    "random": lambda duration, arrival, work, operations: 0,
}


@dataclass(frozen=True)
class Dispatch(Algorithm):
    """One non-delay schedule: whenever a machine is free, it takes the waiting operation that a rule prefers."""

    name: ClassVar[str] = "dispatch"
    work_unit: ClassVar[str] = "schedules"
    problems: ClassVar[tuple[str, ...] | None] = ("jobshop",)

    rule: Literal["spt", "lpt", "mwkr", "lwkr", "mor", "lor", "fifo", "random"] = parameter(
        "mwkr",
        "The priority rule: shortest or longest processing time, most or least work remaining, most or fewest "
        "operations remaining, first in first out, or random.",
    )

    def prepare(self, problem: Problem[Any], instance: JobShopInstance) -> Search:
        def search(monitor: Monitor) -> None:
            lots = monitor.rng.random(instance.operations).tolist()
            makespan, schedule = _dispatch(instance, _RULES[self.rule], lots)
            monitor.spend(1)
            monitor.report(makespan, schedule)

        return search


def _dispatch(instance: JobShopInstance, priority: Priority, lots: list[float]) -> tuple[int, Schedule]:
    """The makespan and the schedule. Each operation draws one of the `lots`, which breaks its ties."""
    jobs = instance.jobs
    schedule: Schedule = [[] for _ in jobs]
    work_left = [sum(duration for _, duration in route) for route in jobs]
    free_at = [0] * instance.machines
    # Each job's next operation. Its start may be out of date, but is never too late.
    waiting = [
        (0, priority(route[0][1], 0, work_left[job], len(route)), lots.pop(), job) for job, route in enumerate(jobs)
    ]
    heapq.heapify(waiting)
    while waiting:
        start, rank, lot, job = waiting[0]
        route, starts = jobs[job], schedule[job]
        machine, duration = route[len(starts)]
        if start < free_at[machine]:
            heapq.heapreplace(waiting, (free_at[machine], rank, lot, job))
            continue
        starts.append(start)
        end = free_at[machine] = start + duration
        work_left[job] -= duration
        if operations_left := len(route) - len(starts):
            rank = priority(route[len(starts)][1], end, work_left[job], operations_left)
            heapq.heapreplace(waiting, (end, rank, lots.pop(), job))
        else:
            heapq.heappop(waiting)
    return max(free_at), schedule
