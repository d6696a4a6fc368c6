"""An elite pool that keeps its members apart, so that there are paths between them to search."""

import statistics
from collections.abc import Callable

from lnsexp.engines.protocol import Candidate


class SpacedPool:
    """Grows by `add`, and keeps its size under `offer`. The best come first, and the newest among equals."""

    def __init__(self, distance: Callable[[Candidate, Candidate], int]) -> None:
        self.members: list[Candidate] = []
        self._distance = distance
        self._gaps: dict[tuple[Candidate, Candidate], int] = {}

    def add(self, solution: Candidate) -> None:
        self._gaps |= {(solution, member): self._distance(solution, member) for member in self.members}
        self.members = sorted([solution, *self.members], key=lambda member: member.cost)

    def offer(self, solution: Candidate, spacing: float) -> None:
        """Adds it, and drops the worse of the closest two if they are within `spacing`, or else the worst of all."""
        self.add(solution)
        closest = min(self._gaps, key=self._gaps.__getitem__)
        loser = max(closest if self._gaps[closest] <= spacing else self.members, key=self.members.index)
        self.members.remove(loser)
        self._gaps = {pair: gap for pair, gap in self._gaps.items() if loser not in pair}

    def mean_distance(self) -> float:
        return statistics.fmean(self._gaps.values() or [0])
