"""First-improvement descent with don't-look bits. It can pause after any pair, which does not affect its path."""

from lnsexp.algorithms.ans.pairs import FIRST, LAST, SIZE, ActivePairs, activate, take_pair
from lnsexp.algorithms.ans.patterns.moves import reassign, swap_blocks
from lnsexp.algorithms.ans.patterns.ward import PatternWard
from lnsexp.algorithms.ans.ward import COST, WORK, take_work
from lnsexp.engines.chance import draw


def descend(ward: PatternWard, active: ActivePairs, block: int, quota: int) -> tuple[int, int, bool]:
    """Goes on to a local optimum, or to the end of the pair that spends the quota.

    Returns the cost, the work, and whether this is a local optimum.
    """
    first, last = active.state[FIRST], active.state[LAST]
    while active.state[SIZE]:
        e, f = take_pair(ward, active)
        cost, day = ward.totals[COST], first + draw(ward.random, last - first)
        for _ in range(first, last):
            day = day + 1 if day + 1 < last else first
            if e == f:
                reassign(ward, e, day)
            else:
                swap_blocks(ward, e, f, day, min(day + block, last))
        if ward.totals[COST] < cost:
            activate(ward, active, e, e == f)
            activate(ward, active, f, False)
        if ward.totals[WORK] >= quota:
            break
    return ward.totals[COST], take_work(ward), active.state[SIZE] == 0
