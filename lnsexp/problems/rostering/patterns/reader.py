"""Reads a `SchedulingPeriod` file of schema 2.4 or 3.0."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from lnsexp.problems.rostering.instance import (
    MAX_ASSIGNMENTS,
    MAX_EMPLOYEES,
    MAX_REQUIRED,
    MAX_WEIGHT,
    Cover,
    Request,
)
from lnsexp.problems.rostering.patterns.document import Element, read_document
from lnsexp.problems.rostering.patterns.grammar import GRAMMAR
from lnsexp.problems.rostering.patterns.instance import FREE, MAX_PENALTY, Employee, Limit, PatternInstance, Rule
from lnsexp.problems.rostering.patterns.named_rules import named_rules
from lnsexp.problems.rostering.patterns.period import WEEKDAYS, Period, by_id

Contracts = tuple[tuple[Rule, ...], ...]

_POWERS = {"Linear": 1, "Quadratic": 2}
_ANY_COVER = Cover(0, 0, 0)


def read_pattern_instance(path: Path, text: str) -> PatternInstance:
    root = read_document(path, text, GRAMMAR)
    period = Period(root)
    staff = by_id(root.all("Employees", "Employee"))
    if not 1 <= len(staff) <= MAX_EMPLOYEES:
        raise root.error(f"must have 1 to {MAX_EMPLOYEES:,} employees in <Employees>, not {len(staff):,}.")
    if period.days * len(staff) * len(period.shifts) > MAX_ASSIGNMENTS:
        raise root.error(f"is too large: days times employees times shifts may be {MAX_ASSIGNMENTS:,}.")
    staff_ids = {name: index for index, name in enumerate(staff)}
    contracts, employees = _employees(root, period, staff, staff_ids)
    instance = PatternInstance(
        period.weekday(0),
        period.shifts,
        contracts,
        employees,
        _requests(root.all("ShiftOnRequests", "ShiftOn"), period, staff_ids),
        _requests(root.all("ShiftOffRequests", "ShiftOff"), period, staff_ids),
        _cover(root, period),
        re.sub(r"\A<\?xml\s[^>]*>", '<?xml version="1.0" encoding="UTF-8"?>', text.lstrip()),
    )
    if _worst_penalty(instance) > MAX_PENALTY:
        raise root.error(f"has weights with which a roster could cost more than the limit of {MAX_PENALTY:,}.")
    return instance


def _histories(root: Element, staff_ids: Mapping[str, int]) -> dict[int, int]:
    """By employee, the number of free days before the period."""
    lengths: dict[int, int] = {}
    for history in root.all("SchedulingHistory", "EmployeeHistory"):
        employee = history.attribute("EmployeeID").choice(staff_ids, "employee")
        if employee in lengths:
            raise history.error("is given twice for this employee.")
        days = history.all("PreviousAssignments", "Day")
        for day in days:
            if day.text:
                raise day.error("is supported in a history only if it is empty, which means a free day.")
        lengths[employee] = len(days)
    return lengths


def _fixed_days(root: Element, period: Period, staff_ids: Mapping[str, int]) -> list[dict[int, int]]:
    """By employee and day. A frozen day keeps its preassigned shift, or else stays free."""
    fixed: list[dict[int, int]] = [{} for _ in staff_ids]
    for frozen in root.all("FrozenDays", "EmployeeFrozenDays"):
        employee = frozen.one("EmployeeID").choice(staff_ids, "employee")
        fixed[employee] |= {period.day(date): FREE for date in frozen.all("Date")}
    for assignments in root.all("PreAssignments", "EmployeeAssignments"):
        days = fixed[assignments.one("EmployeeID").choice(staff_ids, "employee")]
        for assignment in assignments.all("Assignments", "Assignment"):
            day, shift = period.day(assignment.one("Date")), period.shift(assignment.one("ShiftTypeID"))
            if day not in days and not period.shifts[shift].preassigned_only:
                raise assignment.error("is supported only on a frozen day, or if the shift has AutoAllocate false.")
            if days.get(day, FREE) != FREE:
                raise assignment.error("gives this employee a second shift on one day.")
            days[day] = shift
    return fixed


def _employees(
    root: Element, period: Period, staff: Mapping[str, Element], staff_ids: Mapping[str, int]
) -> tuple[Contracts, tuple[Employee, ...]]:
    """Employees with the same contracts and as long a history share one set of rules."""
    elements = by_id(root.all("Contracts", "Contract"))
    histories, fixed = _histories(root, staff_ids), _fixed_days(root, period, staff_ids)
    indexes: dict[tuple[tuple[str, ...], int], int] = {}
    contracts: list[tuple[Rule, ...]] = []
    employees, cells = [], 0
    for index, (name, element) in enumerate(staff.items()):
        if (start := element.optional("EmploymentStartDate")) and start.date() > period.start:
            raise start.error("is supported only if it is no later than the start of the period.")
        signed = {each.text: each.choice(elements, "contract") for each in element.all("ContractID")}
        free_before = histories.get(index, 0)
        contract = indexes.setdefault((tuple(signed), free_before), len(contracts))
        if contract == len(contracts):
            contracts.append(tuple(rule for each in signed.values() for rule in _rules(each, period, free_before)))
        employees.append(Employee(name, contract, tuple(sorted(fixed[index].items()))))
        cells += sum(len(each.cells) * len(each.starts) for rule in contracts[contract] for each in rule.patterns)
        period.check_size(cells)
    return tuple(contracts), tuple(employees)


def _rules(contract: Element, period: Period, free_before: int) -> Iterator[Rule]:
    for match in contract.all("Patterns", "Match"):
        if free_before:
            raise match.error("is not supported for an employee who has an <EmployeeHistory>.")
        yield _match(match, period)
    yield from named_rules(contract, period, free_before)


def _match(match: Element, period: Period) -> Rule:
    """A pattern counts only where it lies wholly within the region."""
    start, end = match.optional("RegionStart"), match.optional("RegionEnd")
    last = period.days - 1
    region = range(start.number(last) if start else 0, (end.number(last) if end else last) + 1)
    least, most = (_limit(limit) if limit else None for limit in (match.optional("Min"), match.optional("Max")))
    if not region:
        raise match.error("has a region that ends before it starts.")
    if not (least or most) or not match.all("Pattern"):
        raise match.error("needs a <Pattern>, and a <Min> or a <Max>.")
    patterns = [
        period.pattern(period.cells(each), period.starts(each, region), region.stop) for each in match.all("Pattern")
    ]
    return Rule(tuple(patterns), least, most)


def _limit(element: Element) -> Limit:
    weight = element.one("Weight")
    power = weight.attribute("function").choice(_POWERS, "function", any_case=True) if weight.attributes else 1
    return Limit(element.one("Count").number(MAX_REQUIRED), weight.number(MAX_WEIGHT), power)


def _requests(elements: list[Element], period: Period, staff_ids: Mapping[str, int]) -> tuple[Request, ...]:
    weights: dict[tuple[int, int, int], int] = {}
    for element in elements:
        employee = element.one("EmployeeID").choice(staff_ids, "employee")
        key = employee, period.day(element.one("Date")), period.shift(element.one("ShiftTypeID"))
        if key in weights:
            raise element.error("repeats an earlier request for the same employee, day and shift.")
        weights[key] = element.attribute("weight").number(MAX_WEIGHT)
    return tuple(sorted(Request(*key, weight) for key, weight in weights.items()))


def _cover(root: Element, period: Period) -> tuple[tuple[Cover, ...], ...]:
    """Any number may work a shift that has no requirement on that day of the week."""
    required: dict[tuple[int, int], Cover] = {}
    for day in root.all("CoverRequirements", "DayOfWeekCover"):
        weekday = day.one("Day").choice(WEEKDAYS, "day of the week", any_case=True)
        for cover in day.all("Cover"):
            key = weekday, period.shift(cover.one("Shift"))
            if key in required:
                raise cover.error("repeats an earlier one for the same day and shift.")
            under, over = (period.weight(f"Pref{side}Staffing", cover) for side in ("Under", "Over"))
            required[key] = Cover(cover.one("Preferred").number(MAX_REQUIRED), under, over)
    week = [tuple(required.get((weekday, shift), _ANY_COVER) for shift in period.working) for weekday in range(7)]
    return tuple(week[period.weekday(day)] for day in range(period.days))


def _worst_penalty(instance: PatternInstance) -> int:
    """An upper bound."""
    contracts = [sum(rule.penalty(0) + rule.penalty(rule.places) for rule in rules) for rules in instance.contracts]
    staff = len(instance.employees)
    return (
        sum(contracts[employee.contract] for employee in instance.employees)
        + sum(request.weight for request in (*instance.on_requests, *instance.off_requests))
        + sum(max(required * under, staff * over) for day in instance.cover for required, under, over in day)
    )
