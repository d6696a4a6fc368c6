"""The CP-SAT model: an interval per job on one machine, and a variable for each job's tardiness."""

from collections.abc import Sequence
from itertools import combinations, pairwise

from ortools.sat.python import cp_model

from lnsexp.problems.model import Model
from lnsexp.problems.smtwtp.instance import Order, TardinessInstance

MOST_JOBS_WITH_PAIRS = 60
"""A literal for each pair of jobs gives far better solutions, but on more jobs it delays the first by seconds."""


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
    if instance.jobs <= MOST_JOBS_WITH_PAIRS:
        _order_pairs(cp, starts, durations)
    by_ratio = sorted(range(instance.jobs), key=lambda job: -instance.weights[job] / durations[job])
    cp.add_decision_strategy([starts[job] for job in by_ratio], cp_model.CHOOSE_LOWEST_MIN, cp_model.SELECT_MIN_VALUE)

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


def _order_pairs(cp: cp_model.CpModel, starts: Sequence[cp_model.IntVar], durations: Sequence[int]) -> None:
    """Redundant: a job starts at the sum of the durations of the jobs before it."""
    waits: list[list[cp_model.LinearExprT]] = [[] for _ in starts]
    for one, other in combinations(range(len(starts)), 2):
        in_order = cp.new_bool_var(f"before_{one}_{other}")
        for first, second, literal in ((one, other, in_order), (other, one, ~in_order)):
            cp.add(starts[second] >= starts[first] + durations[first]).only_enforce_if(literal)
            waits[second].append(durations[first] * literal)
    for start, wait in zip(starts, waits, strict=True):
        cp.add(start == sum(wait))
