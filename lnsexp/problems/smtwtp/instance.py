"""An instance of the single-machine total weighted tardiness problem."""

from dataclasses import dataclass
from typing import TypeAlias

MAX_JOBS = 10_000
MAX_COST = 10**15
"""The most that `cost_ceiling` may be. Costs are then exact as floats, and sums of them fit the kernels' 64 bits."""

Order: TypeAlias = list[int]
"""Job indexes from 0, in processing order."""


@dataclass(frozen=True)
class TardinessInstance:
    """An entry per job in each field. Durations are positive and weights are not negative."""

    durations: tuple[int, ...]
    weights: tuple[int, ...]
    due_dates: tuple[int, ...]

    @property
    def jobs(self) -> int:
        return len(self.durations)

    @property
    def horizon(self) -> int:
        """When the last job ends, in any order."""
        return sum(self.durations)

    @property
    def cost_ceiling(self) -> int:
        """No order costs more, and nor does delaying every job by the whole horizon."""
        return max(sum(self.weights), 1) * (self.horizon - min(*self.due_dates, 0))
