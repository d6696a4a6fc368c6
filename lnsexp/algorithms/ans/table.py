"""The least cost of finishing one employee's span of days, by dynamic programming from the last day backwards.

There is a layer for each day and state, with a cell for each count of minutes and weekends worked so far in the span.
Only counts in a corridor around an even pace have cells, so the table grows in proportion to the span. The maxima
per shift are not in it, but are left to whoever follows it. Costs here only guide, so they are floats.
"""

from typing import NamedTuple

import numpy as np

from lnsexp.algorithms.ans.states import advance, follow_row, longest, shift_kinds
from lnsexp.algorithms.ans.ward import FREE, MAX_WEEKENDS, WEEKENDS, WORK, Array, Ward, fits_minutes
from lnsexp.engines.compiler import kernel
from lnsexp.problems.rostering.instance import SATURDAY

NEVER = np.float32(np.inf)

# The entries of `frame`. A cell's index is its minutes, in units, times STRIDE plus its weekends. One cell in each
# stride stays at NEVER, so that a whole layer can be shifted by a weekend without wrapping round.
EMPLOYEE, FIRST, LAST, UNIT, LENGTHS, STRIDE, CELLS, DAY = range(8)


class Plan(NamedTuple):
    frame: Array
    cost: Array  # by day and shift
    floor: Array  # by day: the units of minutes, and the weekends, that the first cell stands for
    kind: Array  # by shift
    example: Array  # by kind
    cheapest: Array  # by day and kind


def blank_plan(w: Ward) -> Plan:
    days, (kind, example) = w.rows.shape[1], shift_kinds(w)
    cost, cheapest = (np.zeros((days, len(each)), dtype=np.float32) for each in (kind, example))
    return Plan(np.zeros(8, dtype=np.int64), cost, np.zeros((days + 1, 2), dtype=np.int64), kind, example, cheapest)


@kernel
def layer(p: Plan, day: int, kind: int, length: int) -> int:
    """Where the cells begin for the state on the morning of this day."""
    return (((day - p.frame[FIRST] - 1) * len(p.example) + kind) * p.frame[LENGTHS] + length - 1) * p.frame[CELLS]


@kernel
def units(p: Plan, minutes: int) -> int:
    return (minutes + p.frame[UNIT] // 2) // p.frame[UNIT]


@kernel
def opens_weekend(day: int, before: int, shift: int) -> int:
    return int(shift != FREE and day % 7 >= SATURDAY and (day % 7 == SATURDAY or before == FREE))


@kernel
def fill_day(w: Ward, p: Plan, table: Array, day: int) -> None:
    """The layers for the morning of this day, from those for the next."""
    e, cells = p.frame[EMPLOYEE], p.frame[CELLS]
    for kind in range(len(p.example)):
        p.cheapest[day - 1, kind] = NEVER
    for shift, kind in enumerate(p.kind):
        p.cheapest[day - 1, kind] = min(p.cheapest[day - 1, kind], p.cost[day - 1, shift])
    for kind, before in enumerate(p.example):
        if p.cheapest[day - 1, kind] < NEVER:
            for length in range(1, longest(w, e, before) + 1):
                start = layer(p, day, kind, length)
                values = table[start : start + cells]
                values[:] = NEVER
                if day == p.frame[LAST]:
                    _accept(w, p, values, before, length)
                else:
                    _extend(w, p, table, values, day, before, length)


@kernel
def _accept(w: Ward, p: Plan, values: Array, before: int, length: int) -> None:
    """After the span, nothing more is to pay where the totals are right and the rest of the row may follow."""
    e, last, stride = p.frame[EMPLOYEE], p.frame[LAST], p.frame[STRIDE]
    if follow_row(w, e, last, min(last + p.frame[LENGTHS] + 1, w.rows.shape[1]), before, length)[1]:
        weekends = w.staff[e, MAX_WEEKENDS] - w.staff[e, WEEKENDS] - p.floor[last, 1]
        for level in range(len(values) // stride):
            if fits_minutes(w, e, (p.floor[last, 0] + level) * p.frame[UNIT]):
                values[level * stride : level * stride + min(weekends + 1, stride - 1)] = 0
    w.tally[WORK] += len(values) // stride


@kernel
def _extend(w: Ward, p: Plan, table: Array, values: Array, day: int, before: int, length: int) -> None:
    cells, stride = len(values), p.frame[STRIDE]
    drift = (p.floor[day + 1, 0] - p.floor[day, 0]) * stride + p.floor[day + 1, 1] - p.floor[day, 1]
    for kind, shift in enumerate(p.example):
        cost = p.cheapest[day, kind]
        longer = advance(w, p.frame[EMPLOYEE], day, before, length, shift) if cost < NEVER else 0
        if longer:
            step = units(p, w.minutes[shift]) * stride + opens_weekend(day, before, shift) - drift
            low, start = max(-step, 0), layer(p, day + 1, kind, longer) + step
            _lower(values[low : max(cells - max(step, 0), 0)], table[start + low :], cost)
            w.tally[WORK] += 4 + cells // 16
    if day % 7 >= SATURDAY:
        values[stride - 1 :: stride] = NEVER


@kernel
def _lower(values: Array, later: Array, cost: float) -> None:
    for cell in range(len(values)):
        through = later[cell] + cost
        values[cell] = through if through < values[cell] else values[cell]
