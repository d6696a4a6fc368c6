from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from lnsexp.analysis import Analysis
from lnsexp.errors import InputError

CLEAN = Path(__file__).parent / "data" / "unbalanced.csv"
TEXT = CLEAN.read_text()
SAVED = {
    "bom": TEXT.encode("utf-8-sig"),
    "utf-16 with tabs": TEXT.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "semicolons and decimal commas": TEXT.replace(",", ";").replace(".", ",").encode(),
    "declared separator": ("sep=|\n" + TEXT.replace(",", "|")).encode(),
    "title and blank rows": f"Results, May,,,,\n\n# a comment\n{TEXT},,,,,\n\n".encode(),
    "wide title": f"Results,May,of,ours\n{TEXT}".encode(),
    "comments with commas": ("# a, b, c, d, e, f\n" + TEXT.replace("\n4,", '\n# next, "4\n4,', 1)).encode(),
    "header as a comment": f"# {TEXT}".encode(),
    "spaces": TEXT.replace(",", " , ").encode(),
    "header again": TEXT.replace("\n4,", "\n" + TEXT.splitlines()[0] + "\n4,", 1).encode(),
    "row numbers": pd.read_csv(CLEAN).to_csv().encode(),
}


def analyse(tmp_path, text, **options):
    (tmp_path / "t.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return Analysis(tmp_path / "t.csv", **options)


@pytest.mark.parametrize("form", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, form):
    assert_frame_equal(analyse(tmp_path, SAVED[form]).table("pairs"), Analysis(CLEAN).table("pairs"))


def test_parquet_and_data_frames_read_as_csv_does(tmp_path):
    pd.read_csv(CLEAN).to_parquet(tmp_path / "t.parquet")
    for source in (tmp_path / "t.parquet", pd.read_csv(CLEAN)):
        assert_frame_equal(Analysis(source).table("pairs"), Analysis(CLEAN).table("pairs"))


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.5%", "2 %"], [0.015, 0.02]),
        (["1.234,5", "2.000"], [1234.5, 2000]),
        (["1,234.5", "2,000"], [1234.5, 2000]),
        (["1 234", "\N{MINUS SIGN}1E-2"], [1234, -0.01]),
        (["0,125", "1,250"], [0.125, 1.25]),
    ],
)
def test_numbers_as_people_write_them(tmp_path, cells, values):
    assert list(analyse(tmp_path, f"f;cost\na;{cells[0]}\nb;{cells[1]}\n").runs.cost) == pytest.approx(values)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("f;cost\na;1,234\nb;2,500\n", {}, "line 2: cost is '1,234', which may have decimals or thousands"),
        ("f;cost\na;1.234\nb;2.500\n", {}, "decimals or thousands"),
        ("f;cost\na;1.5\nb;2,5\n", {}, "line 3: .* one decimal mark"),
        ("f,cost\na,1\nb,timeout\n", {}, "line 3: cost is 'timeout', which is not a number"),
        ("f,cost\na,1\nb,1e999\n", {}, "line 3: cost is infinite"),
        ("f,cost\na,1\nb,2,5\nc,3\n", {}, "line 3: 3 fields, but the header on line 1 has 2"),
        ("f,cost\n9.1,1\n9.10,2\n", {}, "f has both 9.1 and 9.10"),
        ('cost,f\n1,a\n2,"b\n3,c\n', {}, "line 3: a quote opens here"),
        ('cost,f\n1,"a\n2,b\n3,"c\n4,d\n', {}, "line 2: a quote opens here"),
        ('f,cost\na,1\nb,"2', {}, "line 3: a quote opens here"),
        ("f,cost\na,1\nb,2\nTotal,3\n", {}, "line 4: this looks like a row of totals"),
        ("f,g,cost\na,x,1\nb,y,2\nMean,,1.5\n", {}, "line 4: this looks like a row of totals"),
        ("f,cost\na,1\n#b,2\nc,3\n", {}, "line 3: this is either a run that is commented out"),
        ("f,cost\na,1\nb,1e200\n", {}, "line 3: cost is beyond the limit"),
        ("f,cost\n" + "a," * 2000, {}, "the limits on a table"),
        ("f,f,cost\na,b,1\n", {}, "two columns are called f"),
        ("a,1\nb,2\n", {}, "must name the columns"),
        ("f,cost\n", {}, "a header and a row a run"),
        ("f,instance,cost\na,,1\nb,x,2\n", {}, "line 2: instance is empty"),
        ("f,x,y\na,1,2\nb,3,4\n", {}, "--response. Choose from: x, y"),
        (TEXT, {"response": "eror"}, "Did you mean error"),
        (TEXT, {"factors": ["instance"], "block": "instance"}, "both a factor"),
        (TEXT, {"cutoff": 1}, "needs the runs' traces"),
        (TEXT, {"alpha": 0}, "alpha=0: must be"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_cannot_be_read_safely_is_refused(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        analyse(tmp_path, text, **options)


def test_names_that_look_like_comments_or_totals(tmp_path):
    assert list(analyse(tmp_path, "f,cost\n#1,1\n#2,2\n").runs.f) == ["#1", "#2"]
    assert list(analyse(tmp_path, 'f,cost\n"#1",1\nmean,2\n').runs.f) == ["#1", "mean"]


def test_empty_responses_are_counted(tmp_path):
    study = analyse(tmp_path, TEXT + "1,0.0,luby,w1,7,\n1,0.0,luby,w1,8,NA\n")
    assert_frame_equal(study.table("anova"), Analysis(CLEAN).table("anova"))
    assert any(line.startswith("Runs with no result: 2 of 183") for line in study.findings())


def test_measurements_and_facts_of_the_instance_are_not_factors():
    runs = pd.read_csv(CLEAN)
    runs = runs.assign(nodes=range(len(runs)), jobs=runs.instance.map({"w1": 10}).fillna(20), best_known=3)
    assert Analysis(runs).factors == ("elite_size", "p", "sequence")


def test_levels_keep_their_spelling_and_lookalikes_are_pointed_out(tmp_path):
    study = analyse(tmp_path, "python,rule,cost\n3.9,Luby,1\n3.10,luby,2\n3.9,luby,3\n3.10,luby,4\n")
    assert set(study.runs.python) == {"3.9", "3.10"}
    assert "The column rule has both Luby and luby, which count as different levels." in study.findings()


def test_a_stray_level_is_pointed_out(tmp_path):
    study = analyse(tmp_path, TEXT.replace("luby", "luby.", 1))
    assert "The column sequence is 'luby.' in only 1 run, first on line 2. Is that a typing error?" in study.findings()


def test_maximize_turns_the_ranking_round():
    low, high = (Analysis(CLEAN, maximize=maximize).table("cells")["mean"] for maximize in (False, True))
    assert list(low) == list(high[::-1]) == sorted(low)
