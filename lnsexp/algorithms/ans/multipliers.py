"""The Lagrangian multipliers, their subgradient updates, and the arc costs of a rebuild.

At marginal costs, every shift that is understaffed is worth the same, and one that is covered is worth nothing. So
nobody takes over a shift that is hard to staff, to free a colleague for an easy one. The multiplier of a shift's cover
constraint measures how hard it is to staff. As in an augmented Lagrangian method, an arc cost also has a penalty term
for the current violation, whose coefficient is the stiffness.
"""

from typing import NamedTuple

import numpy as np

from lnsexp.algorithms.ans.graph import EMPLOYEE, FIRST, LAST, NEVER, Graph
from lnsexp.algorithms.ans.ward import BARRED, FREE, OVER, SHORT, UNDER, WORK, Array, Ward
from lnsexp.engines.chance import draw
from lnsexp.engines.compiler import kernel

MARGINAL = 2.0
"""The stiffness from which the cover's multipliers play no part, and a shift costs just what it adds to the penalty."""

_MOST_STEPS = 4  # by which the multiplier of a maximum changes at once


class Multipliers(NamedTuple):
    cover: Array  # by day and shift: the multiplier, from minus the over weight to the under weight
    maximum: Array  # by employee and shift: the multiplier of the limit on how often they work it
    refused: Array  # by shift: how often the last schedule wanted one more than its maximum


def initial_multipliers(ward: Ward) -> Multipliers:
    return Multipliers(
        ward.cover[:, :, UNDER] / 2, np.zeros(ward.left.shape), np.zeros(len(ward.minutes), dtype=np.int64)
    )


@kernel
def update_cover_multipliers(ward: Ward, multipliers: Multipliers, first: int, last: int, rate: float) -> None:
    """A projected subgradient step: up where a shift is understaffed, and down where it is overstaffed."""
    for day in range(first, last):
        for shift in range(1, len(ward.minutes)):
            multipliers.cover[day, shift] = _moved(ward, multipliers, day, shift, rate * ward.cover[day, shift, SHORT])


@kernel
def set_arc_costs(
    ward: Ward, graph: Graph, multipliers: Multipliers, e: int, first: int, last: int, stiffness: float, noise: float
) -> None:
    """Prices a span that is free. `stiffness` is how much the cover that the others give counts."""
    for day in range(first, last):
        for shift in range(len(ward.minutes)):
            if shift == FREE or (ward.requests[e, day, shift] < BARRED and ward.left[e, shift] > 0):
                value = _moved(ward, multipliers, day, shift, stiffness * (ward.cover[day, shift, SHORT] - 0.5))
                graph.cost[day, shift] = (
                    ward.requests[e, day, shift] + multipliers.maximum[e, shift] - value + noise * _uniform(ward)
                )
            else:
                graph.cost[day, shift] = NEVER
    ward.totals[WORK] += (last - first) * len(ward.minutes)


@kernel
def update_maximum_multipliers(ward: Ward, graph: Graph, multipliers: Multipliers, step: float) -> None:
    """A subgradient step: up where the path just traced was refused a shift, and down where it left some unused."""
    e = graph.layout[EMPLOYEE]
    for shift in range(1, len(ward.minutes)):
        steps = min(multipliers.refused[shift], _MOST_STEPS) - min(ward.left[e, shift], _MOST_STEPS)
        multipliers.maximum[e, shift] = max(multipliers.maximum[e, shift] + step * steps, 0.0)


@kernel
def penalise_refused(ward: Ward, graph: Graph, multipliers: Multipliers, most: float) -> None:
    """Makes the refused shifts dearer, by a different amount each day so that they thin out."""
    for shift in range(1, len(ward.minutes)):
        if multipliers.refused[shift]:
            for day in range(graph.layout[FIRST], graph.layout[LAST]):
                graph.cost[day, shift] += most * _uniform(ward)


@kernel
def _moved(ward: Ward, multipliers: Multipliers, day: int, shift: int, share: float) -> float:
    """The multiplier of the cover, moved by a share of its range and kept within it."""
    least, most = -ward.cover[day, shift, OVER], ward.cover[day, shift, UNDER]
    return min(max(multipliers.cover[day, shift] + share * (most - least), least), most)


@kernel
def _uniform(ward: Ward) -> float:
    return draw(ward.random, 2**16) / 2**16
