"""The small neighbourhood: the moves that begin on one day, of which the first that improves is made.

A move is priced first, which takes constant time, and only one that would improve is held against the rules.
"""

from lnsexp.algorithms.ans.ward import WORK, Ward, fits_minutes, joining, keeps_pattern, keeps_totals, leaving, put
from lnsexp.engines.compiler import kernel


@kernel
def reassign(w: Ward, e: int, day: int) -> bool:
    """Gives the employee another shift on this day, or none."""
    old, saving = w.rows[e, day], -leaving(w, e, day)
    w.tally[WORK] += len(w.minutes)
    for shift in range(len(w.minutes)):
        if (
            joining(w, e, day, shift) < saving
            and shift != old
            and fits_minutes(w, e, w.minutes[shift] - w.minutes[old])
        ):
            put(w, e, day, shift)
            if keeps_pattern(w, e, day, day + 1) and keeps_totals(w, e):
                return True
            put(w, e, day, old)
    return False


@kernel
def swap_days(w: Ward, e: int, day: int, last: int) -> bool:
    """Swaps what the employee does on this day and on a later one."""
    shift, saving = w.rows[e, day], -leaving(w, e, day)
    w.tally[WORK] += last - day
    for later in range(day + 1, last):
        other = w.rows[e, later]
        change = joining(w, e, day, other) + leaving(w, e, later) + joining(w, e, later, shift)
        if (change < saving) & (other != shift) and _try_swap(w, e, day, e, later, 1):
            return True
    return False


@kernel
def swap_blocks(w: Ward, e: int, f: int, day: int, last: int) -> bool:
    """Swaps what two employees do from this day on, for one day or more. The cover stays, so only requests count."""
    w.tally[WORK] += 1
    mine, theirs = w.rows[e, day], w.rows[f, day]
    if mine == theirs:
        return False
    if day > 0 and not (w.follows[w.rows[e, day - 1], theirs] and w.follows[w.rows[f, day - 1], mine]):
        return False
    change = minutes = 0
    w.tally[WORK] += last - day
    for end in range(day, last):
        mine, theirs = w.rows[e, end], w.rows[f, end]
        change += w.price[e, end, theirs] - w.price[e, end, mine]
        change += w.price[f, end, mine] - w.price[f, end, theirs]
        minutes += w.minutes[theirs] - w.minutes[mine]
        promising = (change < 0) & (mine != theirs) and fits_minutes(w, e, minutes) & fits_minutes(w, f, -minutes)
        if promising and _try_swap(w, e, day, f, day, end + 1 - day):
            return True
    return False


@kernel
def _try_swap(w: Ward, e: int, mine: int, f: int, theirs: int, length: int) -> bool:
    """Swaps the blocks that begin on these days, if the rules allow it. Most fail on the pattern, before any total."""
    _swap_cells(w, e, mine, f, theirs, length)
    allowed = keeps_pattern(w, e, mine, mine + length) and keeps_pattern(w, f, theirs, theirs + length)
    _swap_cells(w, e, mine, f, theirs, length)
    for undoing in range(2 * allowed):
        for step in range(length):
            one, other = w.rows[e, mine + step], w.rows[f, theirs + step]
            put(w, e, mine + step, other)
            put(w, f, theirs + step, one)
        if not undoing and keeps_totals(w, e) and keeps_totals(w, f):
            return True
    return False


@kernel
def _swap_cells(w: Ward, e: int, mine: int, f: int, theirs: int, length: int) -> None:
    for step in range(length):
        w.rows[e, mine + step], w.rows[f, theirs + step] = w.rows[f, theirs + step], w.rows[e, mine + step]
    w.tally[WORK] += length
