"""The least cost of finishing one employee's span of days, by dynamic programming from the last day backwards.

There is a layer for each day and state, with a cell for each count of minutes and weekends worked so far in the span.
The maxima per shift are not in the table, but are enforced while the path is traced.
"""

from lnsexp.algorithms.ans.graph import CELLS, EMPLOYEE, LAST, LENGTHS, NEVER, STRIDE, UNIT, Graph, layer, units
from lnsexp.algorithms.ans.states import advance, follow_row, longest, opens_weekend
from lnsexp.algorithms.ans.ward import MAX_WEEKENDS, WEEKENDS, WORK, Array, Ward, fits_minutes
from lnsexp.engines.compiler import kernel
from lnsexp.problems.rostering.instance import SATURDAY


@kernel
def fill_day(ward: Ward, graph: Graph, table: Array, day: int) -> None:
    """The layers for the morning of this day, from those for the next."""
    for kind in range(len(graph.example)):
        graph.cheapest[day - 1, kind] = NEVER
    for shift, kind in enumerate(graph.kind):
        graph.cheapest[day - 1, kind] = min(graph.cheapest[day - 1, kind], graph.cost[day - 1, shift])
    for kind, before in enumerate(graph.example):
        if graph.cheapest[day - 1, kind] < NEVER:
            lengths = longest(ward, graph.layout[EMPLOYEE], before)
            layers = table[layer(graph, day, kind, 1) : layer(graph, day, kind, lengths + 1)]
            layers[:] = NEVER
            if day == graph.layout[LAST]:
                _finish(ward, graph, layers, before, lengths)
            else:
                _extend(ward, graph, table, layers, day, before, lengths)


@kernel
def _finish(ward: Ward, graph: Graph, layers: Array, before: int, lengths: int) -> None:
    """After the span, nothing more is to pay where the totals are right and the rest of the row may follow."""
    e, last, stride, cells = graph.layout[EMPLOYEE], graph.layout[LAST], graph.layout[STRIDE], graph.layout[CELLS]
    counts = min(ward.staff[e, MAX_WEEKENDS] - ward.staff[e, WEEKENDS] - graph.window[last, 1] + 1, stride - 1)
    for length in range(1, lengths + 1):
        if follow_row(ward, e, last, min(last + graph.layout[LENGTHS] + 1, ward.rows.shape[1]), before, length)[1]:
            for level in range(cells // stride):
                if fits_minutes(ward, e, (graph.window[last, 0] + level) * graph.layout[UNIT]):
                    start = (length - 1) * cells + level * stride
                    layers[start : start + counts] = 0
    ward.totals[WORK] += len(layers) // stride


@kernel
def _extend(ward: Ward, graph: Graph, table: Array, layers: Array, day: int, before: int, lengths: int) -> None:
    """A shift moves all cells of a layer by the same step, so each transition is one pass over contiguous memory."""
    e, stride, cells = graph.layout[EMPLOYEE], graph.layout[STRIDE], graph.layout[CELLS]
    drift = (graph.window[day + 1, 0] - graph.window[day, 0]) * stride + graph.window[day + 1, 1] - graph.window[day, 1]
    for kind, shift in enumerate(graph.example):
        cost = graph.cheapest[day, kind]
        if cost == NEVER or not ward.follows[before, shift]:
            continue
        step = units(graph, ward.minutes[shift]) * stride + opens_weekend(day, before, shift) - drift
        lowest, later = max(-step, 0), layer(graph, day + 1, kind, 1) + max(step, 0)
        for length in range(1, lengths + 1):
            longer = advance(ward, e, day, before, length, shift)
            if longer:
                mine, theirs = (length - 1) * cells + lowest, later + (longer - 1) * cells
                _lower(layers[mine:], table[theirs:], cells - abs(step), cost)
                ward.totals[WORK] += 2 + cells // 32
    if day % 7 >= SATURDAY:
        layers[stride - 1 :: stride] = NEVER


@kernel
def _lower(values: Array, later: Array, count: int, cost: float) -> None:
    for cell in range(count):
        through = later[cell] + cost
        values[cell] = through if through < values[cell] else values[cell]
