"""From the lines that a solver prints to what its run says."""

import json
import math
import re
from typing import Any

from lnsexp.algorithms.monitor import Monitor
from lnsexp.parameters import ParameterError, spell
from lnsexp.problems.protocol import Problem
from lnsexp.problems.solution import InvalidSolution

_PROTOCOL = re.compile(
    r"^\s*(objective\s+(?P<objective>[-+.\d]\S*)|solution\s+(?P<solution>[\[{\"\d-].*)|work\s+(?P<work>\d+)"
    r"|bound\s+(?P<bound>[-+]?\.?\d\S*)|metric\s+(?P<name>[\w./-]+)\s+(?P<value>[-+]?\.?\d\S*)"
    r"|(?P<optimal>optimal)|(?P<feasible>feasible)|(?P<infeasible>infeasible))\s*$"
)
_RESULTS = ("objective", "solution", "optimal", "feasible", "infeasible")

_SAT_EXIT_CODES = (10, 20, 30)
"""By the convention of SAT and MaxSAT solvers: satisfiable, unsatisfiable, optimal."""


def compile_pattern(pattern: str) -> re.Pattern[str]:
    try:
        compiled = re.compile(pattern)
    except re.error as error:
        raise ParameterError("pattern", pattern, f"not a regular expression ({error}).") from None
    if not compiled.groupindex.keys() & _RESULTS:
        reason = f"needs (?P<objective>...), or a group named {', '.join(_RESULTS[1:-1])} or {_RESULTS[-1]}."
        raise ParameterError("pattern", pattern, reason)
    return compiled


class Listener:
    """An objective counts from when it is printed. A solution that follows it must bear it out."""

    def __init__(self, problem: Problem[Any], instance: Any, monitor: Monitor, pattern: str | None) -> None:
        self._problem, self._instance, self._monitor = problem, instance, monitor
        self.pattern = _PROTOCOL if pattern is None else compile_pattern(pattern)
        self._claim: float | None = None
        self._heard = False

    def hear(self, line: str) -> None:
        found, monitor = self.pattern.search(line), self._monitor
        said = {name: text for name, text in (found.groupdict() if found else {}).items() if text is not None}
        self._heard |= bool(said)
        if self.pattern is _PROTOCOL and "name" in said:
            monitor.report_metric(said["name"], _number(said["value"], line))
            return
        if "work" in said:
            monitor.spend(max(0, int(_number(said.pop("work"), line, finite=True)) - monitor.work))
        if "bound" in said:
            monitor.report_bound(_number(said.pop("bound"), line))
        if "objective" in said:
            self._hear_objective(_number(said["objective"], line), line)
        if "solution" in said:
            self._hear_solution(said["solution"])
        if "feasible" in said or "optimal" in said:  # Where there is no objective, any solution is optimal.
            monitor.report(None, None)
        if "optimal" in said:
            monitor.prove_optimal()
        if "infeasible" in said:
            monitor.prove_infeasible()
        for name in said.keys() - _RESULTS:
            monitor.report_metric(name, _number(said[name], line))

    def end(self, stopped: bool) -> None:
        """Takes note of a solver that ended by itself and was never understood."""
        self._monitor.unheard = not (self._heard or stopped)

    def satisfied(self) -> bool:
        """Whether the target or the work budget is reached, which a solver is not told to stop at."""
        return self._monitor.reached_target or self._monitor.work_left < 0

    def exit_codes(self) -> tuple[int, ...]:
        """Those that mean success, given what the solver has said."""
        return (0, *_SAT_EXIT_CODES) if self._monitor.feasible or self._monitor.proved_infeasible else (0,)

    def _hear_objective(self, objective: float, line: str) -> None:
        if self._monitor.sign * objective == math.inf:  # Many solvers start from an infinite incumbent.
            return
        if not math.isfinite(objective):
            raise InvalidSolution(
                f"The objective of a solution cannot be {objective}, but the solver printed: {line[:200]}"
            )
        self._claim = objective
        self._report(objective, None)

    def _hear_solution(self, text: str) -> None:
        try:
            solution = json.loads(text)
        except ValueError as error:
            raise InvalidSolution(f"The solution is not JSON ({error}): {text[:200]}") from None
        claim, self._claim = self._claim, None
        if not self._problem.checks:
            if not self._monitor.trace:
                self._report(None, solution)
            return
        objective = self._problem.check(self._instance, solution)
        if claim is not None and objective is not None and not self._monitor.tolerance.same(claim, float(objective)):
            raise InvalidSolution(f"The solver claimed {spell(claim)}, but the checker finds {spell(objective)}.")
        self._report(objective if claim is None else claim, solution)

    def _report(self, objective: float | None, solution: Any) -> None:
        self._monitor.report(objective, solution)
        if self.pattern is not _PROTOCOL:  # Other people's summaries often give the status, and then the objective.
            self._monitor.retracted = None


def _number(text: str, line: str, *, finite: bool = False) -> float:
    try:
        if math.isfinite(value := float(text)) or not finite:
            return value
    except ValueError:
        pass
    raise InvalidSolution(f"{text!r} is not a number, in the line: {line[:200]}")
