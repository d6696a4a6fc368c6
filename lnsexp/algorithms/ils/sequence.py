"""The order that the kernels work on, with the running sums that make a move cheap to bound."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lnsexp.engines.compiler import kernel
from lnsexp.problems.smtwtp.instance import TardinessInstance

Array: TypeAlias = NDArray[np.int64]


class Sequence(NamedTuple):
    """Everything is by position, so that a scan reads memory in order. The sums have one entry more than the jobs."""

    job: Array
    duration: Array
    weight: Array
    due: Array
    time: Array  # the sum of the durations before each position
    cost: Array  # of the weighted tardiness
    late_weight: Array  # of the weights of the late jobs
    change: Array  # what the last scan found out about the move to each position
    work: Array  # one number: the steps that are not yet on the monitor's clock


def job_table(instance: TardinessInstance) -> Array:
    """Rows of durations, weights and due dates, by job."""
    return np.array([instance.durations, instance.weights, instance.due_dates], dtype=np.int64)


def blank_memory(jobs: int) -> Array:
    """Room for a Sequence. One array passes from Python to a kernel much faster than a tuple of them."""
    return np.zeros((len(Sequence._fields), jobs + 1), dtype=np.int64)


@kernel
def view(memory: Array) -> Sequence:
    job, duration, weight, due = memory[0, :-1], memory[1, :-1], memory[2, :-1], memory[3, :-1]
    return Sequence(job, duration, weight, due, memory[4], memory[5], memory[6], memory[7, :-1], memory[8, :1])


@kernel
def take_work(s: Sequence) -> int:
    work, s.work[0] = s.work[0], 0
    return work


@kernel
def arrange(s: Sequence, table: Array, order: Array) -> None:
    for position, job in enumerate(order):
        s.job[position] = job
        s.duration[position], s.weight[position], s.due[position] = table[0, job], table[1, job], table[2, job]
    add_up(s, 0)


@kernel
def add_up(s: Sequence, first: int) -> None:
    """Renews the sums after a change at or after this position."""
    time, cost, late_weight = s.time[first], s.cost[first], s.late_weight[first]
    durations, weights, due = s.duration[first:], s.weight[first:], s.due[first:]
    times, costs, late_weights = s.time[first + 1 :], s.cost[first + 1 :], s.late_weight[first + 1 :]
    for k in range(len(durations)):
        time += durations[k]
        late = weights[k] * (time > due[k])
        cost += late * (time - due[k])
        late_weight += late
        times[k], costs[k], late_weights[k] = time, cost, late_weight
    s.work[0] += len(durations)


@kernel
def swap(s: Sequence, i: int, j: int) -> None:
    """Leaves the sums to `add_up`."""
    for values in (s.job, s.duration, s.weight, s.due):
        values[i], values[j] = values[j], values[i]


@kernel
def move(s: Sequence, i: int, j: int) -> None:
    """Takes the job at i out, and puts it back so that it is at j. Leaves the sums to `add_up`."""
    step = 1 if i < j else -1
    for values in (s.job, s.duration, s.weight, s.due):
        moved = values[i]
        for k in range(i, j, step):
            values[k] = values[k + step]
        values[j] = moved
