"""The named rules of schema 2.4, as limits on pattern matches. docs/algorithms/rostering.md gives our readings."""

from collections.abc import Callable, Iterator

from lnsexp.problems.rostering.instance import MAX_DAYS, MAX_WEIGHT, SATURDAY
from lnsexp.problems.rostering.patterns.document import Element
from lnsexp.problems.rostering.patterns.instance import FREE, Cell, Limit, Rule
from lnsexp.problems.rostering.patterns.period import Period

_FRIDAY = SATURDAY - 1


def named_rules(contract: Element, period: Period, free_before: int) -> Iterator[Rule]:
    """For an employee whose history is this many free days."""
    if (per_day := _switched_on(contract, "MaxShiftsPerDay")) and per_day.number(MAX_DAYS) != 1:
        raise per_day.error("is supported only with the value 1.")
    for name, make in _MAKERS.items():
        if element := _switched_on(contract, name):
            yield from make(period, element.number(MAX_DAYS), period.weight(name, element))
    for element in contract.all("MaxShiftTypes", "MaxShiftType"):
        limit = Limit(element.one("Value").number(MAX_DAYS), period.weight("MaxShiftTypes", element))
        yield _counting(period, (period.shift(element.one("ShiftType")),), range(period.days), most=limit)
    for element in contract.all("BadPatterns", "Pattern"):
        yield _bad_pattern(period, element, free_before)


def _switched_on(contract: Element, name: str) -> Element | None:
    element = contract.optional(name)
    return None if element and "on" in element.attributes and not element.attribute("on").flag() else element


def _counting(period: Period, cell: Cell, days: range, least: Limit | None = None, most: Limit | None = None) -> Rule:
    return Rule((period.pattern((cell,), days),), least, most)


def _max_assignments(period: Period, most: int, weight: int) -> Iterator[Rule]:
    yield _counting(period, period.working, range(period.days), most=Limit(most, weight))


def _min_free_days(period: Period, least: int, weight: int) -> Iterator[Rule]:
    """A rest costs the weight for each day too few, unless it lasts to the end. The history does not lengthen it."""
    for length in range(1, min(least, period.days)):
        rest = (*[(FREE,)] * length, period.working)
        patterns = period.pattern(rest, [0]), period.pattern((period.working, *rest), range(period.days))
        yield Rule(patterns, most=Limit(0, weight * (least - length)))


def _max_weekends(period: Period, most: int, weight: int) -> Iterator[Rule]:
    """Any excess costs the weight once. A Friday night counts only on the last day, where no weekend follows."""
    last, work = period.days - 1, period.working
    saturdays = [day for day in range(period.days) if period.weekday(day) == SATURDAY]
    patterns = [period.pattern((work,), saturdays), period.pattern(((FREE,), work), saturdays)]
    if period.weekday(-1) == SATURDAY:
        patterns.append(period.pattern((work,), [0]))
    if period.weekday(last) == _FRIDAY:
        patterns.append(period.pattern((period.nights(),), [last]))
    yield Rule(tuple(patterns), most=Limit(most, weight, power=0))


def _weeks(period: Period) -> Iterator[range]:
    """From Monday to Sunday, with any days outside the period."""
    return (range(monday, monday + 7) for monday in range(-period.weekday(0), period.days, 7))


def _max_per_week(period: Period, most: int, weight: int) -> Iterator[Rule]:
    for week in _weeks(period):
        yield _counting(period, period.working, week, most=Limit(most, weight, power=2))


def _min_per_week(period: Period, least: int, weight: int) -> Iterator[Rule]:
    """A last week that is cut short is excused if its missing days could make up for what it lacks."""
    for week in _weeks(period):
        limit = Limit(least, weight, power=2, tolerance=max(week.stop - period.days, 0))
        yield _counting(period, period.working, week, least=limit)


def _bad_pattern(period: Period, element: Element, free_before: int) -> Rule:
    """A match may begin in the history, as long as it ends in the period."""
    cells = period.cells(element)
    starts = list(period.starts(element, range(-min(free_before, len(cells) - 1), period.days)))
    patterns = [period.pattern(cells, starts)]
    for before in (-start for start in starts if start < 0):
        if all(FREE in cell for cell in cells[:before]):
            patterns.append(period.pattern(cells[before:], [0]))
    return Rule(tuple(patterns), most=Limit(0, element.attribute("weight").number(MAX_WEIGHT)))


_MAKERS: dict[str, Callable[[Period, int, int], Iterator[Rule]]] = {
    "MaxNumAssignments": _max_assignments,
    "MinConsecutiveFreeDays": _min_free_days,
    "MaxWorkingWeekendsIncFriNight": _max_weekends,
    "MaxShiftsPerWeekStartMon": _max_per_week,
    "MinShiftsPerWeekStartMon": _min_per_week,
}
