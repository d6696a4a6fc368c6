"""The claims that a sweep file can declare. Each field is a YAML key.

A new kind is a class and a name here, and a function in `lnsexp.analysis.makers`.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from lnsexp.analysis.kinds import Item, Replayed, StrategyMeasure, as_list
from lnsexp.parameters import ParameterError, parameter


@dataclass(frozen=True)
class Ordering(Item):
    """The claim that levels come in an order, such as `1 = 4 < 8`."""

    order: str = ""
    margin: float | None = parameter(None, "The largest difference that counts as equal.", minimum=0)

    arity = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        levels = [level for tier in self.tiers for level in tier]
        if len(levels) < 2 or "" in levels or len(set(levels)) < len(levels) or ">" in self.order:
            raise ParameterError("order", self.order, "must be different levels joined by < or =, as in 1 = 4 < 8.")

    @property
    def tiers(self) -> list[list[str]]:
        return [[level.strip() for level in tier.split("=")] for tier in self.order.split("<")]


@dataclass(frozen=True)
class BestLevel(Item):
    """The claim that one level is better than each of the others."""

    level: str | int | float | bool = ""

    arity = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.level == "":
            raise ParameterError("level", self.level, "must name the level that is claimed to be best.")


@dataclass(frozen=True)
class Significant(Item):
    """The claim that terms of the ANOVA are significant."""

    term: str | list[str] = parameter("", "Terms such as elite_size:p, or `all`.")
    negligible: float = parameter(0.001, "A partial eta squared that counts as no effect.", above=0, maximum=0.5)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.term or not all(isinstance(term, str) and term for term in as_list(self.term)):
            raise ParameterError("term", self.term, "must be a term such as elite_size:p, a list of them, or all.")

    @property
    def terms(self) -> list[list[str]]:
        """The factors of each term. Empty for `all`."""
        return [] if self.term == "all" else [re.split(r"\s*:\s*", term.strip()) for term in as_list(self.term)]


@dataclass(frozen=True)
class Limited(Item):
    at_least: float | None = None
    at_most: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.at_least is None and self.at_most is None:
            raise ParameterError("at_most", None, "a bound needs at_least, at_most or both.")
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            raise ParameterError("at_most", self.at_most, "must not be below at_least.")

    @property
    def limits(self) -> tuple[float, float]:
        return -math.inf if self.at_least is None else self.at_least, math.inf if self.at_most is None else self.at_most

    def in_words(self, show: Callable[[float], str]) -> str:
        limits = {"at least": self.at_least, "at most": self.at_most}
        return " and ".join(f"{word} {show(value)}" for word, value in limits.items() if value is not None)


@dataclass(frozen=True)
class Bound(Limited):
    """The claim that a value lies within limits."""

    value: Literal["mean", "ratio", "difference", "found", "proved", "wins"] = "mean"
    of: dict[str, Any] | None = parameter(None, "The runs that are measured, as in `where`.")
    versus: dict[str, Any] | None = parameter(None, "The runs that they are compared with.")
    count: Literal["instances", "runs"] = "instances"

    def __post_init__(self) -> None:
        super().__post_init__()
        compares = self.value in ("ratio", "difference", "wins")
        if compares and not (self.of and self.versus):
            raise ParameterError("value", self.value, "needs the runs to compare, under of and versus.")
        if self.versus and not compares:
            raise ParameterError("value", self.value, "versus goes with ratio, difference or wins.")

    def filters(self) -> dict[str, Any]:
        return {**super().filters(), "of": self.of or {}, "versus": self.versus or {}}


@dataclass(frozen=True)
class BestTrial(Item):
    """The claim that one trial has a higher measure than each of the others."""

    trial: str = ""
    among: str | None = parameter(None, "Only the rivals whose names start with this.")
    measure: Literal["utility", "probability", "average"] = "utility"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.trial:
            raise ParameterError("trial", self.trial, "must name a trial, such as cost_based.")


@dataclass(frozen=True)
class StrategyBound(Replayed, Limited):
    """The claim that a measure of the best strategy lies within limits on each instance."""

    measure: StrategyMeasure = "gain"


CLAIMS: dict[str, type[Item]] = {
    "ordering": Ordering,
    "best_level": BestLevel,
    "significant": Significant,
    "bound": Bound,
    "best_trial": BestTrial,
    "strategy": StrategyBound,
}
