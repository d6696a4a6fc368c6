"""The entry points of a rebuild: `set_up` builds one employee's graph, and `solve` finds a shortest path in it."""

import numpy as np

from lnsexp.algorithms.ans.graph import CELLS, DAY, EMPLOYEE, FIRST, LAST, NEVER, STRIDE, Graph, lay_out, layer, units
from lnsexp.algorithms.ans.multipliers import (
    Multipliers,
    penalise_refused,
    set_arc_costs,
    update_cover_multipliers,
    update_maximum_multipliers,
)
from lnsexp.algorithms.ans.states import advance, follow_row, longest, opens_weekend
from lnsexp.algorithms.ans.table import fill_day
from lnsexp.algorithms.ans.ward import FREE, WORK, Array, Ward, keeps_totals, put, take_work
from lnsexp.engines.compiler import kernel

UNFINISHED, BUILT, STUCK, IMPOSSIBLE = range(4)


def set_up(
    ward: Ward,
    graph: Graph,
    multipliers: Multipliers,
    e: int,
    span: tuple[int, int],
    width: int,
    pricing: tuple[float, float, float],
) -> int:
    """Updates the multipliers, then frees and prices a span that splits no weekend. Returns its table's size."""
    (first, last), (rate, stiffness, noise) = span, pricing
    update_cover_multipliers(ward, multipliers, first, last, rate)
    _free(ward, e, first, last)
    set_arc_costs(ward, graph, multipliers, e, first, last, stiffness, noise)
    lay_out(ward, graph, e, first, last, width)
    return layer(graph, last + 1, 0, 1)


def solve(
    ward: Ward, graph: Graph, multipliers: Multipliers, table: Array, step: float, extra: float, quota: int
) -> tuple[int, int]:
    """Fills the table until the quota is spent, and traces the path once it is full. Returns the outcome and work.

    Unless a schedule is built, the span stays free. Where a maximum left it stuck, the next call tries again with that
    shift up to `extra` dearer. `step` is the step size for the maxima's multipliers.
    """
    e, first, last = graph.layout[EMPLOYEE], graph.layout[FIRST], graph.layout[LAST]
    while graph.layout[DAY] > first:
        fill_day(ward, graph, table, graph.layout[DAY])
        graph.layout[DAY] -= 1
        if ward.totals[WORK] >= quota:
            return UNFINISHED, take_work(ward)
    reached = _trace_path(ward, graph, table, multipliers.refused)
    update_maximum_multipliers(ward, graph, multipliers, step)
    if reached == last and keeps_totals(ward, e):
        return BUILT, take_work(ward)
    _free(ward, e, first, reached)
    penalise_refused(ward, graph, multipliers, extra)
    graph.layout[DAY] = last
    return STUCK if multipliers.refused.any() else IMPOSSIBLE, take_work(ward)


@kernel
def _free(ward: Ward, e: int, first: int, last: int) -> None:
    for day in range(first, last):
        put(ward, e, day, FREE)


@kernel
def _trace_path(ward: Ward, graph: Graph, table: Array, refused: Array) -> int:
    """Day by day, takes the best shift whose maximum is not used up. Returns the day on which that ends."""
    e, first, stride = graph.layout[EMPLOYEE], graph.layout[FIRST], graph.layout[STRIDE]
    before, length = follow_row(ward, e, 0, first, np.int64(FREE), longest(ward, e, FREE))  # type: ignore[arg-type]
    minutes = weekends = 0
    refused[:] = 0
    for day in range(first, graph.layout[LAST]):
        wanted, taken, wanted_cost, taken_cost = -1, -1, NEVER, NEVER
        for shift in range(len(ward.minutes)):
            longer = advance(ward, e, day, before, length, shift) if graph.cost[day, shift] < NEVER else 0
            count = weekends + opens_weekend(day, before, shift) - graph.window[day + 1, 1]
            cell = (units(graph, minutes + ward.minutes[shift]) - graph.window[day + 1, 0]) * stride + count
            if longer and 0 <= count < stride - 1 and 0 <= cell < graph.layout[CELLS]:
                cost = graph.cost[day, shift] + table[layer(graph, day + 1, graph.kind[shift], longer) + cell]
                if cost < wanted_cost:
                    wanted, wanted_cost = shift, cost
                if cost < taken_cost and (shift == FREE or ward.left[e, shift] > 0):
                    taken, taken_cost = shift, cost
        if wanted_cost < taken_cost:
            refused[wanted] += 1
        if taken < 0:
            return day
        put(ward, e, day, taken)
        minutes, weekends = minutes + ward.minutes[taken], weekends + opens_weekend(day, before, taken)
        before, length = taken, advance(ward, e, day, before, length, taken)
        ward.totals[WORK] += len(ward.minutes)
    return graph.layout[LAST]
