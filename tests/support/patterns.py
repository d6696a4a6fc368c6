"""Small XML rosters with any rules, and their penalties worked out straight from the rules' descriptions."""

import datetime
import itertools
from pathlib import Path

from hypothesis import strategies as st

from lnsexp.packed import Content
from tests.support.rostering import PROBLEM

WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
MONDAY = datetime.date(2024, 1, 1)
SHIFTS = (
    '<ShiftTypes><Shift ID="D"><StartTime>08:00:00</StartTime><EndTime>16:00:00</EndTime></Shift>'
    '<Shift ID="N"><StartTime>23:00:00</StartTime><EndTime>07:00:00</EndTime></Shift></ShiftTypes>'
    '<ShiftGroups><ShiftGroup ID="All"><Shift>D</Shift><Shift>N</Shift></ShiftGroup></ShiftGroups>'
)
CELLS = {
    "<Shift>D</Shift>": {"D"},
    "<Shift>N</Shift>": {"N"},
    "<Shift>-</Shift>": {None},
    "<NotShift>D</NotShift>": {"N", None},
    "<ShiftGroup>All</ShiftGroup>": {"D", "N"},
}


def parsed(text):
    return PROBLEM.parse(Content(Path("ward.xml"), text.encode()))["1"]


def tag(name, *content, **attributes):
    opening = " ".join([name, *(f'{key}="{value}"' for key, value in attributes.items())])
    return f"<{opening}>{''.join(map(str, content))}</{name}>"


def document(days, contract, *rest, weekday=0, staff=1):
    """All its employees have the one contract."""
    start = MONDAY + datetime.timedelta(weekday)
    return tag(
        "SchedulingPeriod",
        tag("StartDate", start),
        tag("EndDate", start + datetime.timedelta(days - 1)),
        SHIFTS,
        tag("Contracts", tag("Contract", contract, ID="c")),
        tag("Employees", *(tag("Employee", tag("ContractID", "c"), ID=e) for e in range(staff))),
        *rest,
    )


def rows(days):
    return st.lists(st.sampled_from([None, "D", "N"]), min_size=days, max_size=days)


def all_rosters(instance):
    every_row = list(itertools.product([None, "D", "N"], repeat=instance.days))
    return itertools.product(every_row, repeat=len(instance.employees))


@st.composite
def matches(draw, days, weekday):
    """A `<Match>`, and the function that gives its penalty for a row."""
    first = draw(st.sampled_from([0, 0, days // 3]))
    last = draw(st.sampled_from([days - 1, days - 1, (first + days) // 2]))
    anchors = st.sampled_from([None, None, ("Start", first), ("Start", days - 1)]) | st.tuples(
        st.just("StartDay"), st.sampled_from(WEEKDAYS)
    )
    cells = st.lists(st.sampled_from(list(CELLS)), min_size=1, max_size=4)
    patterns = draw(st.lists(st.tuples(anchors, cells), min_size=1, max_size=3))
    limit = st.tuples(st.sampled_from([0, 0, 1, 2, 4]), st.sampled_from([1, 7, 1000]), st.booleans())
    limits = draw(st.dictionaries(st.sampled_from(["Max", "Min"]), limit, min_size=1))

    def penalty(row):
        found = sum(
            anchor in (None, ("Start", day), ("StartDay", WEEKDAYS[(weekday + day) % 7]))
            and all(shift in CELLS[cell] for shift, cell in zip(row[day:], cells, strict=False))
            for anchor, cells in patterns
            for day in range(first, last + 2 - len(cells))
        )
        return sum(
            weight * max(found - count if side == "Max" else count - found, 0) ** (1 + squared)
            for side, (count, weight, squared) in limits.items()
        )

    xml = [
        tag(side, tag("Count", count), tag("Weight", weight, **({"function": "Quadratic"} if squared else {})))
        for side, (count, weight, squared) in limits.items()
    ]
    xml += [tag("RegionStart", first) * (first > 0), tag("RegionEnd", last) * (last < days - 1)]
    xml += [tag("Pattern", tag(*anchor) if anchor else "", *cells) for anchor, cells in patterns]
    return tag("Match", *xml), penalty


@st.composite
def pattern_instances(draw, days=st.integers(1, 3), staff=st.integers(1, 2)):  # noqa: B008 (strategies do not change)
    """With cover, requests and fixed days."""
    days, staff, weekday = draw(days), draw(staff), draw(st.integers(0, 6))
    weights, shifts = st.sampled_from([0, 1, 5, 100]), st.sampled_from("DN")
    dates = st.integers(weekday, weekday + days - 1).map(lambda day: MONDAY + datetime.timedelta(day))
    places = st.tuples(st.integers(0, staff - 1), dates)

    def requests(kind):
        return [
            tag(kind, tag("ShiftTypeID", shift), tag("EmployeeID", e), tag("Date", date), weight=weight)
            for ((e, date), shift), weight in draw(st.dictionaries(st.tuples(places, shifts), weights)).items()
        ]

    covers = [
        tag("DayOfWeekCover", tag("Day", day), tag("Cover", tag("Shift", shift), tag("Preferred", number)))
        for day, shift in itertools.product(WEEKDAYS, "DN")
        if (number := draw(st.integers(-1, 2))) >= 0
    ]
    fixed = draw(st.dictionaries(places, st.none() | shifts, max_size=2))
    frozen = [tag("EmployeeFrozenDays", tag("EmployeeID", e), tag("Date", date)) for e, date in fixed]
    assigned = [
        tag(
            "EmployeeAssignments",
            tag("EmployeeID", e),
            tag("Assignments", tag("Assignment", tag("ShiftTypeID", shift), tag("Date", date))),
        )
        for (e, date), shift in fixed.items()
        if shift
    ]
    rest = [
        tag("CoverRequirements", *covers),
        tag("CoverWeights", tag("PrefUnderStaffing", draw(weights)), tag("PrefOverStaffing", draw(weights))),
        tag("ShiftOnRequests", *requests("ShiftOn")),
        tag("ShiftOffRequests", *requests("ShiftOff")),
        tag("PreAssignments", *assigned),
        tag("FrozenDays", *frozen),
    ]
    contract = tag("Patterns", *(xml for xml, _ in draw(st.lists(matches(days, weekday), max_size=4))))
    return parsed(document(days, contract, *rest, weekday=weekday, staff=staff))
