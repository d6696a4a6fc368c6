"""A descent by randomly ordered small moves, in stretches of bounded work that do not affect its path.

The agenda holds the pairs of employees whose moves may improve, and an employee paired with themselves stands for
the moves within their own row. A swap between two depends on their rows alone, so a pair returns to the agenda only
when one of the two changes. Moves within a row also return when the cover does.
"""

from typing import NamedTuple

import numpy as np

from lnsexp.algorithms.ans.moves import reassign, swap_blocks, swap_days
from lnsexp.algorithms.ans.ward import COST, WORK, Array, Ward, take_work
from lnsexp.engines.chance import draw
from lnsexp.engines.compiler import kernel

MARGIN = 14
"""How far a descent looks beyond the days that have changed, and how far apart two swapped days may be."""

_SIZE, _FIRST, _LAST = range(3)


class Agenda(NamedTuple):
    pairs: Array  # in no order
    listed: Array  # by two employees, the lower first
    place: Array  # how many pairs are listed, and the span of days


def blank_agenda(employees: int) -> Agenda:
    pairs = np.zeros((employees * (employees + 1) // 2, 2), dtype=np.int32)
    return Agenda(pairs, np.zeros((employees, employees), dtype=np.bool_), np.zeros(3, dtype=np.int64))


def begin(w: Ward, agenda: Agenda, settled: Array) -> None:
    """Lists the moves that may have come to improve since the local optimum `settled`."""
    for e, f in agenda.pairs[: agenda.place[_SIZE]]:
        agenda.listed[e, f] = False
    agenda.place[_SIZE] = 0
    employees, days = w.rows.shape
    first, last = days, 0
    for e in range(employees):
        changed = False
        for day in range(days):
            if w.rows[e, day] != settled[e, day]:
                changed, first, last = True, min(first, day), max(last, day + 1)
        if changed:
            _wake(w, agenda, e, True)
    agenda.place[_FIRST], agenda.place[_LAST] = max(first - MARGIN, 0), min(last + MARGIN, days)


def descend(w: Ward, agenda: Agenda, block: int, quota: int) -> tuple[int, int, bool]:
    """Goes on to a local optimum, or to the end of the pair that spends the quota.

    Returns the cost, the work, and whether this is a local optimum.
    """
    first, last = agenda.place[_FIRST], agenda.place[_LAST]
    while agenda.place[_SIZE]:
        e, f = _take(w, agenda)
        cost, day = w.tally[COST], first + draw(w.random, last - first)
        for _ in range(first, last):
            day = day + 1 if day + 1 < last else first
            if e != f:
                swap_blocks(w, e, f, day, min(day + block, last))
            elif not reassign(w, e, day):
                swap_days(w, e, day, min(day + MARGIN + 1, last))
        if w.tally[COST] < cost:
            _wake(w, agenda, e, e == f)
            _wake(w, agenda, f, False)
        if w.tally[WORK] >= quota:
            break
    return w.tally[COST], take_work(w), agenda.place[_SIZE] == 0


@kernel
def _take(w: Ward, agenda: Agenda) -> tuple[int, int]:
    chosen = draw(w.random, agenda.place[_SIZE])
    e, f = np.int64(agenda.pairs[chosen, 0]), np.int64(agenda.pairs[chosen, 1])
    agenda.listed[e, f] = False
    agenda.place[_SIZE] -= 1
    for side in range(2):
        agenda.pairs[chosen, side] = agenda.pairs[agenda.place[_SIZE], side]
    return e, f  # type: ignore[return-value]


@kernel
def _wake(w: Ward, agenda: Agenda, e: int, cover_changed: bool) -> None:
    for f in range(len(w.rows)):
        _add(agenda, min(e, f), max(e, f))
        if cover_changed:
            _add(agenda, f, f)
    w.tally[WORK] += len(w.rows)


@kernel
def _add(agenda: Agenda, e: int, f: int) -> None:
    if not agenda.listed[e, f]:
        agenda.listed[e, f] = True
        agenda.pairs[agenda.place[_SIZE], 0], agenda.pairs[agenda.place[_SIZE], 1] = e, f
        agenda.place[_SIZE] += 1
