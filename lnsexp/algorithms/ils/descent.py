"""Iterative descent in one neighbourhood, in stretches of bounded work that do not affect its path."""

import numpy as np

from lnsexp.algorithms.ils.dynasearch import apply_best_set, extend
from lnsexp.algorithms.ils.insert import best_insert
from lnsexp.algorithms.ils.interchange import best_interchange
from lnsexp.algorithms.ils.sequence import Array, Sequence, add_up, arrange, move, swap, take_work, view
from lnsexp.engines.compiler import kernel

NEIGHBOURHOODS = {"interchange": 0, "insert": 1, "dynasearch": 2}
_INTERCHANGE, _INSERT, _DYNASEARCH = NEIGHBOURHOODS.values()

# A descent's place: the next position to scan, the scans since the last move, and the best move among them.
_POSITION, _SCANS, _CHANGE, _FROM, _TO = range(5)


def blank_notes(jobs: int) -> Array:
    """Room for a descent's place, and for the two rows of dynasearch."""
    return np.zeros((3, max(jobs, _TO) + 1), dtype=np.int64)


def descend(
    memory: Array, notes: Array, table: Array, order: Array, neighbourhood: int, steepest: bool, fresh: bool, quota: int
) -> tuple[int, int, bool]:
    """Starts from `order` if `fresh`, or else goes on. Stops at a local optimum or at the scan that spends the quota.

    Returns the cost, the work, and whether this is a local optimum.
    """
    s, place = view(memory), notes[0]
    jobs = len(s.job)
    if fresh:
        arrange(s, table, order)
        place[_POSITION] = place[_SCANS] = place[_CHANGE] = 0
    while True:
        i = place[_POSITION]
        place[_POSITION] = i + 1 if i + 1 < jobs else 0
        place[_SCANS] += 1
        if neighbourhood == _DYNASEARCH:
            _dynasearch_step(s, place, notes[1], notes[2], i)
        else:
            _step(s, place, neighbourhood == _INSERT, steepest, i)
        if place[_SCANS] == jobs or s.work[0] >= quota:
            return s.cost[jobs], take_work(s), place[_SCANS] == jobs


@kernel
def _step(s: Sequence, place: Array, insert: bool, steepest: bool, i: int) -> None:
    """Scans the moves of one position. The best so far is made at once, or if `steepest`, after the last position."""
    change, j = best_insert(s, i, place[_CHANGE]) if insert else best_interchange(s, i, place[_CHANGE])
    if j >= 0:
        place[_CHANGE], place[_FROM], place[_TO] = change, i, j
    if place[_CHANGE] < 0 and (not steepest or i == len(s.job) - 1):
        if insert:
            move(s, place[_FROM], place[_TO])
        else:
            swap(s, place[_FROM], place[_TO])
        add_up(s, min(place[_FROM], place[_TO]))
        place[_SCANS] = place[_CHANGE] = 0


@kernel
def _dynasearch_step(s: Sequence, place: Array, total: Array, source: Array, i: int) -> None:
    extend(s, total, source, i)
    if i == len(s.job) - 1 and total[i + 1] < 0:
        apply_best_set(s, source)
        place[_SCANS] = 0
