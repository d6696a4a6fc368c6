"""Which rules have yet to look at which machines."""

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.state import EDGES, ENERGY, ORDERS, State, blocks


@kernel
def schedule(state: State, rule: int, side: int, machine: int) -> None:
    """Queues the task unless it is waiting already. The ring has a spare place, so this needs no branch."""
    task = 2 * machine + side
    state.queues[rule, state.queue_ends[rule, 1] & (state.queues.shape[1] - 1)] = task
    state.queue_ends[rule, 1] += 1 - state.queued[rule, task]
    state.queued[rule, task] = 1


@kernel
def is_due(state: State, rule: int) -> bool:
    return state.queue_ends[rule, 0] != state.queue_ends[rule, 1]


@kernel
def take(state: State, rule: int) -> tuple[int, int]:
    """The side and machine that have waited longest."""
    task = state.queues[rule, state.queue_ends[rule, 0] & (state.queues.shape[1] - 1)]
    state.queue_ends[rule, 0] += 1
    state.queued[rule, task] = 0
    return task & 1, task >> 1


@kernel
def schedule_everything(state: State) -> None:
    for machine in range(len(state.sizes)):
        for side in range(2):
            for block in range(blocks(state)):
                state.moved[side, machine, block] = state.present[machine, block]
            schedule(state, ORDERS, side, machine)


@kernel
def clear(state: State) -> None:
    """Forgets what a failed node left undone."""
    for rule in (ORDERS, ENERGY, EDGES):
        while is_due(state, rule):
            take(state, rule)
    for machine in range(len(state.sizes)):
        state.stale[machine] = False
        for block in range(blocks(state)):
            state.moved[0, machine, block] = state.moved[1, machine, block] = 0
