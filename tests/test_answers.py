"""What a solver says of its instance, from a function, a class or an executable to the export."""

import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ortools.sat.python import cp_model

import lnsexp as api
from lnsexp.study.results import load_results
from lnsexp.tolerance import Tolerance
from tests.support.commands import lnsexp
from tests.support.own import executable, run, table, write

pytestmark = pytest.mark.usefixtures("project")

SAT = "(?P<feasible>^s SAT)|(?P<infeasible>^s UNSAT)|^c conflicts: (?P<conflicts>\\d+)"


def printing(*lines, code=0, pattern=None, overrides=()):
    executable("solver", "".join(f"echo '{line}'\n" for line in lines) + f"exit {code}")
    write(
        "sweep.yaml", json.dumps({"algorithm": "command", "algorithm.args": ["./solver"], "algorithm.pattern": pattern})
    )
    outcome = run("sweep=sweep.yaml", *overrides)
    return table().iloc[0], outcome


def calling(body, *overrides):
    write("mine.py", f"def solve(instance, rng, budget, report):\n    {body}\n")
    run("algorithm=mine.solve", *overrides)
    return table().iloc[0]


def said(row):
    number = lambda value: None if row.isna()[value] else row[value]  # noqa: E731
    return row.status, row.answer, row.solved, number("objective"), number("bound")


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["objective 20"], ("ok", "feasible", False, 20, None)),
        (["objective 20", "optimal"], ("ok", "optimal", True, 20, 20)),
        (["optimal", "objective 20"], ("ok", "optimal", True, 20, 20)),
        (["bound 5", "objective 20", "bound 15", "bound 10"], ("ok", "feasible", False, 20, 15)),
        (["objective 20", "bound 20"], ("ok", "optimal", True, 20, 20)),
        (["bound -inf", "objective +inf", "objective 1500"], ("ok", "feasible", False, 1500, None)),
        (["bound 7"], ("no_solution", "unknown", False, None, 7)),
        (["feasible"], ("ok", "feasible", True, None, None)),
        (["optimal"], ("ok", "feasible", True, None, None)),
        (["feasible", "objective 20"], ("ok", "feasible", False, 20, None)),
        (["objective 20", "feasible"], ("ok", "feasible", False, 20, None)),
        (["bound 7", "feasible"], ("ok", "feasible", False, None, 7)),
        (["infeasible"], ("no_solution", "infeasible", True, None, None)),
    ],
)
def test_an_executables_answer(lines, expected):
    row, _ = printing(*lines)
    assert said(row) == expected
    assert row.solved == (not row.isna().time_to_solve)


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        (["objective 2000", "infeasible"], "a solution of 2000, and also that there is none"),
        (["infeasible", "feasible"], "a solution, and also that there is none"),
        (["optimal", "infeasible"], "and also that there is none"),
        (["bound 30", "objective 20"], "20, which is better than its own bound of 30"),
        (["objective 20", "optimal", "objective 10"], "proved 20 optimal, and then found 10"),
        (["objective -inf"], "cannot be -inf"),
    ],
)
def test_a_run_that_contradicts_itself_is_invalid(lines, reason):
    row, outcome = printing(*lines)
    assert (said(row), outcome.code) == (("invalid", "unknown", False, None, None), 1)
    assert reason in row.error


@pytest.mark.parametrize(
    ("lines", "code", "pattern", "expected"),
    [
        (["s SATISFIABLE"], 10, SAT, ("ok", "feasible", True, None, None)),
        (["s UNSATISFIABLE"], 20, SAT, ("no_solution", "infeasible", True, None, None)),
        (["s SATISFIABLE"], 10, "o (?P<objective>.)|(?P<optimal>^s SAT)", ("ok", "feasible", True, None, None)),
        (["o 9", "s OPTIMUM", "o 8"], 30, "o (?P<objective>.)|(?P<optimal>^s OPT)", ("ok", "optimal", True, 8, 8)),
        (["9 / inf", "7 / 4"], 0, "(?P<objective>.) / (?P<bound>.+)", ("ok", "feasible", False, 7, 4)),
    ],
)
def test_a_patterns_answer(lines, code, pattern, expected):
    assert said(printing(*lines, code=code, pattern=pattern)[0]) == expected


