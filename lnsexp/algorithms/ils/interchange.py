"""The interchange neighbourhood: the jobs at positions i < j trade places (section 3.1).

The jobs between them all shift by the difference of the two durations. Tardiness is convex in that shift, so they
cost at least the shift times the weight of those that are late now, and they cannot save more than they cost now.
That bounds a move in constant time, and few moves are left to evaluate in full.

The loops run over slices from 0, which lets LLVM turn them into vector code.
"""

from lnsexp.algorithms.ils.sequence import Sequence
from lnsexp.engines.compiler import kernel


@kernel
def bound_interchanges(s: Sequence, i: int) -> int:
    """Puts a lower bound on the change in cost into `s.change[j]` for each j > i. Returns the lowest, or else 0."""
    start, duration, weight, due = s.time[i], s.duration[i], s.weight[i], s.due[i]
    durations, weights, dues, bounds = s.duration[i + 1 :], s.weight[i + 1 :], s.due[i + 1 :], s.change[i + 1 :]
    ends, costs, late_weights = s.time[i + 2 :], s.cost[i + 1 :], s.late_weight[i + 1 :]
    cost_before, cost_after, late_weight = s.cost[i], costs[0], late_weights[0]
    lowest = 0
    for k in range(len(bounds)):
        pair = weight * max(ends[k] - due, 0) + weights[k] * max(start + durations[k] - dues[k], 0)
        between = max(costs[k] - cost_after + (durations[k] - duration) * (late_weights[k] - late_weight), 0)
        bound = pair + between - (costs[k + 1] - cost_before)
        bounds[k] = bound
        lowest = min(lowest, bound)
    s.work[0] += len(bounds) + 1
    return lowest


@kernel
def interchange_change(s: Sequence, i: int, j: int) -> int:
    """The exact change in cost."""
    shift = s.duration[j] - s.duration[i]
    cost = s.weight[i] * max(s.time[j + 1] - s.due[i], 0) + s.weight[j] * max(s.time[i] + s.duration[j] - s.due[j], 0)
    ends, weights, dues = s.time[i + 2 : j + 1], s.weight[i + 1 : j], s.due[i + 1 : j]
    for k in range(len(ends)):
        cost += weights[k] * max(ends[k] + shift - dues[k], 0)
    s.work[0] += j - i
    return cost - (s.cost[j + 1] - s.cost[i])


@kernel
def best_interchange(s: Sequence, i: int, limit: int) -> tuple[int, int]:
    """The lowest change below `limit` among the moves of i, with its j. If there is none, j is -1."""
    best = -1
    if bound_interchanges(s, i) < limit:
        for j in range(i + 1, len(s.job)):
            if s.change[j] < limit:
                change = interchange_change(s, i, j)
                if change < limit:
                    limit, best = change, j
    return limit, best
