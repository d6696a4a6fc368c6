"""The first roster, and the jump: a few random moves, made whatever they cost."""

import numpy as np

from lnsexp.algorithms.ans.builder import random_span
from lnsexp.algorithms.ans.kernels import load
from lnsexp.algorithms.ans.patterns.ward import BARRED, PatternWard, restore
from lnsexp.algorithms.ans.settings import Settings
from lnsexp.algorithms.ans.ward import WORK, Array
from lnsexp.algorithms.monitor import Monitor


class Kicks:
    """It changes the ward's roster, and never a fixed day."""

    def __init__(self, ward: PatternWard, settings: Settings) -> None:
        self._ward, self._settings, self._blank = ward, settings, ward.rows.copy()
        self._allowed = ward.requests < BARRED
        self._open = self._allowed.sum(axis=2) > 1
        self._restore = load(restore, ward, ward.rows)
        self._restore(ward, self._blank)

    def start(self, monitor: Monitor) -> bool:
        """Nobody works but on fixed days, so the first descent builds the roster."""
        self._restore(self._ward, self._blank)
        self._ward.totals[WORK] = 0
        return True

    def jump(self, rows: Array, strength: int, monitor: Monitor) -> bool:
        """Each chosen employee swaps a block of days with the next. One more move lets the cover change."""
        rng, rows = monitor.rng, rows.copy()
        chosen = rng.permutation(len(rows))[:strength]
        first, last = random_span(rows.shape[1], self._settings.weeks, rng)
        for e, f in zip(chosen, np.roll(chosen, 1), strict=True):
            start = int(rng.integers(first, last))
            days = np.arange(start, min(start + 1 + int(rng.integers(self._settings.block)), last))
            days = days[self._open[e, days] & self._open[f, days]]
            rows[e, days], rows[f, days] = rows[f, days], rows[e, days]
        day = rng.integers(first, last)
        rows[chosen[0], day] = rng.choice(np.flatnonzero(self._allowed[chosen[0], day]))
        self._restore(self._ward, rows)
        monitor.spend(int(self._ward.totals[WORK]))
        self._ward.totals[WORK] = 0
        return True
