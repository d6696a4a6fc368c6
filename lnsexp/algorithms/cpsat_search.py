"""The baseline's one solve. It is apart from `cpsat` so that planning need not import OR-Tools."""

from lnsexp.algorithms.monitor import Monitor
from lnsexp.engines import cpsat_solve
from lnsexp.problems.model import Model


def solve(model: Model, monitor: Monitor) -> None:
    """Reports each solution, and the proof of optimality, that CP-SAT finds within the budget."""
    solved = cpsat_solve.solve(cpsat_solve.new_solver(monitor.seed), model.cp, model, monitor)
    if solved.exhausted and solved.values is not None:
        monitor.prove_optimal()
