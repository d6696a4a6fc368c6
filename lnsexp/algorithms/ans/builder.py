"""Greedy construction and ruin-and-recreate: employees get new schedules one after another, by shortest paths."""

import itertools

import numpy as np

from lnsexp.algorithms.ans.kernels import load
from lnsexp.algorithms.ans.multipliers import MARGINAL, initial_multipliers
from lnsexp.algorithms.ans.rebuilder import Pricing, Rebuilder, Span
from lnsexp.algorithms.ans.settings import Settings
from lnsexp.algorithms.ans.ward import FREE, WORK, Array, Ward, restore
from lnsexp.algorithms.monitor import Monitor

_WIDTHS = (1, 1, 1, 2, 2, 4, 8, 16, 64, 512)  # of the resource windows, in successive tries at a first schedule
_STIFFENING = 3.0  # from one round of a jump to the next
_FIRST_NOISE = 0.01  # as a share of the mean sum of a shift's under and over weights


def random_span(days: int, weeks: int, rng: np.random.Generator) -> Span:
    """Whole weeks. A span that sticks out at an end is moved in, so the ends are not chosen less often."""
    if 7 * weeks >= days:
        return 0, days
    total = -(-days // 7)
    week = min(max(int(rng.integers(1 - weeks, total)), 0), total - weeks)
    return 7 * week, min(7 * (week + weeks), days)


class Builder:
    """It changes the ward's roster. What it learns lasts from one `start` to the next."""

    def __init__(self, ward: Ward, settings: Settings) -> None:
        self._ward, self._settings = ward, settings
        self.rebuilder = Rebuilder(ward)
        self._whole = (0, ward.rows.shape[1])
        self._restore = load(restore, ward, ward.rows)

    def start(self, monitor: Monitor) -> bool:
        """Gives everyone a schedule at marginal costs, in random order. It keeps trying until the budget is spent."""
        self._restore(self._ward, np.zeros_like(self._ward.rows))
        self.rebuilder.multipliers, self._ward.totals[WORK] = initial_multipliers(self._ward), 0
        pricing = (0.0, MARGINAL, _FIRST_NOISE * self.rebuilder.scale)
        for e in monitor.rng.permutation(len(self.rebuilder.widths)).tolist():
            for self.rebuilder.widths[e] in itertools.cycle(_WIDTHS):
                if self.rebuilder.rebuild(e, self._whole, pricing, monitor):
                    break
                if monitor.done():
                    return False
        return True

    def jump(self, rows: Array, strength: int, monitor: Monitor) -> bool:
        """Rebuilds a random span of random employees in these rows. Says whether the budget let it finish."""
        chosen = monitor.rng.permutation(len(rows))[:strength].tolist()
        first, last = span = random_span(rows.shape[1], self._settings.weeks, monitor.rng)
        if self._settings.pricing == "marginal":  # Without the ruin, each would get the same schedule again.
            cleared = rows.copy()
            cleared[chosen, first:last] = FREE
            self._restore(self._ward, cleared)
        else:
            self._restore(self._ward, rows)
        for pricing, e in itertools.product(self._rounds(len(chosen)), chosen):
            if not self.rebuilder.rebuild(e, span, pricing, monitor):
                if monitor.done():
                    return False
                mended = self._ward.rows.copy()
                mended[e] = rows[e]
                self._restore(self._ward, mended)
        return True

    def _rounds(self, employees: int) -> list[Pricing]:
        settings = self._settings
        stiffness = MARGINAL if settings.pricing == "marginal" else settings.stiffness
        rounds = []
        for _ in range(settings.rounds):
            rounds.append((settings.learning / employees, stiffness, settings.noise * self.rebuilder.scale))
            stiffness = min(stiffness * _STIFFENING, MARGINAL)
        return rounds
