"""How the kernels are loaded, and how long they may run."""

from pathlib import Path

from lnsexp.engines import compiler
from lnsexp.problems.rostering import instance

STRETCH = 100_000
"""The most work between two looks at the clock, which takes about a millisecond."""


def load(function: compiler.Function, *example: object) -> compiler.Function:
    return compiler.load(function, *example, sources=[Path(instance.__file__)])
