"""`seeds=auto`, `lnsexp compare` and planning from a pilot, on solvers whose truth is known."""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from lnsexp.analysis import Analysis
from lnsexp.study.folder import read_study
from tests.support.commands import finish, lnsexp, outcomes, start, stored, wait_until
from tests.support.own import HERE, run, table, write

SOLVER = """
import time

def solve(instance, rng, budget, report, factor=1.0, noise=0.04, fault="", pause=0.0):
    size, name = int(instance.content), instance.name
    time.sleep(pause)
    if fault == "crash" and name == "i2":
        raise RuntimeError("<b>out | of @luck</b>")
    if fault == "denies" and name == "i2":
        return report(infeasible=True)
    if fault == "gives up" and name == "i2":
        return None
    skew = {"i1": 1.3, "i2": 0.8, "i3": 0.8}.get(name, 1) if fault == "uneven" else 1
    report(None, size * factor * skew * (1 + noise * rng.normal()))

def decide(instance, rng, budget, report, factor=1.0):
    needed = factor * int(instance.content) ** 0.5 * rng.lognormal(0, 0.2)
    while not budget.done():
        if (needed := needed - 1) < 0:
            report(feasible=True)
"""
STUDY = ["algorithm=mine.solve", "instances=cases", "budget.work=1"]


@pytest.fixture(autouse=True)
def cases(project):
    write("mine.py", SOLVER)
    for number, size in enumerate([100, 300, 1000, 3000, 10_000, 30_000], 1):
        write(f"cases/i{number}.txt", str(size))


def seeds(column="factor", folder="study"):
    return table(folder).groupby(column).seed.max().to_dict()


def test_later_rounds_go_only_to_the_cells_that_may_still_be_best(unrendered):
    outcome = run(*STUDY, "algorithm.factor=1,1.002,1.5", "seeds=auto", "margin=0.01", "report=true")
    used = seeds()
    assert used[1.5] < used[1] == used[1.002]
    assert "still undecided: the best cell (factor=1" in outcome.err
    for text in ("until every question was decided", "is within 1% of the best cell's", "anytime-valid tests"):
        assert text in outcome.out
    anova = pd.read_csv("study/report/anova.csv")
    assert anova.df.sum() == len(table()) - 1
    assert "every question was decided" in lnsexp("status", "study").out
    assert "Running" not in run(*STUDY, "algorithm.factor=1,1.002,1.5", "seeds=auto", "margin=0.01").err


CLAIMS = """
factors: {algorithm.factor: [1, 1.03, 1.5, 2]}
claims:
  - {kind: ordering, by: factor, order: 1 < 1.03}
  - {kind: ordering, by: factor, order: 2 < 1.5}
  - {kind: ordering, by: factor, order: 1 < 7, title: One that was not run}
"""


def test_claims_are_run_until_they_are_decided_or_cannot_be(unrendered):
    write("claims.yaml", CLAIMS)
    outcome = run(*STUDY, "sweep=claims.yaml", "seeds=auto", "report=true")
    claims = pd.read_csv("study/report/claims.csv")
    assert claims.verdict.tolist() == ["reproduced", "contradicted", "inconclusive"]
    assert "No number of seeds can decide it" in claims.evidence[2]
    assert "no number of seeds can decide what remains: One that was not run" in outcome.out
    used = seeds()
    assert used[1.5] == used[2] < used[1] == used[1.03]


@pytest.mark.parametrize("most", [24, 40, 100])
def test_the_effort_is_never_passed_and_more_goes_on_from_there(most):
    study = [*STUDY, "algorithm.factor=1,1.001", "seeds=auto", "margin=0"]
    assert "The study reached its limit" in run(*study, f"effort.runs={most}").out
    before = outcomes()
    assert most - 12 < len(before) <= most
    run(*study, "effort.runs=150")
    assert before.items() < outcomes().items()


