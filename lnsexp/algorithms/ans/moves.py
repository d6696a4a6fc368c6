"""The small neighbourhood: the moves that begin on one day, of which the first that improves is made.

A move's change in cost is evaluated first, in constant time. Only one that would improve is checked for feasibility.
"""

from lnsexp.algorithms.ans.ward import WORK, Ward, fits_minutes, joining, keeps_pattern, keeps_totals, leaving, put
from lnsexp.engines.compiler import kernel


@kernel
def reassign(ward: Ward, e: int, day: int) -> bool:
    """Gives the employee another shift on this day, or none."""
    old, saving = ward.rows[e, day], -leaving(ward, e, day)
    ward.totals[WORK] += len(ward.minutes)
    for shift in range(len(ward.minutes)):
        if (
            joining(ward, e, day, shift) < saving
            and shift != old
            and fits_minutes(ward, e, ward.minutes[shift] - ward.minutes[old])
        ):
            put(ward, e, day, shift)
            if keeps_pattern(ward, e, day, day + 1) and keeps_totals(ward, e):
                return True
            put(ward, e, day, old)
    return False


@kernel
def swap_days(ward: Ward, e: int, day: int, last: int) -> bool:
    """Swaps what the employee does on this day and on a later one."""
    shift, saving = ward.rows[e, day], -leaving(ward, e, day)
    ward.totals[WORK] += last - day
    for later in range(day + 1, last):
        other = ward.rows[e, later]
        change = joining(ward, e, day, other) + leaving(ward, e, later) + joining(ward, e, later, shift)
        if (change < saving) & (other != shift) and _try_swap(ward, e, day, e, later, 1):
            return True
    return False


@kernel
def swap_blocks(ward: Ward, e: int, f: int, day: int, last: int) -> bool:
    """Swaps what two employees do from this day on, for one day or more. The cover stays, so only requests count."""
    ward.totals[WORK] += 1
    mine, theirs = ward.rows[e, day], ward.rows[f, day]
    if mine == theirs:
        return False
    if day > 0 and not (ward.follows[ward.rows[e, day - 1], theirs] and ward.follows[ward.rows[f, day - 1], mine]):
        return False
    change = minutes = 0
    ward.totals[WORK] += last - day
    for end in range(day, last):
        mine, theirs = ward.rows[e, end], ward.rows[f, end]
        change += ward.requests[e, end, theirs] - ward.requests[e, end, mine]
        change += ward.requests[f, end, mine] - ward.requests[f, end, theirs]
        minutes += ward.minutes[theirs] - ward.minutes[mine]
        promising = (change < 0) & (mine != theirs) and fits_minutes(ward, e, minutes) & fits_minutes(ward, f, -minutes)
        if promising and _try_swap(ward, e, day, f, day, end + 1 - day):
            return True
    return False


@kernel
def _try_swap(ward: Ward, e: int, mine: int, f: int, theirs: int, length: int) -> bool:
    """Swaps the blocks that begin on these days, if the rules allow it. Most fail on the pattern, before any total."""
    _swap_cells(ward, e, mine, f, theirs, length)
    allowed = keeps_pattern(ward, e, mine, mine + length) and keeps_pattern(ward, f, theirs, theirs + length)
    _swap_cells(ward, e, mine, f, theirs, length)
    for undoing in range(2 * allowed):
        for step in range(length):
            one, other = ward.rows[e, mine + step], ward.rows[f, theirs + step]
            put(ward, e, mine + step, other)
            put(ward, f, theirs + step, one)
        if not undoing and keeps_totals(ward, e) and keeps_totals(ward, f):
            return True
    return False


@kernel
def _swap_cells(ward: Ward, e: int, mine: int, f: int, theirs: int, length: int) -> None:
    for step in range(length):
        ward.rows[e, mine + step], ward.rows[f, theirs + step] = ward.rows[f, theirs + step], ward.rows[e, mine + step]
    ward.totals[WORK] += length
