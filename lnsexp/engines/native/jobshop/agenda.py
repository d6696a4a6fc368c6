"""Which rules have yet to look at what.

A task of ORDERS is a group, which is waiting while any of its heads is marked as moved. A task of the other rules is
a row. Each ring has a spare place, so queueing needs no branch.
"""

import numpy as np

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.jobshop.state import EDGES, ENERGY, ORDERS, State


@kernel
def mark_moved(state: State, group: int, lanes: int) -> None:
    """Notes heads that have yet to be passed on. There may be none."""
    _put(state, ORDERS, group, (state.moved[np.uint64(group)] == 0) & (lanes != 0))
    state.moved[np.uint64(group)] |= lanes


@kernel
def take_moved(state: State) -> tuple[int, int]:
    """The group that has waited longest, and its marks."""
    group = _take(state, ORDERS)
    lanes, state.moved[np.uint64(group)] = state.moved[np.uint64(group)], 0
    return group, lanes


@kernel
def schedule(state: State, rule: int, row: int) -> None:
    """Queues the row unless it is waiting already."""
    _put(state, rule, row, not state.queued[rule, np.uint64(row)])
    state.queued[rule, np.uint64(row)] = True


@kernel
def take(state: State, rule: int) -> int:
    """The row that has waited longest."""
    row = _take(state, rule)
    state.queued[rule, np.uint64(row)] = False
    return row


@kernel
def is_due(state: State, rule: int) -> bool:
    return state.queue_ends[rule, 0] != state.queue_ends[rule, 1]


@kernel
def schedule_everything(state: State) -> None:
    for group in range(len(state.moved)):
        mark_moved(state, group, state.present.flat[group % state.present.size])


@kernel
def clear(state: State) -> None:
    """Forgets what a failed node left undone."""
    while is_due(state, ORDERS):
        take_moved(state)
    for rule in (ENERGY, EDGES):
        while is_due(state, rule):
            take(state, rule)
    for machine in range(len(state.sizes)):
        state.stale[machine] = False


@kernel
def _put(state: State, rule: int, task: int, is_new: bool) -> None:
    state.queues[rule, np.uint64(state.queue_ends[rule, 1] & (state.queues.shape[1] - 1))] = task
    state.queue_ends[rule, 1] += is_new


@kernel
def _take(state: State, rule: int) -> int:
    task = state.queues[rule, np.uint64(state.queue_ends[rule, 0] & (state.queues.shape[1] - 1))]
    state.queue_ends[rule, 0] += 1
    return np.int64(task)  # type: ignore[return-value]
