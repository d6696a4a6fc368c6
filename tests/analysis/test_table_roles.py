"""Which of a table's columns are taken for what."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from lnsexp.analysis import Analysis, write_report
from lnsexp.errors import InputError


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)


def grid(instances=8, seeds=3, **factors):
    levels = {"instance": [f"i{number}" for number in range(instances)], **factors, "seed": range(seeds)}
    runs = pd.DataFrame(itertools.product(*levels.values()), columns=list(levels))
    return runs.assign(cost=np.random.default_rng(0).normal(100, 5, len(runs)))


def means(source, **options):
    cells = Analysis(source, **options).table("cells")
    return dict(zip(cells.iloc[:, 1].astype(str), cells["mean"].round(6), strict=True))


def quitter(solved="ok", unsolved="timeout", heading="runstatus", spent=600.0):
    """The quitter is quick on 4 instances of 16, and steady takes 12 s on 15."""
    rows = [(f"i{n}", "quitter", *((2.0, solved) if n < 4 else (spent, unsolved))) for n in range(16)]
    rows += [(f"i{n}", "steady", *((12.0, solved) if n < 15 else (600.0, unsolved))) for n in range(16)]
    return pd.DataFrame(rows, columns=["instance", "algorithm", "runtime", heading])


@pytest.mark.parametrize(
    ("solved", "unsolved", "heading"),
    [
        ("ok", "timeout", "runstatus"),
        ("OPTIMAL", "TIME_LIMIT", "Status"),
        ("s SATISFIABLE", "s UNKNOWN", "result"),
        ("kOptimal", "kTimeLimit", "model_status"),
        ("OPTIMAL", "FEASIBLE", "status"),
        ("UNSAT", "T.O.", "res"),
        (True, False, "solved"),
        (0, 1, "timed out"),
        (None, "timeout", "status"),
    ],
)
def test_a_status_tells_solved_runs_and_is_no_factor(solved, unsolved, heading):
    study = Analysis(quitter(solved, unsolved, heading))
    assert study.factors == ("algorithm",)
    assert study.runs.groupby("algorithm")["solved"].sum().to_dict() == {"quitter": 4, "steady": 15}
    assert means(quitter(solved, unsolved, heading)) == {"steady": 48.75, "quitter": 450.5}


@pytest.mark.parametrize("unsolved", ["crash", "memout", "UNKNOWN"])
def test_giving_up_at_once_is_not_fast(unsolved):
    runs = quitter(unsolved=unsolved, spent=0.01)
    runs.loc[31, "runstatus"] = "timeout"
    assert means(runs) == {"steady": 48.75, "quitter": 450.5}


def test_the_limit_comes_from_an_option_a_column_or_the_time_outs():
    assert means(quitter(spent=600.4), response="par10") == {"steady": 386.25, "quitter": 4500.5}
    assert means(quitter().assign(time_limit=800)) == {"steady": 61.25, "quitter": 600.5}
    assert means(quitter(), cutoff=10) == {"quitter": 8, "steady": 10}
    bare = quitter().drop(columns="runstatus")
    assert means(bare, cutoff=600, response="solved") == {"steady": 15 / 16, "quitter": 4 / 16}


def test_unmarked_time_outs_are_pointed_out():
    bare = quitter().drop(columns="runstatus")
    bare["runtime"] += np.where(bare["runtime"] < 600, np.arange(32) / 100, 0)
    assert any("13 runs share the highest value of runtime, 600" in line for line in Analysis(bare).findings())


def test_words_among_times_are_misses():
    runs = frame("instance,solver,time\na,x,1\na,y,TO\nb,x,>60\nb,y,3\nc,x,2\nc,y,crash\n")
    assert means(runs) == {"x": 21, "y": 41}


def test_a_solution_at_the_time_limit_counts_and_that_of_a_crash_does_not():
    runs = frame(
        "instance,solver,cost,status\na,x,5,optimal\na,y,7,time limit\nb,x,0,error\nb,y,1,infeasible\nb,z,3,ok\n"
    )
    assert list(Analysis(runs).runs.cost.fillna(-1)) == [5, 7, -1, -1, 3]


def test_a_time_in_a_solution_is_not_censored():
    runs = frame(
        "instance,solver,completion_time,status\na,x,50,optimal\na,y,70,timeout\nb,x,90,timeout\nb,y,10,optimal\n"
    )
    assert means(runs) == {"y": 40, "x": 70}


def test_a_run_that_is_ok_but_has_no_value_ranks_last():
    runs = frame("instance,solver,cost,status\na,x,,ok\na,y,7,ok\nb,x,,infeasible\nb,y,,timeout\nc,x,,ok\nc,y,1,ok\n")
    assert Analysis(runs).table("wins")[["a", "wins", "losses"]].to_numpy().tolist() == [["y", 2, 1]]


def test_instances_are_named_whole_and_a_run_s_own_file_is_none():
    runs = grid(2, 1, domain=["blocks", "gripper"], algorithm=["a", "b"]).rename(columns={"instance": "problem"})
    study = Analysis(runs)
    assert (study.factors, study.runs["problem"].nunique()) == (("algorithm",), 4)
    logged = grid(1, 4, algorithm=["a", "b"]).drop(columns="instance").assign(file=list("abcdefgh"))
    assert list(Analysis(logged).table("anova")["term"]) == ["algorithm", "Residuals"]


def test_an_unknown_status_is_never_taken_silently():
    said = " ".join(Analysis(quitter(unsolved="gave way")).findings())
    assert "runstatus holds 'gave way', which lnsexp does not know and counts as unsolved" in said
    coded = Analysis(quitter(2, 9, "status"))
    assert coded.factors == ("algorithm",)
    assert any("The values of status do not say which runs are solved" in line for line in coded.findings())


@pytest.mark.parametrize("seeds", [1, 3])
@pytest.mark.parametrize("missing", [0, 0.3])
@pytest.mark.parametrize("seed", range(3))
def test_outcomes_are_told_from_settings_by_the_plan(seeds, missing, seed):
    rng = np.random.default_rng(seed)
    runs = grid(20, seeds, rule=["a", "b"], depth=[1, 2, 3], iterations=[10, 100], mode=["sat", "unsat"])
    runs = runs.assign(
        vehicles=rng.integers(3, 6, len(runs)),
        phase=rng.choice(["early", "late"], len(runs)),
        rare=rng.random(len(runs)) < 0.05,
        restarts=rng.integers(0, 3, len(runs)),
        nodes=runs["depth"] * 7,
    )
    runs = runs[rng.random(len(runs)) >= missing]
    assert Analysis(runs).factors == ("rule", "depth", "iterations", "mode")


def test_an_outcome_among_repeats_with_no_seed():
    runs = grid(rule=["a", "b"]).drop(columns="seed")
    assert Analysis(runs.assign(vehicles=np.random.default_rng(0).integers(3, 5, len(runs)))).factors == ("rule",)


def test_settings_of_incomplete_designs_stay_factors():
    runs = grid(a=[0, 1], b=[0, 1], c=[0, 1], seeds=1)
    half = runs["instance"].str[1].astype(int) % 2
    assert Analysis(runs[(runs.a + runs.b + runs.c) % 2 == half]).factors == ("a", "b", "c")
    assert Analysis(runs[(runs.c == 0) | (half == 0)]).factors == ("a", "b", "c")
    own_seeds = grid(1, 4, rule=["a", "b"]).drop(columns="instance").assign(seed=range(8))
    assert Analysis(own_seeds).factors == ("rule",)


@pytest.mark.parametrize("heading", ["config", "candidate"])
@pytest.mark.parametrize("spell", [int, "c{}".format])
def test_hundreds_of_configurations_are_one_factor(heading, spell):
    runs = grid(2, 1, **{heading: range(300)})
    runs = runs.assign(alpha=runs[heading] % 7, beta=runs[heading] % 100, **{heading: runs[heading].map(spell)})
    study = Analysis(runs)
    assert study.factors == (heading,)
    assert len(study.table("cells")) == 300


ACCURACY = "instance,algorithm,{}\nd0,good,0.9\nd0,poor,0.6\nd1,good,0.8\nd1,poor,0.7\n"


@pytest.mark.parametrize(
    ("heading", "maximize", "best"),
    [
        ("accuracy", None, "good"),
        ("Total Profit", None, "good"),
        ("f1Score", None, "good"),
        ("score", False, "poor"),
        ("penalty_score", None, "poor"),
        ("y", None, "poor"),
        ("cost", True, "good"),
    ],
)
def test_the_direction_is_stated(heading, maximize, best):
    runs = frame(ACCURACY.format(heading))
    assert next(iter(means(runs, maximize=maximize))) == best
    said = " ".join(Analysis(runs, maximize=maximize).findings())
    assert f"The response is {heading}, and {'higher' if best == 'good' else 'lower'} values count as better." in said
    assert ("give --minimize" in said) == (best == "good" and maximize is None)


def test_the_terminal_accounts_for_every_column(tmp_path):
    runs = quitter().assign(conflicts=range(32), clauses=lambda runs: runs["instance"].str.len())
    runs.to_csv(tmp_path / "t.csv", index=False)
    said = " ".join(write_report(tmp_path / "t.csv").lines)
    for sentence in (
        "In the column runstatus, ok counts as solved (19 runs); timeout counts as unsolved (13 runs).",
        "The response is runtime, and lower values count as better.",
        "The time limit is taken to be 600",
        "The factor is algorithm, and the block is instance.",
        "Columns read as further results, and not as factors: conflicts.",
        "Columns read as features of the instances: clauses.",
    ):
        assert sentence in said


LONG = frame("instance,algorithm,value\nd0,tree,1\nd0,knn,2\nd1,tree,4\nd1,knn,6\nd2,tree,5\nd2,knn,9\n")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("instance,tree,knn\nd0,1,2\nd1,4,6\nd2,5,9\n", {}),
        ("Dataset,n,BKS,tree,knn\nd0,10,1,1,2\nd1,20,3,4,6\nd2,30,5,5,9\n", {}),
        (",tree,knn\nd0,1,2\nd1,4,6\nd2,5,9\n", {}),
        ('"tree" "knn"\n"d0" 1 2\n"d1" 4 6\n"d2" 5 9\n', {}),
        ("instance,tree cost,tree time,knn cost,knn time\nd0,1,9,2,8\nd1,4,7,6,6\nd2,5,5,9,4\n", {}),
        ("instance,tree best,tree avg,knn best,knn avg\nd0,0,1,0,2\nd1,0,4,0,6\nd2,0,5,0,9\n", {"response": "avg"}),
        ("instance,gap_tree,gap_knn\nd0,1,2\nd1,4,6\nd2,5,9\n", {}),
        ("algorithm,d0,d1,d2\ntree,1,4,5\nknn,2,6,9\n", {}),
        ("tree,other,knn\n1,0,2\n4,0,6\n5,0,9\n", {"response": "tree,knn"}),
        ("case,tree,knn\nd0,1,2\nd1,4,6\nd2,5,9\n", {"block": "case"}),
    ],
)
def test_a_wide_table_gives_what_the_long_one_gives(tmp_path, text, options):
    (tmp_path / "t.csv").write_text(text)
    assert_frame_equal(Analysis(tmp_path / "t.csv", **options).table("pairs"), Analysis(LONG).table("pairs"))


def test_a_wide_table_with_seeds_numbered_columns_and_misses(tmp_path):
    (tmp_path / "t.csv").write_text("instance,seed,1,8\na,1,10,4\na,2,12,TO\nb,1,>60,6\nb,2,14,2\n")
    assert means(tmp_path / "t.csv", response="seconds") == {"8": 18, "1": 24}


def test_the_name_of_a_wide_table_s_values_gives_their_direction():
    wide = frame("instance,tree,knn\nd0,1,2\nd1,4,6\n")
    assert list(means(wide, response="accuracy")) == ["knn", "tree"]
    assert "Without --response, tree and knn would be compared." in Analysis(wide, response="knn").findings()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("instance,tree,knn\nd0,1,2\nd1,4,6\nAvg.,2.5,4\n", {}, "line 4: this looks like a row of totals"),
        ("instance,tree,knn,svm\nd0,1,2,3\nd1,4,6x,5\n", {}, "line 3: knn is '6x'"),
        ("instance,tree,knn\nd0,1,2\nd1,4,6\n", {"response": "tre"}, "Did you mean tree"),
        ("instance,solver,time,y\nd0,a,2,1\nd0,b,about 6,1\nd1,a,3,1\n", {}, "line 3: time is 'about 6'"),
        ("instance,nodes,memory\nd0,1,2\nd1,4,6\n", {}, "--response. Choose from: nodes, memory"),
        ("instance,cpu_time,wall_time\nd0,1,2\nd1,4,6\n", {}, "Choose from: cpu_time, wall_time"),
        ("instance,solver,cost\nd0,a,2\nd0,b,6\n", {"response": "par2"}, "par2 needs a status column and a time"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, text, options, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        Analysis(tmp_path / "t.csv", **options)
