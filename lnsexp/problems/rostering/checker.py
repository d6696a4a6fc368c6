"""Verifies a roster and computes its penalty. It shares no code with any search."""

import reprlib
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from lnsexp.problems.rostering.instance import SATURDAY, Employee, RosteringInstance, Staffing
from lnsexp.problems.solution import InvalidSolution, Solution

Row = Sequence[int | None]
"""An employee's shift index on each day."""


def check_roster(instance: RosteringInstance, roster: Solution) -> int:
    """The penalty. Messages count days from 0, as the files do."""
    rows = shift_indexes(instance, roster)
    for employee, row in zip(instance.employees, rows, strict=True):
        for fault in _faults(instance, employee, row):
            raise InvalidSolution(f"Employee {employee.id} {fault}.")
    return requests_and_cover(instance, rows)


def requests_and_cover(instance: Staffing, rows: Sequence[Row]) -> int:
    """The penalty for unmet requests and wrong cover."""
    penalty = sum(weight for employee, day, shift, weight in instance.on_requests if rows[employee][day] != shift)
    penalty += sum(weight for employee, day, shift, weight in instance.off_requests if rows[employee][day] == shift)
    for day, covers in enumerate(instance.cover):
        staffed = Counter(row[day] for row in rows)
        for shift, (required, under, over) in enumerate(covers):
            penalty += under * max(0, required - staffed[shift]) + over * max(0, staffed[shift] - required)
    return penalty


def shift_indexes(instance: Staffing, roster: Solution) -> list[Row]:
    """The rows of a roster that has the right shape."""
    if not isinstance(roster, list | tuple) or len(roster) != len(instance.employees):
        raise InvalidSolution(f"The roster must be a list with a row per employee, {len(instance.employees)} in all.")
    indexes = {shift.id: index for index, shift in enumerate(instance.shifts)}
    for employee, row in zip(instance.employees, roster, strict=True):
        if not isinstance(row, list | tuple) or len(row) != instance.days:
            raise InvalidSolution(f"Employee {employee.id} needs a list with an entry per day, {instance.days} in all.")
        for day, entry in enumerate(row):
            if entry is not None and not (isinstance(entry, str) and entry in indexes):
                raise InvalidSolution(f"Employee {employee.id}, day {day}: {reprlib.repr(entry)} is not a shift ID.")
    return [[indexes.get(entry) for entry in row] for row in roster]


def _faults(instance: RosteringInstance, employee: Employee, row: Row) -> Iterator[str]:
    shifts = instance.shifts
    for day in employee.days_off:
        if row[day] is not None:
            yield f"works on day {day}, a fixed day off"
    for day, (today, tomorrow) in enumerate(pairwise(row)):
        if today is not None and tomorrow is not None and tomorrow in shifts[today].not_before:
            yield f"works {shifts[today].id} on day {day}, which {shifts[tomorrow].id} may not follow"
    for index, most in enumerate(employee.max_shifts):
        if row.count(index) > most:
            yield f"works {row.count(index)} of shift {shifts[index].id}, and the maximum is {most}"

    minutes = sum(shifts[index].minutes for index in row if index is not None)
    if not employee.min_minutes <= minutes <= employee.max_minutes:
        yield f"works {minutes} minutes, outside the range from {employee.min_minutes} to {employee.max_minutes}"
    weekends = {day // 7 for day, index in enumerate(row) if index is not None and day % 7 >= SATURDAY}
    if len(weekends) > employee.max_weekends:
        yield f"works {len(weekends)} of the weekends, and the maximum is {employee.max_weekends}"

    for working, group in groupby(range(instance.days), key=lambda day: row[day] is not None):
        days = list(group)
        stretch = f"has a {'run' if working else 'rest'} of length {len(days)} from day {days[0]}"
        least = employee.min_run if working else employee.min_rest
        if working and len(days) > employee.max_run:
            yield f"{stretch}, and the maximum is {employee.max_run}"
        if len(days) < least and days[0] > 0 and days[-1] < instance.days - 1:
            yield f"{stretch}, and the minimum is {least}"
