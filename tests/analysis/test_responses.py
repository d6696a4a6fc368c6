"""Responses of time and effort, in which a run that falls short must never look good."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lnsexp.analysis import Analysis
from lnsexp.analysis.sources.loading import load
from lnsexp.analysis.spec import Options
from lnsexp.errors import InputError
from tests.analysis.studies import INSTANCES, grid, write_study

TIMES = {"ta11": 1.0, "ta12": 2.0, "ta13": 6.0}  # It never solves ta14.


def exact(settings, instance, seed):
    best = INSTANCES[instance]
    if settings["algorithm.mode"] == "quitter":
        return {"cpu_seconds": 0.01, "work": 1}
    if settings["algorithm.mode"] == "hasty":
        return {"cpu_seconds": 0.02, "work": 2, "trace": [(0.01, 1, 2 * best)]}
    if settings["algorithm.mode"] == "crasher":
        return {"status": "failed", "cpu_seconds": 0.01, "work": 1, "error": "boom"}
    if instance not in TIMES:
        return {"trace": [(0.5, 50, 2 * best)], "work": 1000}
    time = TIMES[instance]
    trace = [(0.5, 50, 2 * best), (0.75, 75, best)]
    return {"trace": trace, "proved_optimal": True, "cpu_seconds": time, "work": int(100 * time)}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("exact"), grid(mode=["quitter", "hasty", "crasher", "steady"]), exact)


def means(source, **options):
    data = load(source, Options(**options)).groups[0].data
    return {mode: data.values[data.stored["mode"] == mode].mean() for mode in data.stored["mode"].unique()}


@pytest.mark.parametrize(
    ("response", "cutoff", "steady", "others"),
    [
        ("cpu_seconds", None, (1 + 2 + 6 + 10) / 4, 10),
        ("time_to_solve", None, (1 + 2 + 6 + 10) / 4, 10),
        ("par2", None, (1 + 2 + 6 + 20) / 4, 20),
        ("par10", None, (1 + 2 + 6 + 100) / 4, 100),
        ("work", None, (100 + 200 + 600 + 2000) / 4, 2000),
        ("solved", None, 3 / 4, 0),
        ("cpu_seconds", 4, (1 + 2 + 4 + 4) / 4, 4),
        ("par2", 4, (1 + 2 + 8 + 8) / 4, 8),
        ("solved", 4, 2 / 4, 0),
    ],
)
def test_giving_up_is_never_fast(study, response, cutoff, steady, others):
    expected = {"steady": steady, **dict.fromkeys(["quitter", "hasty", "crasher"], others)}
    assert means(study, response=response, cutoff=cutoff) == pytest.approx(expected)


def test_the_runs_keep_what_was_measured(study):
    runs = Analysis(study, response="cpu_seconds").runs
    assert set(runs.loc[runs["mode"] == "quitter", "cpu_seconds"]) == {0.01}
    assert means(study, response="cpu_seconds", unsolved="measured")["quitter"] == pytest.approx(0.01)


@pytest.mark.parametrize(("unsolved", "says"), [("measured", "what it had spent"), ("penalised", "counts as 2000")])
def test_a_table_of_ratios_says_how_its_unsolved_runs_count(study, unsolved, says):
    analysis = Analysis(study, response="work")
    table = analysis.table("instance_ratios", by="mode", where={"mode": ["hasty", "steady"]}, unsolved=unsolved)
    (note,) = (note for note in table.attrs["notes"] if "This applies to" in note)
    runs = (analysis.runs["mode"] == "steady").sum()
    assert says in note
    assert f"applies to {runs + runs // 4} of {2 * runs} runs" in note


def test_the_stand_in_does_not_depend_on_which_runs_are_chosen(study):
    outcome = Analysis(study).claim("bound", response="work", of={"mode": "quitter"}, at_most=10)
    assert outcome.ours == "2000"
    assert "a run that did not solve its instance counts as 2000" in outcome.evidence


def test_crashes_are_still_listed_when_they_have_a_stand_in(study):
    failures = Analysis(study, response="par2").table("failures")
    assert failures[["cell", "cause", "runs"]].to_numpy().tolist() == [["crasher", "failed", 12]]


def test_where_nothing_is_solved_only_a_run_without_a_solution_is_censored(tmp_path):
    study = write_study(tmp_path, grid(mode=["quitter", "hasty"]), exact)
    assert means(study, response="cpu_seconds") == pytest.approx({"quitter": 10, "hasty": 0.02})
    assert means(study, response="time_to_best") == pytest.approx({"quitter": 10, "hasty": 0.01})
    assert means(study, response="par2") == {"quitter": 20, "hasty": 20}


def test_descents_that_come_upon_a_cost_of_0_keep_their_times(tmp_path):
    def descent(settings, instance, seed):
        time = settings["algorithm.mode"]
        return {
            "trace": [(time, 1, INSTANCES[instance] % 1000)],
            "cpu_seconds": time,
            "proved_optimal": instance < "ta13",
        }

    study = write_study(tmp_path, grid(mode=[1, 2]), descent)
    assert means(study, response="cpu_seconds") == {"1": 1, "2": 2}
    assert means(study, response="cpu_seconds", unsolved="penalised") == {"1": 5.5, "2": 6}


def test_a_proof_after_the_budget_is_not_in_time(tmp_path):
    study = write_study(tmp_path, grid(mode=["steady"]), exact, budget={"budget.seconds": 5.0})
    assert means(study, response="par2") == {"steady": (1 + 2 + 10 + 10) / 4}
    assert any("3 runs solved the instance only after the budget" in each for each in Analysis(study).findings())


def test_under_a_budget_of_work_the_penalty_comes_from_the_longest_run(tmp_path):
    study = write_study(tmp_path, grid(mode=["quitter", "steady"]), exact, budget={"budget.work": 1000})
    assert means(study, response="par10") == {"quitter": 100, "steady": (1 + 2 + 6 + 100) / 4}
    assert means(study, response="work", cutoff=300) == {"quitter": 300, "steady": (100 + 200 + 300 + 300) / 4}


def test_an_unknown_response_is_refused_with_the_nearest(study):
    with pytest.raises(InputError, match=r"time_to_slove cannot be the response\. Did you mean time_to_solve"):
        Analysis(study, response="time_to_slove")


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.lists(st.dictionaries(st.integers(0, 110), st.integers(-30, 30), max_size=4), min_size=3, max_size=3),
    st.booleans(),
    st.sampled_from([-5, 0, 7]),
    st.sampled_from([None, 4.0]),
)
def test_the_primal_integral_is_the_sum_over_small_steps(tmp_path_factory, points, maximize, best, cutoff):
    sign = -1 if maximize else 1
    traces = [
        list(zip(sorted(tick / 10 for tick in each), sorted(each.values(), reverse=not maximize), strict=True))
        for each in points
    ]

    def gap(trace, time):
        found = [value for start, value in trace if start <= time]
        if not found or (found[-1] * best < 0 and sign * found[-1] > sign * best):
            return 1
        return max(0, sign * (found[-1] - best)) / (max(abs(found[-1]), abs(best)) or 1)

    def run(settings, instance, seed):
        return {"trace": [(time, 0, value) for time, value in traces[seed - 1]]}

    study = write_study(tmp_path_factory.mktemp("p"), grid(), run, instances={"a": best}, maximize=maximize)
    expected = [sum(gap(trace, time) for time in np.arange(0.05, cutoff or 10, 0.1)) / 10 for trace in traces]
    found = Analysis(study, response="primal_integral", cutoff=cutoff).runs["primal_integral"]
    assert found.tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "standing", "outcome"),
    [
        ("loss", "a mean loss of 11.5", "the mean loss is 11.5 with a"),
        ("violations", "a mean of 11.5 for violations", "the mean value of violations is 11.5 with a"),
        ("nodes", "a geometric mean of 11.45 for nodes", "the number of nodes is 2.00 times as high with b as with a"),
    ],
)
def test_the_findings_stay_grammatical_when_the_response_is_a_plural(name, standing, outcome):
    rows = [
        (solver, instance, factor * (10 + repeat))
        for solver, factor in (("a", 1), ("b", 2))
        for instance in "xyz"
        for repeat in range(4)
    ]
    best, effect = Analysis(pd.DataFrame(rows, columns=["algorithm", "instance", name]), response=name).findings()[:2]
    assert best.startswith(f"The best cell is a, with {standing}.")
    assert effect.startswith(f"The choice of algorithm matters: {outcome}")