def test_metrics_follow_the_released_columns():
    row, _ = printing("metric nodes 5", "objective 20", "bound 15", "metric nodes 70", "metric lp/share 0.5")
    assert list(row.index[row.index.get_loc("error") + 1 :]) == [
        *("answer", "solved", "time_to_solve", "bound", "gap", "wall_seconds", "peak_memory_mb", "version"),
        *("metric.lp/share", "metric.nodes"),
    ]
    assert (row["metric.nodes"], row["metric.lp/share"], row.gap) == (70, 0.5, 0.25)


def test_any_other_group_of_a_pattern_is_a_metric():
    row, _ = printing("c conflicts: 12", "s SATISFIABLE", code=10, pattern=SAT)
    assert row["metric.conflicts"] == 12


def test_a_bound_is_an_upper_one_when_maximising():
    row, _ = printing("bound 40", "objective 20", "bound 30", "bound 35", overrides=["problem.maximize=true"])
    assert (row.bound, row.gap) == (30, 0.5)
    assert load_results(Path("study")).bounds.value.tolist() == [40, 30]


@pytest.mark.parametrize(
    ("lines", "shown"), [(["objective: 1500"], "    objective: 1500"), ([], "It printed nothing.")]
)
def test_a_solver_that_is_never_understood_draws_a_warning(lines, shown):
    row, outcome = printing(*lines)
    assert said(row) == ("no_solution", "unknown", False, None, None)
    assert "no line of its output was understood" in outcome.err
    assert shown in outcome.err
    assert "algorithm.pattern" in outcome.err
    assert row.run_id in lnsexp("status", "study").out


def test_a_time_out_draws_that_warning_only_if_no_run_of_its_cell_is_understood():
    executable("solver", 'echo "best: 5"; grep -q easy "$1" && echo infeasible && exit; while :; do :; done')
    write("easy.txt", "easy")
    study = ["algorithm=command", "algorithm.args=[./solver,'{instance}']", "budget.seconds=0.05"]
    assert "    best: 5" in run(*study, "out=hard").err
    assert "understood" not in run(*study, "instances=[case.txt,easy.txt]").err


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("report(feasible=True)", ("ok", "feasible", True, None, None)),
        ("report([1, -2], feasible=True)", ("ok", "feasible", True, None, None)),
        ("report(None, optimal=True)", ("ok", "feasible", True, None, None)),
        ("report(infeasible=True)", ("no_solution", "infeasible", True, None, None)),
        ("report(None, 9, bound=4); report(bound=6)", ("ok", "feasible", False, 9, 6)),
        ("report(None, 9); report(optimal=True)", ("ok", "optimal", True, 9, 9)),
        ("report(None, float('inf'), bound=3)", ("no_solution", "unknown", False, None, 3)),
        ("report(None, 9); report(infeasible=True)", ("invalid", "unknown", False, None, None)),
        ("report(None, 9); report(None, 10, optimal=True)", ("invalid", "unknown", False, None, None)),
        ("report([1])", ("invalid", "unknown", False, None, None)),
    ],
)
def test_a_functions_answer(body, expected):
    assert said(calling(body)) == expected


def test_reaching_the_target_solves_the_instance():
    row = calling("report(None, 9); report(None, 5.0000000001); report(None, 4)", "budget.target=5")
    assert (row.answer, row.solved) == ("feasible", True)
    assert row.time_to_solve == api.load("study").traces().cpu_seconds[1]


def test_a_function_gets_the_files_path_and_name():
    path = write("my cases/ünï.cnf", "p cnf")
    checks = f"assert (instance.name, str(instance.path)) == ('ünï', {str(path.resolve())!r})"
    assert calling(f"{checks}; report(feasible=True)", "instances=my cases").solved


