"""Fixes all of a schedule but a fragment, as the root of a search."""

import numpy as np

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.jobshop.lanes import LANES
from lnsexp.engines.native.jobshop.precedence import order
from lnsexp.engines.native.jobshop.state import Array, State, blocks, row_of


def fix_orders(state: State, timeline: Array, free: Array) -> None:
    """Orders the operations that are not free as they come in the timeline, on a node with no decisions.

    The timeline is the machine and slot of every operation, each after its predecessors in the schedule. So one pass
    each way gives all heads and tails, which propagation would reach only by many small steps.
    """
    for side in range(2):
        previous = state.marks[0]  # On each machine, the last fixed slot so far.
        for machine in range(len(state.sizes)):
            previous[machine] = -1
        for step in range(len(timeline)):
            rank = len(timeline) - 1 - step if side else step
            machine, slot = timeline[rank, 0], timeline[rank, 1]
            cell = row_of(state, side, machine) * blocks(state) * LANES + slot
            if not free[rank]:
                earlier, previous[machine] = previous[machine], slot
                if earlier >= 0:
                    _delay(state, cell, state.heads[side, machine, earlier] + state.durations[machine, earlier])
                    if side == 0:
                        order(state, side, machine, earlier, slot)
            if state.job_next.flat[cell] != cell:
                _delay(state, state.job_next.flat[cell], state.heads.flat[cell] + state.durations[machine, slot])


@kernel
def _delay(state: State, cell: int, start: int) -> None:
    state.heads.flat[np.int64(cell)] = max(state.heads.flat[np.int64(cell)], start)
