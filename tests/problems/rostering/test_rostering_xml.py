"""Reading XML rosters: what the rules cost, and what is refused."""

import codecs
import dataclasses
import itertools
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.sat.python import cp_model

from lnsexp.errors import InputError
from lnsexp.problems.jobshop.problem import JobShop
from lnsexp.problems.solution import InvalidSolution
from lnsexp.study.identity import digest
from tests.support.patterns import all_rosters, document, matches, parsed, pattern_instances, rows, tag
from tests.support.rostering import PROBLEM, penalty, solutions

WARD = """<?xml version="1.0" encoding="UTF-8"?>
<SchedulingPeriod ID="ward" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<StartDate>2024-01-05</StartDate><EndDate>2024-01-08</EndDate>
<ShiftTypes><Shift ID="D"><Label>Day</Label></Shift><Shift ID="V"><AutoAllocate>false</AutoAllocate></Shift>
</ShiftTypes><Contracts><Contract ID="c"><MaxNumAssignments on="1">2</MaxNumAssignments>
<Patterns><Match><Max><Count>0</Count><Weight>7</Weight></Max>
<Pattern><StartDay>Saturday</StartDay><Shift>D</Shift><Shift>-</Shift></Pattern></Match></Patterns>
</Contract></Contracts>
<Employees><Employee ID="Zoë"><ContractID>c</ContractID></Employee></Employees>
<CoverRequirements><DayOfWeekCover><Day>Sunday</Day><Cover><Shift>D</Shift><Preferred>1</Preferred></Cover>
</DayOfWeekCover></CoverRequirements>
<MasterWeights><MaxNumAssignments>30</MaxNumAssignments><PrefUnderStaffing>500</PrefUnderStaffing>
<PrefOverStaffing>1</PrefOverStaffing></MasterWeights>
<ShiftOffRequests><ShiftOff weight="2000"><ShiftTypeID>D</ShiftTypeID><EmployeeID>Zoë</EmployeeID>
<Date>2024-01-05</Date></ShiftOff></ShiftOffRequests>
<PreAssignments><EmployeeAssignments><EmployeeID>Zoë</EmployeeID><Assignments><Assignment>
<ShiftTypeID>V</ShiftTypeID><Date>2024-01-08</Date></Assignment></Assignments></EmployeeAssignments></PreAssignments>
</SchedulingPeriod>
"""

NO_DEMANDS = {"on_requests": (), "off_requests": (), "cover": ((),) * 31}

# Found by diving in a column generation, whose lower bound was 270 too. A word is an employee.
ORTEC01 = """
    --EEED---EEEDLL--EELLNN---DDDD- DDD--EEEDD---DDLL--DDDD---LLNN-
    LL----LL-------EE------NNN----- EED---DLLL----EEELLL---EEELLL--
    --LLLNN---EEEDDD---EEDD---DDLLN LLL----EEDLLL---DLLNN--EEELL--L
    DDNNN---EEDDLL---DDDLLL-----EEE NN---LLL----LLL--------LLL-----
    DD-------NNN--EEE--LL---------D ---DDLLNN---EELLL---EEED--EELLL
    ---DDDDDD---DDNN---EELLL--DDDLL --DLLL---DLLNN---EEEDLL---EEEDD
    ---EEDDDD----EEDD---DDDD--EEDD- LLL--EEDLL-----DNNN--EELLL--EEE
    EEE-----EEDDD---DDDD---DDDNN--D EEE--EEELL--EEDLL----EEEDD---EE
"""
ORTEC02 = """
    ---DDDDNN----EEDD--EELLL--EELLN LLNNNVVVVV-----EEDDD---DDDLL---
    DD-----EEE--EEE-------EE------E LLL---DLLL--EELLL----LLNNN--DDL
    EED----EEELLL---EEELL---EEDDNN- EEE--EELLL----EEDLLL---LLLNN--E
    --LLLNN--EEELL---EEEDDD---EELL- NN---LL------LL----LL-----LL--L
    DD-------NNN---EE---LL------EE- --DLLL--DDLLNN---DDDDDD----DDDD
    EEE----EEDDDD---LLLNN--EEEDDD-- ---DDDDDD---DDDLL---EELL--EEEDD
    DDD--EEDDD--DDDDD----EEEDD---EE --EEELL---DDLLNN---EEDDD--DLLL-
    ---EEDLL--EEEDLL---DDNN-----EEL LLL--EEDLL----DDNNN--EEDLLL---D
"""


