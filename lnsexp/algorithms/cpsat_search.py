"""One CP-SAT solve under a monitor's clocks. It is apart from `cpsat` so that planning need not import OR-Tools."""

import functools
import math
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model_helper import CpSolverResponse

from lnsexp.algorithms.monitor import UNLIMITED_WORK, Monitor
from lnsexp.problems.model import Model

WORK_PER_DETERMINISTIC_SECOND = 1000

_SHORTEST_WAIT, _LONGEST_WAIT = 0.002, 0.25


def solve(model: Model, monitor: Monitor) -> None:
    """Reports each solution, and the proof of optimality, that CP-SAT finds within the budget."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = monitor.seed
    solver.parameters.catch_sigint_signal = False
    if monitor.work_left < UNLIMITED_WORK // 2:
        solver.parameters.max_deterministic_time = monitor.work_left / WORK_PER_DETERMINISTIC_SECOND

    reporter = _Reporter(model, monitor)
    status = _solve_on_cpu_clock(solver, model, reporter, monitor)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refuses the model: {model.cp.validate() or solver.solution_info()}")
    response = solver.response_proto
    monitor.spend(math.ceil(response.deterministic_time * WORK_PER_DETERMINISTIC_SECOND))
    _apportion_work(monitor, reporter.effort, _effort(response))
    proved = status == cp_model.OPTIMAL and monitor.objective == model.objective(list(response.solution))
    if proved and monitor.seconds_left >= 0:
        monitor.prove_optimal()


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model, monitor: Monitor) -> None:
        super().__init__()
        self._model, self._monitor = model, monitor
        self.effort: list[int] = []
        """The solver's effort at each point of the trace."""

    def on_solution_callback(self) -> None:
        if not self._monitor.done():
            response = self.response_proto
            values = list(response.solution)
            if self._monitor.report(self._model.objective(values), functools.partial(self._model.solution, values)):
                self.effort.append(_effort(response))
        if self._monitor.done():
            self.stop_search()


def _effort(response: CpSolverResponse) -> int:
    return response.num_integer_propagations + response.num_binary_propagations


def _apportion_work(monitor: Monitor, effort: list[int], total: int) -> None:
    """Gives each point of the trace the share of the run's work that it had of the run's propagations.

    The deterministic time that CP-SAT shows a callback stands still from presolve to the end of the search.
    """
    total = max(total, *effort, 1)
    shares = (math.ceil(monitor.work * part / total) for part in effort)
    monitor.trace[:] = [(time, work, value) for (time, _, value), work in zip(monitor.trace, shares, strict=True)]


def _solve_on_cpu_clock(
    solver: cp_model.CpSolver, model: Model, reporter: _Reporter, monitor: Monitor
) -> cp_model.CpSolverStatus:
    """CP-SAT's own limit is wall time, which would shorten its budget on a loaded machine.

    So it solves in a thread while this one watches the CPU clock, which also leaves this one open to Ctrl-C.
    """
    with ThreadPoolExecutor(1, thread_name_prefix="cpsat") as pool:
        solving = pool.submit(solver.solve, model.cp, reporter)
        try:
            # One worker cannot spend CPU time faster than the wall clock runs, so no wait oversleeps.
            while not solving.done() and (left := monitor.seconds_left) > 0:
                wait([solving], timeout=min(max(left, _SHORTEST_WAIT), _LONGEST_WAIT))
        finally:
            # A request that comes before the solver has started is lost, so it is repeated.
            while not solving.done():
                solver.stop_search()
                wait([solving], timeout=_SHORTEST_WAIT)
        return solving.result()
