"""A job shop instance."""

from dataclasses import dataclass
from typing import TypeAlias

MAX_OPERATIONS = 1_000_000
MAX_MACHINES = 10_000
MAX_HORIZON = 10**9
"""The most that durations may add up to, so that the sum of two times fits the compiled kernels' 32 bits."""

Route: TypeAlias = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class JobShopInstance:
    """Each job is its route: (machine, duration) pairs in order, with machines counted from 0.

    Jobs may differ in length and may revisit a machine. Durations may be zero: such an operation still needs its
    machine, so it may touch the start or the end of another operation there but may not lie strictly inside it.
    """

    jobs: tuple[Route, ...]

    @property
    def machines(self) -> int:
        return 1 + max(machine for route in self.jobs for machine, _ in route)

    @property
    def operations(self) -> int:
        return sum(len(route) for route in self.jobs)

    @property
    def horizon(self) -> int:
        """The sum of all durations, which no left-shifted schedule exceeds."""
        return sum(duration for route in self.jobs for _, duration in route)


Schedule: TypeAlias = list[list[int]]
"""Start times: a list per job, in route order."""
