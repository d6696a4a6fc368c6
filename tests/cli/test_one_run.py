"""`show`, `replay` and `solve`, and the short names of cells."""

import json
import os
import re
from pathlib import Path

import pytest

from tests.support.commands import finish, lnsexp, start
from tests.support.own import executable, run, table, write

pytestmark = pytest.mark.usefixtures("project")


def test_show_has_the_real_command_seed_and_output():
    executable(
        "solver", 'printf "\\033[1mseed $1\\033]0;title\\007\\n"; echo objective 9; echo bound 4; echo metric nodes 3'
    )
    run("algorithm=command", "algorithm.args=[./solver,'{seed}','a b']", "name=mine")
    shown = lnsexp("show", "study", table().run_id[0][:4].upper()).out
    seed = re.search(r"the solver was given the seed (\d+)", shown)[1]
    assert f"command    ./solver {seed} 'a b'\n" in shown
    assert f"\nOutput\nseed {seed}\\x1b]0;title\\x07\n" in shown
    for line in ("name       mine", "answer     feasible, not solved", "bound      4", "metric     nodes 3"):
        assert f"{line}\n" in shown


def test_an_executables_output_is_shown_by_replay_alone_and_once(capfd):
    executable("solver", "echo searching; echo objective 9")
    run("algorithm=command", "algorithm.args=[./solver]")
    assert "searching" not in capfd.readouterr().out
    replayed = lnsexp("replay", "study", table().run_id[0]).out
    assert (capfd.readouterr().out + replayed).count("searching") == 1


def test_a_name_that_the_terminal_cannot_show_is_escaped():
    executable("solver", "echo objective 9")
    run("algorithm=command", "algorithm.args=[./solver]", "name='\N{GREEK SMALL LETTER ALPHA}'")
    shown = finish(start("show", "study", table().run_id[0], env={"PYTHONIOENCODING": "ascii"}))
    assert "name       \\u03b1\n" in shown.out


def test_a_prefix_must_pick_one_run():
    run("problem=jobshop", "instances=random:3x3", "algorithm=dispatch", "seeds=20")
    first = table().run_id.str[0].mode()[0]
    assert "runs start with" in lnsexp("show", "study", first).err
    for wrong in ("xyz", "%", "' OR 1 --"):
        assert "no run's ID starts with" in lnsexp("replay", "study", wrong).err


RANDOM = "def solve(instance, rng, budget, report, size=1):\n    report(None, size + int(rng.integers(10**6)))\n"


def test_replay_needs_neither_the_sweep_file_nor_the_working_folder(tmp_path):
    write("work/mine.py", RANDOM)
    write("work/a.txt", "a")
    write("work/study.yaml", "algorithm: mine.solve\ninstances: a.txt\nfactors: {algorithm.size: [1, 2]}\n")
    lnsexp("run", "sweep=work/study.yaml", "problem=file", "workers=0", "report=false", "out=study")
    row, study = table().iloc[-1], Path("study").resolve()
    stored = (study / "study.sqlite").read_bytes()
    Path("work/study.yaml").unlink()
    os.chdir(tmp_path)
    outcome = lnsexp("replay", study, row.run_id)
    assert f"objective  {row.objective}\n" in outcome.out
    assert outcome.out.endswith("This is the result that is stored.\n")
    assert (study / "study.sqlite").read_bytes() == stored


def test_replay_says_what_has_changed():
    write("mine.py", RANDOM)
    run("algorithm=mine.solve")
    row = table().iloc[0]
    write("mine.py", RANDOM.replace("size +", "1 + size +"))
    outcome = lnsexp("replay", "study", row.run_id)
    assert "Changed since this run: solve in mine.py" in outcome.err
    assert f"objective  {row.objective + 1}\n" in outcome.out
    assert f"differs: its answer is feasible, with the objective {row.objective}." in outcome.out
    write("case.txt", "edited")
    assert "The instance case has changed" in lnsexp("replay", "study", row.run_id).err


def test_replay_of_a_built_in_algorithm():
    run(
        "problem=jobshop",
        "instances=random:6x6@1..2",
        "algorithm=lns",
        "algorithm/neighborhood=random",
        "budget.work=900",
    )
    assert lnsexp("replay", "study", table().run_id[1]).out.endswith("This is the result that is stored.\n")


@pytest.mark.parametrize(
    ("sweep", "instance", "algorithm"),
    [("algorithm: dispatch", "random:4x4", "dispatch"), ("problem: smtwtp", "suite:10@1", "ils")],
)
def test_solve_honours_a_sweep(sweep, instance, algorithm):
    write("mine.yaml", sweep)
    assert f" by {algorithm} in " in lnsexp("solve", instance, "sweep=mine.yaml", "budget.work=100").out


def test_a_short_name_stands_for_the_arguments(unrendered):
    executable("solver", 'echo "objective $1$2"')
    grids = [
        {"name": name, "algorithm.args": ["./solver", n, "{d}", "--long"]} for name, n in (("fast", 1), ("<slow>", 2))
    ]
    sweep = {"algorithm": "command", "factors": {"algorithm.parameters.d": [1, 2]}, "grids": grids}
    write("named.yaml", json.dumps(sweep))
    write("unnamed.yaml", json.dumps(sweep).replace('"fast"', "null").replace('"<slow>"', "null"))
    run("sweep=unnamed.yaml")
    assert "Running" not in run("sweep=named.yaml", "report=true").err
    rows = table()
    assert rows[["algorithm", "parameters.d", "objective"]].to_numpy().tolist()[1:3] == [
        ["fast", 2, 12],
        ["<slow>", 1, 21],
    ]
    assert "args" not in rows
    page = Path("study/report/report.html").read_text()
    assert ("--long" in page, "<slow>" in page, "&lt;slow&gt;" in page) == (False, False, True)


def test_one_cell_has_one_name():
    assert "a and b name the same cell" in run("algorithm=cpsat", "problem=jobshop", "instances=ta01", "name=a,b").err
