"""When each operation of a job shop schedule can start, given only the order on each machine (section 3)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lnsexp.problems.jobshop.instance import JobShopInstance, Schedule


class StartTimes(NamedTuple):
    """Operations are numbered job by job. At its latest start, an operation does not yet delay the makespan."""

    earliest: NDArray[np.int64]
    latest: NDArray[np.int64]


def start_times(instance: JobShopInstance, schedule: Schedule) -> StartTimes:
    operations = [(job, *operation) for job, route in enumerate(instance.jobs) for operation in route]
    durations = np.array([duration for _, _, duration in operations])
    # Of operations that start together, those of no duration come first, in the order of their jobs.
    order = np.lexsort((durations, np.concatenate(schedule))).tolist()
    heads, tails = (np.array(_longest_paths(operations, each)) for each in (order, order[::-1]))
    return StartTimes(heads, (heads + durations).max() - tails - durations)


def _longest_paths(operations: list[tuple[int, int, int]], order: list[int]) -> list[int]:
    """How long each operation waits for those that come before it in this order."""
    waits = [0] * len(operations)
    job_free, machine_free = [0] * (operations[-1][0] + 1), [0] * (max(each[1] for each in operations) + 1)
    for operation in order:
        job, machine, duration = operations[operation]
        waits[operation] = wait = max(job_free[job], machine_free[machine])
        job_free[job] = machine_free[machine] = wait + duration
    return waits