def test_cpu_hours_count_a_run_under_way_as_its_whole_budget():
    body = "def solve(i, rng, budget, report, n=1):\n    while not budget.done(): pass\n    report(None, rng.random())"
    write("busy.py", body)
    run(
        "algorithm=busy.solve", "algorithm.n=1,2", "budget.seconds=0.01", "seeds=auto", f"effort.cpu_hours={0.3 / 3600}"
    )
    assert 0.2 < table().cpu_seconds.sum() < 0.31


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run seeds=auto", "needs a question to decide"),
        ("run seeds=auto algorithm.factor=1,2 effort.runs=5", "the first round alone has 24 runs"),
        ("run seeds=auto algorithm.factor=1,2 hydra/sweeper=basic", "Hydra's launchers cannot"),
        ("run seeds=automatic", "must be a whole number of at least 1 or auto"),
        ("compare baseline=1", "needs two cells or more"),
        ("compare algorithm.factor=1,2", "baseline: name the cell"),
        ("compare algorithm.factor=1,2 baseline=3", "no cell has this level or name"),
        ("compare algorithm.factor=1,2 algorithm.noise=0,0.1 baseline=2", "2 cells have this level"),
        ("compare budget.work=1,2 baseline=1", "the same problem and budget"),
        ("plan difference=0.1", "Give both pilot and difference"),
    ],
)
def test_refusals(arguments, message):
    command, *others = arguments.split()
    outcome = lnsexp(command, *HERE, *STUDY, *others)
    assert (outcome.code, message in outcome.err) == (2, True), outcome.err
    assert not Path("study/study.sqlite").exists()


def test_a_killed_study_on_two_workers_ends_like_an_uninterrupted_one_on_none():
    study = [
        *HERE,
        *STUDY,
        "algorithm.factor=1,1.001,1.5",
        "algorithm.pause=0.005",
        "seeds=auto",
        "margin=0",
        "effort.runs=200",
    ]
    lnsexp("run", *study, "out=whole")
    process = start("run", *study, "workers=2")
    wait_until(lambda: stored() > 60)
    process.send_signal(signal.SIGKILL)
    finish(process)
    assert stored() < stored("whole")
    assert "The study has not ended" in lnsexp("status", "study").out
    assert finish(start("run", *study, "workers=2")).code == 0
    assert outcomes() == outcomes("whole")
    assert read_study(Path("study")).sweeps[-1].ending == read_study(Path("whole")).sweeps[-1].ending


def compare(*overrides):
    return lnsexp("compare", *HERE, *STUDY, *overrides)


@pytest.mark.parametrize(
    ("factors", "more", "code", "verdict"),
    [
        ("1,1.08", "", 3, "worse by more than the margin"),
        ("1,0.95", "", 0, "no worse than the margin allows"),
        ("1,0.95", "problem.maximize=true", 3, "worse by more than the margin"),
        ("1,1.08", "margin=0.2", 0, "no worse than the margin allows"),
        ("1,1.02", "effort.runs=60", 4, "undecided"),
        ("1,1.01", "algorithm.noise=0", 0, "The change is +1.00%"),
        ("1,1.03", "algorithm.noise=0", 3, "The change is +3.00%"),
        ("-1,-0.92", "", 3, "worse by more than the margin"),
        ("0,1", "", 3, "The change is +infinite"),
    ],
)
def test_compares_exit_code(factors, more, code, verdict):
    outcome = compare(f"algorithm.factor={factors}", f"baseline={factors.split(',')[0]}", *more.split())
    assert (outcome.code, verdict in outcome.out) == (code, True), outcome.out + outcome.err
    assert f"| factor={factors.split(',')[1]} |" in Path("study/compare.md").read_text()
    assert verdict in lnsexp("status", "study").out


def test_the_report_on_a_comparison_opens_with_its_verdict(unrendered):
    compare("algorithm.factor=1,1.08", "baseline=1")
    verdict = "factor=1.08: worse by more than the margin"
    assert lnsexp("report", "study").out.strip().splitlines()[1].startswith(verdict)
    page = Path("study/report/report.html").read_text()
    assert page.index(verdict) < page.index("The best cell")
    assert Analysis("study").findings()[1].startswith(verdict)
    assert verdict not in lnsexp("report", "study", "--cutoff", "0.5").out


def test_each_build_stops_when_it_is_judged_and_the_builds_are_interleaved():
    assert compare("algorithm.factor=1,0.99,2", "baseline=factor=1").code == 3
    used = seeds()
    assert used[2] < used[1] == used[0.99]
    contents = read_study(Path("study"))
    order = [each.cell for each in sorted(contents.runs.values(), key=lambda each: each.finished)]
    assert len(set(order[:12])) == 3


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("crash", "runs failed on i2, where the baseline's runs did not"),
        ("denies", "said that there is no solution"),
        ("'gives up'", "by more than"),
    ],
)
def test_a_build_that_crashes_or_answers_wrongly_is_worse(fault, reason):
    outcome = compare(f"algorithm.fault=none,{fault}", "baseline=none")
    assert (outcome.code, reason in outcome.out) == (3, True), outcome.out
    if fault == "crash":
        assert "\\<b\\>out \\| of @\u200bluck" in Path("study/compare.md").read_text()


