"""Engines by name. Importing this module loads no solver."""

from typing import Any, Literal, NamedTuple, TypeAlias, cast

from lnsexp.engines.protocol import Backtracking, Engine
from lnsexp.errors import InputError
from lnsexp.problems.protocol import Problem

EngineName: TypeAlias = Literal["native", "cpsat"]


class WorkClock(NamedTuple):
    unit: str

    per_second: int
    """A round figure for one CPU second. Runs under a work budget depend on it, so it never changes."""


WORK_CLOCKS: dict[EngineName, WorkClock] = {
    "native": WorkClock("search nodes", 100_000),
    "cpsat": WorkClock("deterministic milliseconds", 50),
}


def check_engine(name: EngineName, problem: Problem[Any], backtracking: Backtracking = "chron") -> None:
    """Refuses a problem that the engine cannot search, or cannot search in this way."""
    modelled = type(problem).model is not Problem.model
    if name == "native" and problem.name not in ("jobshop", "carseq"):
        other = " Use algorithm.engine=cpsat." if modelled else ""
        raise InputError(f"algorithm.engine=native solves jobshop and carseq, not {problem.name}.{other}")
    if name == "cpsat" and not modelled:
        raise InputError(f"algorithm.engine=cpsat needs a CP-SAT model, and {problem.name} has none.")
    if name == "cpsat" and backtracking != "chron":
        raise InputError(
            f"algorithm.backtracking={backtracking} needs algorithm.engine=native: "
            "CP-SAT backjumps by the clauses that it learns, and cannot count discrepancies."
        )


def make_engine(name: EngineName, problem: Problem[Any], instance: Any) -> Engine:
    """An engine that is compiled and ready to search the instance."""
    check_engine(name, problem)
    if name == "cpsat":
        from lnsexp.engines.cpsat import CpSatEngine

        return CpSatEngine(problem.model(instance))
    if problem.name == "carseq":
        from lnsexp.engines.native.carseq.engine import CarEngine

        return CarEngine(instance)
    from lnsexp.engines.native.jobshop.engine import JobShopEngine

    return JobShopEngine(instance)


class _EngineUnit:
    def __get__(self, algorithm: Any, owner: type) -> str:
        if algorithm is None:
            return f"{WORK_CLOCKS['native'].unit}, or {WORK_CLOCKS['cpsat'].unit} with engine=cpsat"
        return WORK_CLOCKS[algorithm.engine].unit


ENGINE_WORK_UNIT = cast(str, _EngineUnit())
"""The `work_unit` of an algorithm with an `engine` field. Read from the class, it names both engines' units."""
