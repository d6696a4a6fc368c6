"""Walks a binary search tree, chronologically or by limited discrepancy search (Beck 2007, section 3.1).

An engine brings the nodes: a state with `registers` and a `path`, and three kernels. All that the walk knows is in
that state, so it can pause after any node and resume as if it had not.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numba
import numpy as np
from numpy.typing import NDArray

from lnsexp.engines.chance import following
from lnsexp.engines.compiler import kernel

Array: TypeAlias = NDArray[Any]

RESTORE, DESCEND, BACKTRACK = range(3)
"""Phases: visit the end of the path from elsewhere in the tree, or from its parent, or else find the next path."""

PAUSED, SOLVED, OUT_OF_FAILS, EXHAUSTED = range(4)

pasted = numba.njit(inline="always")
"""Marks a large kernel with one caller. Unlike `kernel`, it is not also compiled on its own, which takes seconds."""


def registers_with(*own: str) -> np.dtype[Any]:
    """The type of a state's one record of registers."""
    shared = (
        "bound",  # The highest cost allowed.
        "fails_left",
        "guided",
        "randomized",
        "lds",
        "random",  # The random generator's state.
        "phase",  # What the search does next.
        "depth",
        "allowance",  # The discrepancies that this iteration of LDS allows on a path.
        "truncated",  # Whether this iteration of LDS has left out a branch.
        "nodes",  # Visited in the last call.
    )
    return np.dtype([(name, np.int64) for name in (*shared, *own)])


def choice_with(*own: str, integer: type = np.int64) -> np.dtype[Any]:
    """The type of a decision on the path. It is open while its other branch has yet to be tried."""
    return np.dtype([(name, integer) for name in (*own, "open", "discrepancies")], align=True)


@pasted
def walk(
    state: Any,
    max_nodes: int,
    visit: Callable[[Any], bool],
    choose: Callable[[Any, Any], bool],
    reverse: Callable[[Any], None],
) -> int:
    """Searches on, and says why it stopped.

    `visit(state)` makes the end of the path the current node, or returns False at a dead end. `choose(state, choice)`
    writes the heuristic's next decision, or returns False at a solution. `reverse(choice)` turns it into its opposite.
    """
    registers = state.registers[0]
    registers["nodes"] = 0
    while True:
        if registers["phase"] == BACKTRACK:
            if not _backtrack(state, reverse):
                return EXHAUSTED
            if registers["fails_left"] == 0:
                return OUT_OF_FAILS
            registers["phase"] = RESTORE
        if registers["nodes"] == max_nodes:
            return PAUSED
        registers["nodes"] += 1
        if not visit(state):
            registers["fails_left"] -= 1
            registers["phase"] = BACKTRACK
        elif choose(state, state.path[registers["depth"]]):
            _extend(state, reverse)
            registers["phase"] = DESCEND
        else:
            registers["phase"] = BACKTRACK
            return SOLVED


@kernel
def draw(state: Any, limit: int) -> int:
    """A number below the limit, from the generator in the registers."""
    registers = state.registers[0]
    value = following(np.uint64(registers["random"]))
    registers["random"] = np.int64(value)
    return np.int64(value >> np.uint64(33)) * limit >> 31  # type: ignore[return-value]


@kernel
def _extend(state: Any, reverse: Callable[[Any], None]) -> None:
    """Adds the decision that has just been chosen to the path."""
    registers = state.registers[0]
    depth = registers["depth"]
    choice = state.path[depth]
    choice["discrepancies"] = state.path[depth - 1]["discrepancies"] if depth else 0
    choice["open"] = True
    if registers["lds"]:
        if choice["discrepancies"] < registers["allowance"]:  # Spend them as near the root as possible.
            choice["discrepancies"] += 1
            reverse(choice)
        else:
            choice["open"] = False
            registers["truncated"] = True
    registers["depth"] += 1


@kernel
def _backtrack(state: Any, reverse: Callable[[Any], None]) -> bool:
    """Reverses the deepest open decision, or begins the next iteration of LDS. False if the space is exhausted."""
    registers = state.registers[0]
    while registers["depth"] > 0:
        choice = state.path[registers["depth"] - 1]
        if choice["open"]:
            choice["open"] = False
            reverse(choice)
            choice["discrepancies"] += -1 if registers["lds"] else 1
            return True
        registers["depth"] -= 1
    if not registers["truncated"]:
        return False
    registers["truncated"] = False
    registers["allowance"] += 1
    return True
