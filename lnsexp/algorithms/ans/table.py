"""The least cost of finishing one employee's span of days, by dynamic programming from the last day backwards.

There is a layer for each day and state, with a cell for each count of minutes and weekends worked so far in the span.
The maxima per shift are not in the table, but are left to whoever follows it.
"""

from lnsexp.algorithms.ans.plan import CELLS, EMPLOYEE, LAST, LENGTHS, NEVER, STRIDE, UNIT, Plan, layer, units
from lnsexp.algorithms.ans.states import advance, follow_row, longest, opens_weekend
from lnsexp.algorithms.ans.ward import MAX_WEEKENDS, WEEKENDS, WORK, Array, Ward, fits_minutes
from lnsexp.engines.compiler import kernel
from lnsexp.problems.rostering.instance import SATURDAY


@kernel
def fill_day(w: Ward, p: Plan, table: Array, day: int) -> None:
    """The layers for the morning of this day, from those for the next."""
    for kind in range(len(p.example)):
        p.cheapest[day - 1, kind] = NEVER
    for shift, kind in enumerate(p.kind):
        p.cheapest[day - 1, kind] = min(p.cheapest[day - 1, kind], p.cost[day - 1, shift])
    for kind, before in enumerate(p.example):
        if p.cheapest[day - 1, kind] < NEVER:
            lengths = longest(w, p.frame[EMPLOYEE], before)
            layers = table[layer(p, day, kind, 1) : layer(p, day, kind, lengths + 1)]
            layers[:] = NEVER
            if day == p.frame[LAST]:
                _finish(w, p, layers, before, lengths)
            else:
                _extend(w, p, table, layers, day, before, lengths)


@kernel
def _finish(w: Ward, p: Plan, layers: Array, before: int, lengths: int) -> None:
    """After the span, nothing more is to pay where the totals are right and the rest of the row may follow."""
    e, last, stride, cells = p.frame[EMPLOYEE], p.frame[LAST], p.frame[STRIDE], p.frame[CELLS]
    counts = min(w.staff[e, MAX_WEEKENDS] - w.staff[e, WEEKENDS] - p.floor[last, 1] + 1, stride - 1)
    for length in range(1, lengths + 1):
        if follow_row(w, e, last, min(last + p.frame[LENGTHS] + 1, w.rows.shape[1]), before, length)[1]:
            for level in range(cells // stride):
                if fits_minutes(w, e, (p.floor[last, 0] + level) * p.frame[UNIT]):
                    start = (length - 1) * cells + level * stride
                    layers[start : start + counts] = 0
    w.tally[WORK] += len(layers) // stride


@kernel
def _extend(w: Ward, p: Plan, table: Array, layers: Array, day: int, before: int, lengths: int) -> None:
    """A shift moves all cells of a layer by the same step, so each transition is one pass over a stretch of memory."""
    e, stride, cells = p.frame[EMPLOYEE], p.frame[STRIDE], p.frame[CELLS]
    drift = (p.floor[day + 1, 0] - p.floor[day, 0]) * stride + p.floor[day + 1, 1] - p.floor[day, 1]
    for kind, shift in enumerate(p.example):
        cost = p.cheapest[day, kind]
        if cost == NEVER or not w.follows[before, shift]:
            continue
        step = units(p, w.minutes[shift]) * stride + opens_weekend(day, before, shift) - drift
        lowest, later = max(-step, 0), layer(p, day + 1, kind, 1) + max(step, 0)
        for length in range(1, lengths + 1):
            longer = advance(w, e, day, before, length, shift)
            if longer:
                mine, theirs = (length - 1) * cells + lowest, later + (longer - 1) * cells
                _lower(layers[mine:], table[theirs:], cells - abs(step), cost)
                w.tally[WORK] += 2 + cells // 32
    if day % 7 >= SATURDAY:
        layers[stride - 1 :: stride] = NEVER


@kernel
def _lower(values: Array, later: Array, count: int, cost: float) -> None:
    for cell in range(count):
        through = later[cell] + cost
        values[cell] = through if through < values[cell] else values[cell]
