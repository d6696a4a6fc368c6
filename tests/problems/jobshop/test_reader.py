import random
import re
import warnings

import pytest

from lnsexp.errors import InputError, InputWarning
from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.jobshop.problem import JobShop
from tests.support.jobshop import odd_instance

PLAIN = JobShopInstance((((0, 13), (1, 22), (2, 7)), ((2, 14), (0, 5), (1, 61))))
UNEQUAL = JobShopInstance((((1, 13),), ((2, 14), (0, 0), (1, 61))))
STANDARD = "2 3\n0 13 1 22 2 7\n2 14 0 5 1 61\n"
MATRICES = "2 3\n13 22 7\n14 5 61\n1 2 3\n3 1 2\n"
TAILLARD = "Nb of jobs, Nb of Machines, ...\n2 3 11 12 99 80\nTimes\n13 22 7\n14 5 61\nMachines\n1 2 3\n3 1 2\n"
COLLECTION = f"""Two small instances, made up in 2024.
 From A. Author (2024), A Journal 3,
 12-34.
 +++++
 instance first
 +++++
 A 2x3 instance (Table 1, instance 5)
{STANDARD} +++++
 instance 7
 +++++
2 3
1 13
2 14 0 0 1 61
 +++ EOF +++
"""


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "my shöp.txt"
        path.write_text(text, encoding="utf-8", newline="")
        return JobShop().read(path)

    return read


@pytest.mark.parametrize(
    "text",
    [
        STANDARD,
        MATRICES,
        TAILLARD,
        STANDARD.rstrip(),
        "Plant 7,,,,,\n2,3,,,,\n0,13,1,22,2,7\n,,,,,\n2,14,0,5,1,61\n",
        '"2";"3";;\nTimes;;;\n"13,0";22;7\n14;5;61\nMachines;;;\n1;2;3\n3;1;2\n',
        STANDARD.replace("13", "1.300e+01").replace("22", "22.0"),
        STANDARD.replace(" ", "\t").replace("\n", " \r\n\r\n"),
        STANDARD.replace("\n", " # 1 2\n# 3 4\n"),
        "2 x 3\n2024-05-01\nPlant 7\n" + STANDARD + "The end\n",
        "2 3\n1 13 2 22 3 7\n3 14 1 5 2 61\n",
        "2 3\n0 13 1 22 2 7 -1\n2 14 0 5 1 61 -1\n",
        "2 3\n13 22 7\n14 5 61\n0 1 2\n2 0 1\n",
        "2 3\nMachines:\n1 2 3\n3 1 2\nTIMES:\n13 22 7\n14 5 61\n",
    ],
)
def test_every_spelling_gives_the_same_instance(read, text):
    assert read(text) == {"1": PLAIN}


@pytest.mark.parametrize(
    "text",
    [
        "2 3\n1 13\n2 14 0 0 1 61\n",
        "2 3\n1 13 -1 -1 -1 -1\n2 14 0 0 1 61\n",
        "2 3\n13\n14 0 61\n2\n3 1 2\n",
        "2 3\n13 -1 -1\n14 0 61\n2 -1 -1\n3 1 2\n",
        "2 3\n13 0 0\n14 0 61\n2 -1 -1\n3 1 2\n",
    ],
)
def test_jobs_of_different_lengths(read, text):
    assert read(text) == {"1": UNEQUAL}


