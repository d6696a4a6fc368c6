"""The finite automaton of a schedule. Its state is the kind of the last shift, and the length of the run or rest.

Shifts with the same minutes and the same successions are of one kind, and free days are kind 0.
"""

import numpy as np

from lnsexp.algorithms.ans.ward import FREE, MAX_RUN, MIN_REST, MIN_RUN, Array, Ward
from lnsexp.engines.compiler import kernel
from lnsexp.problems.rostering.instance import SATURDAY


def shift_kinds(ward: Ward) -> tuple[Array, Array]:
    """The kind of each shift, and a shift of each kind."""
    traits = np.column_stack([ward.minutes, ward.follows, ward.follows.T])
    _, examples, kinds = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    return kinds.astype(np.int64).ravel(), examples.astype(np.int64)


@kernel
def longest(ward: Ward, e: int, shift: int) -> int:
    """The length from which all rests are alike, or all runs."""
    days = ward.rows.shape[1]
    limit = MIN_REST if shift == FREE else MAX_RUN if ward.staff[e, MAX_RUN] < days else MIN_RUN
    return min(max(ward.staff[e, limit], 1), days)


@kernel
def advance(ward: Ward, e: int, day: int, before: int, length: int, shift: int) -> int:
    """The transition: the length of the run or rest once `shift` follows the state `before`, `length`. 0 if barred."""
    if before == FREE:
        enough = longest(ward, e, FREE)
        return min(length + 1, enough) if shift == FREE else int(length == enough)
    if shift == FREE:
        return int(length >= ward.staff[e, MIN_RUN] or length == day)
    return (
        min(length + 1, longest(ward, e, shift))
        if length < ward.staff[e, MAX_RUN] and ward.follows[before, shift]
        else 0
    )


@kernel
def follow_row(ward: Ward, e: int, first: int, last: int, before: int, length: int) -> tuple[int, int]:
    """The last shift and the length after a span of the current row. The length is 0 if a rule is broken."""
    for day in range(first, last):
        if length == 0:
            break
        shift = np.int64(ward.rows[e, day])
        before, length = shift, advance(ward, e, day, before, length, shift)  # type: ignore[assignment, arg-type]
    return before, length


@kernel
def opens_weekend(day: int, before: int, shift: int) -> int:
    """1 if this shift makes a weekend a worked one, or else 0."""
    return int(shift != FREE and day % 7 >= SATURDAY and (day % 7 == SATURDAY or before == FREE))
