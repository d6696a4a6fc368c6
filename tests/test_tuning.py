"""`lnsexp tune`, on solvers whose truth is known."""

import json
import math
import os
import re
import signal
from pathlib import Path

import pytest

import lnsexp as api
from lnsexp.analysis import Analysis
from lnsexp.study.folder import read_study
from tests.support.commands import finish, lnsexp, outcomes, plan, start, stored, wait_until
from tests.support.own import table, write

SOLVER = """
import time

def solve(instance, rng, budget, report, x=0.2, mode="a", idle=5, noise=0.01, fault="", pause=0.0):
    time.sleep(pause)
    if {"always": True, "high": x > 0.8, "unseen": mode == "b" and instance.name == "t"}.get(fault):
        raise RuntimeError("out of luck")
    cost = 1 + ((x - 0.7) ** 2 + 0.2 * (mode != "b")) * (fault != "idle") + noise * rng.normal()
    report(None, int(instance.content) * cost, metrics={"cost": cost})

def decide(instance, rng, budget, report, x=0.2):
    needed = 20 * 100 ** abs(x - 0.7) * rng.lognormal(0, 0.1)
    while not budget.done():
        if (needed := needed - 1) < 0:
            report(feasible=True)

def wait(instance, rng, budget, report, x=0.2):
    time.sleep(min(budget.seconds_left, 0.001 if x < 0.6 else 50))
    if x < 0.6:
        report(feasible=True)
"""
STUDY = ["problem=file", "instances=cases", "budget.work=1000", "workers=0", "report=false", "out=study"]
X = "algorithm.x=interval(0,1)"
SPACE = ["algorithm=mine.solve", X, "algorithm.mode=a,b", "algorithm.idle=int(interval(1,9))"]


@pytest.fixture(autouse=True)
def cases(project):
    write("mine.py", SOLVER)
    for number in range(1, 13):
        write(f"cases/i{number}.txt", str(3**number))


def tune(*overrides):
    outcome = lnsexp("tune", *STUDY, *overrides)
    assert outcome.code == 0, outcome.err
    return outcome


def best(folder="study"):
    return json.loads(Path(folder, "best.json").read_text())


def test_from_a_space_to_a_confirmed_setting(unrendered):
    said = tune(*SPACE, "algorithm.fault=high", "effort.runs=150", "report=true").out
    runs, setting = table(), best()
    assert len(runs) <= 150 and (runs.status == "failed").any()
    assert setting["algorithm.mode"] == "b" and abs(setting["algorithm.x"] - 0.7) < 0.1

    race, checks = runs[runs.seed < 10**6], runs[runs.seed > 10**6]
    assert checks.instance.nunique() == 4 and set(checks.instance).isdisjoint(race.instance)
    truth = 1 - (1 + (setting["algorithm.x"] - 0.7) ** 2) / 1.45
    gain = float(re.search(r"confirmed on 4 instances that the race never saw: .* is ([\d.]+)% better", said)[1])
    assert gain / 100 == pytest.approx(truth, abs=0.01)
    earning = re.search(r"The gain comes from (.*)", said)[1].partition("No effect")[0]
    assert "mode=b" in earning and "x=" in earning and "idle" not in earning

    conclusions = json.loads(Path("study/report/conclusions.json").read_text())
    assert conclusions["tuning"]["gain"] == pytest.approx(gain / 100, abs=1e-4)
    assert [order["better"] for order in conclusions["orders"]] == [conclusions["best"]]
    page = Path("study/report/report.html").read_text()
    assert "From the default to the winner" in page and "ANOVA" not in page
    assert Analysis("study").table("cells")["runs"].sum() == len(checks)

    (cell,) = plan("sweep=study/best.yaml").cells.values()
    assert cell.id == read_study(Path("study")).sweeps[-1].tuning["elites"][0]
    assert "This is the result that is stored." in lnsexp("replay", "study", race.run_id.iloc[-1]).out
    assert "remaining  0" in lnsexp("status", "study").out


def test_more_effort_continues_and_is_never_exceeded():
    tune(*SPACE, "effort.runs=60")
    first, setting = outcomes(), best()
    for effort in (60, 65, 30):
        tune(*SPACE, f"effort.runs={effort}")
        assert (outcomes(), best()) == (first, setting)
    said = tune(*SPACE, "effort.runs=130").out
    assert 120 < stored() <= 130
    assert "in 75 runs" in said and "1 earlier confirmation" in said
    assert (table().seed < 10**6).sum() == 75


def test_killed_and_resumed_on_two_workers_it_ends_the_same():
    study = [*SPACE, "algorithm.pause=0.02", "effort.runs=90", "race.width=9"]
    tune(*study, "out=alone")
    process = start("tune", *(each for each in STUDY if each != "workers=0"), *study, "workers=2")
    try:
        wait_until(lambda: stored() > 45 or process.poll() is not None)
        os.killpg(process.pid, signal.SIGKILL)
    finally:
        finish(process)
    assert 45 < stored() < stored("alone")
    assert "has not ended" in Analysis("study").findings()[0]
    tune(*study)
    assert (outcomes(), best()) == (outcomes("alone"), best("alone"))


