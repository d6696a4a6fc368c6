import contextlib
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lnsexp.design.instances import InstanceLoader
from lnsexp.errors import InputError, InputWarning
from lnsexp.problems.smtwtp.instance import TardinessInstance
from lnsexp.problems.smtwtp.problem import Smtwtp

pytestmark = pytest.mark.filterwarnings("error::lnsexp.errors.InputWarning")

TWO = TardinessInstance((10, 20), (1, 2), (15, 0))
STREAM = "10 20 1 2\n15 0 7 8\n3 4 5 6\n"
BOTH = {"1": TWO, "2": TardinessInstance((7, 8), (3, 4), (5, 6))}


@pytest.fixture
def read(tmp_path):
    def read(text, name="jobs.txt", encoding="utf-8", jobs=None):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return Smtwtp(jobs=jobs).read(tmp_path / name)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "p,w,d\n10,1,15\n20,2,0\n",
        "job,p,w,d\norder #7,10,1,15  # urgent, says Ann\n#8,1,1,1\nB,20,2,0\n",
        "job;Due Date;Weight;Processing time (min)\r\nA;15;1;10\r\n;;;\r\nB;0;2,0;20,00\r\n",
        "Week 3: weight and due date\n\n# from the planner\nid processing time weight due date\n1 10 1 15\n2  20\t2 0",
        'name,duration,weight,due\n"a, b",10,1,15\n"c",20.0,+2,0\n',
        ",p_j,w_j,d_j\n0,10,1,15\n1,20,2,0\n",
        "#,p,w,d\n1,10,1,15\n2,20,2,0\n",
        "job\tp\tw\td\n\t10\t1\t15\nlast one\t20\t2\t0\n",
        "| p | w | d |\n|---|---|---|\n| 10 | 1 | 15 |\n| 20 | 2 | 0 |\n",
        "# p d w\n1.000000000000000000e+01 1.5e+01 1.0000\n2E1 0.000e+00 2.\n",
        "# processing times, weights, due dates\n2\n10 20\n1 2\n15 0\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_spellings_of_one_instance(read, text, encoding):
    assert read(text, encoding=encoding) == {"1": TWO}


def test_a_stream_whose_size_is_given(read):
    assert read(STREAM, jobs=2) == read(f"Two instances\n2\n{STREAM}") == read(STREAM, "wt4.txt", jobs=2) == BOTH


@pytest.mark.parametrize(
    ("text", "name", "warning", "expected"),
    [
        (STREAM, "wt2.txt", "going by its name, each instance has 2 jobs", BOTH),
        ("10 1 15\n20 2 0\n", "jobs.txt", "read as processing time, weight, due date", {"1": TWO}),
        ("2\n10,1,15\n20,2,0\n", "jobs.txt", "read as processing time, weight, due date", {"1": TWO}),
        ("p w d release\n10 1 15 0\n20 2 0 4\n", "jobs.txt", "ignored: release", {"1": TWO}),
    ],
)
def test_no_assumption_is_silent(read, text, name, warning, expected):
    with pytest.warns(InputWarning, match=warning):
        assert read(text, name) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no jobs here"),
        (STREAM, "line 1: nothing says how many jobs"),
        ("2\n10 20 1 2\n15 0 7 8\n3\n", "line 4: the file ends inside instance 2, after 3 of the 6"),
        ("1000000000\n1 2 3 4\n", "ends inside instance 1"),
        ("0\n1 2 3 4\n", "line 1: the number of jobs must be at least 1"),
        ("1 2 3\n4 5 6\n7 8 9\n", "could be the rows or the columns"),
        ("4\n1 2 3\n4 5 6\n", "line 3: there should be 4 jobs"),
        ("1 2 3\n4 5\n", "line 2: the rows above have 3 numbers"),
        ("p,w,d\n", "line 1: there are no jobs"),
        ("p,d\n1,2\n", "line 1: no column is named as the weight"),
        ("p,time,w,d\n1,2,3,4\n", "both 'p' and 'time'"),
        ("p,w,d\n1,2,3\n4,5\n", "line 3: the header has 3 columns, but this row has 2"),
        ("p,w,d\n1,2,3,400\n", "line 2: the header has 3 columns, but this row has 4"),
        ("job,p,w,d\nA,1,2,3\nTotal:,1,2,3\n", "line 3: this looks like a row of totals"),
        ("p,w,d\n1,,3\n", "line 2: the weight is empty"),
        ("p;w;d\n1;2;3.000\n", "line 2: '3.000' is not a whole number.*thousands"),
        ("p,w,d\n1.5,2,3\n", "line 2: '1.5' is not a whole number"),
        ("p,w,d\n0,2,3\n", "line 2: a processing time must be at least 1"),
        ("p,w,d\n1,-2,3\n", "line 2: a weight must be at least 0"),
        ("p,w,d\n1,2," + "9" * 5000, "line 2: .* is too large"),
        ("p,w,d\n1000000000,1000001,0\n", "over the limit"),
        ("p,w,d\n" + "1,1,1\n" * 10_001, "line 10002: the limit is 10,000 jobs"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=rf"jobs\.txt.*{cause}"):
        read(text)


def test_sizes_that_disagree(read):
    with pytest.raises(InputError, match=r"problem\.jobs says 4, but line 1 says 2"):
        read(f"2\n{STREAM}", jobs=4)


@settings(max_examples=200)
@given(st.lists(st.sampled_from([*'pwd0123,,;; \t\n\n\n"#-.|', "p,w,d\n", "1 2 3\n", "1,2,3\n"]), max_size=25))
def test_any_text_is_refused_or_gives_sound_instances(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "fuzzed.txt"
    path.write_text("".join(pieces))
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(InputError):
        for each in Smtwtp().read(path).values():
            assert len(each.durations) == len(each.weights) == len(each.due_dates)
            assert min(each.durations) >= 1


def test_a_folder_holds_tables_but_not_values_or_notes(tmp_path):
    for name in ("mine.csv", "wtopt40.txt", "wtbest100b.txt", "wtinfo.txt", "README.csv", "notes.md"):
        (tmp_path / name).write_text("p,w,d\n10,1,15\n20,2,0\n")
    with pytest.warns(InputWarning, match="not taken as instances"):
        assert [each.record.name for each in InstanceLoader(Smtwtp()).load(str(tmp_path))] == ["mine"]


@pytest.mark.parametrize(("size", "values"), [(40, "wtopt40"), (50, "wtopt50"), (100, "wtbest100b")])
def test_published_files_have_their_values(data_dir, size, values):
    loaded = InstanceLoader(Smtwtp(), str(data_dir)).load(f"wt{size}")
    assert {each.data.jobs for each in loaded} == {size}
    expected = (data_dir / "smtwtp" / f"{values}.txt").read_text().split()
    assert [each.record.best_known for each in loaded] == list(map(int, expected))
    assert loaded[41].record.name == f"wt{size}@42"


def test_a_published_file_is_known_by_its_content(data_dir, read):
    text = (data_dir / "smtwtp" / "wt100.txt").read_text()
    assert len(read(text, "wt50.txt")) == 125
    with pytest.raises(InputError, match="in doubt"):
        read(text, jobs=50)
    with pytest.raises(InputError, match="ends inside instance 11"):
        read(text[:20_000])
