"""The baseline for any problem with a model: OR-Tools' CP-SAT on one worker."""

from dataclasses import dataclass
from typing import Any, ClassVar

from lnsexp.algorithms.protocol import Algorithm, Search
from lnsexp.errors import InputError
from lnsexp.problems.protocol import Problem


@dataclass(frozen=True)
class CpSat(Algorithm):
    """OR-Tools' CP-SAT with one worker and its default search."""

    name: ClassVar[str] = "cpsat"
    work_unit: ClassVar[str] = "deterministic milliseconds"

    def validate(self, problem: Problem[Any]) -> None:
        if type(problem).model is Problem.model:
            raise InputError(f"algorithm=cpsat needs a CP-SAT model, and {problem.name} has none.")

    def prepare(self, problem: Problem[Any], instance: Any) -> Search:
        from lnsexp.algorithms.cpsat_search import solve

        model = problem.model(instance)
        return lambda monitor: solve(model, monitor)
