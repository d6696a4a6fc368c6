"""How a fragment is drawn from the measures (sections 2.2 and 2.3)."""

from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lnsexp.algorithms.fragments.measures import Measures, Scores, normalised
from lnsexp.algorithms.lns.neighborhood import Selection

Heuristic: TypeAlias = Literal[
    "random",
    "mean_impact",
    "max_impact",
    "adaptive_impact",
    "variability",
    "mean_impact+variability",
    "max_impact+variability",
    "adaptive_impact+variability",
    "mean_impact+proximity",
    "max_impact+proximity",
    "adaptive_impact+proximity",
]

_SCORES: dict[str, Callable[[Measures], Scores]] = {
    "random": lambda measures: np.ones(measures.variables),
    "mean_impact": Measures.mean_impact,
    "max_impact": Measures.max_impact,
    "adaptive_impact": Measures.adaptive_impact,
    "variability": Measures.variability,
}


def needs_propagation(heuristic: Heuristic) -> bool:
    return "adaptive_impact" in heuristic or "proximity" in heuristic


def select(
    heuristic: Heuristic, measures: Measures, size: int, rng: np.random.Generator, threshold: float | None = None
) -> Selection:
    """A fragment of so many variables."""
    first, _, second = heuristic.partition("+")
    scores, free = _SCORES[first](measures), np.zeros(measures.variables, np.bool_)
    if second == "variability":  # Equation 10.
        scores = normalised(scores) + measures.variability()
    if second == "proximity":  # Algorithm 1.3.
        important = draw(scores, size - size // 2, rng)
        free[important] = True
        others = np.flatnonzero(~free)
        free[others[draw(measures.links(important, threshold)[others], size // 2, rng)]] = True
    else:  # Algorithms 1.1 and 1.2.
        free[draw(scores, size, rng)] = True
    return free


def draw(scores: NDArray[Any], count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Positions, drawn one by one in proportion to the scores that are left. Once none is positive, uniformly.

    That is the order in which exponential clocks ring, if each runs at the rate of its score.
    """
    clocks, positive = rng.standard_exponential(len(scores)), scores > 0
    return np.lexsort((clocks / np.where(positive, scores, 1), ~positive))[:count]
