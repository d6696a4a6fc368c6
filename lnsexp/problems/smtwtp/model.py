"""The CP-SAT model: an interval per job on one machine, and a variable for each job's tardiness."""

from collections.abc import Sequence
from itertools import pairwise

from ortools.sat.python import cp_model

from lnsexp.problems.model import Model
from lnsexp.problems.smtwtp.instance import Order, TardinessInstance


def build_model(instance: TardinessInstance) -> Model:
    """The decisions are the start times. The horizon leaves no idle time, so each order has exactly one schedule."""
    cp = cp_model.CpModel()
    horizon, durations = instance.horizon, instance.durations
    starts, intervals, tardiness = [], [], []
    for job, (duration, due) in enumerate(zip(durations, instance.due_dates, strict=True)):
        starts.append(cp.new_int_var(0, horizon - duration, f"start_{job}"))
        intervals.append(cp.new_fixed_size_interval_var(starts[job], duration, f"job_{job}"))
        tardiness.append(cp.new_int_var(0, max(0, horizon - due), f"tardiness_{job}"))
        # An equality, so that the objective of every solution on the way is the cost of its order.
        cp.add_max_equality(tardiness[job], [0, starts[job] + duration - due])
    cp.add_no_overlap(intervals)
    cp.minimize(cp_model.LinearExpr.weighted_sum(tardiness, instance.weights))

    def decode(times: list[int]) -> Order:
        return sorted(range(instance.jobs), key=times.__getitem__)

    def encode(order: Order) -> list[int]:
        times = [0] * instance.jobs
        for before, job in pairwise(order):
            times[job] = times[before] + durations[before]
        return times

    def keep_order(copy: cp_model.CpModel, times: list[int], kept: Sequence[int]) -> None:
        """Jobs outside a fragment keep their order, and may still move in time."""
        for before, job in pairwise(sorted(kept, key=times.__getitem__)):
            copy.add(starts[job] >= starts[before] + durations[before])

    return Model(cp, starts, decode, encode, keep_order)
