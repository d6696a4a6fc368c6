"""An instance whose rules are limits on pattern matches. Days, shifts and employees are indexes from 0."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lnsexp.problems.rostering.instance import Cover, Request

FREE = -1
"""Stands for a day without a shift, among the indexes of shifts."""

MAX_PATTERN_CELLS = 2 * 10**6
"""The most that the patterns' lengths may add up to, over every employee and every day on which one may start."""

MAX_PENALTY = 10**13
"""Of the worst roster. So every penalty is exact as a float, and sums of them fit the kernels' 64 bits."""

Cell = tuple[int, ...]
"""The shifts, perhaps with FREE, that match one day of a pattern."""


class Pattern(NamedTuple):
    """It matches wherever consecutive days from one of `starts` fit its cells. All those days are in the horizon."""

    cells: tuple[Cell, ...]
    starts: tuple[int, ...]


class Limit(NamedTuple):
    """A count that passes the bound by more than `tolerance` costs the weight times a power of the whole excess."""

    bound: int
    weight: int
    power: int = 1
    tolerance: int = 0

    def penalty(self, excess: int) -> int:
        return self.weight * excess**self.power if excess > self.tolerance else 0


class Rule(NamedTuple):
    """Limits on the number of matches of all its patterns together, in one employee's schedule."""

    patterns: tuple[Pattern, ...]
    least: Limit | None = None
    most: Limit | None = None

    @property
    def places(self) -> int:
        """The most matches that there could be."""
        return sum(len(pattern.starts) for pattern in self.patterns)

    @property
    def weight_per_match(self) -> int | None:
        """What each match costs, if that does not depend on the others."""
        most = self.most
        return most.weight if self.least is None and most and most == Limit(0, most.weight) else None

    def penalty(self, matches: int) -> int:
        too_few = self.least.penalty(self.least.bound - matches) if self.least else 0
        return too_few + (self.most.penalty(matches - self.most.bound) if self.most else 0)


class Shift(NamedTuple):
    id: str
    preassigned_only: bool
    """Whether it occurs only on fixed days, as a vacation does."""


class Employee(NamedTuple):
    id: str
    contract: int
    fixed: tuple[tuple[int, int], ...] = ()
    """Days with the shift, or FREE, that the employee must have on them."""


@dataclass(frozen=True)
class PatternInstance:
    """`cover` is by day and then by shift. `first_weekday` counts from Monday, which is 0."""

    first_weekday: int
    shifts: tuple[Shift, ...]
    contracts: tuple[tuple[Rule, ...], ...]
    employees: tuple[Employee, ...]
    on_requests: tuple[Request, ...]
    off_requests: tuple[Request, ...]
    cover: tuple[tuple[Cover, ...], ...]

    text: str = field(default="", compare=False, repr=False, metadata={"identifies": False})
    """The file, for a solver that reads it itself."""

    @property
    def days(self) -> int:
        return len(self.cover)

    def choices(self, employee: Employee) -> list[Cell]:
        """What the employee may do on each day."""
        usual = (FREE, *(index for index, shift in enumerate(self.shifts) if not shift.preassigned_only))
        fixed = dict(employee.fixed)
        return [(fixed[day],) if day in fixed else usual for day in range(self.days)]
