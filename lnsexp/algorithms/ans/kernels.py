"""How the kernels are loaded, and how long they may run."""

from pathlib import Path

from lnsexp.engines import compiler
from lnsexp.problems.rostering import instance

STRETCH = 100_000
"""The most work between two looks at the clock, which takes about a millisecond."""

# What kernels use from outside their own folder.
_SHARED = [Path(instance.__file__), *(Path(__file__).with_name(name) for name in ("pairs.py", "ward.py"))]


def load(function: compiler.Function, *example: object) -> compiler.Function:
    return compiler.load(function, *example, sources=_SHARED)
