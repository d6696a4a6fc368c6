import signal
import threading
from dataclasses import dataclass

import pytest
from ortools.sat.python import cp_model

from lnsexp.algorithms.cpsat import CpSat
from lnsexp.algorithms.monitor import Monitor
from lnsexp.errors import InputError
from lnsexp.problems.jobshop.problem import JobShop
from lnsexp.problems.model import Model
from lnsexp.problems.protocol import Problem
from tests.support.jobshop import cpsat_optimum, odd_instance

PROBLEM = JobShop()
HARD = PROBLEM.builtin("ta01")


def run(instance, monitor, problem=PROBLEM):
    CpSat().prepare(problem, instance)(monitor)
    return monitor


@dataclass(frozen=True)
class Unmodelled(Problem):
    name = "unmodelled"
    read = check = None


class Knapsack(Unmodelled):
    def model(self, capacity):
        cp = cp_model.CpModel()
        a, b, c = taken = [cp.new_bool_var(name) for name in "abc"]
        cp.add(5 * a + 4 * b + 3 * c <= capacity)
        cp.maximize(10 * a + 7 * b + 5 * c)
        return Model(cp, taken, list, list)


def test_it_proves_the_optimum_of_small_instances():
    for instance in map(odd_instance, range(40)):
        monitor = run(instance, Monitor(5))
        assert monitor.proved_optimal
        assert monitor.objective == PROBLEM.check(instance, monitor.solution) == cpsat_optimum(instance)


def test_it_solves_any_problem_with_a_model():
    monitor = run(7, Monitor(maximize=True), Knapsack())
    assert (monitor.objective, monitor.solution, monitor.proved_optimal) == (12, [0, 1, 1], True)
    infeasible = run(-1, Monitor(maximize=True), Knapsack())
    assert (infeasible.solution, infeasible.proved_optimal) == (None, True)
    CpSat().validate(Knapsack())
    with pytest.raises(InputError, match="unmodelled has none"):
        CpSat().validate(Unmodelled())


def test_a_work_budget_repeats_exactly_and_the_seed_matters():
    first, again, other = (run(HARD, Monitor(seed, work=150)) for seed in (1, 1, 2))
    points = [[point[1:] for point in monitor.trace] for monitor in (first, again, other)]
    assert points[0] == points[1] != points[2]
    assert (first.solution, first.work) == (again.solution, again.work)
    assert first.objective == PROBLEM.check(HARD, first.solution) and not first.proved_optimal
    work = [work for work, _ in points[0]]
    assert work == sorted(work) and work[0] < work[-1] <= first.work
    assert 150 <= first.work <= 165


def test_it_stops_on_the_target():
    monitor = run(HARD, Monitor(target=1450))
    assert monitor.trace[-1][2] <= 1450 < monitor.trace[-2][2]
    assert not monitor.proved_optimal


def test_the_monitors_clock_ends_the_run_and_the_wall_clock_does_not():
    class Starved(Monitor):
        @property
        def seconds(self):
            return 1.0 if len(self.trace) >= 5 else 0.0

    assert len(run(HARD, Starved(seconds=1e-6)).trace) == 5


def test_a_budget_that_ends_before_the_solver_starts_still_stops_it():
    assert run(PROBLEM.builtin("ta41"), Monitor(seconds=0)).solution is None


def test_ctrl_c_reaches_python_and_stops_the_solver():
    class Interrupted(Monitor):
        def report(self, objective, solution):
            if not self.trace:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            return super().report(objective, solution)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            run(PROBLEM.builtin("ta21"), Interrupted())
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not any(thread.name.startswith("cpsat") for thread in threading.enumerate())
