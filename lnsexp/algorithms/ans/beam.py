"""Beam search in an employee's graph, which keeps to the maxima per shift that the table of table.py relaxes.

A label is a partial schedule, ranked by its cost so far plus the table's cost-to-go. Of the labels that reach the same
node with the same use of the resources, only the cheapest is kept (dominance).
"""

from typing import NamedTuple

import numpy as np

from lnsexp.algorithms.ans.graph import CELLS, EMPLOYEE, FIRST, LAST, NEVER, STRIDE, Graph, layer, units
from lnsexp.algorithms.ans.multipliers import Multipliers
from lnsexp.algorithms.ans.states import advance, follow_row, longest, opens_weekend
from lnsexp.algorithms.ans.ward import FREE, WORK, Array, Ward, fits_minutes, put, take_work
from lnsexp.engines.compiler import kernel

# The columns of `labels`. KEY is a hash of the counts of those shifts whose maximum has a positive multiplier.
# PLACE is the index in the table.
_PARENT, _SHIFT, _LENGTH, _MINUTES, _WEEKENDS, _KEY, _PLACE = range(7)


class Beam(NamedTuple):
    labels: Array  # by day and slot
    rank: Array  # by slot: the cost so far plus the cost-to-go, of the labels being made
    cost: Array  # by day and slot: the cost so far
    left: Array  # by parity of the day, slot and shift: how many more may be worked
    keys: Array  # by shift: what one more adds to the hash


def blank_beam(ward: Ward, width: int) -> Beam:
    days = ward.rows.shape[1]
    return Beam(
        np.zeros((days + 1, width, 7), dtype=np.int64),
        np.zeros(width),
        np.zeros((days + 1, width)),
        np.zeros((2, width, len(ward.minutes)), dtype=np.int64),
        np.array([pow(1_000_003, shift, 2**48 - 59) for shift in range(len(ward.minutes))], dtype=np.int64),
    )


def search(ward: Ward, graph: Graph, multipliers: Multipliers, table: Array, beam: Beam) -> tuple[bool, int]:
    """Gives the span of a full table the best path found, or else leaves it free. Returns which, and the work."""
    e, first, last = graph.layout[EMPLOYEE], graph.layout[FIRST], graph.layout[LAST]
    for day in range(first, last):
        put(ward, e, day, FREE)
    root, count = beam.labels[first, 0], 1
    root[:], beam.cost[first, 0] = 0, 0.0
    root[_SHIFT], root[_LENGTH] = follow_row(ward, e, 0, first, np.int64(FREE), longest(ward, e, FREE))  # type: ignore[arg-type]
    for shift in range(len(ward.minutes)):
        beam.left[first % 2, 0, shift] = ward.left[e, shift]
    for day in range(first, last):
        count = _extend(ward, graph, multipliers, table, beam, day, count)
        for slot in range(count):
            label = beam.labels[day + 1, slot]
            for shift in range(len(ward.minutes)):
                left = beam.left[day % 2, label[_PARENT], shift]
                beam.left[1 - day % 2, slot, shift] = left - (shift == label[_SHIFT])
    slot, least = -1, np.inf
    for end in range(count):
        cost = beam.cost[last, end]
        for shift in range(1, len(ward.minutes)):  # This cancels the maxima's multipliers, up to a constant.
            cost += multipliers.maximum[e, shift] * beam.left[last % 2, end, shift]
        if cost < least and fits_minutes(ward, e, beam.labels[last, end, _MINUTES]):  # The table's may be rounded.
            slot, least = end, cost
    if slot < 0:
        return False, take_work(ward)
    for day in range(last, first, -1):
        put(ward, e, day - 1, beam.labels[day, slot, _SHIFT])
        slot = beam.labels[day, slot, _PARENT]
    return True, take_work(ward)


@kernel
def _extend(ward: Ward, graph: Graph, multipliers: Multipliers, table: Array, beam: Beam, day: int, count: int) -> int:
    """Makes the next day's labels from this day's, and returns their number."""
    e, stride, labels = graph.layout[EMPLOYEE], graph.layout[STRIDE], beam.labels[day + 1]
    made, worst, limit = 0, 0, np.inf
    for parent in range(count):
        old = beam.labels[day, parent]
        for shift in range(len(ward.minutes)):
            if graph.cost[day, shift] == NEVER or (shift != FREE and beam.left[day % 2, parent, shift] <= 0):
                continue
            length = advance(ward, e, day, old[_SHIFT], old[_LENGTH], shift)
            minutes = old[_MINUTES] + ward.minutes[shift]
            weekends = old[_WEEKENDS] + opens_weekend(day, old[_SHIFT], shift)
            column = weekends - graph.window[day + 1, 1]
            cell = (units(graph, minutes) - graph.window[day + 1, 0]) * stride + column
            if not (length and 0 <= column < stride - 1 and 0 <= cell < graph.layout[CELLS]):
                continue
            place = layer(graph, day + 1, graph.kind[shift], length) + cell
            cost = beam.cost[day, parent] + graph.cost[day, shift]
            rank = cost + table[place]
            if rank >= limit:
                continue
            key = old[_KEY] + (multipliers.maximum[e, shift] > 0) * beam.keys[shift]
            slot = 0
            while slot < made and (labels[slot, _PLACE] != place or labels[slot, _KEY] != key):
                slot += 1
            ward.totals[WORK] += 1 + made // 8
            if slot < made and beam.rank[slot] <= rank:
                continue
            if slot == len(labels):
                slot = worst
            made = max(made, slot + 1)
            new = labels[slot]
            new[_PARENT], new[_SHIFT], new[_LENGTH], new[_MINUTES] = parent, shift, length, minutes
            new[_WEEKENDS], new[_KEY], new[_PLACE] = weekends, key, place
            beam.rank[slot], beam.cost[day + 1, slot] = rank, cost
            if made == len(labels):
                for other in range(made):
                    worst = other if beam.rank[other] > beam.rank[worst] else worst
                limit = beam.rank[worst]
    ward.totals[WORK] += count * len(ward.minutes) // 2
    return made
