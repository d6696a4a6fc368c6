"""One table in each format that is read."""

import csv
import gzip
import lzma
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from lnsexp.analysis import Analysis
from lnsexp.analysis.sources.tables import limits
from lnsexp.analysis.sources.tables.reader import read_table
from lnsexp.errors import InputError, InputWarning

CLEAN = Path(__file__).parent / "data" / "unbalanced.csv"
RUNS = pd.read_csv(CLEAN)
ASLIB = """\
% a comment
@RELATION ALGORITHM_RUNS_made_up

@ATTRIBUTE instance_id STRING
@attribute repetition NUMERIC
@ATTRIBUTE algorithm {fast, "slow, sure"}
@ATTRIBUTE PAR10 NUMERIC
@ATTRIBUTE 'merit value' NUMERIC
@ATTRIBUTE runstatus {ok , timeout , memout , not_applicable , crash , other}

@DATA
a/1.cnf,1,fast,1,0.9,ok
a/1.cnf, 1, "slow, sure", 20, 0.5, ok
% between
'it\\'s.cnf',1,fast,1000,?,timeout
'it\\'s.cnf',1,'slow, sure',30,0.4,ok
c.cnf,1,fast,0.1,?,crash
c.cnf,1,"slow, sure",40,0.3,ok
"""


def spaced(names=False, quoting=csv.QUOTE_NONNUMERIC, sep=" ", decimal="."):
    """As R's write.table saves it."""
    runs = RUNS.set_axis([str(row + 1) for row in RUNS.index])
    text = runs.to_csv(sep=sep, index=names, index_label=False, quoting=quoting, decimal=decimal)
    return text if decimal == "." else text.replace('"', "")


def arff():
    header = "".join(f"@attribute {name} string\n" for name in RUNS)
    return f"@relation runs\n{header}@data\n{RUNS.to_csv(index=False, header=False)}"


SAVED = {
    "spaces": spaced(quoting=csv.QUOTE_NONE),
    "quotes": spaced(),
    "row names": spaced(names=True),
    "bare row names": spaced(names=True, quoting=csv.QUOTE_NONE),
    "row names and tabs": spaced(names=True, sep="\t"),
    "row names and commas": spaced(names=True, sep=","),
    "spaces and decimal commas": spaced(decimal=","),
    "aligned": RUNS.to_string(index=False),
    "printed with its index": RUNS.to_string(),
    "a title with a comma": "Runs, May\n\n" + spaced(),
    "header as a comment": "# " + spaced(quoting=csv.QUOTE_NONE),
    "arff": arff(),
}


def same_as_clean(path):
    assert_frame_equal(Analysis(path).table("pairs"), Analysis(CLEAN).table("pairs"))


@pytest.mark.parametrize("form", SAVED)
def test_text_in_any_layout(tmp_path, form):
    (tmp_path / "t.txt").write_text(SAVED[form])
    same_as_clean(tmp_path / "t.txt")


def test_packed_tables(tmp_path):
    (tmp_path / "t.csv.gz").write_bytes(gzip.compress(CLEAN.read_bytes()))
    (tmp_path / "t.arff.xz").write_bytes(lzma.compress(arff().encode()))
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.write(CLEAN, "t.csv")
    for name in ("t.csv.gz", "t.arff.xz", "t.zip"):
        same_as_clean(tmp_path / name)


def test_quotes_as_r_escapes_them(tmp_path):
    (tmp_path / "t.txt").write_text('"rule" "cost"\n"1" "a \\"b\\", c" 1.5\n"2" "d" NA\n')
    assert read_table(tmp_path / "t.txt").to_numpy().tolist() == [['a "b", c', "1.5"], ["d", "NA"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rule cost\nmy a 1\nyour b 2\nher c 3\n", "line 2: 3 fields, but the header on line 1 has 2"),
        ("rule,cost\na,1,5\nb,2,5\n", "line 2: 3 fields"),
        ("rule size cost\na 1 1\nb 2\nc 1 3\n", "line 3: 2 fields"),
        (ASLIB.replace("@DATA", ""), "line 12: expected @ATTRIBUTE"),
        (ASLIB.partition("@DATA")[0], "no line @DATA"),
        (ASLIB + "d.cnf,1,fast,1\n", "line 19: 4 values, but there are 6 attributes"),
        (ASLIB + "'d.cnf,1,fast,1,1,ok\n", "line 19: a quote opens here"),
        (ASLIB + "{0 d.cnf, 3 1}\n", "line 19: this row is in sparse ARFF"),
    ],
    ids=lambda value: value[-20:],
)
def test_text_that_is_refused(tmp_path, text, message):
    (tmp_path / "t.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        Analysis(tmp_path / "t.txt")


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.text("ab ,'\"\\%?{é", min_size=1, max_size=6), min_size=1, max_size=4))
def test_any_name_survives_arff_quotes(tmp_path_factory, cells):
    quoted = ["'" + cell.replace("\\", "\\\\").replace("'", "\\'") + "'" for cell in cells]
    header = "".join(f"@attribute c{position} string\n" for position in range(len(cells)))
    path = tmp_path_factory.mktemp("arff") / "t.arff"
    path.write_text(f"@relation r\n{header}@data\n{', '.join(quoted)}\n", "utf-8")
    assert read_table(path).to_numpy().tolist() == [cells]