def test_a_crash_that_the_baseline_shares_or_has_alone_is_no_fault():
    assert compare("algorithm.fault=crash", "algorithm.factor=1,0.9", "baseline=1").code == 0
    assert compare("algorithm.fault=none,crash", "baseline=crash", "margin=0.05", "out=other").code == 0


def test_an_instance_that_got_worse_is_named_though_the_mean_did_not():
    outcome = compare("algorithm.fault=none,uneven", "baseline=none")
    assert outcome.code == 0
    assert re.search(r"It got worse by more than the margin on i1 \(\+\d\d\.\d%\)\.\n", outcome.out)
    assert "| i1 |\n" in Path("study/compare.md").read_text()


@pytest.mark.parametrize(("factor", "code"), [(1.5, 3), (0.7, 0)])
def test_compare_on_effort_with_time_outs(factor, code):
    study = ["algorithm=mine.decide", f"algorithm.factor=1,{factor}", "budget.work=120", "response=work"]
    outcome = compare(*study, "baseline=1")
    assert (outcome.code, "geometric mean work" in outcome.out) == (code, True), outcome.out
    assert not table().solved.all()


def test_solvers_that_solve_are_compared_by_time(unrendered):
    outcome = compare(
        "algorithm=mine.decide",
        "algorithm.factor=1,30",
        "budget.seconds=1",
        "budget.work=99999",
        "baseline=1",
        "report=true",
    )
    assert (outcome.code, "geometric mean PAR2 time" in outcome.out) == (3, True), outcome.out


def test_a_study_that_was_extended_after_a_report_says_so(unrendered):
    study = [*STUDY, "algorithm.factor=1,1.03", "report=true"]
    assert "overstate" not in run(*study, "seeds=2", "report=false").out
    assert "overstate" not in run(*study, "seeds=3").out
    assert "overstate" not in run(*study, "seeds=3", "algorithm.factor=1,1.03,2").out
    assert "p-values overstate the evidence. The option --anytime gives" in run(*study, "seeds=4").out
    assert "use anytime-valid tests" in lnsexp("report", "study", "--anytime").out
    usual, valid = (
        Analysis("study", anytime=each).claim("ordering", by="factor", order="1 < 1.03") for each in (None, True)
    )
    p = [float(re.search(r"p-value (?:below )?([\d.e-]+\d)", each.evidence)[1]) for each in (usual, valid)]
    assert 5 * p[0] < p[1]


def test_an_open_question_says_what_would_decide_it():
    runs = pd.DataFrame(
        [
            {"solver": solver, "instance": f"i{i}", "seed": seed, "cost": 10 * i + gap + seed, "cpu_seconds": 60}
            for i in range(10)
            for solver, gap in (("a", 0), ("b", 0.25 + (-1) ** i))
            for seed in range(3)
        ]
    )
    study = Analysis(runs, response="cost")
    # R's power.t.test(delta = 0.25, sd = 1, power = 0.8) gives 252 runs of each, or 25 on each instance.
    these = study.claim("ordering", by="solver", order="a < b").evidence
    assert "about 23 more repeats would decide it, at a cost of 7.7 CPU hours." in these
    assert any("about 23 more repeats would show an effect" in each for each in study.findings())
    # With type = "paired" and the differences' sd of 1.054, it gives 141 instances.
    new = study.claim("ordering", by="solver", order="a < b", scope="new").evidence
    assert "about 130 more instances would decide it" in new

    # One more repeat is 20 runs of a minute, however many repeats some instance has had already.
    more = pd.concat(
        [runs[runs["instance"] == "i0"].assign(seed=lambda r, k=k: r["seed"] + 3 * k) for k in range(1, 50)]
    )
    uneven = Analysis(pd.concat([runs, more]), response="cost").claim("ordering", by="solver", order="a < b").evidence
    repeats, hours = re.search(
        r"about (\d+) more repeats would decide it, at a cost of ([\d.]+) CPU h", uneven
    ).groups()
    assert float(hours) == pytest.approx(int(repeats) / 3, rel=0.05)


def three_solvers(gaps):
    """Each has a standard deviation of 1 among its three runs on each of ten instances."""
    rows = [
        {"solver": solver, "instance": f"i{i}", "seed": seed, "cost": 10 * i + gap + seed}
        for i in range(10)
        for solver, gap in gaps.items()
        for seed in range(3)
    ]
    return Analysis(pd.DataFrame(rows), response="cost")


