"""Runs of two versions of a solver are never pooled, and an edit reruns only what it affects."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from lnsexp.algorithms.dispatch import Dispatch
from lnsexp.design import fingerprint
from lnsexp.study.results import load_results
from tests.support.commands import finish, lnsexp, plan, start
from tests.support.own import HERE, executable, run, table, write

pytestmark = pytest.mark.usefixtures("project")

FIXTURE = Path(__file__).parents[1] / "fixtures" / "own-solvers-in-format-1"

MODULE = """
import os
from pathlib import Path

SCALE = 10
WEIGHT = int(Path("weight.txt").read_text())


def helper():
    import tools

    return tools.OFFSET


def first(instance, rng, budget, report, size=1):
    report(None, SCALE * size + helper() + WEIGHT)


def second(instance, rng, budget, report):
    report(None, SCALE + 500)


if __name__ == "__main__":
    print("a trial")
"""
BOTH = ["algorithm=mine.first,mine.second", "algorithm.size=1,2"]


@pytest.fixture
def module():
    write("mine.py", MODULE)
    write("tools.py", "OFFSET = 1\n")
    write("weight.txt", "0")


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def started(outcome):
    found = re.search(r"Running (\d+) run", outcome.err)
    assert outcome.code == 0, outcome.err
    return int(found[1]) if found else 0


@pytest.mark.parametrize(
    ("name", "old", "new", "reruns", "objectives", "named"),
    [
        ("mine.py", "SCALE * size", "SCALE * size * 2", 2, [21, 41, 510], "first in mine.py"),
        ("mine.py", "SCALE + 500", "SCALE + 600", 1, [11, 21, 610], "second in mine.py"),
        ("mine.py", "return tools.OFFSET", "return -tools.OFFSET", 2, [9, 19, 510], "first in mine.py"),
        ("mine.py", "SCALE = 10", "SCALE = 20", 3, [21, 41, 520], "first in mine.py"),
        ("tools.py", "1", "2", 2, [12, 22, 510], "tools.py"),
        ("mine.py", "a trial", "another trial", 0, [11, 21, 510], ""),
        ("mine.py", "\n", "\r\n", 0, [11, 21, 510], ""),
    ],
)
def test_an_edit_reruns_the_cells_that_it_affects(module, name, old, new, reruns, objectives, named):
    assert started(run(*BOTH)) == 3
    edit(name, old, new)
    outcome = run(*BOTH)
    assert started(outcome) == reruns
    assert (f"last ran: {named}." in outcome.err) == bool(reruns)
    assert sorted(table().objective) == objectives
    assert len(table(all_versions=True)) == 3 + reruns
    assert started(run(*BOTH)) == 0


def test_a_global_that_is_read_from_a_file_counts(module):
    run("algorithm=mine.first")
    write("weight.txt", "7")
    del sys.modules["mine"]
    assert "WEIGHT in mine.py" in run("algorithm=mine.first").err
    assert table().objective.tolist() == [18]


def test_state_and_the_time_of_day_do_not_count():
    write(
        "mine.py",
        "import time\nT = time.time()\nC = dict()\ndef solve(i, r, b, report):\n    C[1] = T; report(None, 1)\n",
    )
    run("algorithm=mine.solve")
    assert started(run("algorithm=mine.solve")) == 0
    del sys.modules["mine"]
    assert started(run("algorithm=mine.solve")) == 0


def test_a_function_that_is_looked_up_by_name_counts():
    write(
        "mine.py",
        "def move_a():\n    return 1\ndef solve(i, r, b, report, m='a'):\n    report(None, globals()['move_' + m]())\n",
    )
    run("algorithm=mine.solve")
    edit("mine.py", "return 1", "return 2")
    run("algorithm=mine.solve")
    assert table().objective.tolist() == [2]


def test_an_installed_package_counts_unless_lnsexp_depends_on_it(monkeypatch):
    write("mine.py", "import numpy, alns\ndef solve(i, r, b, report):\n    report(None, 1)\n")
    (cell,) = plan(*HERE, "problem=jobshop", "instances=ta01", "algorithm=mine.solve").cells.values()
    assert set(cell.version.parts) == {"solve in mine.py", "the package alns"}
    monkeypatch.setattr(fingerprint.importlib.metadata.PathDistribution, "version", "99")
    (later,) = plan(*HERE, "problem=jobshop", "instances=ta01", "algorithm=mine.solve").cells.values()
    assert later.version.changes(cell.version) == ["the package alns"]


def test_earlier_versions_stay_and_undoing_the_edit_finds_them(module, unrendered):
    study = ["algorithm=mine.first", "seeds=2"]
    run(*study)
    before = table()
    edit("tools.py", "1", "5")
    assert "runs       2\n" in lnsexp("plan", *HERE, *study).out
    run(*study, "seeds=3")
    assert table().objective.tolist() == [15] * 3
    assert "earlier versions are left out (2 runs)" in lnsexp("status", "study").out
    assert "--all-versions" in lnsexp("report", "study").out

    assert lnsexp("export", "study", "--to", "all.csv", "--all-versions").out.startswith("Wrote 5 rows")
    everything = table(all_versions=True)
    assert everything.run_id.is_unique
    assert everything.groupby("version").objective.agg(set).tolist() in ([{11}, {15}], [{15}, {11}])
    assert "version" in load_results(Path("study"), all_versions=True).factors

    edit("tools.py", "5", "1")
    outcome = run(*study)
    assert (started(outcome), "Changed back" in outcome.err) == (0, True)
    assert table().equals(before)


def test_a_cell_that_is_not_run_again_does_not_stand_beside_the_new_version(module):
    run("algorithm=mine.first,mine.second", "algorithm.size=1,2")
    edit("tools.py", "1", "5")
    assert "tools.py" in run("algorithm=mine.first", "algorithm.size=3").err
    assert sorted(table().objective) == [35, 510]


def test_an_edit_can_be_declared_harmless(module, unrendered):
    run(*BOTH)
    edit("tools.py", "1", "1  # a comment")
    assert started(run(*BOTH, "seeds=2", "algorithm.size=1,2,3", "on_change=keep")) == 5
    assert table().groupby("algorithm").version.nunique().tolist() == [1, 1]
    assert "tools.py was declared harmless" in lnsexp("report", "study").out
    assert started(run(*BOTH, "seeds=2")) == 0

    edit(
        "mine.py", "def second", "def third(instance, rng, budget, report):\n    report(None, helper())\n\n\ndef second"
    )
    assert started(run("algorithm=mine.third")) == 1
    assert len(table()) == 9

    edit("tools.py", "1", "2")
    assert started(run(*BOTH)) == 2


BUILDS = ["algorithm=command", "algorithm.args=['./{build}/solver']", "algorithm.parameters.build=old,new"]


def test_two_builds_of_one_name_are_told_apart_by_path():
    executable("old/solver", "echo objective 10")
    executable("new/solver", "echo objective 20")
    run(*BUILDS)
    executable("new/solver", "echo objective 5")
    outcome = run(*BUILDS, "seeds=2")
    assert (started(outcome), "last ran: new/solver. So 1 of 2 cells" in outcome.err) == (3, True)
    assert table().objective.tolist() == [10, 10, 5, 5]


@pytest.mark.parametrize("changed", ["solve.py", "beside.py", "a.cfg", "b.cfg", "lib/deep/c.so"])
def test_the_files_that_an_executable_needs_count(changed):
    write("solve.py", "import beside\nprint('objective 1')\n")
    for name in ("beside.py", "a.cfg", "b.cfg", "lib/deep/c.so"):
        write(name, "")
    study = [
        "algorithm=command",
        f"algorithm.args=['{sys.executable}',solve.py,a.cfg,'--more=b.cfg']",
        "algorithm.depends=['lib/**']",
    ]
    run(*study)
    Path(changed).write_text(Path(changed).read_text() + "# edited\n")
    assert f"last ran: {changed}." in run(*study).err


def test_a_file_that_the_solver_writes_does_not_count():
    executable("solver", 'echo objective 1; echo "$2" >> "$1"')
    study = ["algorithm=command", "algorithm.args=[./solver,out.txt,'{seed}']"]
    assert [started(run(*study, f"seeds={seeds}")) for seeds in (1, 1, 2, 2)] == [1, 0, 1, 0]
    executable("solver", 'echo objective 2; echo "$2" >> "$1"')
    assert [started(run(*study)) for _ in range(2)] == [1, 0]


def test_merged_studies_do_not_pool_their_versions():
    for folder, objective in (("study/one", 10), ("study/two", 20)):
        executable("solver", f"echo objective {objective}")
        run("algorithm=command", "algorithm.args=[./solver]", f"out={folder}")
    assert table().objective.tolist() == [20]
    assert table(all_versions=True).objective.tolist() == [10, 20]


def test_hydras_launcher_follows_versions(module):
    run("algorithm=mine.first")
    edit("tools.py", "1", "22")
    assert finish(start("run", *HERE, "algorithm=mine.first", "hydra/sweeper=basic")).code == 0
    assert table().objective.tolist() == [32]
    assert started(run("algorithm=mine.first")) == 0


SCRIPT = """
import functools
import numpy as np
import lnsexp

