"""Fixes all of a schedule but a fragment, as the root of a search."""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.precedence import order
from lnsexp.engines.native.state import Array, State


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
            _follow(state, side, machine, slot, *_job_previous(state, side, machine, slot))
            if not free[rank]:
                _follow(state, side, machine, slot, machine, previous[machine])
                if side == 0 and previous[machine] >= 0:
                    order(state, side, machine, previous[machine], slot)
                previous[machine] = slot


@kernel
def _job_previous(state: State, side: int, machine: int, slot: int) -> tuple[int, int]:
    return state.job_next[1 - side, machine, slot, 0], state.job_next[1 - side, machine, slot, 1]


@kernel
def _follow(state: State, side: int, machine: int, slot: int, earlier_machine: int, earlier_slot: int) -> None:
    if earlier_slot >= 0:
        end = state.heads[side, earlier_machine, earlier_slot] + state.durations[earlier_machine, earlier_slot]
        state.heads[side, machine, slot] = max(state.heads[side, machine, slot], end)
