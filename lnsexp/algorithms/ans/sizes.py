"""How large a rebuild's table gets. Planning asks before any kernel is compiled, so this is plain Python."""

import math
from typing import Any

from lnsexp.errors import InputError
from lnsexp.problems.protocol import Problem
from lnsexp.problems.rostering.instance import SATURDAY, Employee, RosteringInstance

MAX_TABLE = 2**27
"""In cells of 4 bytes."""

# At a width of 1: how far the resource windows reach to each side, and the most units of minutes in the longest shift.
WINDOW_SHIFTS, WINDOW_WEEKENDS, MOST_UNITS = 5, 2, 24


def check_tables(problem: Problem[Any], instance: RosteringInstance) -> None:
    for row, size in enumerate(first_tables(instance), 1):
        if size > MAX_TABLE:
            raise InputError(
                f"The schedule of the employee in row {row} would need more than {MAX_TABLE // 2**18} MiB of memory. "
                "That grows with the days, the kinds of shift and the longest run. Use algorithm=cpsat."
            )


def first_tables(instance: RosteringInstance) -> list[int]:
    """For each employee, the cells that `lay_out` gives the table of a whole schedule at a width of 1."""
    shifts = instance.shifts
    traits = {
        (shift.minutes, frozenset(shift.not_before), tuple(index in other.not_before for other in shifts))
        for index, shift in enumerate(shifts)
    }
    return [instance.days * (len(traits) + 1) * _cells_of_a_kind(instance, each) for each in instance.employees]


def _cells_of_a_kind(instance: RosteringInstance, employee: Employee) -> int:
    """On one day: the lengths of a run or rest, times the totals of weekends and of minutes."""
    days = instance.days
    allowed = [shift.minutes for shift, most in zip(instance.shifts, employee.max_shifts, strict=True) if most]
    longest = max(allowed, default=0)
    unit = max(math.gcd(*allowed), longest // MOST_UNITS, 1)
    heaviest, most = ((minutes + unit // 2) // unit for minutes in (longest, employee.max_minutes))
    levels = min(2 * WINDOW_SHIFTS * heaviest, most, heaviest * days) + 1
    stride = min(2 * WINDOW_WEEKENDS, employee.max_weekends, (days + 6 - SATURDAY) // 7) + 2
    lengths = min(max(employee.min_rest, employee.max_run if employee.max_run < days else employee.min_run, 1), days)
    return lengths * stride * levels
