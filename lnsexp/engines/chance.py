"""Random numbers for the kernels, from a 64-bit linear congruential generator."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lnsexp.engines.compiler import kernel


@kernel
def following(state: np.uint64) -> np.uint64:
    """The generator's next state. Only its high bits are fit for use."""
    return state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)


@kernel
def draw(random: NDArray[Any], count: int) -> int:
    """A number from 0 to `count` - 1, for a count of at most 2**31. The state is an array of one."""
    random[0] = following(random[0])
    return np.int64(random[0] >> np.uint64(32)) * count >> 32  # type: ignore[return-value]