def test_a_function_gets_a_copy_where_the_file_is_not():
    write("make.py", "def model_lp(number):\n    return f'model {number}'\n")
    body = "report(None, len(instance.path.read_text()), metrics={instance.path.suffix: 1})"
    row = calling(body, "instances=python:make.model_lp@12")
    assert (row.instance, row.objective, row["metric..lp"]) == ("python:make.model_lp@12", 8, 1)


DECISION = """
from dataclasses import dataclass
import lnsexp

@dataclass(frozen=True)
class Root(lnsexp.Problem):
    name = "root"
    def read(self, path):
        return {word: int(word) for word in path.read_text().split()}
    def check(self, instance, solution):
        if solution[0] ** 2 != instance:
            raise lnsexp.InvalidSolution("that is no root")

@dataclass(frozen=True)
class Scan(lnsexp.Algorithm):
    name = "scan"
    def prepare(self, problem, instance):
        def search(monitor):
            while not monitor.done():
                monitor.report_metric("last", monitor.work)
                if monitor.work**2 == instance:
                    monitor.report(None, [monitor.work])
                elif monitor.work**2 > instance:
                    monitor.prove_infeasible()
                monitor.spend(1)
        return search

def guess(instance, rng, budget, report):
    return [7]
"""


def test_a_decision_problem_needs_no_objective(unrendered):
    write("roots.py", DECISION)
    write("case.txt", "49 50 1000000")
    run("problem=roots.Root", "algorithm=roots.Scan,roots.guess", "budget.work=100")
    rows = table()
    assert rows.answer.tolist() == ["feasible", "infeasible", "unknown", "feasible", "unknown", "unknown"]
    assert rows.solved.tolist() == [True, True, False, True, False, False]
    assert rows.status.tolist()[3:] == ["ok", "invalid", "invalid"]
    assert rows["metric.last"].tolist()[:3] == [7, 8, 99]
    assert rows.objective.isna().all()
    assert lnsexp("report", "study").code == 0


def test_a_wall_budget_stops_a_solver_that_waits():
    body = "import time\n    while not budget.done(): time.sleep(0.02)\n    report(None, 1)"
    row = calling(body, "budget.wall_seconds=0.3")
    (point,) = api.load("study").traces().itertuples()
    assert row.cpu_seconds < 0.3 <= point.wall_seconds <= row.wall_seconds
    assert math.isnan(point.cpu_seconds)


def test_a_factor_keeps_its_column_beside_an_outcome_of_that_name(unrendered):
    write("mine.py", "def solve(i, rng, b, report, gap=1, version=1):\n    report(None, 10, bound=10 - gap)\n")
    run("algorithm=mine.solve", "algorithm.gap=1,2", "algorithm.version=1,2", "seeds=2")
    rows = table()
    assert set(zip(rows.gap, rows["run.gap"], strict=True)) == {(1, 0.1), (2, 0.2)}
    assert set(rows.version) == {1, 2}
    assert rows["run.version"].nunique() == 1
    assert lnsexp("report", "study", "--response", "gap").code == 0
    assert "gap:version" in Path("study/report/anova.csv").read_text()


def test_cpsat_gives_its_bound_and_counters_and_tabu_search_its_bound():
    study = ["problem=jobshop", "instances=ta01", "algorithm=cpsat,ists", "budget.work=400"]
    assert run(*study).code == 0
    cpsat, ists = table().itertuples()
    results = load_results(Path("study"))
    assert 977 <= ists.bound <= 1231  # Taillard's longest machine, and the optimum
    assert 977 <= cpsat.bound <= 1231 < cpsat.objective
    assert (np.diff(results.bounds.value[: results.bounds.offsets[1]]) > 0).all()
    assert table()["metric.branches"][0] > 0


