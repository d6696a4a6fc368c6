"""The order of pairs: recording it, passing heads along it, and deducing it from two time windows."""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.agenda import schedule
from lnsexp.engines.native.lanes import LANES, count, load, lowest, store, where
from lnsexp.engines.native.state import ORDERS, State, bit, block_of, blocks, following, unordered


@kernel
def order(state: State, side: int, machine: int, first: int, second: int) -> bool:
    """Puts `first` and all before it ahead of `second` and all after it. False if the opposite is known."""
    if following(state, side, machine, second, block_of(state, first)) & bit(state, first, block_of(state, first)):
        return False
    for early_block in range(blocks(state)):
        early = following(state, 1 - side, machine, first, early_block) | bit(state, first, early_block)
        for late_block in range(blocks(state)):
            late = following(state, side, machine, second, late_block) | bit(state, second, late_block)
            _link(state, side, machine, early_block, early, late_block, late)
            _link(state, 1 - side, machine, late_block, late, early_block, early)
    state.moved[side, machine, block_of(state, first)] |= bit(state, first, block_of(state, first))
    state.moved[1 - side, machine, block_of(state, second)] |= bit(state, second, block_of(state, second))
    schedule(state, ORDERS, side, machine)
    schedule(state, ORDERS, 1 - side, machine)
    return True


@kernel
def _link(state: State, side: int, machine: int, early_block: int, early: int, late_block: int, late: int) -> None:
    row = state.successors[side, machine, late_block]
    store(row, early_block, load(row, early_block) | where(early, late, 0))


@kernel
def propagate_orders(state: State, side: int, machine: int, bound: int) -> bool:
    """Draws the consequences of each head that has moved on the machine. False at a dead end."""
    heads, tails, durations = state.heads[side, machine], state.heads[1 - side, machine], state.durations[machine]
    moved = state.moved[side, machine]
    block = 0
    while block < blocks(state):
        if not moved[block]:
            block += 1
            continue
        slot = block * LANES + lowest(moved[block])
        moved[block] &= moved[block] - 1
        end = heads[slot] + durations[slot]
        if end + tails[slot] > bound:
            return False
        _delay_job(state, side, machine, slot, end)
        for other in range(blocks(state)):
            starts = load(heads, other)
            delayed = following(state, side, machine, slot, other) & (starts < end)
            store(heads, other, where(delayed, end, starts))
            moved[other] |= delayed

            # The disjunctive rule: whatever has no room after this operation comes before it.
            earlier = load(durations, other) + load(tails, other) > bound - end
            earlier &= unordered(state, machine, slot, other)
            while earlier:
                order(state, side, machine, other * LANES + lowest(earlier), slot)
                earlier &= unordered(state, machine, slot, other)
        block = 0
    return True


@kernel
def _delay_job(state: State, side: int, machine: int, slot: int, end: int) -> None:
    next_machine, next_slot = state.job_next[side, machine, slot, 0], state.job_next[side, machine, slot, 1]
    if next_machine >= 0 and next_slot >= 0 and state.heads[side, next_machine, next_slot] < end:
        state.heads[side, next_machine, next_slot] = end
        state.moved[side, next_machine, block_of(state, next_slot)] |= bit(state, next_slot, block_of(state, next_slot))
        schedule(state, ORDERS, side, next_machine)


@kernel
def has_cycle(state: State) -> bool:
    """Whether the orders contradict each other across machines, by Kahn's topological sort."""
    waiting, ready = state.marks[0], state.marks[1]
    width = blocks(state) * LANES
    found = operations = 0
    for machine in range(len(state.sizes)):
        for slot in range(state.sizes[machine]):
            predecessors = 1 if state.job_next[1, machine, slot, 0] >= 0 else 0
            for block in range(blocks(state)):
                predecessors += count(following(state, 1, machine, slot, block))
            waiting[machine * width + slot] = predecessors + 1
            found = _release(state, machine * width + slot, found)
            operations += 1
    done = 0
    while done < found:
        machine, slot = ready[done] // width, ready[done] % width
        done += 1
        if state.job_next[0, machine, slot, 0] >= 0:
            next_machine, next_slot = state.job_next[0, machine, slot, 0], state.job_next[0, machine, slot, 1]
            found = _release(state, next_machine * width + next_slot, found)
        for block in range(blocks(state)):
            later = following(state, 0, machine, slot, block)
            while later:
                found = _release(state, machine * width + block * LANES + lowest(later), found)
                later &= later - 1
    return done < operations


@kernel
def _release(state: State, operation: int, found: int) -> int:
    waiting, ready = state.marks[0], state.marks[1]
    waiting[operation] -= 1
    if waiting[operation]:
        return found
    ready[found] = operation
    return found + 1
