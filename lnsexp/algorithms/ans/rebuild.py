"""The kernels that give one employee a new span of days: free it and frame a table, then fill and follow that."""

import numpy as np

from lnsexp.algorithms.ans.plan import CELLS, DAY, EMPLOYEE, FIRST, LAST, NEVER, STRIDE, Plan, lay_out, layer, units
from lnsexp.algorithms.ans.prices import Prices, learn_tolls, learn_worth, quote, surcharge
from lnsexp.algorithms.ans.states import advance, follow_row, longest, opens_weekend
from lnsexp.algorithms.ans.table import fill_day
from lnsexp.algorithms.ans.ward import FREE, WORK, Array, Ward, keeps_totals, put, take_work
from lnsexp.engines.compiler import kernel

UNFINISHED, BUILT, STUCK, IMPOSSIBLE = range(4)


def frame(
    w: Ward, p: Plan, prices: Prices, e: int, span: tuple[int, int], width: int, terms: tuple[float, float, float]
) -> int:
    """Learns from the cover, then frees and prices a span that splits no weekend. Returns the size of its table."""
    (first, last), (rate, stiffness, noise) = span, terms
    learn_worth(w, prices, first, last, rate)
    _free(w, e, first, last)
    quote(w, p, prices, e, first, last, stiffness, noise)
    lay_out(w, p, e, first, last, width)
    return layer(p, last + 1, 0, 1)


def solve(w: Ward, p: Plan, prices: Prices, table: Array, step: float, extra: float, quota: int) -> tuple[int, int]:
    """Goes on with the table until the quota is spent, and follows it once it is full. Returns the outcome and work.

    Unless a schedule is built, the span stays free. Where a maximum left it stuck, the next call tries again with that
    shift up to `extra` dearer. `step` is that of the tolls.
    """
    e, first, last = p.frame[EMPLOYEE], p.frame[FIRST], p.frame[LAST]
    while p.frame[DAY] > first:
        fill_day(w, p, table, p.frame[DAY])
        p.frame[DAY] -= 1
        if w.tally[WORK] >= quota:
            return UNFINISHED, take_work(w)
    reached = _follow(w, p, table, prices.refused)
    learn_tolls(w, p, prices, step)
    if reached == last and keeps_totals(w, e):
        return BUILT, take_work(w)
    _free(w, e, first, reached)
    surcharge(w, p, prices, extra)
    p.frame[DAY] = last
    return STUCK if prices.refused.any() else IMPOSSIBLE, take_work(w)


@kernel
def _free(w: Ward, e: int, first: int, last: int) -> None:
    for day in range(first, last):
        put(w, e, day, FREE)


@kernel
def _follow(w: Ward, p: Plan, table: Array, refused: Array) -> int:
    """Day by day, takes the best shift whose maximum is not used up. Returns the day on which that ends."""
    e, first, stride = p.frame[EMPLOYEE], p.frame[FIRST], p.frame[STRIDE]
    before, length = follow_row(w, e, 0, first, np.int64(FREE), longest(w, e, FREE))  # type: ignore[arg-type]
    minutes = weekends = 0
    refused[:] = 0
    for day in range(first, p.frame[LAST]):
        wanted, taken, wanted_cost, taken_cost = -1, -1, NEVER, NEVER
        for shift in range(len(w.minutes)):
            longer = advance(w, e, day, before, length, shift) if p.cost[day, shift] < NEVER else 0
            count = weekends + opens_weekend(day, before, shift) - p.floor[day + 1, 1]
            cell = (units(p, minutes + w.minutes[shift]) - p.floor[day + 1, 0]) * stride + count
            if longer and 0 <= count < stride - 1 and 0 <= cell < p.frame[CELLS]:
                cost = p.cost[day, shift] + table[layer(p, day + 1, p.kind[shift], longer) + cell]
                if cost < wanted_cost:
                    wanted, wanted_cost = shift, cost
                if cost < taken_cost and (shift == FREE or w.left[e, shift] > 0):
                    taken, taken_cost = shift, cost
        if wanted_cost < taken_cost:
            refused[wanted] += 1
        if taken < 0:
            return day
        put(w, e, day, taken)
        minutes, weekends = minutes + w.minutes[taken], weekends + opens_weekend(day, before, taken)
        before, length = taken, advance(w, e, day, before, length, taken)
        w.tally[WORK] += len(w.minutes)
    return p.frame[LAST]
