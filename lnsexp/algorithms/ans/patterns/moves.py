"""The small neighbourhood: the moves that begin on one day, of which the first that improves is made.

`room` is what the rest of a move may still cost if it is to improve. No penalty is negative, so the evaluation stops
as soon as there is none, which for most moves is on their first day.
"""

from lnsexp.algorithms.ans.patterns.ward import PatternWard, cost_from, counted_with, cover_change, evaluate, put
from lnsexp.algorithms.ans.ward import WORK
from lnsexp.engines.compiler import kernel


@kernel
def reassign(ward: PatternWard, e: int, day: int) -> bool:
    """Gives the employee another shift on this day, or none."""
    old, state = ward.rows[e, day], ward.paths[e, day]
    ward.totals[WORK] += ward.costs.shape[1]
    for shift in range(ward.costs.shape[1]):
        room = ward.penalty[e] - cover_change(ward, day, old, shift)
        room -= ward.so_far[e, day] + ward.costs[state, shift] + ward.requests[e, day, shift]
        if shift == old or room <= 0:
            continue
        room -= cost_from(ward, e, day + 1, ward.targets[state, shift])
        ward.trial[day] = shift
        if room > 0 and counted_with(ward, e, ward.trial, day, day + 1) < room:
            put(ward, e, day, shift)
            evaluate(ward, e)
            return True
    return False


@kernel
def swap_blocks(ward: PatternWard, e: int, f: int, first: int, last: int) -> bool:
    """Swaps what two employees do from the day `first` on, for one day or more. The cover stays."""
    ward.totals[WORK] += 1
    if ward.rows[e, first] == ward.rows[f, first]:
        return False
    room = ward.penalty[e] + ward.penalty[f] - ward.so_far[e, first] - ward.so_far[f, first]
    my_state, their_state = ward.paths[e, first], ward.paths[f, first]
    for day in range(first, last):
        mine, theirs = ward.rows[e, day], ward.rows[f, day]
        room -= ward.costs[my_state, theirs] + ward.requests[e, day, theirs]
        room -= ward.costs[their_state, mine] + ward.requests[f, day, mine]
        ward.totals[WORK] += 2
        if room <= 0:
            break
        my_state, their_state = ward.targets[my_state, theirs], ward.targets[their_state, mine]
        if mine == theirs:
            continue
        left = room - cost_from(ward, e, day + 1, my_state)
        left -= cost_from(ward, f, day + 1, their_state) if left > 0 else 0
        left -= counted_with(ward, e, ward.rows[f], first, day + 1) if left > 0 else 0
        left -= counted_with(ward, f, ward.rows[e], first, day + 1) if left > 0 else 0
        if left > 0:
            for swapped in range(first, day + 1):
                ward.rows[e, swapped], ward.rows[f, swapped] = ward.rows[f, swapped], ward.rows[e, swapped]
            evaluate(ward, e)
            evaluate(ward, f)
            return True
    return False
