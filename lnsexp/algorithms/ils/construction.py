"""The three dispatching rules that build a first order (section 3.1). Ties go to the job with the lowest index."""

import decimal
import functools

import numpy as np
from numpy.typing import NDArray

from lnsexp.algorithms.ils.sequence import Array, arrange, take_work, view
from lnsexp.problems.smtwtp.instance import TardinessInstance

RULES = {"edd": 0, "mdd": 1, "au": 2}
_EDD, _MDD, _AU = RULES.values()


def log_ratios(instance: TardinessInstance) -> NDArray[np.float64]:
    """The logarithm of each job's weight over its duration, with the same digits on every machine."""
    return np.array(list(map(_log_ratio, instance.weights, instance.durations)))


@functools.lru_cache(maxsize=10_000)
def _log_ratio(weight: int, duration: int) -> float:
    context = decimal.Context(prec=20)
    return float(context.ln(context.divide(weight, duration)))


def construct(
    memory: Array, table: Array, ratios: NDArray[np.float64], rule: int, lookahead: float, order: Array
) -> tuple[int, int]:
    """Sorts `order`, which starts as 0, 1, 2, ..., by the rule. Returns the cost and the work.

    Apparent urgency is (w / p) exp(-slack / (lookahead * the mean p of the waiting jobs)). Comparing its logarithm
    keeps a long slack from rounding it to 0.
    """
    durations, due = table[0], table[2]
    time, remaining = 0, durations.sum()
    for position in range(len(order)):
        waiting = order[position:]
        decay = len(waiting) / (lookahead * remaining)
        best, lowest = 0, np.inf
        for k, job in enumerate(waiting):
            if rule == _AU:
                key = max(due[job] - time - durations[job], 0) * decay - ratios[job]
            else:
                key = float(max(due[job], time + durations[job]) if rule == _MDD else due[job])
            if key < lowest:
                best, lowest = k, key
        chosen = waiting[best]
        for k in range(best, 0, -1):
            waiting[k] = waiting[k - 1]
        waiting[0] = chosen
        time, remaining = time + durations[chosen], remaining - durations[chosen]
    s = view(memory)
    arrange(s, table, order)
    return s.cost[-1], take_work(s) + len(order) * (len(order) + 1) // 2
