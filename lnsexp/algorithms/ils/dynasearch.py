"""Dynasearch: the best set of interchanges that do not overlap, by dynamic programming (section 3.1).

An interchange moves no job outside its span, so the changes of such a set add up. `total[k]` is the lowest change
within the first k positions, and `source[k]` is where the interchange that ends at k - 1 starts, or -1 for none.
"""

from lnsexp.algorithms.ils.interchange import bound_interchanges, interchange_change
from lnsexp.algorithms.ils.sequence import Array, Sequence, add_up, swap
from lnsexp.engines.compiler import kernel


@kernel
def extend(s: Sequence, total: Array, source: Array, i: int) -> None:
    """Tries the interchanges that start at i. Call it for each position in turn."""
    if i == 0:
        for k in range(len(total)):
            total[k], source[k] = 0, -1
    if total[i] <= total[i + 1]:
        total[i + 1], source[i + 1] = total[i], -1
    # A move that ends at j must beat every set found so far that ends by j. That skips far more than improving does.
    limit = total[i + 1] - total[i]
    if bound_interchanges(s, i) < limit:
        for j in range(i + 1, len(s.job)):
            limit = min(limit, total[j + 1] - total[i])
            if s.change[j] < limit:
                change = interchange_change(s, i, j)
                if change < limit:
                    limit, total[j + 1], source[j + 1] = change, total[i] + change, i


@kernel
def apply_best_set(s: Sequence, source: Array) -> None:
    end = len(s.job)
    while end > 0:
        if source[end] < 0:
            end -= 1
        else:
            swap(s, source[end], end - 1)
            end = source[end]
    add_up(s, 0)
