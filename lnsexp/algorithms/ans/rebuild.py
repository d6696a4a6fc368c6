"""The kernels that give one employee a new span of days: free it, frame a table, then fill and follow that."""

import math

import numpy as np

from lnsexp.algorithms.ans.states import advance, follow_row, longest
from lnsexp.algorithms.ans.table import (
    CELLS,
    DAY,
    EMPLOYEE,
    FIRST,
    LAST,
    LENGTHS,
    NEVER,
    STRIDE,
    UNIT,
    Plan,
    fill_day,
    layer,
    opens_weekend,
    units,
)
from lnsexp.algorithms.ans.ward import (
    BARRED,
    COST,
    FREE,
    MAX_MINUTES,
    MAX_WEEKENDS,
    MIN_MINUTES,
    MINUTES,
    WEEKENDS,
    WORK,
    Array,
    Ward,
    copy_in,
    joining,
    keeps_totals,
    put,
    take_work,
)
from lnsexp.algorithms.tabu.chance import draw
from lnsexp.engines.compiler import kernel
from lnsexp.problems.rostering.instance import SATURDAY

UNFINISHED, BUILT, OVER_MAXIMUM, IMPOSSIBLE = range(4)

_SHIFTS_ASTRAY, _WEEKENDS_ASTRAY = 5, 2  # How far the narrowest corridor reaches to each side of an even pace
_MOST_UNITS = 24  # in the longest shift. Beyond that, the table rounds minutes.


def restore(w: Ward, rows: Array) -> int:
    """Makes these rows the roster, and returns its cost."""
    copy_in(w, rows)
    return w.tally[COST]


def frame(w: Ward, p: Plan, e: int, first: int, last: int, width: int, noise: float) -> int:
    """Frees a span that splits no weekend, and prices each shift in it. Returns the size of the table it needs."""
    for day in range(first, last):
        put(w, e, day, FREE)
    unit = heaviest = 0
    for shift in range(1, len(w.minutes)):
        if w.left[e, shift] > 0:
            unit, heaviest = math.gcd(unit, w.minutes[shift]), max(heaviest, w.minutes[shift])
    for day in range(first, last):
        for shift in range(len(w.minutes)):
            allowed = shift == FREE or (w.price[e, day, shift] < BARRED and w.left[e, shift] > 0)
            p.cost[day, shift] = joining(w, e, day, shift) + noise * _uniform(w) if allowed else NEVER
    w.tally[WORK] += (last - first) * len(w.minutes)
    p.frame[EMPLOYEE], p.frame[FIRST], p.frame[LAST], p.frame[DAY] = e, first, last, last
    p.frame[UNIT] = max(unit, heaviest // _MOST_UNITS, 1)
    p.frame[LENGTHS] = max(longest(w, e, FREE), longest(w, e, FREE + 1))
    _lay_corridor(w, p, units(p, heaviest), width)
    return layer(p, last + 1, 0, 1)


def solve(w: Ward, p: Plan, table: Array, surcharge: float, quota: int) -> tuple[int, int]:
    """Goes on with the table until the quota is spent, and follows it once it is full. Returns the outcome and work.

    Unless a schedule is built, the span stays free. After OVER_MAXIMUM, the next call tries again at higher prices.
    """
    e, first, last = p.frame[EMPLOYEE], p.frame[FIRST], p.frame[LAST]
    while p.frame[DAY] > first:
        fill_day(w, p, table, p.frame[DAY])
        p.frame[DAY] -= 1
        if w.tally[WORK] >= quota:
            return UNFINISHED, take_work(w)
    reached = _follow(w, p, table)
    if reached == last and keeps_totals(w, e):
        return BUILT, take_work(w)
    for shift in range(1, len(w.minutes)):
        for day in range(first, last if w.left[e, shift] == 0 else first):
            p.cost[day, shift] += surcharge * _uniform(w)
    for day in range(first, reached):
        put(w, e, day, FREE)
    p.frame[DAY] = last
    return IMPOSSIBLE if reached == first else OVER_MAXIMUM, take_work(w)


@kernel
def _uniform(w: Ward) -> float:
    return draw(w.random, 2**16) / 2**16


@kernel
def _lay_corridor(w: Ward, p: Plan, heaviest: int, width: int) -> None:
    """The pace leads to a random one of the totals of minutes that are allowed, and to the most weekends."""
    e, first, last = p.frame[EMPLOYEE], p.frame[FIRST], p.frame[LAST]
    most = min(units(p, w.staff[e, MAX_MINUTES] - w.staff[e, MINUTES]), heaviest * (last - first))
    least = min(max(units(p, w.staff[e, MIN_MINUTES] - w.staff[e, MINUTES]), 0), most)
    goal = least + draw(w.random, most - least + 1)
    levels = min(2 * _SHIFTS_ASTRAY * width * heaviest, most) + 1

    saturdays = _saturdays(last) - _saturdays(first)
    allowed = min(w.staff[e, MAX_WEEKENDS] - w.staff[e, WEEKENDS], saturdays)
    counts = min(2 * _WEEKENDS_ASTRAY * width, allowed) + 1
    p.frame[STRIDE], p.frame[CELLS] = counts + 1, (counts + 1) * levels

    available = passed = 0
    for day in range(first, last):
        available += _available(p, day)
    for day in range(first, last + 1):
        pace = goal * passed // max(available, 1)
        p.floor[day, 0] = min(max(pace - levels // 2, 0), most + 1 - levels)
        pace = allowed * (_saturdays(day) - _saturdays(first)) // max(saturdays, 1)
        p.floor[day, 1] = min(max(pace - counts // 2, 0), allowed + 1 - counts)
        passed += day < last and _available(p, day)


@kernel
def _saturdays(day: int) -> int:
    """How many lie before this day."""
    return (day + 6 - SATURDAY) // 7


@kernel
def _available(p: Plan, day: int) -> bool:
    for shift in range(1, p.cost.shape[1]):  # noqa: SIM110 (Numba compiles no generator expression)
        if p.cost[day, shift] < NEVER:
            return True
    return False


@kernel
def _follow(w: Ward, p: Plan, table: Array) -> int:
    """Day by day, takes the best shift whose maximum is not used up. Returns the day on which that ends."""
    e, first, stride = p.frame[EMPLOYEE], p.frame[FIRST], p.frame[STRIDE]
    before, length = follow_row(w, e, 0, first, np.int64(FREE), longest(w, e, FREE))  # type: ignore[arg-type]
    minutes = weekends = 0
    for day in range(first, p.frame[LAST]):
        best, least, best_length = -1, NEVER, 0
        for shift in range(len(w.minutes)):
            if p.cost[day, shift] == NEVER or (shift != FREE and w.left[e, shift] == 0):
                continue
            longer = advance(w, e, day, before, length, shift)
            count = weekends + opens_weekend(day, before, shift) - p.floor[day + 1, 1]
            cell = (units(p, minutes + w.minutes[shift]) - p.floor[day + 1, 0]) * stride + count
            if longer and 0 <= count < stride - 1 and 0 <= cell < p.frame[CELLS]:
                cost = p.cost[day, shift] + table[layer(p, day + 1, p.kind[shift], longer) + cell]
                if cost < least:
                    best, least, best_length = shift, cost, longer
        if best < 0:
            return day
        put(w, e, day, best)
        minutes, weekends = minutes + w.minutes[best], weekends + opens_weekend(day, before, best)
        before, length = best, best_length
        w.tally[WORK] += len(w.minutes)
    return p.frame[LAST]
