"""The rules that add up the durations of a set of operations: energy precedence and edge finding.

Both need the earliest time by which a set can be finished. That is the end of the schedule which takes its members
in order of head, so one sweep over the machine computes it for 32 sets at once.
"""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.agenda import schedule
from lnsexp.engines.native.lanes import LANES, fill, largest, load, lowest, maximum, store, where
from lnsexp.engines.native.precedence import order
from lnsexp.engines.native.state import ORDERS, Array, State, blocks, following


@kernel
def energy_precedence(state: State, side: int, machine: int) -> None:
    """No operation starts before all its predecessors on the machine can be finished (Laborie, 2003)."""
    heads, durations = state.heads[side, machine], state.durations[machine]
    by_head = state.by_head[side, machine]
    _sort(by_head, state.sizes[machine], heads)
    for block in range(blocks(state)):
        finish = fill(0)  # Each lane's set is its predecessors.
        for rank in range(state.sizes[machine]):
            slot = by_head[rank]
            later = following(state, side, machine, slot, block)
            finish = where(later, maximum(finish, heads[slot]) + durations[slot], finish)
        delayed = finish > load(heads, block)
        if delayed:
            store(heads, block, maximum(finish, load(heads, block)))
            state.moved[side, machine, block] |= delayed
            schedule(state, ORDERS, side, machine)


@kernel
def edge_finding(state: State, side: int, machine: int, bound: int) -> bool:
    """An operation follows a whole set if they cannot all be finished by the set's deadline (Nuijten, 1994).

    This records the order, and energy precedence then moves the head. False if a set alone misses its deadline.
    """
    heads, tails, durations = state.heads[side, machine], state.heads[1 - side, machine], state.durations[machine]
    by_head = state.by_head[side, machine]
    _sort(by_head, state.sizes[machine], heads)
    for block in range(blocks(state)):
        # Each lane's set is the operations whose deadline is no later than its own.
        lane_tails = load(tails, block)
        deadline = bound - lane_tails
        latest = deadline  # When the members that the sweep has not reached must start.
        for slot in range(state.sizes[machine]):
            latest = where(lane_tails <= tails[slot], latest - durations[slot], latest)
        finish = fill(0)
        for rank in range(state.sizes[machine]):
            slot = by_head[rank]
            member = lane_tails <= tails[slot]
            finish_with = maximum(finish, heads[slot]) + durations[slot]
            # If the operation misses the deadline by itself, the disjunctive rule has ordered it already.
            last = (finish_with > latest) & (lane_tails > tails[slot]) & (deadline >= heads[slot] + durations[slot])
            if last and not _put_last(state, side, machine, slot, bound - largest(where(last, deadline, 0))):
                return False
            finish = where(member, finish_with, finish)
            latest = where(member, latest + durations[slot], latest)
        if finish > deadline:
            return False
    return True


@kernel
def _put_last(state: State, side: int, machine: int, slot: int, least_tail: int) -> bool:
    for block in range(blocks(state)):
        members = load(state.heads[1 - side, machine], block) >= least_tail
        members &= ~following(state, 1 - side, machine, slot, block)
        while members:
            if not order(state, side, machine, block * LANES + lowest(members), slot):
                return False
            members &= ~following(state, 1 - side, machine, slot, block)
    return True


@kernel
def _sort(by_head: Array, size: int, heads: Array) -> None:
    """An insertion sort, since few heads have overtaken another since the last call."""
    highest = 0
    for rank in range(size):
        slot = by_head[rank]
        if heads[slot] >= highest:
            highest = heads[slot]
            continue
        place = rank
        while place > 0 and heads[by_head[place - 1]] > heads[slot]:
            by_head[place] = by_head[place - 1]
            place -= 1
        by_head[place] = slot
