"""The elite set of SGMPCS and its replacement rules (Beck, 2007, sections 2 and 4.3)."""

import itertools
import statistics
from collections.abc import Callable
from typing import Literal, TypeAlias

from lnsexp.engines.protocol import Candidate

Diversity: TypeAlias = Literal["low", "medium", "high"]


class EliteSet:
    """A few good solutions. Among members that are equally bad or equally close, the first is replaced."""

    def __init__(self, size: int, diversity: Diversity, distance: Callable[[Candidate, Candidate], int]) -> None:
        self.members: list[Candidate] = []
        self._size = size
        self._diversity = diversity
        self._distance = distance
        self._pair_distances: dict[tuple[Candidate, Candidate], int] = {}

    @property
    def worst(self) -> Candidate:
        return max(self.members, key=lambda member: member.cost)

    def offer(self, solution: Candidate, guide: Candidate | None = None) -> bool:
        """Takes a solution that beats the member that guided its search, or else the worst. Says whether it did."""
        if len(self.members) < self._size:
            self.members.append(solution)
            return True
        if solution.cost >= (guide or self.worst).cost:
            return False
        self.members[self.members.index(self._replaced_by(solution, guide))] = solution
        return True

    def mean_distance(self) -> float:
        """The measure of diversity of section 4.1, which is 0 for a single solution."""
        known = self._pair_distances  # Only new pairs are measured.
        self._pair_distances = {
            pair: known[pair] if pair in known else self._distance(*pair)
            for pair in itertools.combinations(self.members, 2)
        }
        return statistics.fmean(self._pair_distances.values() or [0])

    def _replaced_by(self, solution: Candidate, guide: Candidate | None) -> Candidate:
        if self._diversity == "low":
            return self.worst
        if guide is not None:
            return guide
        if self._diversity == "medium":
            return self.worst
        return min(self.members, key=lambda member: self._distance(member, solution))
