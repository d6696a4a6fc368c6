"""What the rest of a file refers to: its days, its shifts and its master weights."""

import datetime
import reprlib
from collections.abc import Iterable

from lnsexp.problems.rostering.instance import MAX_DAYS, MAX_SHIFTS, MAX_WEIGHT
from lnsexp.problems.rostering.patterns.document import Element
from lnsexp.problems.rostering.patterns.instance import FREE, MAX_PATTERN_CELLS, Cell, Pattern, Shift

WEEKDAYS = {
    name: number
    for number, name in enumerate(("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"))
}
_FREE_DAY = ("", "-")  # in schemas 2.4 and 3.0


def by_id(elements: list[Element]) -> dict[str, Element]:
    found: dict[str, Element] = {}
    for element in elements:
        name = element.attribute("ID").text
        if found.setdefault(name, element) is not element:
            raise element.error(f"repeats the ID {reprlib.repr(name)} of line {found[name].line.number}.")
    return found


class Period:
    def __init__(self, root: Element) -> None:
        self._root = root
        self.start = root.one("StartDate").date()
        self.days = (root.one("EndDate").date() - self.start).days + 1
        if not 1 <= self.days <= MAX_DAYS:
            raise root.one("EndDate").error(f"must give a period of 1 to {MAX_DAYS:,} days, not {self.days:,}.")

        shifts = by_id(root.all("ShiftTypes", "Shift"))
        if not 1 <= len(shifts) <= MAX_SHIFTS:
            raise root.error(f"must have 1 to {MAX_SHIFTS} shifts in <ShiftTypes>, not {len(shifts):,}.")
        for name in shifts.keys() & _FREE_DAY:
            raise shifts[name].error(f"cannot have the ID {name!r}, which stands for a free day.")
        self.shifts = tuple(Shift(name, _preassigned_only(shift)) for name, shift in shifts.items())
        self.shift_ids = {name: index for index, name in enumerate(shifts)}
        self.working: Cell = tuple(range(len(shifts)))
        self._shift_elements = list(shifts.values())
        self._groups = {
            name: tuple(sorted({self.shift(each) for each in group.children}))
            for name, group in by_id(root.all("ShiftGroups", "ShiftGroup")).items()
        }
        self._cells = 0

    def weekday(self, day: int) -> int:
        return (self.start.weekday() + day) % 7

    def day(self, element: Element) -> int:
        day = (element.date() - self.start).days
        if not 0 <= day < self.days:
            end = self.start + datetime.timedelta(self.days - 1)
            raise element.error(f"{element.text} is outside the period from {self.start} to {end}.")
        return day

    def shift(self, element: Element) -> int:
        return element.choice(self.shift_ids, "shift")

    def nights(self) -> Cell:
        """The shifts that go on past midnight."""
        times = [(shift.one("StartTime").time(), shift.one("EndTime").time()) for shift in self._shift_elements]
        return tuple(index for index, (start, end) in enumerate(times) if datetime.time() < end <= start)

    def weight(self, name: str, user: Element) -> int:
        """The weight that `<MasterWeights>` or `<CoverWeights>` gives to a rule, which `user` needs."""
        given = [*self._root.all("MasterWeights", name), *self._root.all("CoverWeights", name)]
        if not given:
            section = "CoverWeights" if name.startswith("Pref") else "MasterWeights"
            raise user.error(f"needs a weight, as <{name}> in <{section}>.")
        if len(given) > 1:
            raise given[1].error(f"repeats the weight of line {given[0].line.number}.")
        return given[0].number(MAX_WEIGHT)

    def cells(self, pattern: Element) -> tuple[Cell, ...]:
        cells = tuple(self._cell(each) for each in pattern.children if not each.name.startswith("Start"))
        if not cells:
            raise pattern.error("needs at least one <Shift>, <NotShift> or <ShiftGroup>.")
        return cells

    def starts(self, pattern: Element, days: range) -> Iterable[int]:
        """Those of the days that the pattern's own `<Start>` and `<StartDay>` allow."""
        if start := pattern.optional("Start"):
            day = start.number(self.days - 1)
            days = range(day, day + (day in days))
        if start_day := pattern.optional("StartDay"):
            weekday = start_day.choice(WEEKDAYS, "day of the week", any_case=True)
            return [day for day in days if self.weekday(day) == weekday]
        return days

    def pattern(self, cells: tuple[Cell, ...], starts: Iterable[int], end: int | None = None) -> Pattern:
        """The pattern at those of the starts from which it ends before the day `end`, or else within the period."""
        last = (self.days if end is None else end) - len(cells)
        pattern = Pattern(cells, tuple(day for day in starts if 0 <= day <= last))
        self._cells += len(cells) * max(len(pattern.starts), 1)
        self.check_size(self._cells)
        return pattern

    def check_size(self, cells: int) -> None:
        if cells > MAX_PATTERN_CELLS:
            raise self._root.error(
                f"has too many patterns. Over all employees and starting days, their lengths may add up to "
                f"{MAX_PATTERN_CELLS:,}."
            )

    def _cell(self, element: Element) -> Cell:
        if element.name == "ShiftGroup":
            return element.choice(self._groups, "shift group")
        named = FREE if element.text in _FREE_DAY else self.shift(element)
        return (named,) if element.name == "Shift" else tuple(each for each in (FREE, *self.working) if each != named)


def _preassigned_only(shift: Element) -> bool:
    automatic = shift.optional("AutoAllocate")
    return automatic is not None and not automatic.flag()