def test_an_aslib_table_alone(tmp_path):
    (tmp_path / "algorithm_runs.arff").write_text(ASLIB)
    study = Analysis(tmp_path / "algorithm_runs.arff", response="PAR10")
    assert study.factors == ("algorithm",)
    assert list(study.runs.instance_id.unique()) == ["a/1.cnf", "it's.cnf", "c.cnf"]
    # The time-out is stored as ten times the limit, and the quick crash costs as much.
    assert study.table("cells").set_index("algorithm")["mean"].to_dict() == {"slow, sure": 30, "fast": 667}


@pytest.mark.parametrize(
    "description",
    [
        "performance_measures:\n  - merit value\n  - PAR10\nmaximize:\n  - true\n  - false\nfeatures: [\n",
        "performance_measures: merit value, PAR10\nmaximize: TRUE, false\nalgorithm_cutoff_time: ?\n",
    ],
)
def test_a_scenario_gives_the_response_and_its_direction(tmp_path, description):
    (tmp_path / "algorithm_runs.arff").write_text(ASLIB)
    (tmp_path / "description.txt").write_text(description)
    assert (
        "The response is merit value, and higher values count as better."
        in Analysis(tmp_path / "algorithm_runs.arff").findings()
    )


def test_a_scenario_gives_the_time_limit(tmp_path):
    (tmp_path / "runs.arff").write_text(ASLIB.replace("PAR10", "effort").replace(",1000,", ",?,"))
    (tmp_path / "description.txt").write_text(
        "performance_measures: [effort]\nperformance_type: [runtime]\nalgorithm_cutoff_time: 250\n"
    )
    assert list(Analysis(tmp_path / "runs.arff").table("cells")["mean"]) == [30, 167]


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook(tmp_path):
    RUNS.to_excel(tmp_path / "plain.xlsx")
    RUNS.set_index(list(RUNS.columns[:3])).to_excel(tmp_path / "merged.xlsx")
    rows = [[None, *row] for row in [list(RUNS), *RUNS.itertuples(index=False)]]
    workbook(tmp_path / "framed.xlsx", [["About this file"]], [["Results"], [], *rows])
    for name in ("plain.xlsx", "merged.xlsx", "framed.xlsx"):
        same_as_clean(tmp_path / name)


def test_a_workbook_says_which_sheet_is_read(tmp_path):
    path = workbook(tmp_path / "t.xlsx", [["f", "cost"], ["a", 1.234], ["b", None]], [["f", "cost"], ["c", 2]])
    with pytest.warns(InputWarning, match="only the sheet Sheet is read, and not Sheet1"):
        assert list(Analysis(path).runs.cost.fillna(-1)) == [1.234, -1]


@pytest.mark.parametrize(
    ("cell", "message"),
    [("=1+1", "cell B3: this formula has no stored value"), ("#DIV/0!", "row 3: cost is '#DIV/0!'")],
)
def test_cells_without_a_value_are_refused(tmp_path, cell, message):
    with pytest.raises(InputError, match=message):
        Analysis(workbook(tmp_path / "t.xlsx", [["f", "cost"], ["a", 1], ["b", cell]]))


def test_a_damaged_workbook_is_refused(tmp_path):
    RUNS.to_excel(tmp_path / "t.xlsx")
    whole = (tmp_path / "t.xlsx").read_bytes()
    for damaged in (whole[: len(whole) // 2], whole[:2000] + bytes(200) + whole[2200:], CLEAN.read_bytes()):
        (tmp_path / "t.xlsx").write_bytes(damaged)
        with pytest.raises(InputError, match=r"not a readable \.xlsx file"):
            Analysis(tmp_path / "t.xlsx")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_one_row_too_many_is_refused_without_reading_the_table(tmp_path, encoding):
    (tmp_path / "t.csv.gz").write_bytes(gzip.compress(("f,cost\r\n" + "a,1\r\n" * 5_000_001).encode(encoding), 1))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limits on a table are 5,000,000 rows"):
            read_table(tmp_path / "t.csv.gz")
        assert tracemalloc.get_traced_memory()[1] < 15e6
    finally:
        tracemalloc.stop()


def test_the_last_row_within_the_limit_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 3)
    (tmp_path / "t.csv").write_text("f,cost\n\na,1\nb,2\n\nc,3\n\n")
    assert len(read_table(tmp_path / "t.csv")) == 3
