"""The trials that a tuning has handed out, and what they have cost."""

import collections
import math
from collections.abc import Generator, Sequence
from typing import Any, TypeVar

from lnsexp.design.tuning.trials import Trial

T = TypeVar("T")

Waiting = Generator[None, None, T]
"""It yields whenever it needs an outcome that has not been told yet."""


class Ledger:
    """Outcomes are counted in the order in which their trials started, so nothing depends on which finished first."""

    def __init__(self, longest: float | None) -> None:
        self.outbox: collections.deque[list[Trial]] = collections.deque()
        self.seconds = 0.0
        self._longest = longest  # the seconds that a run may take
        self._told: dict[Trial, tuple[Any, float]] = {}
        self._uncounted: collections.deque[Trial] = collections.deque()
        self._counted, self._slowest = 0, 0.0

    def tell(self, trial: Trial, outcome: Any, seconds: float) -> None:
        self._told[trial] = outcome, seconds

    def start(self, trials: Sequence[Trial], limit: float) -> Waiting[list[Trial]]:
        """Starts the first of them, as many as the limit of seconds has room for, and returns those."""
        started: list[Trial] = []
        self.outbox.append([])
        for trial in trials:
            while self._uncounted and not self._surely_fits(limit):
                yield from self._count_next()
            if self._counted and self.seconds * (1 + 1 / self._counted) > limit:
                break
            if not self.outbox:
                self.outbox.append([])
            self.outbox[-1].append(trial)
            self._uncounted.append(trial)
            started.append(trial)
        return started

    def outcomes(self, trials: Sequence[Trial]) -> Waiting[dict[Trial, Any]]:
        """Of trials that were started together."""
        while trials and trials[-1] in self._uncounted:
            yield from self._count_next()
        return {trial: self._told.pop(trial)[0] for trial in trials}

    def _surely_fits(self, limit: float) -> bool:
        each = self._longest or (self._slowest if self._counted else math.inf)
        return self.seconds + (len(self._uncounted) + 1) * each <= limit

    def _count_next(self) -> Waiting[None]:
        while self._uncounted[0] not in self._told:
            yield
        seconds = self._told[self._uncounted.popleft()][1]
        self.seconds += seconds
        self._slowest = max(self._slowest, seconds)
        self._counted += 1