TABLE = {"weights": np.array([1, 2])}
UNUSED = 1
CALLS = 0

class Scorer:
    BONUS = 100
    def score(self):
        return self.BONUS + int(TABLE["weights"].sum())

def shifted(by, value):
    return value + by

shift = functools.partial(shifted, 1000)

def solve(instance, rng, budget, report):
    global CALLS
    CALLS += 1
    report(None, shift(Scorer().score()))

def study():
    settings = {"problem": "file", "instances": "case.txt", "seeds": 1, "workers": 0, "report": False}
    print(lnsexp.run(algorithm=solve, out="study", **settings).runs().objective.tolist(), CALLS)

study()
UNUSED = 2
study()
TABLE["weights"][0] = 5
study()
Scorer.BONUS = 200
study()
shift = functools.partial(shifted, 2000)
study()
def shifted(by, value):
    return value - by
shift = functools.partial(shifted, 2000)
study()
"""


@pytest.mark.parametrize("typed", [False, True], ids=["a script", "with no source"])
def test_a_notebooks_globals_count_by_their_values(typed):
    write("case.txt", "a")
    write("script.py", SCRIPT)
    how = ["-c", SCRIPT] if typed else ["script.py"]
    printed = subprocess.run([sys.executable, *how], capture_output=True, text=True, check=True)
    assert printed.stdout.splitlines() == ["[1103] 1", "[1103] 1", "[1107] 2", "[1207] 3", "[2207] 4", "[-1793] 5"]
    assert "last ran: TABLE." in printed.stderr


DISPATCH = ["problem=jobshop", "instances=random:3x3", "algorithm=dispatch", "algorithm.rule=spt,mwkr"]


def test_a_new_revision_reruns_nothing_until_the_study_is_extended(monkeypatch):
    run(*DISPATCH)
    monkeypatch.setattr(Dispatch, "results_revision", 2)
    assert started(run(*DISPATCH)) == 0
    assert set(table().version) == {"revision 1"}
    outcome = run(*DISPATCH, "algorithm.rule=spt,mwkr,random", "on_change=keep")
    assert (started(outcome), "changes the results of dispatch" in outcome.err) == (3, True)
    assert table().version.tolist() == ["revision 2"] * 3
    assert len(table(all_versions=True)) == 5


@pytest.fixture
def released():
    shutil.copytree(FIXTURE, ".", dirs_exist_ok=True)


FUNCTION = ["algorithm=mine.solve", "algorithm.size=1,2", "seeds=2", "out=function"]


def test_a_released_study_of_unchanged_code_is_extended(released):
    before = table("function")
    assert set(before.version) == {"unrecorded"}
    assert started(run(*FUNCTION)) == 0
    assert started(run(*FUNCTION, "seeds=3")) == 2
    assert set(before.run_id) < set(table("function").run_id)
    run(*FUNCTION, "out=fresh")
    assert table("fresh").objective.tolist() == before.objective.tolist()
    assert set(table("fresh").version) == set(table("function").version)


def test_a_released_study_of_changed_code_starts_afresh_until_the_edit_is_undone(released):
    before = table("function")
    edit("mine.py", "100", "1000")
    outcome = run(*FUNCTION, "algorithm.size=1")
    assert (started(outcome), "last ran: mine.py." in outcome.err) == (2, True)
    assert table("function").objective.between(1000, 1050).all()
    edit("mine.py", "1000", "100")
    assert started(run(*FUNCTION)) == 0
    assert table("function").run_id.equals(before.run_id)


def test_a_released_study_can_keep_its_runs(released):
    edit("mine.py", "def ", "# A comment.\ndef ")
    assert started(run(*FUNCTION, "on_change=keep")) == 0
    assert started(run(*FUNCTION)) == 0
    assert "mine.py was declared harmless" in lnsexp("status", "function").out


def test_a_released_study_says_which_build_it_could_not_follow(released):
    outcome = run("sweep=builds.yaml", "seeds=2", "out=builds")
    assert (started(outcome), "did not distinguish new/solver from another file" in outcome.err) == (0, True)


def test_a_released_studys_satisfiable_formula_is_feasible(released):
    assert table("satisfied")[["answer", "solved"]].to_numpy().tolist() == [["feasible", True]] * 2
