"""What a search has learnt about its variables (section 2.1)."""

import copy
import pickle
import zlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lnsexp.algorithms.lns.neighborhood import Selection
from lnsexp.engines.protocol import Bindings, Candidate, Impacts, VariableEngine

Scores: TypeAlias = NDArray[np.float64]

_Some: TypeAlias = slice | NDArray[np.intp]
_ALL = slice(None)


class Measures:
    """An impact is a gain, so higher is better whether the problem maximises or minimises.

    The search that found the first solution counts as one relaxation of every variable.
    """

    def __init__(self, engine: VariableEngine, first: Candidate, bindings: Bindings | None = None) -> None:
        self._engine, self._bindings = engine, bindings
        self._solution = first
        self._impacts: Impacts | None = None
        self._values = engine.assignment(first)
        self._taken = set(enumerate(self._values.tolist()))
        self.variables = len(self._values)
        self._distinct, self._relaxed = np.ones((2, self.variables), np.int64)

    def learn(self, free: Selection, solution: Candidate) -> None:
        """Follows a step that relaxed these variables and ended with this solution."""
        self._relaxed += free
        if solution is self._solution:
            return
        values = self._engine.assignment(solution)
        for variable in np.flatnonzero(free & (values != self._values)).tolist():
            self._distinct[variable] += (pair := (variable, int(values[variable]))) not in self._taken
            self._taken.add(pair)
        self._solution, self._values, self._impacts = solution, values, None

    def mean_impact(self) -> Scores:
        """Equation 2."""
        return self._dynamic_impacts().mean

    def max_impact(self) -> Scores:
        """Equation 3, and its counterpart for minimising."""
        return self._dynamic_impacts().best

    def adaptive_impact(self) -> Scores:
        """Equation 4."""
        assert self._bindings
        return _average(self._bindings.tightening, self._bindings.times)

    def variability(self) -> Scores:
        """Equation 5."""
        return self._distinct / self._relaxed

    def proximity(self, bound: _Some = _ALL, other: _Some = _ALL) -> Scores:
        """Equation 6, with a row for each variable that is bound and a column for each other one."""
        assert self._bindings
        return _average(self._bindings.removed[bound, other], self._bindings.while_unbound[bound, other])

    def links(self, chosen: NDArray[np.intp], threshold: float | None) -> NDArray[np.int64]:
        """Equation 11. With no threshold, it is equation 6 taken over all pairs together."""
        assert self._bindings
        if threshold is None:
            threshold = float(_average(self._bindings.removed.sum(), self._bindings.while_unbound.sum()))
        to_chosen, from_chosen = self.proximity(other=chosen), self.proximity(bound=chosen)
        return (to_chosen > threshold).sum(axis=1) + (from_chosen > threshold).sum(axis=0)

    def _dynamic_impacts(self) -> Impacts:
        if self._impacts is None:
            self._impacts = self._engine.impacts(self._solution)
        return self._impacts


class PackedMeasures:
    """Measures that learn no more, in little room: without their engine, and with the counts of pairs compressed."""

    def __init__(self, measures: Measures) -> None:
        self._rest = rest = copy.copy(measures)
        if counts := rest._bindings:
            counts = Bindings(*(each.astype(np.min_scalar_type(-1 - each.max())) for each in counts))
        self._counts = zlib.compress(pickle.dumps(counts), level=1)
        del rest._engine, rest._bindings, rest._taken
        self.bytes = len(self._counts) + rest._values.nbytes + rest._distinct.nbytes + rest._relaxed.nbytes

    def unpacked(self, engine: VariableEngine) -> Measures:
        measures = copy.copy(self._rest)
        measures._engine, measures._bindings = engine, pickle.loads(zlib.decompress(self._counts))
        return measures


def normalised(impacts: Scores) -> Scores:
    """Equations 7 to 9: each as a share of the best, or 0 if it is no gain."""
    best = impacts.max()
    return np.maximum(impacts, 0) / best if best > 0 else np.zeros_like(impacts)


def _average(totals: Any, counts: Any) -> Scores:
    """0 where nothing has been counted."""
    return totals / np.maximum(counts, 1)
