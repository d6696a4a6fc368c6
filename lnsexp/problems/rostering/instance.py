"""An instance of the shift scheduling problem. Days, shifts and employees are indexes from 0, and day 0 is a Monday."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeAlias

MAX_DAYS = 1100
MAX_EMPLOYEES = 1000
MAX_SHIFTS = 100
MAX_ASSIGNMENTS = 10**7
"""The most that days times employees times shifts may be."""

MAX_SHIFT_MINUTES = 10_000
MAX_LIMIT = 10**9
MAX_REQUIRED = 10_000
MAX_WEIGHT = 10**6
"""With the limits above, no penalty passes 2**53. So it is exact as a float, and fits the kernels' 64 bits."""

SATURDAY, SUNDAY = 5, 6

Roster: TypeAlias = list[list[str | None]]
"""A row per employee, with each day's shift ID or None."""


class Shift(NamedTuple):
    id: str
    minutes: int
    not_before: tuple[int, ...]
    """The shifts that may not be worked on the day after this one."""


class Employee(NamedTuple):
    """A run is a stretch of working days, and a rest is one of free days."""

    id: str
    max_shifts: tuple[int, ...]
    max_minutes: int
    min_minutes: int
    max_run: int
    min_run: int
    min_rest: int
    max_weekends: int
    days_off: tuple[int, ...]


class Request(NamedTuple):
    employee: int
    day: int
    shift: int
    weight: int


class Cover(NamedTuple):
    """How many should work a shift on a day, and the weights of each one too few and too many."""

    required: int
    under: int
    over: int


class Named(Protocol):
    @property
    def id(self) -> str: ...


class Staffing(Protocol):
    """What the instances of both file formats have in common: all but the rules on an employee's schedule."""

    @property
    def days(self) -> int: ...
    @property
    def shifts(self) -> Sequence[Named]: ...
    @property
    def employees(self) -> Sequence[Named]: ...
    @property
    def on_requests(self) -> Sequence[Request]: ...
    @property
    def off_requests(self) -> Sequence[Request]: ...
    @property
    def cover(self) -> Sequence[Sequence[Cover]]: ...


@dataclass(frozen=True)
class RosteringInstance:
    """`cover` is by day and then by shift. Requests are sorted, so their order in a file does not matter."""

    shifts: tuple[Shift, ...]
    employees: tuple[Employee, ...]
    on_requests: tuple[Request, ...]
    off_requests: tuple[Request, ...]
    cover: tuple[tuple[Cover, ...], ...]

    @property
    def days(self) -> int:
        return len(self.cover)
