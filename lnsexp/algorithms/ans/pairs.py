"""Don't-look bits on pairs of employees, for the descents on both kinds of roster.

A pair is active while its moves may improve, and an employee paired with themselves stands for the moves within their
own row. A swap between two employees depends on their rows alone, so a pair becomes active again only when one of the
two changes. Moves within a row also become active when the cover changes.
"""

from typing import NamedTuple

import numpy as np

from lnsexp.algorithms.ans.ward import WORK, AnyWard, Array
from lnsexp.engines.chance import draw
from lnsexp.engines.compiler import kernel

MARGIN = 14
"""How far a descent looks beyond the days that have changed, and how far apart two swapped days may be."""

SIZE, FIRST, LAST = range(3)


class ActivePairs(NamedTuple):
    pairs: Array  # in no order
    listed: Array  # by two employees, the lower first
    state: Array  # how many pairs are listed, and the span of days


def no_active_pairs(employees: int) -> ActivePairs:
    pairs = np.zeros((employees * (employees + 1) // 2, 2), dtype=np.int32)
    return ActivePairs(pairs, np.zeros((employees, employees), dtype=np.bool_), np.zeros(3, dtype=np.int64))


def begin(ward: AnyWard, active: ActivePairs, settled: Array) -> None:
    """Lists the moves that may have come to improve since the local optimum `settled`."""
    for e, f in active.pairs[: active.state[SIZE]]:
        active.listed[e, f] = False
    active.state[SIZE] = 0
    employees, days = ward.rows.shape
    first, last = days, 0
    for e in range(employees):
        changed = False
        for day in range(days):
            if ward.rows[e, day] != settled[e, day]:
                changed, first, last = True, min(first, day), max(last, day + 1)
        if changed:
            activate(ward, active, e, True)
    active.state[FIRST], active.state[LAST] = max(first - MARGIN, 0), min(last + MARGIN, days)


@kernel
def take_pair(ward: AnyWard, active: ActivePairs) -> tuple[int, int]:
    chosen = draw(ward.random, active.state[SIZE])
    e, f = np.int64(active.pairs[chosen, 0]), np.int64(active.pairs[chosen, 1])
    active.listed[e, f] = False
    active.state[SIZE] -= 1
    for side in range(2):
        active.pairs[chosen, side] = active.pairs[active.state[SIZE], side]
    return e, f  # type: ignore[return-value]


@kernel
def activate(ward: AnyWard, active: ActivePairs, e: int, cover_changed: bool) -> None:
    for f in range(len(ward.rows)):
        _add(active, min(e, f), max(e, f))
        if cover_changed:
            _add(active, f, f)
    ward.totals[WORK] += len(ward.rows)


@kernel
def _add(active: ActivePairs, e: int, f: int) -> None:
    if not active.listed[e, f]:
        active.listed[e, f] = True
        active.pairs[active.state[SIZE], 0], active.pairs[active.state[SIZE], 1] = e, f
        active.state[SIZE] += 1