def roster(text):
    return [[None if letter == "-" else letter for letter in row] for row in text.split()]


def history(*days):
    return tag("SchedulingHistory", tag("EmployeeHistory", tag("PreviousAssignments", *days), EmployeeID=0))


def test_a_penalty_worked_out_by_hand():
    # The request, a shift too many with the vacation, half a weekend, and nobody on Sunday.
    assert PROBLEM.check(parsed(WARD), roster("DD-V")) == 2000 + 30 + 7 + 500
    assert PROBLEM.check(parsed(WARD), roster("--DV")) == 0


@pytest.mark.parametrize(
    ("row", "cause"),
    [("--D-", "a free day on day 3, which is fixed at V"), ("V-DV", "V on day 0, but that shift occurs only where")],
)
def test_the_hard_constraints(row, cause):
    with pytest.raises(InvalidSolution, match=f"Zoë has {cause}"):
        PROBLEM.check(parsed(WARD), roster(row))


@given(st.data(), st.integers(1, 16), st.integers(0, 6))
def test_pattern_matches_cost_what_their_description_says(data, days, weekday):
    rules = data.draw(st.lists(matches(days, weekday), min_size=1, max_size=3))
    instance = parsed(document(days, tag("Patterns", *(xml for xml, _ in rules)), weekday=weekday))
    row = data.draw(rows(days))
    assert PROBLEM.check(instance, [row]) == sum(cost(row) for _, cost in rules)


