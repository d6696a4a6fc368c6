"""Random insert or interchange moves (section 3.2)."""

import numpy as np
from numpy.typing import NDArray

from lnsexp.algorithms.ils.sequence import Array, Sequence, add_up, arrange, move, swap, take_work, view
from lnsexp.engines.compiler import kernel


def perturb(
    memory: Array, table: Array, order: Array, insert: bool, late_only: bool, draws: NDArray[np.float64]
) -> tuple[int, int]:
    """Makes a move for each two draws from [0, 1), in an order of at least two jobs. Returns the cost and the work."""
    s = view(memory)
    arrange(s, table, order)
    for k in range(0, len(draws), 2):
        i = _pick(s, draws[k], late_only, -1)
        j = _pick(s, draws[k + 1], late_only and not insert, i)
        if insert:
            move(s, i, j)
        else:
            swap(s, i, j)
        add_up(s, min(i, j))
    return s.cost[-1], take_work(s)


@kernel
def _pick(s: Sequence, draw: float, late_only: bool, taken: int) -> int:
    """A position other than `taken`: that of a late job, if that is asked for and there is one."""
    late = 0
    if late_only:
        for position in range(len(s.job)):
            if position != taken and s.time[position + 1] > s.due[position]:
                s.change[late] = position
                late += 1
        s.work[0] += len(s.job)
    if late:
        return s.change[int(draw * late)]
    position = int(draw * (len(s.job) - (taken >= 0)))
    return position + (0 <= taken <= position)
