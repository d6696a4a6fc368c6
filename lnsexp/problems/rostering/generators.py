"""Random instances in the manner of the published ones.

Each contract is written around a schedule drawn for it, so every instance is feasible. The cover is drawn apart from
those schedules. The numbers come from a hash, so an instance depends on no library and no machine.
"""

import hashlib
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lnsexp.errors import InputError, suggest
from lnsexp.problems.rostering.instance import (
    MAX_ASSIGNMENTS,
    MAX_DAYS,
    MAX_EMPLOYEES,
    MAX_SHIFTS,
    SATURDAY,
    Cover,
    Employee,
    Request,
    RosteringInstance,
    Shift,
)

EXAMPLES = {"ward": "28x20x3"}

Uniform = Callable[[int, int], int]
"""Draws a whole number from a range that includes both ends."""


class _Contract(NamedTuple):
    max_run: int
    min_run: int
    min_rest: int
    runs: tuple[int, int]  # The range of lengths in the drawn schedule
    rests: tuple[int, int]


_FULL_TIME = _Contract(5, 2, 2, runs=(4, 5), rests=(2, 2))
_LONG_RUNS = _Contract(6, 2, 3, runs=(5, 6), rests=(3, 3))
_PART_TIME = _Contract(5, 1, 2, runs=(1, 4), rests=(2, 6))
_CONTRACTS = (_FULL_TIME, _FULL_TIME, _FULL_TIME, _LONG_RUNS, _PART_TIME)
_PERIODS = "EDLN"  # early, day, late and night
_MINUTES, _LONG_NIGHT = 480, 600
_UNDER, _OVER = 100, 1


def generate(kind: str, arguments: str, seed: int) -> RosteringInstance:
    """The instance `ward:DAYSxEMPLOYEESxSHIFTS@SEED`."""
    if kind not in EXAMPLES:
        raise InputError(f"rostering has no generator {kind}. {suggest(kind, EXAMPLES)}")
    if not (match := re.fullmatch("x".join(["([1-9][0-9]{0,17})"] * 3), arguments)):
        raise InputError(f"{kind}:{arguments}: give the days, employees and shifts, such as {kind}:{EXAMPLES[kind]}.")
    days, staff, types = map(int, match.groups())
    if days > MAX_DAYS or staff > MAX_EMPLOYEES or types > MAX_SHIFTS or days * staff * types > MAX_ASSIGNMENTS:
        raise InputError(
            f"{kind}:{arguments}: the limits are {MAX_DAYS:,} days, {MAX_EMPLOYEES:,} employees, {MAX_SHIFTS} shifts "
            f"and {MAX_ASSIGNMENTS:,} for their product."
        )
    counter = itertools.count()

    def uniform(low: int, high: int) -> int:
        digest = hashlib.sha256(f"rostering {arguments} {seed} {next(counter)}".encode()).digest()
        return low + int.from_bytes(digest, "big") % (high - low + 1)

    shifts = _shifts(types)
    employees = tuple(_employee(f"P{number}", days, shifts, uniform) for number in range(1, staff + 1))
    on, off = (tuple(_requests(employees, days, gap, uniform)) for gap in (24, 48))
    supply = sum(employee.max_minutes for employee in employees) // _MINUTES
    return RosteringInstance(shifts, employees, on, off, _cover(days, shifts, supply, uniform))


def _shifts(count: int) -> tuple[Shift, ...]:
    """From four on, the last is a night. No shift may follow one of a later period of the day."""
    periods = list(range(count)) if count < 4 else [3 * index // (count - 1) for index in range(count)]
    return tuple(
        Shift(
            _PERIODS[period] + (str(index - periods.index(period) + 1) if periods.count(period) > 1 else ""),
            _LONG_NIGHT if _PERIODS[period] == "N" and count > 4 else _MINUTES,
            tuple(range(periods.index(period))),
        )
        for index, period in enumerate(periods)
    )


def _employee(name: str, days: int, shifts: Sequence[Shift], uniform: Uniform) -> Employee:
    contract = _CONTRACTS[uniform(0, len(_CONTRACTS) - 1)]
    usual = uniform(0, sum(shift.id != "N" for shift in shifts) - 1)
    max_weekends = (days // 7 + 1) // 2
    worked = _schedule(days, contract, max_weekends, uniform)
    max_shifts = [days // 7 if shift.id == "N" else days for shift in shifts]
    max_shifts = [most if index == usual or uniform(0, 3) else 0 for index, most in enumerate(max_shifts)]
    free = [day for day in range(days) if day not in worked]
    days_off = sorted(free.pop(uniform(0, len(free) - 1)) for _ in range(min(days // 14, len(free))))
    most = (len(worked) + uniform(1, 2)) * _MINUTES
    least = max(0, most - 2 * _MINUTES)
    return Employee(name, tuple(max_shifts), most, least, *contract[:3], max_weekends, tuple(days_off))


def _schedule(days: int, contract: _Contract, max_weekends: int, uniform: Uniform) -> set[int]:
    """Working days that keep to the contract. A run stops before a weekend that would be ahead of its share."""
    worked: set[int] = set()
    weekends: set[int] = set()
    day = uniform(0, 2)
    while day < days:
        run = range(day, min(day + uniform(*contract.runs), days))
        if len(weekends) >= min(max_weekends, day // 14 + 1):
            run = range(day, min(run.stop, day - day % 7 + SATURDAY))
        if len(run) < contract.min_run:
            day += 1
            continue
        worked.update(run)
        weekends.update(each // 7 for each in run if each % 7 >= SATURDAY)
        day = run.stop + uniform(*contract.rests)
    return worked


def _requests(employees: Sequence[Employee], days: int, gap: int, uniform: Uniform) -> Iterator[Request]:
    """Blocks of one to five days with the same shift and weight, at most `gap` days apart."""
    for index, employee in enumerate(employees):
        shifts = [shift for shift, most in enumerate(employee.max_shifts) if most]
        day = uniform(0, gap)
        while day < days:
            end, shift, weight = day + uniform(1, 5), shifts[uniform(0, len(shifts) - 1)], uniform(1, 3)
            block = range(day, min(end, days))
            yield from (Request(index, each, shift, weight) for each in block if each not in employee.days_off)
            day = end + uniform(0, gap)


def _cover(days: int, shifts: Sequence[Shift], supply: int, uniform: Uniform) -> tuple[tuple[Cover, ...], ...]:
    """As many shifts as the staff may work: half spread evenly, half at random. A night gets half a share."""
    shares = [index for index, shift in enumerate(shifts) for _ in range(1 if shift.id == "N" else 2)]
    slots = [(day, shift) for shift in shares for day in range(days)]
    required = Counter(slots[turn * len(slots) // (supply // 2)] for turn in range(supply // 2))
    required.update(slots[uniform(0, len(slots) - 1)] for _ in range(supply - supply // 2))
    return tuple(
        tuple(Cover(required[day, shift], _UNDER, _OVER) for shift in range(len(shifts))) for day in range(days)
    )
