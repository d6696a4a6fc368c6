"""A job shop instance."""

from dataclasses import dataclass


@dataclass(frozen=True)
class JobShopInstance:
    """Each job is its route: (machine, duration) pairs in order, with machines counted from 0.

    Jobs may differ in length and may revisit a machine. Durations may be zero: such an operation still needs its
    machine, so it may touch the start or the end of another operation there but may not lie strictly inside it.
    """

    jobs: tuple[tuple[tuple[int, int], ...], ...]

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
