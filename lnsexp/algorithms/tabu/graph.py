"""A schedule as a disjunctive graph, with its longest paths kept up to date as operations move.

Time can be read in either direction, so each function is written once: it takes the side `behind` an operation, the
side `ahead` of it, and the `step`, 1 or -1, that leads ahead in the topological order.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lnsexp.engines.compiler import kernel
from lnsexp.problems.jobshop.instance import JobShopInstance

Array: TypeAlias = NDArray[Any]

Index: Any = np.uint32
"""Numba tests a signed index for being negative at every access, and an unsigned one never."""


class Side(NamedTuple):
    """What lies before each operation, or what lies after it. One extra operation stands for "none"."""

    job: Array
    """Its neighbour in its job."""

    machine: Array
    """Its neighbour on its machine."""

    length: Array
    """The longest path on this side, with the operation's own duration: its earliest end, or its tail."""


class Graph(NamedTuple):
    """Operations are numbered machine by machine."""

    before: Side
    after: Side
    durations: Array

    machine_starts: Array
    """The first number of each machine's operations, and then the number of operations."""

    machines: Array
    job_starts: Array
    """The first operation of each job."""

    order: Array
    """A topological order, which is also how a solution is stored."""

    rank: Array
    """Each operation's place in `order`."""

    marked: Array
    carried: Array
    """Scratch space. `marked` is all zero between calls."""


def number_operations(instance: JobShopInstance) -> Array:
    """The graph's number for each operation, taken job by job."""
    machines = [machine for route in instance.jobs for machine, _ in route]
    return np.argsort(np.argsort(machines, kind="stable")).astype(Index)


def build_graph(instance: JobShopInstance) -> Graph:
    """A graph that holds no schedule until `set_order` gives it one."""
    none = instance.operations
    numbers = number_operations(instance)
    machines, durations = np.zeros((2, none + 1), np.int32)
    machines[numbers], durations[numbers] = np.array([step for route in instance.jobs for step in route]).T
    before, after = (Side(*np.full((2, none + 1), none, Index), np.zeros(none + 1, np.int32)) for _ in range(2))  # type: ignore[call-arg]
    jobs = np.split(numbers, np.cumsum([len(route) for route in instance.jobs[:-1]], dtype=int))
    for job in jobs:
        before.job[job[1:]], after.job[job[:-1]] = job[:-1], job[1:]
    return Graph(
        before,
        after,
        durations,
        machine_starts=np.searchsorted(machines[:none], np.arange(instance.machines + 1)),
        machines=machines,
        job_starts=np.array([job[0] for job in jobs], Index),
        order=numbers.copy(),
        rank=np.full(none + 1, none, np.int32),
        marked=np.zeros(none + 1, np.int32),
        carried=np.zeros(max(none, instance.machines) + 1, Index),
    )


def set_order(graph: Graph, order: Array) -> int:
    """Sequences every machine as in `order`, which must agree with the jobs. Returns the makespan."""
    none, latest = len(order), graph.carried
    for machine in range(len(graph.machine_starts) - 1):
        latest[machine] = none
    for place in range(none):
        operation = order[place]
        previous = latest[graph.machines[operation]]
        latest[graph.machines[operation]] = operation
        graph.order[place], graph.rank[operation] = operation, place
        graph.before.machine[operation], graph.after.machine[previous] = previous, operation
        graph.after.machine[operation] = none
    return update_lengths(graph, 0, none - 1)


@kernel
def update_lengths(graph: Graph, first: int, last: int) -> int:
    """The makespan, after a change that lies between two places of the order."""
    for place in range(first, len(graph.order)):
        _extend(graph.before, graph.durations, graph.order[Index(place)])
    for place in range(last, -1, -1):
        _extend(graph.after, graph.durations, graph.order[Index(place)])
    makespan = 0
    for job in range(len(graph.job_starts)):
        makespan = max(makespan, graph.after.length[graph.job_starts[job]])
    return makespan


@kernel
def _extend(side: Side, durations: Array, operation: int) -> None:
    longest = max(side.length[side.job[operation]], side.length[side.machine[operation]])
    side.length[operation] = longest + durations[operation]


@kernel
def move_past(graph: Graph, behind: Side, ahead: Side, step: int, mover: int, goal: int) -> None:
    """Puts `mover` just ahead of `goal` on their machine, which must make no cycle. Lengths are left as they were."""
    left, right = behind.machine[mover], ahead.machine[mover]
    ahead.machine[left], behind.machine[right] = right, left
    right = ahead.machine[goal]
    ahead.machine[goal], behind.machine[mover] = mover, goal
    ahead.machine[mover], behind.machine[right] = right, mover

    # Between the two in the order, whatever depends on the mover is carried along with it, and the rest closes up.
    free, carried = np.int64(graph.rank[mover]), 1
    graph.marked[mover], graph.carried[0] = 1, mover
    for place in range(free + step, graph.rank[goal] + step, step):
        operation = graph.order[Index(place)]
        depends = graph.marked[behind.job[operation]] | graph.marked[behind.machine[operation]]
        graph.marked[operation] = depends
        # Writing to both lists and advancing in one avoids a branch that cannot be predicted.
        graph.carried[Index(carried)] = graph.order[Index(free)] = operation
        graph.rank[operation] = free
        carried += depends
        free += step * (1 - depends)
    for index in range(carried):
        operation = graph.carried[index]
        graph.order[Index(free)], graph.rank[operation], graph.marked[operation] = operation, free, 0
        free += step