def test_a_cpsat_model_with_no_objective_is_feasible_and_solved():
    model = cp_model.CpModel()
    model.add(model.new_int_var(0, 9, "x") == 4)
    model.export_to_file("model.pb")
    write("mine.py", "def solve(instance, rng, budget, report):\n    return [4]\n")
    run("problem=cpsat", "instances=model.pb", "algorithm=cpsat,mine.solve")
    assert [said(row) for _, row in table().iterrows()] == [("ok", "feasible", True, 0, None)] * 2


def test_rounding_is_no_improvement_and_no_miss():
    executable("solver", 'echo "objective $1"; echo "objective -1506.0000000000002"; echo optimal')
    run(
        "algorithm=command", "algorithm.args=[./solver,'{first}']", "algorithm.parameters.first=-1506,-1505.99999999999"
    )
    assert len(api.load("study").traces()) == 2
    assert table().relative_error.tolist() == [0, 0]
    assert load_results(Path("study")).contradictions == []


@pytest.mark.parametrize(("tolerance", "trace"), [("1e-9", [100.5, 100.499]), ("1e-4", [100.5])])
def test_the_tolerance_can_be_set(tolerance, trace):
    calling("report(None, 100.5); report(None, 100.499)", f"tolerance={tolerance}")
    assert api.load("study").traces().objective.tolist() == trace


numbers = st.one_of(st.floats(), st.integers(-(10**12), 10**12).map(float))


@given(numbers, st.sampled_from([0, 1e-12, 1e-10, 1e-8, 0.5]), st.sampled_from([0, 1e-9, 1e-3]))
def test_numbers_and_arrays_have_the_same_tolerance(a, offset, share):
    b, tolerance = a + offset * max(1, abs(a)), Tolerance(share)
    assert tolerance.same(a, b) == tolerance.same(np.array([a]), np.array([b]))[0] == tolerance.same(b, a)
    assert tolerance.below(a, b) == tolerance.below(np.array([a]), b)[0] == (a < b and not tolerance.same(a, b))
    assert not tolerance.same(1e12, 1e12 + 1)


def rivals(*scripts, overrides=()):
    for number, script in enumerate(scripts):
        executable(f"solver{number}", script)
    names = ",".join(map(str, range(len(scripts))))
    run("algorithm=command", "algorithm.args=['./solver{n}']", f"algorithm.parameters.n={names}", *overrides)
    return load_results(Path("study")).contradictions


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("echo infeasible", "echo objective 5", ["said that there is no solution", "found one"]),
        ("echo infeasible", "echo feasible", ["said that there is no solution", "found one"]),
        ("echo objective 6; echo optimal", "echo objective 5; echo optimal", ["proved 6 optimal", "proved 5 optimal"]),
        ("echo objective 6; echo optimal", "echo objective 5", ["proved 6 optimal", "found a solution of 5"]),
        ("echo bound 5.5", "echo objective 5", ["gave a bound of 5.5", "raise `tolerance`"]),
    ],
)
def test_runs_that_contradict_each_other_head_the_status_and_the_report(first, second, words, unrendered):
    (found,) = rivals(first, second, "echo bound 1")
    ids = table().run_id.tolist()[:2]
    assert set(found.runs) == set(ids)
    assert all(each in found.text for each in [*ids, *words])
    assert found.text in lnsexp("status", "study").out.splitlines()[1]
    assert lnsexp("report", "study").code == 0
    assert all(each in Path("study/report/report.html").read_text()[:20_000] for each in ids)


def test_a_bound_past_a_known_solution_is_a_contradiction():
    (found,) = rivals("echo bound 1232", overrides=["problem=jobshop", "instances=ta01"])
    assert "a solution of 1231 is known" in found.text


def test_bounds_and_solutions_that_fit_are_none():
    assert rivals("echo bound 5", "echo objective 5", "echo objective 7", "echo objective 5; echo optimal") == []
    shutil.rmtree("study")
    assert rivals("echo bound 9", "echo objective 5", overrides=["problem.maximize=true"]) == []


def test_feasible_alone_solves_nothing_where_others_give_an_objective():
    rivals("echo feasible", "echo objective 5")
    assert table().solved.tolist() == [False, False]
