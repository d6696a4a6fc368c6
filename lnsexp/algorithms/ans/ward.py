"""An instance and its current roster as arrays, with the running totals that make a change cheap to price and check."""

from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lnsexp.engines.compiler import kernel
from lnsexp.problems.rostering.instance import SATURDAY, SUNDAY, RosteringInstance

Array: TypeAlias = NDArray[Any]

FREE = 0
BARRED = 2**30
"""The cost in `requests` of a shift that an employee may not work on that day."""

# The columns of `staff`, of `cover` and of `totals`.
MAX_MINUTES, MIN_MINUTES, MAX_RUN, MIN_RUN, MIN_REST, MAX_WEEKENDS, MINUTES, WEEKENDS = range(8)
SHORT, UNDER, OVER = range(3)
COST, WORK = range(2)


class AnyWard(Protocol):
    """What `Ward` shares with the ward of `patterns`."""

    @property
    def rows(self) -> Array: ...
    @property
    def totals(self) -> Array: ...
    @property
    def random(self) -> Array: ...


class Ward(NamedTuple):
    rows: Array  # by employee and day: the shift
    requests: Array  # by employee, day and shift: the weights of the requests that it leaves unmet
    left: Array  # by employee and shift: how many more they may work
    staff: Array  # by employee: their limits and totals
    cover: Array  # by day and shift: the requirement minus the staff, and the two weights
    minutes: Array  # by shift
    follows: Array  # by shift and the next day's: whether that is allowed
    totals: Array  # the penalty, and the work that is not yet on the monitor's clock
    random: Array  # the state of `draw`


def empty_ward(instance: RosteringInstance) -> Ward:
    """Nobody works yet."""
    employees, days, shifts = instance.employees, instance.days, len(instance.shifts) + 1
    requests = np.zeros((len(employees), days, shifts), dtype=np.int32)
    for employee, day, shift, weight in instance.on_requests:
        requests[employee, day] += weight
        requests[employee, day, shift + 1] -= weight
    for employee, day, shift, weight in instance.off_requests:
        requests[employee, day, shift + 1] += weight
    left = np.array([(days, *each.max_shifts) for each in employees], dtype=np.int64)
    for costs, most, each in zip(requests, left, employees, strict=True):
        costs[:, most == 0] = BARRED
        costs[list(each.days_off if each.max_run else range(days)), 1:] = BARRED
    left[:, FREE] = 0

    staff = [
        (each.max_minutes, each.min_minutes, each.max_run, each.min_run, each.min_rest, each.max_weekends, 0, 0)
        for each in employees
    ]
    cover = np.array([[(0, 0, 0), *covers] for covers in instance.cover], dtype=np.int64)
    follows = np.ones((shifts, shifts), dtype=np.bool_)
    for index, each_shift in enumerate(instance.shifts, 1):
        follows[index, 1:][list(each_shift.not_before)] = False
    cost = requests[:, :, FREE].sum(dtype=np.int64) + (cover[:, :, SHORT] * cover[:, :, UNDER]).sum()
    return Ward(
        np.zeros((len(employees), days), dtype=np.uint8),
        requests,
        left,
        np.array(staff, dtype=np.int64),
        cover,
        np.array([0, *(each.minutes for each in instance.shifts)], dtype=np.int64),
        follows,
        np.array([cost, 0], dtype=np.int64),
        np.zeros(1, dtype=np.uint64),
    )


@kernel
def take_work(ward: AnyWard) -> int:
    work, ward.totals[WORK] = ward.totals[WORK], 0
    return work


@kernel
def joining(ward: Ward, e: int, day: int, shift: int) -> int:
    """What the penalty gains when the employee takes up this shift."""
    cover = -ward.cover[day, shift, UNDER] if ward.cover[day, shift, SHORT] > 0 else ward.cover[day, shift, OVER]
    return cover + ward.requests[e, day, shift]


@kernel
def leaving(ward: Ward, e: int, day: int) -> int:
    """What the penalty gains when the employee gives up the day's shift."""
    shift = ward.rows[e, day]
    cover = ward.cover[day, shift, UNDER] if ward.cover[day, shift, SHORT] >= 0 else -ward.cover[day, shift, OVER]
    return cover - ward.requests[e, day, shift]


@kernel
def put(ward: Ward, e: int, day: int, shift: int) -> None:
    """Changes one cell and all the totals, whether or not the rules allow it."""
    old = ward.rows[e, day]
    ward.totals[COST] += leaving(ward, e, day)
    ward.cover[day, old, SHORT] += 1
    ward.totals[COST] += joining(ward, e, day, shift)
    ward.cover[day, shift, SHORT] -= 1
    ward.left[e, old] += 1
    ward.left[e, shift] -= 1
    ward.staff[e, MINUTES] += ward.minutes[shift] - ward.minutes[old]
    ward.rows[e, day] = shift
    if day % 7 >= SATURDAY:
        other = day - 1 if day % 7 == SUNDAY else day + 1
        if other == ward.rows.shape[1] or ward.rows[e, other] == FREE:
            ward.staff[e, WEEKENDS] += (old == FREE) - (shift == FREE)
    ward.totals[WORK] += 2


def restore(ward: Ward, rows: Array) -> None:
    """Makes these rows the roster."""
    for e in range(len(rows)):
        differences = 0
        for day in range(rows.shape[1]):
            differences += rows[e, day] != ward.rows[e, day]
        for day in range(rows.shape[1] if differences else 0):
            if rows[e, day] != ward.rows[e, day]:
                put(ward, e, day, rows[e, day])


@kernel
def fits_minutes(ward: Ward, e: int, change: int) -> bool:
    minutes = ward.staff[e, MINUTES] + change
    return (ward.staff[e, MIN_MINUTES] <= minutes) & (minutes <= ward.staff[e, MAX_MINUTES])


@kernel
def keeps_totals(ward: Ward, e: int) -> bool:
    fewest = 0
    for shift in range(1, len(ward.minutes)):
        fewest = min(fewest, ward.left[e, shift])
    return fewest == 0 and fits_minutes(ward, e, 0) and ward.staff[e, WEEKENDS] <= ward.staff[e, MAX_WEEKENDS]


@kernel
def keeps_pattern(ward: Ward, e: int, first: int, last: int) -> bool:
    """Whether the successions, runs and rests in and next to a span of days are allowed."""
    days = ward.rows.shape[1]
    start = max(first - 1, 0)
    while start > 0 and (ward.rows[e, start - 1] == FREE) == (ward.rows[e, start] == FREE):
        start -= 1
    while start <= last and start < days:
        working, end = ward.rows[e, start] != FREE, start + 1
        while end < days and (ward.rows[e, end] != FREE) == working:
            if not ward.follows[ward.rows[e, end - 1], ward.rows[e, end]]:
                return False
            end += 1
        ward.totals[WORK] += end - start
        if working and end - start > ward.staff[e, MAX_RUN]:
            return False
        if start > 0 and end < days and end - start < ward.staff[e, MIN_RUN if working else MIN_REST]:
            return False
        start = end
    return True
