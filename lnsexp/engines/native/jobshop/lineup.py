"""Each machine's undecided operations in order of head, for the rules that sweep over them.

An operation is decided once it is ordered with all the others on its machine. It then adds nothing to any set: its
head accounts for all before it, and holds back all after it.
"""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.bits import count
from lnsexp.engines.native.jobshop.lanes import LANES
from lnsexp.engines.native.jobshop.state import Array, State, block_of, blocks


@kernel
def sort_lineup(state: State, side: int, machine: int) -> None:
    """An insertion sort, since few heads have overtaken another since the last call."""
    lineup, heads = state.lineups[side, machine], state.heads[side, machine]
    highest = 0
    for rank in range(state.lineup_sizes[machine]):
        slot = lineup[rank]
        if heads[slot] >= highest:
            highest = heads[slot]
            continue
        place = rank
        while place > 0 and heads[lineup[place - 1]] > heads[slot]:
            lineup[place] = lineup[place - 1]
            place -= 1
        lineup[place] = slot


@kernel
def drop_decided(state: State, machine: int, undecided: Array) -> None:
    """`undecided` has a mask for each block."""
    size = 0
    for block in range(blocks(state)):
        size += count(undecided[block])
    if size == state.lineup_sizes[machine]:
        return
    for side in range(2):
        lineup, kept = state.lineups[side, machine], 0
        for rank in range(state.lineup_sizes[machine]):
            lineup[kept] = slot = lineup[rank]
            kept += undecided[block_of(state, slot)] >> slot % LANES & 1
    state.lineup_sizes[machine] = size