def named_penalty(name, value, row, weekday):
    """In units of the weight."""
    weeks = [[] for _ in range((weekday + len(row) + 6) // 7)]
    for day, shift in enumerate(row, weekday):
        weeks[day // 7].append((day % 7, shift))
    worked = [sum(shift is not None for _, shift in week) for week in weeks]
    if name == "MaxNumAssignments":
        return max(sum(worked) - value, 0)
    if name == "MaxShiftsPerWeekStartMon":
        return sum(max(count - value, 0) ** 2 for count in worked)
    if name == "MinShiftsPerWeekStartMon":
        reachable = [count + 6 - week[-1][0] for count, week in zip(worked, weeks, strict=True)]
        return sum((value - count) ** 2 for count, most in zip(worked, reachable, strict=True) if most < value)
    if name == "MinConsecutiveFreeDays":
        stretches = [(free, len(list(days))) for free, days in itertools.groupby(row, lambda shift: shift is None)]
        return sum(max(value - length, 0) for free, length in stretches[:-1] if free)
    weekends = sum(any(shift and day >= 5 for day, shift in week) for week in weeks)
    return int(weekends + (weeks[-1][-1] == (4, "N")) > value)


@pytest.mark.parametrize(
    "name",
    [
        "MaxNumAssignments",
        "MaxShiftsPerWeekStartMon",
        "MinShiftsPerWeekStartMon",
        "MinConsecutiveFreeDays",
        "MaxWorkingWeekendsIncFriNight",
    ],
)
def test_named_rules_cost_what_the_manual_says(name):
    draw, seen = random.Random(1), set()
    for days, weekday, value in itertools.product((1, 3, 9, 17), range(7), range(5)):
        instance = parsed(document(days, tag(name, value), tag("MasterWeights", tag(name, 10)), weekday=weekday))
        for row in (draw.choices([None, None, "D", "N"], k=days) for _ in range(4)):
            seen.add(cost := PROBLEM.check(instance, [row]))
            assert cost == 10 * named_penalty(name, value, row, weekday), (row, weekday, value)
    assert {0, 10} <= seen


def test_a_rule_can_be_switched_off():
    assert PROBLEM.check(parsed(WARD.replace('on="1"', 'on="false"')), roster("-DDV")) == 0


@pytest.mark.parametrize(("free_days", "cost"), [(0, 0), (1, 3), (2, 3 + 50), (9, 3 + 50)])
def test_a_bad_pattern_may_begin_in_the_history(free_days, cost):
    free, day = "<Shift></Shift>", "<Shift>D</Shift>"
    patterns = [
        tag("Pattern", "<NotShift>D</NotShift>", day, free, weight=3),
        tag("Pattern", tag("StartDay", "Saturday"), free, free, day, weight=50),
        tag("Pattern", tag("StartDay", "Monday"), free, day, weight=700),
        tag("Pattern", "<Shift>N</Shift>", day, weight=700),
    ]
    instance = parsed(document(3, tag("BadPatterns", *patterns), history(*["<Day/>"] * free_days)))
    assert PROBLEM.check(instance, roster("D--")) == cost


@settings(max_examples=25)
@given(pattern_instances(days=st.integers(1, 2)) | pattern_instances(days=st.integers(3, 5), staff=st.just(1)))
def test_the_model_has_each_roster_once_at_its_penalty(instance):
    valid = {each: cost for each in all_rosters(instance) if (cost := penalty(instance, each)) is not None}
    found = solutions(PROBLEM.model(instance))
    assert len(found) == len(valid)
    assert {tuple(map(tuple, each)): cost for each, cost in found} == valid


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("<Patterns>", "<Workload/><Patterns>", 6, "<Workload> is not supported in <Contract>"),
        ("<Preferred>1</Preferred>", "<Min>1</Min>", 10, "<Min> is not supported in <Cover>"),
        ("<ShiftOffRequests>", "<DayOffRequests/><ShiftOffRequests>", 14, "<DayOffRequests> is not supported"),
        ("<Label>Day", "<Label><b/>", 4, "<b> is not supported in <Label>"),
        ('on="1"', 'weight="5"', 5, "has the attribute weight, which is not supported"),
        ("<Weight>", '<Weight function="Constraint">', 6, "unknown function 'Constraint'"),
        ("<Max>", "<Max>3", 6, "the text '3' is not supported in <Max>"),
        ("<Count>0</Count>", "", 6, "<Max> needs a <Count>"),
        ("<Count>0</Count>", "<Count>0</Count><Count>1</Count>", 6, "<Count> is given twice"),
        ("<Weight>7", "<Weight>7.5", 6, "not a whole number"),
        ("<Weight>7", "<Weight>-7", 6, "<Weight> must be at least 0"),
        ("<Shift>-", "<Shift>$", 7, r"unknown shift '\$'"),
        ("Saturday", "Samstag", 7, "unknown day of the week"),
        ("<Pattern>", "<RegionStart>2</RegionStart><RegionEnd>1</RegionEnd><Pattern>", 6, "ends before it starts"),
        ("<Pattern>", "<RegionEnd>4</RegionEnd><Pattern>", 7, "<RegionEnd> must be at most 3"),
        ("<ContractID>c", "<ContractID>d", 9, "unknown contract 'd'"),
        ("<Date>2024-01-05", "<Date>2024-01-09", 15, "outside the period from 2024-01-05 to 2024-01-08"),
        ("<Date>2024-01-05", "<Date>05/01/2024", 15, "must be a date such as"),
        ("<EndDate>2024", "<EndDate>2034", 3, "a period of 1 to 1,100 days"),
        ('ID="V"', 'ID="D"', 4, "repeats the ID 'D'"),
        (' weight="2000"', "", 14, "needs the attribute weight"),
        ("<MaxNumAssignments>30</MaxNumAssignments>", "", 5, "needs a weight, as <MaxNumAssignments> in <Master"),
        ("<Patterns>", "<MaxShiftsPerDay>2</MaxShiftsPerDay><Patterns>", 6, "only with the value 1"),
        ("</Employee>", "<EmploymentStartDate>2024-01-06</EmploymentStartDate></Employee>", 9, "no later than"),
        ("<ShiftTypeID>V", "<ShiftTypeID>D", 16, "only on a frozen day"),
        ("</SchedulingPeriod>", "", 17, "damaged or cut short"),
        ("<Label>Day", "<Label>&day;", 4, "undefined entity"),
        ("<SchedulingPeriod ", '<!DOCTYPE a [<!ENTITY a "aa">]><SchedulingPeriod ', 2, "entities"),
        ("<Label>Day", "<Label>" * 100_000, 4, "<Label> is not supported in <Label>"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_not_understood_is_refused_by_name(tmp_path, old, new, line, cause):
    assert old in WARD
    (path := tmp_path / "ward.xml").write_text("\n" + WARD.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError, match=f"ward.xml, line {line + 1}: .*{cause}"):
        PROBLEM.read(path)


def test_histories_that_are_refused():
    with pytest.raises(InputError, match="only if it is empty"):
        parsed(document(3, "", history(tag("Day", "D"))))
    match = tag("Match", tag("Max", tag("Count", 0), tag("Weight", 1)), tag("Pattern", tag("Shift", "D")))
    with pytest.raises(InputError, match=r"<Match> is not supported for an employee who has an <EmployeeHistory>"):
        parsed(document(3, tag("Patterns", match), history("<Day/>")))


def test_rules_that_are_too_large_are_refused():
    pattern = tag("Pattern", "<Shift>D</Shift>" * 50, weight=1)
    with pytest.raises(InputError, match="too many patterns"):
        parsed(document(1000, tag("BadPatterns", pattern), staff=50))
    match = tag("Min", tag("Count", 10_000), tag("Weight", 10**6, function="Quadratic")), tag("Pattern", "<Shift/>")
    with pytest.raises(InputError, match="could cost more than the limit"):
        parsed(document(3, tag("Patterns", tag("Match", *match))))


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + WARD.replace("\n", "\r\n").encode(),
        WARD.replace("UTF-8", "UTF-16").encode("utf-16"),
        WARD.replace("ë", "&#235;").replace(">2<", "> 2.0 <!-- two --><").replace("Sunday", "sunday").encode(),
        WARD.replace("<Label>Day", "<Label><![CDATA[<early>]]>").partition("\n")[2].encode(),
    ],
)
def test_a_file_saved_otherwise_is_the_same_instance_and_is_passed_on_whole(tmp_path, data):
    (path := tmp_path / "ward.ros").write_bytes(data)
    instance = PROBLEM.read(path)["1"]
    assert digest(instance) == digest(parsed(WARD))
    written = PROBLEM.write(instance, tmp_path)
    assert PROBLEM.read(written)["1"] == instance
    assert "UTF-16" not in written.read_text("utf-8")


def test_another_problem_points_to_this_one(tmp_path):
    (path := tmp_path / "ward.xml").write_text(WARD, encoding="utf-8")
    with pytest.raises(InputError, match="Use problem=rostering"):
        JobShop().read(path)


def test_the_picture_marks_what_the_rules_penalise():
    match = tag("Max", tag("Count", 0), tag("Weight", 4)), tag("Pattern", tag("Shift", "N"), tag("Shift", "D"))
    instance = parsed(document(5, tag("Patterns", tag("Match", *match)), weekday=2))
    people, cover = PROBLEM.draw(instance, roster("D-ND-")).axes
    assert list(people.lines[0].get_xdata()) == [2, 3]
    assert people.get_title("left").startswith("Penalty 4. Shifts short: 0; over: 0.")
    assert cover.get_xlabel() == "Day (0 is a Wednesday)"


@pytest.mark.parametrize(
    ("name", "best"),
    [("ORTEC01.xml", ORTEC01), ("ORTEC01.ros", ORTEC01), ("ORTEC02.ros", ORTEC02)],
    ids=lambda text: text[:11].strip(),
)
def test_the_published_optimum_is_attained(data_dir, name, best):
    instance = PROBLEM.read(data_dir / "rostering" / "ortec" / name)["1"]
    assert (instance.days, len(instance.employees)) == (31, 16)
    assert PROBLEM.check(instance, roster(best)) == PROBLEM.best_known(instance) == 270
    model, solver = PROBLEM.model(instance), cp_model.CpSolver()
    model.hint(roster(best))
    solver.parameters.num_workers, solver.parameters.fix_variables_to_their_hinted_value = 1, True
    assert (solver.solve(model.cp), solver.objective_value) == (cp_model.OPTIMAL, 270)


def test_both_schemas_give_the_same_penalty_unless_a_heavy_rule_is_broken(data_dir):
    """The two files of ORTEC01 differ only in weights of 800 or more, and in the cost of an empty last week."""
    new, old = (PROBLEM.read(data_dir / "rostering" / "ortec" / f"ORTEC01.{end}")["1"] for end in ("xml", "ros"))
    draw, rows, seen = random.Random(1), roster(ORTEC01), set()
    for _ in range(1500):
        e, (first, last) = draw.randrange(16), sorted(draw.sample(range(32), 2))
        row = rows[e][:first] + draw.choice(rows)[first:last] + rows[e][last:]
        alone = [dataclasses.replace(each, employees=(each.employees[e],), **NO_DEMANDS) for each in (new, old)]
        costs = [PROBLEM.check(each, [row]) for each in alone]
        if min(costs) < 800 and any(row[26:]):
            assert costs[0] == costs[1], row
            seen.add(costs[0])
    assert len(seen) > 30
