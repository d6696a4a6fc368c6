"""Runs the kernels of a rebuild within the budget, and holds the arrays that they work on."""

import numpy as np

from lnsexp.algorithms.ans import beam, rebuild
from lnsexp.algorithms.ans.graph import blank_graph
from lnsexp.algorithms.ans.kernels import STRETCH, load
from lnsexp.algorithms.ans.multipliers import Multipliers, initial_multipliers
from lnsexp.algorithms.ans.sizes import MAX_TABLE
from lnsexp.algorithms.ans.ward import OVER, UNDER, Ward
from lnsexp.algorithms.monitor import Monitor

Span = tuple[int, int]
Pricing = tuple[float, float, float]
"""The step size of the cover's multipliers, the stiffness and the noise."""

_BEAM_WIDTH = 16

# As shares of `scale`.
_MAXIMUM_STEP, _BEAM_MAXIMUM_STEP = 0.005, 0.001  # the step sizes of the maxima's multipliers
_REFUSAL_PENALTIES = (0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)


class Rebuilder:
    """It changes the ward's roster.

    Attributes:
        scale: The mean sum of a shift's under and over weights.
        widths: By employee: the factor by which their resource windows are widened.
    """

    def __init__(self, ward: Ward) -> None:
        self.scale = max(float((ward.cover[:, 1:, UNDER] + ward.cover[:, 1:, OVER]).mean()), 1.0)
        self.widths = [1] * len(ward.rows)
        self.multipliers = initial_multipliers(ward)
        self._ward, self._graph, self._table = ward, blank_graph(ward), np.empty(0, dtype=np.float32)
        self._set_up = load(rebuild.set_up, ward, self._graph, self.multipliers, 0, (0, 1), 1, (0.0, 0.0, 0.0))
        self._solve = load(rebuild.solve, ward, self._graph, self.multipliers, self._table, 0.0, 0.0, 0)

    def rebuild(self, e: int, span: Span, pricing: Pricing, monitor: Monitor) -> bool:
        """Gives the employee a new span of days. If that fails, the span is left free."""
        if not self._prepare(e, span, pricing):
            return False
        for penalty in _REFUSAL_PENALTIES:
            outcome = self._shortest_path(_MAXIMUM_STEP, penalty, monitor)
            if outcome != rebuild.STUCK:
                break
        return outcome == rebuild.BUILT

    def _prepare(self, e: int, span: Span, pricing: Pricing) -> bool:
        """Frees and prices the span. Says whether its table fits in memory."""
        size = self._set_up(self._ward, self._graph, self.multipliers, e, span, self.widths[e], pricing)
        if len(self._table) < size <= MAX_TABLE:
            self._table = np.empty(size, dtype=np.float32)
        return size <= MAX_TABLE

    def _shortest_path(self, step: float, penalty: float, monitor: Monitor) -> int:
        """The outcome of `rebuild.solve`, which is UNFINISHED only if the budget ends."""
        arrays, outcome = (self._ward, self._graph, self.multipliers, self._table), rebuild.UNFINISHED
        while outcome == rebuild.UNFINISHED and not monitor.done():
            quota = min(STRETCH, monitor.work_left)
            outcome, work = self._solve(*arrays, step * self.scale, penalty * self.scale, quota)
            monitor.spend(work)
        return outcome


class BeamRebuilder(Rebuilder):
    """Slower, but nearer the optimum: where a maximum per shift is in play, the path comes from a beam search."""

    def __init__(self, ward: Ward) -> None:
        super().__init__(ward)
        self._beam = beam.blank_beam(ward, _BEAM_WIDTH)
        self._search = load(beam.search, ward, self._graph, self.multipliers, self._table, self._beam)

    def copy_from(self, other: Rebuilder) -> None:
        """Takes over what another has learned."""
        self.widths = list(other.widths)
        self.multipliers = Multipliers(*(each.copy() for each in other.multipliers))

    def rebuild(self, e: int, span: Span, pricing: Pricing, monitor: Monitor) -> bool:
        if not self._prepare(e, span, pricing):
            return False
        outcome = self._shortest_path(_BEAM_MAXIMUM_STEP, 0.0, monitor)
        if outcome == rebuild.UNFINISHED or not (self.multipliers.refused.any() or self.multipliers.maximum[e].any()):
            return outcome == rebuild.BUILT
        found, work = self._search(self._ward, self._graph, self.multipliers, self._table, self._beam)
        monitor.spend(work)
        return found
