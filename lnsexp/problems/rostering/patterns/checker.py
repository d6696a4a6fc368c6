"""Computes the penalty of a roster by trying every pattern on every day. It shares no code with any search."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lnsexp.problems.rostering.checker import Row, requests_and_cover, shift_indexes
from lnsexp.problems.rostering.patterns.instance import FREE, PatternInstance, Rule
from lnsexp.problems.solution import InvalidSolution, Solution


class Violation(NamedTuple):
    employee: int
    penalty: int
    matches: list[range]
    """The days of each match of the rule."""

    rule: Rule


def check_pattern_roster(instance: PatternInstance, roster: Solution) -> int:
    """The penalty. Messages count days from 0."""
    rows = shift_indexes(instance, roster)
    ids = {FREE: "a free day"} | {index: shift.id for index, shift in enumerate(instance.shifts)}
    for employee, row in zip(instance.employees, rows, strict=True):
        fixed = dict(employee.fixed)
        for day, shift in enumerate(FREE if shift is None else shift for shift in row):
            has = f"Employee {employee.id} has {ids[shift]} on day {day}"
            if fixed.get(day, shift) != shift:
                raise InvalidSolution(f"{has}, which is fixed at {ids[fixed[day]]}.")
            if day not in fixed and shift != FREE and instance.shifts[shift].preassigned_only:
                raise InvalidSolution(f"{has}, but that shift occurs only where it is preassigned.")
    return requests_and_cover(instance, rows) + sum(violation.penalty for violation in violations(instance, rows))


def violations(instance: PatternInstance, rows: Sequence[Row]) -> Iterator[Violation]:
    for employee, row in enumerate(rows):
        shifts = [FREE if shift is None else shift for shift in row]
        for rule in instance.contracts[instance.employees[employee].contract]:
            matches = [
                range(start, start + len(cells))
                for cells, starts in rule.patterns
                for start in starts
                if all(shifts[start + offset] in cell for offset, cell in enumerate(cells))
            ]
            if penalty := rule.penalty(len(matches)):
                yield Violation(employee, penalty, matches, rule)
