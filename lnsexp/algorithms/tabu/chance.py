"""Random numbers for the kernels, from a 64-bit linear congruential generator whose state is an array of one."""

import numpy as np

from lnsexp.algorithms.tabu.graph import Array
from lnsexp.engines.compiler import kernel


@kernel
def draw(random: Array, count: int) -> int:
    """A number from 0 to `count` - 1, for a count of at most 2**31. Only the state's high bits are used."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(random[0] >> np.uint64(32)) * count >> 32  # type: ignore[return-value]
