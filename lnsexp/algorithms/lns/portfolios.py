"""How the time is shared among neighbourhood heuristics (section 6)."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple, TypeAlias

import numpy as np

from lnsexp.parameters import Parameters, parameter


class Turn(NamedTuple):
    member: int
    """The position of the heuristic that runs."""

    slices: float
    """For how long, in time slices."""

    weights: Sequence[float]
    """Every heuristic's share at this moment."""


Turns: TypeAlias = Generator[Turn, float | None, None]
"""An endless series. Each turn is answered with the improvement that it made."""


@dataclass(frozen=True)
class Portfolio(Parameters, ABC):
    name: ClassVar[str]

    @abstractmethod
    def turns(self, count: int, rng: np.random.Generator) -> Turns:
        """Who runs next, of `count` heuristics."""


@dataclass(frozen=True)
class Single(Portfolio):
    """One neighbourhood has all the time."""

    name = "single"

    def turns(self, count: int, rng: np.random.Generator) -> Turns:
        while True:
            yield Turn(0, 1, [1.0])


@dataclass(frozen=True)
class RandomChoice(Portfolio):
    """Each slice goes to a neighbourhood drawn uniformly: the paper's RandP."""

    name = "random_choice"

    def turns(self, count: int, rng: np.random.Generator) -> Turns:
        while True:
            yield Turn(int(rng.integers(count)), 1, [1 / count] * count)


@dataclass(frozen=True)
class AdaptiveRuntime(Portfolio):
    """Rounds in which every neighbourhood runs once, for a time that follows its success: the paper's AdaptR."""

    name = "adaptive_runtime"

    schedule: Literal["static", "doubling"] = parameter("static", "Whether each round is twice as long as the last.")
    round_slices: float | None = parameter(
        None,
        "The first round's length in slices. With null it is the paper's: 10 if static, 1 if doubling.",
        minimum=0.01,
    )
    learning_rate: float = parameter(
        0.5, "How far each round moves a neighbourhood's weight towards its latest result.", minimum=0, maximum=1
    )
    min_weight: float = parameter(
        0.05, "The smallest share of a round that a neighbourhood gets.", minimum=0, maximum=0.25
    )

    def turns(self, count: int, rng: np.random.Generator) -> Turns:
        """Section 6.1."""
        doubling, rate = self.schedule == "doubling", self.learning_rate
        length, learned = self.round_slices or (1.0 if doubling else 10.0), [1 / count] * count
        while True:
            weights, performance = floored(learned, self.min_weight), [0.0] * count
            for member, weight in enumerate(weights):
                if slices := length * weight:
                    performance[member] = ((yield Turn(member, slices, weights)) or 0) / slices
            learned = [w * (1 - rate) + p * rate for w, p in zip(learned, normalized(performance), strict=True)]
            length *= 2 if doubling else 1


@dataclass(frozen=True)
class AdaptiveProbability(Portfolio):
    """Each slice goes to a neighbourhood drawn by its recent improvements: the paper's AdaptP."""

    name = "adaptive_probability"

    min_weight: float = parameter(0.05, "The smallest probability that a neighbourhood has.", minimum=0, maximum=0.25)

    def turns(self, count: int, rng: np.random.Generator) -> Turns:
        """Section 6.2. A mean needs a history, so each first runs once, in random order."""
        histories, weights = [_History() for _ in range(count)], [1 / count] * count
        for member in rng.permutation(count).tolist():
            histories[member].add((yield Turn(member, 1, weights)))
        while True:
            weights = floored(normalized([history.discounted_mean for history in histories]), self.min_weight)
            lot = rng.random()
            member = sum(lot >= edge for edge in itertools.accumulate(weights[:-1]))
            histories[member].add((yield Turn(member, 1, weights)))


class _History:
    def __init__(self) -> None:
        self.discounted_mean = 0.0
        self._steps = 0
        self._improvements: list[tuple[int, float]] = []  # Only the steps that made one, which soon become rare.

    def add(self, improvement: float | None) -> None:
        self._steps = steps = self._steps + 1
        if improvement:
            self._improvements.append((steps, improvement))
        self.discounted_mean = math.fsum(amount / (steps - (i - 1)) for i, amount in self._improvements) / steps


def normalized(values: Sequence[float]) -> list[float]:
    """Shares that add up to 1. Where all are 0, all did equally well."""
    total = math.fsum(values)
    return [value / total if total else 1 / len(values) for value in values]


def floored(weights: Sequence[float], least: float) -> list[float]:
    """Raises weights to `least`, at the expense of the others in proportion. If none is below, nothing changes."""
    least, scale = min(least, 1 / len(weights)), 1.0
    rising = sorted(weights)
    for raised, weight in enumerate(rising[:-1], 1):
        if weight * scale >= least:
            break
        scale = (1 - raised * least) / math.fsum(rising[raised:])
    return [max(least, weight * scale) for weight in weights]