def more_repeats(outcome):
    assert outcome.verdict == "inconclusive"
    return int(re.search(r"about ([\d,]+) more repeats would decide it", outcome.evidence)[1].replace(",", ""))


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("ordering", {"order": "c < a < b"}),
        ("ordering", {"order": "c < a < b < absent"}),
        ("best_level", {"level": "c"}),
        ("competitive", {"level": "c"}),
    ],
)
def test_the_clearest_part_against_a_claim_decides_it(kind, keys):
    study = three_solvers({"a": 0, "b": 0.24, "c": 0.25})
    # That a beats c takes 25 to 34 runs on each instance, by the correction. That b beats c would take over 15,000.
    assert 20 <= more_repeats(study.claim(kind, by="solver", **keys)) <= 35


def test_a_claim_whose_parts_all_lean_its_way_needs_the_closest_decided():
    # R's power.t.test(delta = 0.05, sd = 1, power = 0.8) gives 6,280 runs of each, or 628 on each instance.
    study = three_solvers({"a": 0, "b": 0.2, "c": 0.25})
    assert 600 <= more_repeats(study.claim("ordering", by="solver", order="a < b < c")) <= 850


def test_enough_runs_contradict_a_term_that_has_no_effect():
    # With 1 df, F is a squared normal. Four in five are below 1.28², and under a negligible effect only 5% are if the
    # noncentrality is about (1.28 + 1.645)² = 8.6. At 0.001 a run, that is 8,560 runs, or 428 for each of 20 pairs.
    outcome = three_solvers({"a": 0, "b": 0}).claim("significant", term="solver")
    assert more_repeats(outcome) == pytest.approx(425, abs=10)


def test_a_share_is_sized_from_its_estimate_and_not_from_the_middle_of_its_interval():
    rows = [
        {"solver": solver, "instance": f"i{i}", "cost": cost}
        for i in range(20)
        for solver, cost in (("a", 1), ("b", 2))
    ]
    keys = {"value": "wins", "of": {"solver": "a"}, "versus": {"solver": "b"}, "count": "share", "at_least": 0.9}
    evidence = Analysis(pd.DataFrame(rows), response="cost").claim("bound", **keys).evidence
    # The lower limit of n in n is 0.025^(1/n), which passes 90% at 36 instances.
    assert 8 <= int(re.search(r"about (\d+) more instances would decide it", evidence)[1]) <= 32


def test_seeds_cannot_decide_between_deterministic_cells():
    run(*STUDY, "algorithm.fault=none,uneven", "algorithm.noise=0", "seeds=3")
    evidence = Analysis("study").claim("ordering", by="fault", order="uneven < none").evidence
    assert "No seed has changed any result" in evidence
    assert "more instances would decide it" in evidence


def test_a_pilot_gives_the_seeds_and_instances_for_a_power():
    run(*STUDY, "algorithm.factor=1,1.001", "seeds=40")
    planned = lnsexp("plan", "pilot=study", "difference=0.01", "power=0.9").out
    # R's power.t.test(delta = 0.01, sd = 0.04, power = 0.9) gives 337 runs of each cell, which is 56 on each instance.
    assert int(re.search(r"on the pilot's instances: (\d+) seeds on each instance", planned)[1]) == pytest.approx(
        56, rel=0.2
    )
    assert re.search(r"for new instances of their kind: \d+ instances with 40 seeds each", planned)
    assert "cells      2" in lnsexp("plan", *HERE, *STUDY, "algorithm.factor=1,2", "pilot=study", "difference=0.01").out


@pytest.mark.parametrize(("tries", "passes", "verdict"), [(200, True, "| no worse |"), (1, False, "| **worse** |")])
def test_the_example_of_a_ci_job(tries, passes, verdict):
    shutil.copytree(Path(__file__).parents[1] / "docs/examples/ci", ".", dirs_exist_ok=True)
    write("base/solver.py", Path("solver.py").read_text())
    write("solver.py", Path("solver.py").read_text().replace("TRIES = 200", f"TRIES = {tries}"))
    step = yaml.safe_load(Path("workflow.yml").read_text())["jobs"]["compare"]["steps"][-1]["run"]
    environment = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "GITHUB_STEP_SUMMARY": "summary.md"}
    job = subprocess.run(
        ["bash", "-ec", step.replace("report=false", "report=false workers=0")],
        env=os.environ | environment,
        check=False,
    )
    assert (job.returncode == 0, verdict in Path("summary.md").read_text()) == (passes, True)
