"""One CP-SAT solve under a monitor's clocks, for the engine and for the baseline."""

import functools
import math
import operator
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model_helper import CpSolverResponse

from lnsexp.engines.protocol import RunMonitor
from lnsexp.problems.model import Model

WORK_PER_DETERMINISTIC_SECOND = 1000

_SHORTEST_WAIT, _LONGEST_WAIT = 0.002, 0.25
_NO_WORK_LIMIT = 2**61


class Solved(NamedTuple):
    values: list[int] | None
    """The best solution that came within the budget, with a value for every variable."""

    exhausted: bool
    """Whether, within the budget, it was proved optimal or the model infeasible."""

    conflicts: int


def new_solver(seed: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = seed
    solver.parameters.catch_sigint_signal = False
    return solver


def solve(
    solver: cp_model.CpSolver,
    cp: cp_model.CpModel,
    model: Model,
    monitor: RunMonitor,
    enough: Callable[[CpSolverResponse], bool] = lambda response: False,
) -> Solved:
    """Solves `cp`, which is the model's own or a restricted copy, and reports each solution.

    It ends early at a solution that is `enough`.
    """
    if monitor.work_left < _NO_WORK_LIMIT:
        solver.parameters.max_deterministic_time = monitor.work_left / WORK_PER_DETERMINISTIC_SECOND
    reporter = _Reporter(model, monitor, enough)
    status = _solve_on_cpu_clock(solver, cp, reporter, monitor)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refuses the model: {cp.validate() or solver.solution_info()}")
    response = solver.response_proto
    # A solve that costs nothing would keep a loop of them from ever reaching its budget.
    work = max(1, math.ceil(response.deterministic_time * WORK_PER_DETERMINISTIC_SECOND))
    monitor.spend(work)
    _apportion(work, monitor.trace, reporter.effort, _effort(response))
    optimal = status == cp_model.OPTIMAL and reporter.objective == model.objective(list(response.solution))
    exhausted = (optimal or status == cp_model.INFEASIBLE) and monitor.seconds_left >= 0
    return Solved(reporter.values, exhausted, response.num_conflicts)


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model, monitor: RunMonitor, enough: Callable[[CpSolverResponse], bool]) -> None:
        super().__init__()
        self._model, self._monitor, self._enough = model, monitor, enough
        self._better = operator.gt if model.maximizes else operator.lt
        self.values: list[int] | None = None
        self.objective: float | None = None
        self.effort: list[int] = []
        """The solver's effort at each point that it added to the trace."""

    def on_solution_callback(self) -> None:
        response = self.response_proto
        if not self._monitor.done():
            values = list(response.solution)
            objective = self._model.objective(values)
            # The solutions improve in the presolved model, which need not hold for the original.
            if self.objective is None or self._better(objective, self.objective):
                self.values, self.objective = values, objective
            if self._monitor.report(objective, functools.partial(self._model.solution, values)):
                self.effort.append(_effort(response))
        if self._monitor.done() or self._enough(response):
            self.stop_search()


def _effort(response: CpSolverResponse) -> int:
    return response.num_integer_propagations + response.num_binary_propagations


def _apportion(work: int, trace: list[tuple[float, int, float]], effort: list[int], total: int) -> None:
    """Gives each new point of the trace the share of the solve's work that it had of the solve's propagations.

    The deterministic time that CP-SAT shows a callback stands still from presolve to the end of the search.
    """
    total = max(total, *effort, 1)
    for point, part in enumerate(effort, len(trace) - len(effort)):
        seconds, before, value = trace[point]
        trace[point] = (seconds, before + math.ceil(work * part / total), value)


def _solve_on_cpu_clock(
    solver: cp_model.CpSolver, cp: cp_model.CpModel, reporter: _Reporter, monitor: RunMonitor
) -> cp_model.CpSolverStatus:
    """CP-SAT's own limit is wall time, which would shorten its budget on a loaded machine.

    So it solves in a thread while this one watches the CPU clock, which also leaves this one open to Ctrl-C.
    """
    with ThreadPoolExecutor(1, thread_name_prefix="cpsat") as pool:
        solving = pool.submit(solver.solve, cp, reporter)
        try:
            # A thread cannot spend CPU time faster than the wall clock runs, so no wait oversleeps.
            threads = solver.parameters.num_workers or solver.parameters.num_search_workers or 1
            while not solving.done() and (left := monitor.seconds_left) > 0:
                wait([solving], timeout=min(max(left / threads, _SHORTEST_WAIT), _LONGEST_WAIT))
        finally:
            # A request that comes before the solver has started is lost, so it is repeated.
            while not solving.done():
                solver.stop_search()
                wait([solving], timeout=_SHORTEST_WAIT)
        return solving.result()
