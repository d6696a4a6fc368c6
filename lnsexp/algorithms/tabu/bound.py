"""A lower bound on the makespan."""

from collections import defaultdict

from lnsexp.problems.jobshop.instance import JobShopInstance


def lower_bound(instance: JobShopInstance) -> int:
    """The longest job, or a machine's load plus the least that must precede it and the least that must follow it."""
    bound = 0
    visits = defaultdict(list)
    for route in instance.jobs:
        head, length = 0, sum(duration for _, duration in route)
        bound = max(bound, length)
        for machine, duration in route:
            visits[machine].append((head, duration, length - head - duration))
            head += duration
    for operations in visits.values():
        heads, durations, tails = zip(*operations, strict=True)
        bound = max(bound, min(heads) + sum(durations) + min(tails))
    return bound
