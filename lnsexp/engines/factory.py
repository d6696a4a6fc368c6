"""Engines by name. Importing this module loads no solver."""

from typing import Any, Literal, TypeAlias

from lnsexp.engines.protocol import Engine
from lnsexp.errors import InputError
from lnsexp.problems.protocol import Problem

EngineName: TypeAlias = Literal["native"]


def check_engine(name: EngineName, problem: Problem[Any]) -> None:
    """Refuses a problem that the engine cannot search."""
    if problem.name != "jobshop":
        raise InputError(f"algorithm.engine={name} solves jobshop, not {problem.name}.")


def make_engine(name: EngineName, problem: Problem[Any], instance: Any) -> Engine:
    """An engine that is compiled and ready to search the instance."""
    check_engine(name, problem)
    from lnsexp.engines.native.engine import NativeEngine

    return NativeEngine(instance)
