"""The tables and figures that a sweep file can declare. Each field is a YAML key.

A new kind is a class and a name here, and a function in `lnsexp.analysis.makers`.
"""

import itertools
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from lnsexp.algorithms.progress.rule import Strategy
from lnsexp.parameters import ParameterError, Parameters, parameter

Clock = Literal["seconds", "work"]
StrategyMeasure = Literal["gain", "time", "decrease", "tries", "bad_stopped", "good_stopped", "improving"]

GROUP = "group"
"""The factor whose levels are the names under `groups`."""


def as_list(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


@dataclass(frozen=True)
class Item(Parameters):
    """What every table, figure and claim has: a title, and a choice of runs and of what to measure on them."""

    title: str | None = None
    name: str | None = parameter(None, "The stem of its files.")
    by: str | list[str] | None = parameter(None, "The factors whose levels are compared.")
    where: dict[str, Any] | None = parameter(None, "Settings, each with the level or levels to keep.")
    groups: dict[str, Any] | None = parameter(None, "Names, each with a `where`. They take the place of the factors.")
    instances: str | list[str] | None = parameter(None, "Names and ranges, such as ta11..ta20.")
    cutoff: float | None = parameter(None, "An earlier time, on the budget's clock.", above=0)
    budget_share: float | None = parameter(None, "The cut-off as a share of the budget.", above=0, maximum=1)
    response: str | None = None
    series: str | None = parameter(None, "A recorded series to measure in place of the response.")
    best_known: dict[str, float] | None = parameter(None, "Other reference values, by instance.")
    block: str | None = None
    alpha: float | None = parameter(None, "The significance level.", above=0, maximum=0.5)
    published: Any = None

    arity: ClassVar[int | None] = None  # how many factors `by` must name

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.response and self.series:
            raise ParameterError("series", self.series, "give either response or series.")
        if self.cutoff and self.budget_share:
            raise ParameterError("cutoff", self.cutoff, "give either cutoff or budget_share.")
        if self.groups and self.by not in (None, GROUP):
            raise ParameterError("by", self.by, "give either by or groups.")
        if not all(isinstance(name, str) for name in self.factors) or len(set(self.factors)) < len(self.factors):
            raise ParameterError("by", self.by, "must be names of factors, each given once.")
        if self.arity is not None and len(self.factors) != self.arity:
            raise ParameterError("by", self.by, f"must name {'one factor' if self.arity == 1 else 'two factors'}.")
        if not all(type(value) in (int, float) for value in (self.best_known or {}).values()):
            raise ParameterError("best_known", self.best_known, "each value must be a number.")

    @property
    def factors(self) -> list[str]:
        return [GROUP] if self.groups else as_list(self.by)

    def filters(self) -> dict[str, Any]:
        """Every `where` mapping in it, under its key."""
        return {"where": self.where or {}, **{f"groups.{name}": each for name, each in (self.groups or {}).items()}}


@dataclass(frozen=True)
class Anova(Item):
    """The ANOVA table."""


@dataclass(frozen=True)
class Orderings(Item):
    """A row a factor: its levels in order, by Tukey's test and by ranks."""


@dataclass(frozen=True)
class Pairs(Item):
    """Tukey's test of every two levels of each factor."""


@dataclass(frozen=True)
class Ranks(Item):
    """Friedman's test across instances."""


@dataclass(frozen=True)
class Cells(Item):
    """Cells from best to worst."""

    best: int | None = parameter(None, "How many from the top.", minimum=0)
    worst: int | None = parameter(None, "How many from the bottom.", minimum=0)


@dataclass(frozen=True)
class BestLevels(Item):
    """A row for each level of one factor: its mean at each level of another, and the best of those."""

    arity = 2


@dataclass(frozen=True)
class Instances(Item):
    """A row an instance and a column a level, above the mean relative error."""

    show: Literal["mean", "best", "both"] = "both"


@dataclass(frozen=True)
class Optima(Item):
    """How many runs reached the reference value, and how many proved their solution optimal."""


@dataclass(frozen=True)
class Timed(Item):
    clock: Clock | None = parameter(None, "The default is the budget's own.")


@dataclass(frozen=True)
class Runtime(Timed):
    """The time to reach a target."""

    target: float | None = parameter(None, "A relative error.", minimum=-1)


@dataclass(frozen=True)
class Summary(Item):
    """A row a level: its mean error, the instances at their reference value, and its mean times."""


@dataclass(frozen=True)
class SolveTimes(Runtime):
    """How the instances' expected times to a target are distributed."""


@dataclass(frozen=True)
class RuntimeDistribution(Runtime):
    """The share of runs at the target, over time."""


@dataclass(frozen=True)
class Profile(Runtime):
    """Dolan and Moré's performance profile."""


@dataclass(frozen=True)
class ShareOfBest(Item):
    """The share of instances on which a level leads, at given times."""

    at: list[float] | None = parameter(None, "Shares of the budget.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not all(type(share) in (int, float) and 0 < share <= 1 for share in self.at or []):
            raise ParameterError("at", self.at, "each must be a share of the budget, above 0 and up to 1.")


@dataclass(frozen=True)
class OverTime(Timed):
    """The mean response or series over time."""

    axis: Literal["log", "linear"] = "log"


@dataclass(frozen=True)
class MainEffect(Item):
    """The marginal means of one factor."""

    arity = 1


@dataclass(frozen=True)
class Interaction(Item):
    """The marginal means of two factors."""

    arity = 2


@dataclass(frozen=True)
class Intervals(Item):
    """Tukey's intervals for one factor."""

    arity = 1


@dataclass(frozen=True)
class Distribution(Item):
    """Box plots of the runs."""


@dataclass(frozen=True)
class Residuals(Item):
    """Residuals against fitted values and against the normal distribution."""


@dataclass(frozen=True)
class Family(Timed):
    """The series FAMILY/MEMBER over time, a line a member."""

    family: str = "weight"


@dataclass(frozen=True)
class Utility(Item):
    """How often, and by how much, each trial improved a solution."""


@dataclass(frozen=True)
class Replayed(Item):
    """The levels of progress control to cross, and to replay on recorded descents."""

    horizon: int | list[int] | None = None
    startup: int | list[int] | None = None
    forgiveness: int | list[int] | None = None
    reference: float | list[float] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.strategies:
            raise ParameterError("forgiveness", self.forgiveness, "must be below some horizon, or nothing is stopped.")

    @property
    def strategies(self) -> tuple[Strategy, ...]:
        """Those that can stop a descent. A start-up below the forgiveness acts as one equal to it."""
        crossed = itertools.product(
            as_list(self.horizon) or [3, 5, 8, 14, 21, 33, 46],
            as_list(self.startup) or [0, 1, 2, 3, 5, 9, 14],
            as_list(self.forgiveness) or [0, 1, 2, 4, 8],
            as_list(self.reference) or [Strategy.reference],
        )
        checked = (vars(Strategy(*levels)).values() for levels in crossed)
        return tuple(dict.fromkeys(Strategy(p, max(f, m), m, t) for p, f, m, t in checked if m < p))


@dataclass(frozen=True)
class Strategies(Replayed):
    """The best strategy of progress control on each instance, or all of them, beside no control."""

    show: Literal["best", "all"] = "best"


@dataclass(frozen=True)
class Descents(Item):
    """The cost of recorded descents over time."""


TABLES: dict[str, type[Item]] = {
    "anova": Anova,
    "tukey": Orderings,
    "pairs": Pairs,
    "ranks": Ranks,
    "cells": Cells,
    "best_levels": BestLevels,
    "instances": Instances,
    "optima": Optima,
    "runtime": Runtime,
    "summary": Summary,
    "solve_times": SolveTimes,
    "share_of_best": ShareOfBest,
    "utility": Utility,
    "strategies": Strategies,
}
FIGURES: dict[str, type[Item]] = {
    "main_effect": MainEffect,
    "interaction": Interaction,
    "tukey": Intervals,
    "distribution": Distribution,
    "residuals": Residuals,
    "over_time": OverTime,
    "runtime": RuntimeDistribution,
    "profile": Profile,
    "family": Family,
    "descents": Descents,
}