def test_files_of_several_instances(read):
    assert list(read(COLLECTION).items()) == [("first", PLAIN), ("7", UNEQUAL)]
    assert read(TAILLARD * 2) == {"1": PLAIN, "2": PLAIN}
    assert read(f"# instance a\n{STANDARD}# instance b\n{MATRICES}") == {"a": PLAIN, "b": PLAIN}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no job shop instance"),
        ("2 3\n", "line 1: the data ends after 0 rows"),
        ("2 3\n0 13 1 22 2 7\n", "line 2: the data ends after 1 rows"),
        (STANDARD + "0 1 1 1 2 1\n", "line 4: the data ends after 3 rows"),
        (STANDARD * 2, "line 6: there are more rows than the 2 jobs of line 1"),
        (STANDARD[:-4], "line 3: a job is a row of machine and duration pairs"),
        (STANDARD[:-6], "line 3: the last job has 2 operations"),
        (STANDARD.replace("22", "2x"), "line 2: '2x' is not a whole number"),
        (STANDARD.replace("22", "2.5"), "line 2: '2.5' is not a whole number"),
        (STANDARD.replace(" ", ",").replace("1,22", ","), "line 2: there is an empty cell"),
        (STANDARD.replace(" ", ",").replace("22", '"1,002"'), "line 2: '1,002' is not a whole number"),
        (STANDARD.replace("22", "-22"), "line 2: the duration -22 is negative"),
        (STANDARD.replace("1 22", "-1 -1"), "line 2: there is no machine -1"),
        (STANDARD.replace("2 14", "9 14"), "line 3: there is no machine 9"),
        (STANDARD.replace("2 14", "3 14"), "line 3: machine 3 here and machine 0 on line 2"),
        (STANDARD.replace("22", "999999999"), "line 2: the durations add up to more than"),
        (STANDARD.replace("22", "9" * 5000), "is too large"),
        ("2 3\n-1 -1\n0 1\n", "line 2: this job has no operations"),
        ("1000000000 20\n0 1\n", "line 1: the header gives 1,000,000,000 jobs"),
        ("1 1000000000\n0 1\n", "The limits are"),
        ("0 3\n", "at least 1"),
        ("2 3 1\n", "line 1: expected a header"),
        (MATRICES[:-3], "line 5: 2 machines here, but 3 durations for the same job on line 3"),
        (TAILLARD[:-6], "line 7: the Machines matrix has 1 rows"),
        (TAILLARD.partition("Machines\n")[0], "line 2: this header must be followed by"),
        (TAILLARD + "Nb of jobs", "line 9: an instance is announced"),
        (COLLECTION + "instance third\n", "an instance is announced"),
        (COLLECTION.replace("instance 7", "instance first"), "second instance called first"),
        ("2 4\n1 2 3 4\n2 2 1 3\n", "line 3: ambiguous"),
        ("2 2\n1 2\n2 1\n1 1\n2 2\n", "line 1: ambiguous"),
        ("1 2\n0 1 1 1\n1 1 0 1\n", "line 1: ambiguous"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files_are_refused_with_name_line_and_cause(read, text, message):
    with pytest.raises(InputError, match=f"my shöp.txt.*{re.escape(message)}"):
        read(text)


def test_a_lone_short_last_job_is_questioned_unless_padded(read):
    with pytest.warns(InputWarning, match="line 3.*truncated"):
        short = read(STANDARD[:-6] + "\n")
    with warnings.catch_warnings(action="error"):
        assert read(STANDARD[:-6] + " -1 -1") == short


def spell(instance, layout, first):
    width = 1 + max(map(len, instance.jobs))
    padded = [[(m + first, d) for m, d in route] + [(-1, -1)] * (width - len(route)) for route in instance.jobs]
    durations, machines = ([[pair[side] for pair in route] for route in padded] for side in (1, 0))
    rows = {
        "standard": [[number for pair in route for number in pair] for route in padded],
        "matrices": [*durations, *machines],
        "captions": [["Times"], *durations, ["Machines"], *machines],
    }[layout]
    return "".join(" ".join(map(str, row)) + "\n" for row in [[len(padded), instance.machines], *rows])


@pytest.mark.parametrize(("layout", "first"), [("standard", 0), ("standard", 1), ("matrices", 1), ("captions", 1)])
def test_round_trip(read, layout, first):
    ambiguous = 0
    for seed in range(200):
        instance = odd_instance(seed)
        try:
            assert read(spell(instance, layout, first)) == {"1": instance}
        except InputError as error:
            assert "ambiguous" in str(error)
            ambiguous += 1
    assert ambiguous <= (2 if layout == "matrices" else 0)


@pytest.mark.parametrize("text", [STANDARD, MATRICES, TAILLARD])
def test_a_file_cut_before_its_last_number_is_refused(read, text):
    for end in range(text.rindex(" ") + 1):
        with pytest.raises(InputError):
            read(text[:end])


@pytest.mark.filterwarnings("ignore::lnsexp.errors.InputWarning")
def test_a_mutated_file_is_refused_or_gives_a_valid_instance(read):
    rng = random.Random(0)
    pieces = ["", " ", "\n", "-1", "0", "3", "-", "#", "x", "²", "\0", "1e9", "9" * 30, "\nTimes\n", "\ninstance a\n"]
    accepted = 0
    for _ in range(3000):
        text = rng.choice([STANDARD, MATRICES, TAILLARD, COLLECTION])
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 2, 9]) :]
        try:
            instances = read(text)
        except InputError:
            continue
        accepted += 1
        for instance in instances.values():
            assert instance.jobs and all(route and min(map(min, route)) >= 0 for route in instance.jobs)
    assert 100 < accepted < 2000
