"""The texture heuristic: which pair to order next, and which way first (the paper's section 3.2).

An operation's demand at a time is the share of its possible starts that would have it running then. A machine's
contention is the sum of the demands of its operations that are still to be ordered. It is measured at one time point
for each of them: the middle of its window, where its own demand peaks. The pair is the operation whose point is
drawn and its strongest rival there.

Each lane adds up its own floats in slot order, so the sums are the same on every CPU.
"""

from typing import Any

import numpy as np

from lnsexp.engines.compiler import kernel
from lnsexp.engines.native.bits import count, lowest
from lnsexp.engines.native.jobshop.lanes import LANES, convert, fill, largest, load, maximum, minimum, store, where
from lnsexp.engines.native.jobshop.lineup import drop_decided
from lnsexp.engines.native.jobshop.state import State, blocks, unordered
from lnsexp.engines.native.walk import draw

CRITICAL_PERCENT = 10

_OPENS, _CLOSES, _PLATEAU, _SCALE = range(4)
_OWN_BITS = (1 << np.arange(LANES)).astype(np.uint32)


@kernel
def update_contention(state: State, bound: int) -> None:
    _move_horizon(state, bound)
    for machine in range(len(state.sizes)):
        if state.stale[machine]:
            state.stale[machine] = False
            _measure(state, machine)


@kernel
def choose_pair(state: State) -> tuple[int, int, int]:
    """A machine and two of its slots in the order to try first. The machine is -1 if all pairs are ordered."""
    point = _critical_point(state)
    if point < 0:
        return -1, 0, 0
    machine, a = point // (blocks(state) * LANES), point % (blocks(state) * LANES)
    b = _rival(state, machine, a)
    if state.registers[0]["guided"]:  # Section 2.1. Both orders are still in the pair's domain.
        a_first = state.guide[machine, a] < state.guide[machine, b]
    else:  # The order that leaves more slack.
        heads, tails = state.heads[0, machine], state.heads[1, machine]
        a_first = heads[a] + tails[b] <= heads[b] + tails[a]
    return (machine, a, b) if a_first else (machine, b, a)


@kernel
def _move_horizon(state: State, bound: int) -> None:
    """Windows end at the bound. Without one they end a little after the longest path, which restricts nothing.

    A change makes every machine stale, so the horizon moves in steps.
    """
    horizon = bound
    if bound == state.horizon:
        needed = _longest_stale_path(state) + state.mean_duration
        if needed <= state.texture_horizon[0]:
            return
        horizon = min(needed + state.mean_duration, bound)
    if horizon != state.texture_horizon[0]:
        state.texture_horizon[0] = horizon
        for machine in range(len(state.sizes)):
            state.stale[machine] = True


@kernel
def _longest_stale_path(state: State) -> int:
    longest = fill(0)
    for machine in range(len(state.sizes)):
        if state.stale[machine]:
            for block in range(blocks(state)):
                ends = load(state.heads[0, machine], block) + load(state.durations[machine], block)
                longest = maximum(longest, ends + load(state.heads[1, machine], block))
    return int(largest(longest))


@kernel
def _shape_curves(state: State, machine: int) -> None:
    """Demand is a trapezium over the window."""
    for block in range(blocks(state)):
        start = load(state.heads[0, machine], block)
        end = state.texture_horizon[0] - load(state.heads[1, machine], block)
        durations = load(state.durations[machine], block)
        starts = end - start - durations + 1
        store(state.curves[_OPENS], block, convert(start, np.float32))
        store(state.curves[_CLOSES], block, convert(end, np.float32))
        store(state.curves[_PLATEAU], block, convert(minimum(durations, starts), np.float32))
        store(state.curves[_SCALE], block, 1.0 / convert(starts, np.float32))


@kernel
def _demand(time: Any, opens: Any, closes: Any, plateau: Any, scale: Any) -> Any:
    return maximum(minimum(minimum(time - opens, closes - time), plateau), 0.0) * scale


@kernel
def _undecided(state: State, machine: int, block: int) -> int:
    """The operations in the block that belong to a pair with no order yet."""
    undecided = 0
    for other in range(blocks(state)):
        related = load(state.successors[0, machine, other], block) | load(state.successors[1, machine, other], block)
        if other == block:
            related = related | load(_OWN_BITS, 0)
        undecided |= (related < state.present[machine, other]) | (related > state.present[machine, other])
    return undecided & state.present[machine, block]


@kernel
def _measure(state: State, machine: int) -> None:
    curves, undecided = state.curves, state.masks
    _shape_curves(state, machine)
    for block in range(blocks(state)):
        undecided[block] = _undecided(state, machine, block)
    drop_decided(state, machine, undecided)
    for block in range(blocks(state)):
        times = (load(curves[_OPENS], block) + load(curves[_CLOSES], block)) * 0.5
        total = fill(0.0)
        for other in range(blocks(state)):
            rest = undecided[other]
            while rest:
                slot = other * LANES + lowest(rest)
                rest &= rest - 1
                total = total + _demand(
                    times, curves[_OPENS, slot], curves[_CLOSES, slot], curves[_PLATEAU, slot], curves[_SCALE, slot]
                )
        store(state.contention[machine], block, where(undecided[block], total, -1.0))


@kernel
def _critical_point(state: State) -> int:
    """A uniform draw from the most contended 10% of all points, or the most contended. -1 if there are none.

    A point that is drawn and proves too low rules out all that are no higher. So a few draws do, with no sorting.
    """
    width = blocks(state) * LANES
    candidates = _points_above(state, np.float32(-1))
    if candidates == 0:
        return -1
    randomized = state.registers[0]["randomized"]
    critical = (candidates * CRITICAL_PERCENT + 99) // 100 if randomized else 1
    while True:
        point = _nth_point(state, draw(state, candidates) if randomized else 0)
        candidates = _points_above(state, state.contention[point // width, point % width])
        if candidates < critical:
            return point


@kernel
def _points_above(state: State, level: Any) -> int:
    """Marks them in `masks` and counts them."""
    points = 0
    for index in range(len(state.masks)):
        state.masks[index] = load(state.contention[0], index) > level  # The rows of all machines lie end to end.
        points += count(state.masks[index])
    return points


@kernel
def _nth_point(state: State, n: int) -> int:
    index = 0
    while n >= count(state.masks[index]):
        n -= count(state.masks[index])
        index += 1
    mask = state.masks[index]
    for _ in range(n):
        mask &= mask - 1
    return index * LANES + lowest(mask)


@kernel
def _rival(state: State, machine: int, slot: int) -> int:
    """Of those not ordered with the slot, the first with the highest demand at its time point."""
    curves = state.curves
    _shape_curves(state, machine)
    time = (curves[_OPENS, slot] + curves[_CLOSES, slot]) * np.float32(0.5)
    rival, highest = 0, np.float32(-1)
    for block in range(blocks(state)):
        opens, closes = load(curves[_OPENS], block), load(curves[_CLOSES], block)
        demand = _demand(time, opens, closes, load(curves[_PLATEAU], block), load(curves[_SCALE], block))
        demand = where(unordered(state, machine, slot, block), demand, -1.0)
        top = largest(demand)
        if top > highest:
            rival, highest = block * LANES + lowest(demand >= top), top
    return rival