def test_hopeless_runs_are_capped_and_stored_as_such():
    said = tune("algorithm=mine.decide", X, "effort.runs=100", "race.width=9").out
    runs = table()
    capped = runs[runs.status == "capped"]
    assert f"stopped {len(capped)} hopeless runs" in said and "geometric mean work" in said
    assert len(capped) and not capped.solved.any() and (capped.seed < 10**6).all()
    assert (capped.work < 20 * 100 ** (capped.x - 0.7).abs() * 1.5).all()
    assert abs(best()["algorithm.x"] - 0.7) < 0.1
    assert f"({len(capped)} capped" in lnsexp("status", "study").out
    run = capped.iloc[0]
    assert "This is the result that is stored." in lnsexp("replay", "study", run.run_id).out
    assert "export of a tuning" in " ".join(Analysis(runs.astype({"x": str}), factors=["algorithm"]).findings())

    # A grid needs the whole run, and its report has none of the race's.
    grid = [f"instances=cases/{run.instance}.txt", "algorithm=mine.decide", f"algorithm.x={run.x},0.7", "seeds=3"]
    assert lnsexp("run", *(each for each in STUDY if each != "instances=cases"), *grid).code == 0
    assert Analysis("study").runs.solved.tolist() == [True] * 6


def test_a_time_is_capped_on_the_budgets_clock():
    study = [
        "problem=file",
        "instances=cases/i1.txt",
        "budget.wall_seconds=1",
        "workers=0",
        "report=false",
        "out=study",
    ]
    assert lnsexp("tune", *study, "algorithm=mine.wait", X, "effort.runs=30", "race.width=6").code == 0
    slow = table().query("x >= 0.6")
    assert (slow.status == "capped").any()
    assert all(math.isclose(float(re.search(r"wall_seconds=([\d.]+)", run.error)[1]), run.wall_seconds, abs_tol=0.5)
               for run in slow[slow.status == "capped"].itertuples())  # fmt: skip


def test_a_maximised_metric_from_python():
    write("up/mine2.py", SOLVER)
    write("up/sweep.yaml", "{algorithm: mine2.solve, analysis: {response: cost, higher_is_better: [cost]}}")
    settings = {"problem": "file", "instances": "cases/i1.txt", "workers": 0, "report": False, "out": "study"}
    found = api.tune(sweep="up/sweep.yaml", factors={"algorithm.x": "interval(0,1)"}, effort={"runs": 50}, **settings)
    assert found.best == best() and found.best["algorithm.x"] < 0.1
    assert found.gain == pytest.approx((1.2 + (found.best["algorithm.x"] - 0.7) ** 2) / 1.45 - 1, abs=0.02)
    assert "with new seeds" in found.findings[1] and "these instances only" in found.findings[1]
    assert plan("sweep=study/best.yaml").sweep.home.parent == Path("up")


@pytest.mark.parametrize(
    ("overrides", "sentence", "default"),
    [
        (["algorithm.fault=idle", "algorithm.noise=0"], "no gain|No gain", None),
        (["algorithm.noise=0", "race.hold_out=0"], "new seeds only repeat", False),
        (["algorithm.fault=unseen", "test_instances=t.txt"], "winner failed in", True),
    ],
)
def test_it_says_when_there_is_no_gain(overrides, sentence, default):
    write("t.txt", "7")
    assert re.search(sentence, tune(*SPACE, *overrides, "effort.runs=60").out)
    conclusions = Analysis("study").conclusions()
    assert (conclusions["best"], conclusions["orders"], conclusions["tuning"]["gain"]) == (None, [], None)
    assert default is None or default == (best() == {"algorithm.x": 0.2, "algorithm.mode": "a", "algorithm.idle": 5})


def test_an_edited_solver_starts_afresh_unless_the_edit_is_harmless():
    tune(*SPACE, "effort.runs=20")
    first = outcomes()
    write("mine.py", SOLVER.replace("out of luck", "no luck"))
    tune(*SPACE, "effort.runs=20", "on_change=keep")
    assert outcomes() == first
    write("mine.py", SOLVER.replace("0.7", "0.4"))
    tune(*SPACE, "effort.runs=20")
    assert outcomes().keys().isdisjoint(first)


@pytest.mark.parametrize(
    ("overrides", "code", "message"),
    [
        (["effort.runs=5"], 2, "at least 20"),
        (["effort.runs=50", "race.hold_out=12"], 2, "leaves none"),
        (["effort.runs=50", "response=cots"], 2, "Did you mean cost"),
        (["algorithm.fault=always"], 1, "Nothing was tuned"),
        (["algorithm.fault=always", "effort.cpu_hours=1"], 1, "Nothing was tuned"),
    ],
)
def test_what_cannot_be_tuned(overrides, code, message):
    outcome = lnsexp("tune", *STUDY, *SPACE, *overrides)
    assert outcome.code == code and message in outcome.out + outcome.err
    assert stored() < 50
