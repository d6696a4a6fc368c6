"""What a shift costs in a rebuild, by multipliers that are learned as in an augmented Lagrangian method.

At its marginal cost, every shift that is short is worth the same, and one that is covered is worth nothing. So nobody
takes over a shift that is hard to staff, to free a colleague for an easy one. A shift's learned worth says how hard.
"""

from typing import NamedTuple

import numpy as np

from lnsexp.algorithms.ans.plan import EMPLOYEE, FIRST, LAST, NEVER, Plan
from lnsexp.algorithms.ans.ward import BARRED, FREE, OVER, SHORT, UNDER, WORK, Array, Ward
from lnsexp.engines.chance import draw
from lnsexp.engines.compiler import kernel

MARGINAL = 2.0
"""The stiffness from which the worth plays no part, and a shift costs just what it would add to the penalty."""

_MOST_STEPS = 4  # by which a toll changes at once


class Prices(NamedTuple):
    worth: Array  # by day and shift: what one more employee is worth, from minus the over weight to the under weight
    toll: Array  # by employee and shift: a charge that keeps them within their maximum
    refused: Array  # by shift: how often the last schedule wanted one more than its maximum


def blank_prices(w: Ward) -> Prices:
    return Prices(w.cover[:, :, UNDER] / 2, np.zeros(w.left.shape), np.zeros(len(w.minutes), dtype=np.int64))


@kernel
def learn_worth(w: Ward, prices: Prices, first: int, last: int, rate: float) -> None:
    """Shifts that are short gain worth, and those that are over lose it."""
    for day in range(first, last):
        for shift in range(1, len(w.minutes)):
            prices.worth[day, shift] = _moved(w, prices, day, shift, rate * w.cover[day, shift, SHORT])


@kernel
def quote(w: Ward, p: Plan, prices: Prices, e: int, first: int, last: int, stiffness: float, noise: float) -> None:
    """The costs of a span that is free. `stiffness` is how much the cover that the others give counts."""
    for day in range(first, last):
        for shift in range(len(w.minutes)):
            if shift == FREE or (w.price[e, day, shift] < BARRED and w.left[e, shift] > 0):
                worth = _moved(w, prices, day, shift, stiffness * (w.cover[day, shift, SHORT] - 0.5))
                p.cost[day, shift] = w.price[e, day, shift] + prices.toll[e, shift] - worth + noise * _uniform(w)
            else:
                p.cost[day, shift] = NEVER
    w.tally[WORK] += (last - first) * len(w.minutes)


@kernel
def learn_tolls(w: Ward, p: Plan, prices: Prices, step: float) -> None:
    """A toll rises where the schedule just followed was refused a shift, and falls where it left some unused."""
    e = p.frame[EMPLOYEE]
    for shift in range(1, len(w.minutes)):
        steps = min(prices.refused[shift], _MOST_STEPS) - min(w.left[e, shift], _MOST_STEPS)
        prices.toll[e, shift] = max(prices.toll[e, shift] + step * steps, 0.0)


@kernel
def surcharge(w: Ward, p: Plan, prices: Prices, most: float) -> None:
    """Makes the refused shifts dearer, by a different amount each day so that they thin out."""
    for shift in range(1, len(w.minutes)):
        if prices.refused[shift]:
            for day in range(p.frame[FIRST], p.frame[LAST]):
                p.cost[day, shift] += most * _uniform(w)


@kernel
def _moved(w: Ward, prices: Prices, day: int, shift: int, share: float) -> float:
    """The worth, moved by a share of its range and kept within it."""
    least, most = -w.cover[day, shift, OVER], w.cover[day, shift, UNDER]
    return min(max(prices.worth[day, shift] + share * (most - least), least), most)


@kernel
def _uniform(w: Ward) -> float:
    return draw(w.random, 2**16) / 2**16
