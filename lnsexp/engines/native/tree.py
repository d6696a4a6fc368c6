"""Walks the search tree, chronologically or by limited discrepancy search (the paper's section 3.1).

There is no trail. Every few levels the node is copied, and backtracking restores the nearest copy, posts the
decisions made since, and propagates once. The first copy is the root, which stays propagated from one search to the
next for as long as the bound does not rise.

All that the walk knows is in the state, so it can pause after any node and resume as if it had not.
"""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.agenda import clear, schedule_everything
from lnsexp.engines.native.lanes import LANES, load, store
from lnsexp.engines.native.precedence import order
from lnsexp.engines.native.propagation import propagate
from lnsexp.engines.native.state import Array, State
from lnsexp.engines.native.texture import choose_pair, update_contention

RESTORE, DESCEND, BACKTRACK = range(3)
"""Phases: visit the end of the path from a snapshot, or from its parent, or else find the next path."""

PAUSED, SOLVED, OUT_OF_FAILS, EXHAUSTED = range(4)


def advance(state: State, max_nodes: int) -> int:
    """Searches on, and says why it stopped. After SOLVED the heads are the schedule."""
    registers = state.registers[0]
    registers["nodes"] = 0
    while True:
        if registers["phase"] == BACKTRACK:
            if not _backtrack(state):
                return EXHAUSTED
            if registers["fails_left"] == 0:
                return OUT_OF_FAILS
            registers["phase"] = RESTORE
        if registers["nodes"] == max_nodes:
            return PAUSED
        registers["nodes"] += 1
        if not _visit(state):
            registers["fails_left"] -= 1
            registers["phase"] = BACKTRACK
        elif _branch(state):
            registers["phase"] = DESCEND
        else:
            registers["phase"] = BACKTRACK
            return SOLVED


@kernel
def _visit(state: State) -> bool:
    """Makes the end of the path the current node. False if it is a dead end."""
    registers = state.registers[0]
    depth, bound = registers["depth"], registers["bound"]
    posted = depth - 1
    if registers["phase"] == RESTORE:
        snapshot = max(depth - 1, 0) // state.stride
        posted = snapshot * state.stride
        clear(state)
        _copy(state.snapshots[snapshot], state.node)
        if state.snapshot_bounds[snapshot] != bound:
            schedule_everything(state)
    for level in range(posted, depth):
        choice = state.path[level]
        if not order(state, 0, choice["machine"], choice["first"], choice["second"]):
            return False
    if not propagate(state, bound):
        return False
    update_contention(state, bound)
    if depth % state.stride == 0:
        _copy(state.node, state.snapshots[depth // state.stride])
        state.snapshot_bounds[depth // state.stride] = bound
    return True


@kernel
def _branch(state: State) -> bool:
    """Extends the path by one decision. False if there is none left to make."""
    registers = state.registers[0]
    machine, first, second = choose_pair(state)
    if machine < 0:
        return False
    depth = registers["depth"]
    choice = state.path[depth]
    choice["discrepancies"] = state.path[depth - 1]["discrepancies"] if depth else 0
    choice["open"] = True
    if registers["lds"]:
        if choice["discrepancies"] < registers["allowance"]:  # Spend them as near the root as possible.
            choice["discrepancies"] += 1
            first, second = second, first
        else:
            choice["open"] = False
            registers["truncated"] = True
    choice["machine"], choice["first"], choice["second"] = machine, first, second
    registers["depth"] += 1
    return True


@kernel
def _backtrack(state: State) -> bool:
    """Reverses the deepest open decision, or begins the next iteration of LDS. False if the space is exhausted."""
    registers = state.registers[0]
    while registers["depth"] > 0:
        choice = state.path[registers["depth"] - 1]
        if choice["open"]:
            choice["open"] = False
            choice["first"], choice["second"] = choice["second"], choice["first"]
            choice["discrepancies"] += -1 if registers["lds"] else 1
            return True
        registers["depth"] -= 1
    if not registers["truncated"]:
        return False
    registers["truncated"] = False
    registers["allowance"] += 1
    return True


@kernel
def _copy(source: Array, target: Array) -> None:
    for block in range(len(source) // LANES):
        store(target, block, load(source, block))
