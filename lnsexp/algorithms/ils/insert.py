"""The insert neighbourhood: the job at position i is taken out and put back at position j (section 3.1).

Each step further from i passes one more job, so a scan evaluates each move in constant time from the one before.
"""

from lnsexp.algorithms.ils.sequence import Sequence
from lnsexp.engines.compiler import kernel


@kernel
def scan_earlier(s: Sequence, i: int, limit: int) -> int:
    """Puts the change in cost into `s.change[j]` from i - 1 down to the j returned. No other j < i beats `limit`."""
    duration, weight, due = s.duration[i], s.weight[i], s.due[i]
    passed = s.cost[i] - s.cost[i + 1]  # The most that the job can save, plus the harm to the jobs that it passes.
    j = i
    while j > 0 and passed < limit:
        j -= 1
        passed += s.weight[j] * max(s.time[j + 1] + duration - s.due[j], 0) - (s.cost[j + 1] - s.cost[j])
        s.change[j] = passed + weight * max(s.time[j] + duration - due, 0)
    s.work[0] += i - j
    return j


@kernel
def scan_later(s: Sequence, i: int, limit: int) -> int:
    """Puts the change in cost into `s.change[j]` from i + 1 up to the j returned. No other j > i beats `limit`."""
    duration, weight, due = s.duration[i], s.weight[i], s.due[i]
    weights, dues, changes = s.weight[i + 1 :], s.due[i + 1 :], s.change[i + 1 :]
    ends, costs, late_weights = s.time[i + 2 :], s.cost[i + 2 :], s.late_weight[i + 2 :]
    cost_before, cost_after, late_weight = s.cost[i], s.cost[i + 1], s.late_weight[i + 1]
    reach = 0
    for k in range(len(changes)):  # The jobs passed save at most the duration times their late weight, or their cost.
        saving = min(duration * (late_weights[k] - late_weight), costs[k] - cost_after)
        bound = weight * max(ends[k] - due, 0) - (cost_after - cost_before) - saving
        reach = max(reach, (k + 1) * (bound < limit))
    passed = 0
    for k in range(reach):
        passed += weights[k] * max(ends[k] - duration - dues[k], 0)
        changes[k] = passed + weight * max(ends[k] - due, 0) - (costs[k] - cost_before)
    s.work[0] += len(changes) + reach + 1
    return i + reach


@kernel
def best_insert(s: Sequence, i: int, limit: int) -> tuple[int, int]:
    """The lowest change below `limit`, which is at most 0, among the moves of i, with its j. If none, j is -1."""
    best = -1
    s.change[i] = 0
    for j in range(scan_earlier(s, i, limit), scan_later(s, i, limit) + 1):
        if s.change[j] < limit:
            limit, best = s.change[j], j
    return limit, best
