import contextlib
import csv
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lnsexp.errors import InputError
from lnsexp.problems.rostering.instance import Cover, Employee, Request, RosteringInstance, Shift
from tests.support.rostering import PROBLEM, instances, with_staff

TEXT = """# Two days
SECTION_HORIZON
2

SECTION_SHIFTS
E,480,
L,600,E|L
SECTION_STAFF
Ann,E=2|L=1,1080,480,5,2,3,1
Bob,L=0|E=1,960,0,4,1,2,0
SECTION_DAYS_OFF
Bob,1,0
SECTION_SHIFT_ON_REQUESTS
Bob,0,E,2
Ann,1,L,3
SECTION_SHIFT_OFF_REQUESTS
SECTION_COVER
0,L,-0,100,1
0,E,1,100,2
1,E,2,90,3
1,L,3,80,4
"""
INSTANCE = RosteringInstance(
    (Shift("E", 480, ()), Shift("L", 600, (0, 1))),
    (Employee("Ann", (2, 1), 1080, 480, 5, 2, 3, 1, ()), Employee("Bob", (1, 0), 960, 0, 4, 1, 2, 0, (0, 1))),
    (Request(0, 1, 1, 3), Request(1, 0, 0, 2)),
    (),
    ((Cover(1, 100, 2), Cover(0, 100, 1)), (Cover(2, 90, 3), Cover(3, 80, 4))),
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("rostering")


def read(folder, text, encoding="utf-8"):
    (folder / "ward.txt").write_text(text, encoding)
    return PROBLEM.read(folder / "ward.txt")["1"]


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.rstrip(),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", ",,,\n"),
        TEXT.replace(",", ";"),
        TEXT.replace(",", "\t"),
        TEXT.replace(",", " , ").replace("|", " | ").replace("=", " = "),
        TEXT.replace("480,\n", "480.0  # early\n").replace("SECTION_STAFF", "section_staff"),
        re.sub(r"[^,\n]+", r'"\g<0>"', TEXT),
        f"Ward 7, in May\n{TEXT}",
        TEXT[TEXT.index("SECTION_STAFF") :] + TEXT[: TEXT.index("SECTION_STAFF")],
    ],
)
def test_spellings_of_one_instance(folder, text):
    assert read(folder, text) == read(folder, text, "utf-16") == INSTANCE


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("\n2\n", "\n999999999999\n", 3, "days must be at most 1,100"),
        ("\n2\n", "\n0\n", 3, "days must be at least 1"),
        ("\n2\n", "\n2\n3\n", 4, "one number"),
        ("\n2\n", "\n3\n", 21, "no row for day 2 and shift 'E'"),
        ("E,480,\nL,600,E|L\n", "", 5, "at least one shift"),
        ("E,480,", "L,480,", 7, "shift 'L' is already on line 6"),
        ("E,480,", ",480,", 6, "must not be empty"),
        ("E,480,", "E,7.5,", 6, "not a whole number"),
        ("E|L\n", "E|N\n", 7, "no shift 'N'"),
        ("E|L\n", "E,L\n", 7, "3 cells, not 4"),
        ("E,480,\n", "".join(f"S{each},480,\n" for each in range(101)), 106, "limit is 100 shifts"),
        ("E=2|L=1", "E=2", 9, "lacks shift 'L'"),
        ("E=2|L=1", "E=2|E=1", 9, "twice"),
        ("E=2|L=1", "2", 9, "ShiftID=number"),
        ("1080,480", "480,1080", 9, "MinTotalMinutes is 1,080"),
        ("5,2,3,1", "5,2,3", 9, "8 cells, not 7"),
        ("5,2,3,1", "5,-2,3,1", 9, "MinConsecutiveShifts must be at least 0"),
        ("Bob,1,0", "Bob,2", 12, "counted from 0, must be at most 1"),
        ("Bob,1,0", "Rob,1", 12, "no employee 'Rob'. Did you mean Bob"),
        ("Ann,1,L,3", "Bob,0,E,3", 15, "already on line 14"),
        ("Ann,1,L,3", "Ann,1,L,1000001", 15, "weight must be at most 1,000,000"),
        ("SECTION_SHIFT_OFF_REQUESTS\n", "", 20, "without SECTION_SHIFT_OFF_REQUESTS"),
        ("SHIFT_OFF", "SHIFT_ON", 16, "already began on line 13"),
        ("SECTION_COVER", "SECTION_COVERS", 17, "Did you mean SECTION_COVER"),
        ("0,E,1", "0,L,1", 19, "already on line 18"),
        ("80,4\n", "8", 21, "may be cut short"),
    ],
)
def test_refusals_name_the_line_and_the_cause(folder, old, new, line, cause):
    with pytest.raises(InputError, match=f"ward.txt, line {line}: .*{cause}"):
        read(folder, TEXT.replace(old, new))


def test_a_file_cut_anywhere_is_refused(folder):
    for length in range(len(TEXT.rstrip())):
        with pytest.raises(InputError, match=r"ward\.txt"):
            read(folder, TEXT[:length])


@given(instances(staff=3))
def test_what_is_written_reads_back(folder, instance):
    assert PROBLEM.read(PROBLEM.write(instance, folder))["1"] == instance


@pytest.mark.parametrize("name", ['Smith, "Jo"', "a;b;c", "Zoë $1=2", "SECTION_COVER"])
def test_odd_ids_read_back(folder, name):
    instance = with_staff(PROBLEM.generate("ward", "14x1x2", 1), id=name)
    assert PROBLEM.read(PROBLEM.write(instance, folder))["1"] == instance


@settings(max_examples=150)
@given(st.integers(0, len(TEXT)), st.integers(0, 12), st.text('0129,|=-.#;"\n\t EL', max_size=4))
def test_a_damaged_file_is_refused_or_is_an_instance_that_reads_back(folder, start, length, insert):
    instance = INSTANCE
    with contextlib.suppress(InputError):
        instance = read(folder, TEXT[:start] + insert + TEXT[start + length :])
    assert PROBLEM.read(PROBLEM.write(instance, folder))["1"] == instance


def test_the_published_files(data_dir):
    for row in csv.DictReader((data_dir / "rostering" / "bounds.csv").read_text().splitlines()):
        if row["instance"].startswith("Instance"):
            instance = PROBLEM.read(data_dir / "rostering" / f"{row['instance']}.txt")["1"]
            found = (instance.days, len(instance.employees), len(instance.shifts), PROBLEM.best_known(instance))
            assert found == tuple(int(row[key]) for key in ("days", "employees", "shift_types", "best_known"))
