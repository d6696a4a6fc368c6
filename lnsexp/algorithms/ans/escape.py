"""`escape=lagrangian`: when the jumps stall, an augmented Lagrangian heuristic rebuilds everyone, many times over.

Each round is a Gauss-Seidel sweep over the employees, as in the alternating direction method of multipliers (ADMM).
The stiffness, which is the coefficient of the penalty term, starts so low that the employees all but ignore each other,
and only the multipliers coordinate them. It then rises until their schedules fit together.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from lnsexp.algorithms.ans.kernels import load
from lnsexp.algorithms.ans.rebuilder import BeamRebuilder, Pricing, Rebuilder, Span
from lnsexp.algorithms.ans.ward import COST, Array, Ward, restore
from lnsexp.algorithms.monitor import Monitor

PATIENCE = 100
"""The jumps in a row that have to fail before an escape."""

_PAUSE = 20  # jumps, between an escape that has failed and the next
_FIRST_ROUNDS, _GROWTH, _MOST_ROUNDS = 150, 1.3, 1500  # Each escape raises the stiffness more slowly than the last.
_SETTLED = 10  # rounds in a row that end at the same cost, after which an escape stops

# In the units of the parameters with these names.
_STIFFNESS = (0.003, 0.5)  # in the first round and the last
_LEARNING = (0.02, 0.006, 0.002)  # in successive escapes: some instances need long steps, and others short ones
_NOISE = 0.001


class Escape:
    """It changes the ward's roster. Its multipliers start as a copy of the jumps', and last for the rest of the run."""

    def __init__(self, ward: Ward, jumps: Rebuilder) -> None:
        self._ward, self._jumps, self._rebuilder = ward, jumps, BeamRebuilder(ward)
        self._restore = load(restore, ward, ward.rows)
        self.reset()

    def reset(self) -> None:
        """Begins a new run."""
        self._best, self._failures, self._first = math.inf, 0, True
        self._rounds, self._learning = _FIRST_ROUNDS, itertools.cycle(_LEARNING)

    def is_due(self, cost: float) -> bool:
        """Counts the failures, so it has to be asked once before each jump, with the cost of the current roster."""
        self._failures = 0 if cost < self._best else self._failures + 1
        self._best = min(self._best, cost)
        return self._failures >= PATIENCE

    def run(self, rows: Array, span: Span, monitor: Monitor) -> Iterator[None]:
        """Rebuilds this span of the rows. It yields whenever the ward holds the cheapest roster of this escape so far.

        The first round does not count, since it begins at the roster that is to be left behind.
        """
        if self._first:
            self._rebuilder.copy_from(self._jumps)
        self._failures, self._first = PATIENCE - _PAUSE - 1, False
        ward, rows, least = self._ward, rows.copy(), math.inf
        self._restore(ward, rows)
        costs: list[int] = []  # after each round
        for pricing in self._next_schedule():
            for e in monitor.rng.permutation(len(rows)).tolist():
                if self._rebuilder.rebuild(e, span, pricing, monitor):
                    rows[e] = ward.rows[e]
                else:
                    self._restore(ward, rows)
                if costs and ward.totals[COST] < least:
                    least = ward.totals[COST]
                    yield
                if monitor.done():
                    return
            costs.append(ward.totals[COST])
            if costs[-_SETTLED:].count(costs[-1]) == _SETTLED:
                return

    def _next_schedule(self) -> list[Pricing]:
        step, noise = next(self._learning) / len(self._ward.rows), _NOISE * self._rebuilder.scale
        rounds, self._rounds = self._rounds, min(round(self._rounds * _GROWTH), _MOST_ROUNDS)
        return [(step, stiffness, noise) for stiffness in np.geomspace(*_STIFFNESS, rounds).tolist()]
