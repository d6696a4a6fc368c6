"""The graph of one employee's resource-constrained shortest path problem, over a span of days.

A node is a day and a state of the automaton in states.py. The resources are the minutes and the weekends worked so far.
Each is kept within a window around an even rate of use, so the table of table.py grows only in proportion to the span.
Arc costs only guide the search, and the roster's exact cost is kept elsewhere, so they are floats.
"""

import math
from typing import NamedTuple

import numpy as np

from lnsexp.algorithms.ans.sizes import MOST_UNITS, WINDOW_SHIFTS, WINDOW_WEEKENDS
from lnsexp.algorithms.ans.states import longest, shift_kinds
from lnsexp.algorithms.ans.ward import FREE, MAX_MINUTES, MAX_WEEKENDS, MIN_MINUTES, MINUTES, WEEKENDS, Array, Ward
from lnsexp.engines.chance import draw
from lnsexp.engines.compiler import kernel
from lnsexp.problems.rostering.instance import SATURDAY

NEVER = np.float32(np.inf)

# The entries of `layout`. A cell's index is its minutes, in units, times STRIDE plus its weekends. The last cell of
# each stride stays at NEVER, so that a whole layer can be moved by a weekend without wrapping round.
EMPLOYEE, FIRST, LAST, UNIT, LENGTHS, STRIDE, CELLS, DAY = range(8)


class Graph(NamedTuple):
    layout: Array
    cost: Array  # by day and shift: the arc cost
    window: Array  # by day: the lower ends of the windows on minutes, in units, and on weekends
    kind: Array  # by shift
    example: Array  # by kind: a shift
    cheapest: Array  # by day and kind: the least arc cost of its shifts


def blank_graph(ward: Ward) -> Graph:
    days, (kind, example) = ward.rows.shape[1], shift_kinds(ward)
    cost, cheapest = (np.zeros((days, len(each)), dtype=np.float32) for each in (kind, example))
    return Graph(np.zeros(8, dtype=np.int64), cost, np.zeros((days + 1, 2), dtype=np.int64), kind, example, cheapest)


@kernel
def layer(graph: Graph, day: int, kind: int, length: int) -> int:
    """Where the cells begin for a state on the morning of this day."""
    return (
        ((day - graph.layout[FIRST] - 1) * len(graph.example) + kind) * graph.layout[LENGTHS] + length - 1
    ) * graph.layout[CELLS]


@kernel
def units(graph: Graph, minutes: int) -> int:
    return (minutes + graph.layout[UNIT] // 2) // graph.layout[UNIT]


@kernel
def lay_out(ward: Ward, graph: Graph, e: int, first: int, last: int, width: int) -> None:
    """Sets the windows and the shape of the table, for a span that is free and has its arc costs."""
    unit = heaviest = 0
    for shift in range(1, len(ward.minutes)):
        if ward.left[e, shift] > 0:
            unit, heaviest = math.gcd(unit, ward.minutes[shift]), max(heaviest, ward.minutes[shift])
    graph.layout[EMPLOYEE], graph.layout[FIRST], graph.layout[LAST], graph.layout[DAY] = e, first, last, last
    graph.layout[UNIT] = max(unit, heaviest // (MOST_UNITS * width), 1)
    graph.layout[LENGTHS] = max(longest(ward, e, FREE), longest(ward, e, FREE + 1))
    graph.layout[STRIDE] = _weekend_windows(ward, graph, e, first, last, width) + 1
    graph.layout[CELLS] = graph.layout[STRIDE] * _minutes_windows(
        ward, graph, e, first, last, width, units(graph, heaviest)
    )


@kernel
def _minutes_windows(ward: Ward, graph: Graph, e: int, first: int, last: int, width: int, heaviest: int) -> int:
    """Centres the windows on an even rise, over the workable days, to a random allowed total. Returns their size."""
    most = min(units(graph, ward.staff[e, MAX_MINUTES] - ward.staff[e, MINUTES]), heaviest * (last - first))
    least = min(max(units(graph, ward.staff[e, MIN_MINUTES] - ward.staff[e, MINUTES]), 0), most)
    goal = least + draw(ward.random, most - least + 1)
    levels = min(2 * WINDOW_SHIFTS * width * heaviest, most) + 1
    available = passed = 0
    for day in range(first, last):
        available += _available(graph, day)
    for day in range(first, last + 1):
        graph.window[day, 0] = min(max(goal * passed // max(available, 1) - levels // 2, 0), most + 1 - levels)
        passed += day < last and _available(graph, day)
    return levels


@kernel
def _weekend_windows(ward: Ward, graph: Graph, e: int, first: int, last: int, width: int) -> int:
    """Centres the windows on an even rise to the most weekends allowed. Returns their size."""
    saturdays = _saturdays_before(last) - _saturdays_before(first)
    most = min(ward.staff[e, MAX_WEEKENDS] - ward.staff[e, WEEKENDS], saturdays)
    counts = min(2 * WINDOW_WEEKENDS * width, most) + 1
    for day in range(first, last + 1):
        centre = most * (_saturdays_before(day) - _saturdays_before(first)) // max(saturdays, 1)
        graph.window[day, 1] = min(max(centre - counts // 2, 0), most + 1 - counts)
    return counts


@kernel
def _saturdays_before(day: int) -> int:
    return (day + 6 - SATURDAY) // 7


@kernel
def _available(graph: Graph, day: int) -> bool:
    for shift in range(1, graph.cost.shape[1]):  # noqa: SIM110 (Numba compiles no generator expression)
        if graph.cost[day, shift] < NEVER:
            return True
    return False
