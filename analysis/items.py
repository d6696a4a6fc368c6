"""What the kinds of table, figure and claim have in common. Each field is a YAML key.

Planning imports this, so it imports nothing heavy.
"""

import dataclasses
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Self

from lnsexp.parameters import ParameterError, Parameters, parameter, spell

if TYPE_CHECKING:
    from lnsexp.analysis.claims.verdict import Judgement
    from lnsexp.analysis.exhibits.canvas import Picture
    from lnsexp.analysis.exhibits.table import Table
    from lnsexp.analysis.sources.dataset import Dataset

Clock = Literal["seconds", "work"]
Scope = Literal["these", "new"]
Unsolved = Literal["penalised", "measured"]

GROUP = "group"
"""The factor whose levels are the names under `groups`."""


def as_list(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


class Mention(NamedTuple):
    """A key that names a setting, and perhaps some of its levels."""

    key: str
    setting: str
    levels: list[str]


@dataclass(frozen=True)
class Item(Parameters):
    """What every table, figure and claim has: a title, and a choice of runs and of what to measure on them."""

    title: str | None = None
    name: str | None = parameter(None, "The stem of its files.")
    by: str | list[str] | None = parameter(None, "The factors whose levels are compared.")
    where: dict[str, Any] | None = parameter(None, "Settings, each with the level or levels to keep.")
    groups: dict[str, Any] | None = parameter(None, "Names, each with a `where`. They take the place of the factors.")
    each: dict[str, Any] | None = parameter(None, "Names, each with a `where`. There is a copy of it for each.")
    instances: str | list[str] | None = parameter(None, "Names and ranges, such as ta11..ta20.")
    cutoff: float | None = parameter(None, "An earlier time, on the budget's clock.", above=0)
    budget_share: float | None = parameter(None, "The cut-off as a share of the budget.", above=0, maximum=1)
    response: str | None = None
    unsolved: Unsolved | None = parameter(None, "What counts for an unsolved run, in a time or a count of effort.")
    series: str | None = parameter(None, "A recorded series to measure in place of the response.")
    best_known: dict[str, float] | None = parameter(None, "Other reference values, by instance.")
    block: str | None = None
    alpha: float | None = parameter(None, "The significance level.", above=0, maximum=0.5)
    published: Any = None

    arity: ClassVar[int | None] = None  # how many factors `by` must name
    sees_race: ClassVar[bool] = False  # Of a tuning, any other kind gets only the runs that check the winner.

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.response and self.series:
            raise ParameterError("series", self.series, "give either response or series.")
        if self.cutoff and self.budget_share:
            raise ParameterError("cutoff", self.cutoff, "give either cutoff or budget_share.")
        if self.each and not self.title:
            raise ParameterError("title", self.title, "each needs a title, to which it adds the names.")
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
        named = {"groups": self.groups or {}, "each": self.each or {}}
        return {"where": self.where or {}} | {f"{key}.{name}": own[name] for key, own in named.items() for name in own}

    def copies(self) -> list[Self]:
        """One for each name under `each`, or else only itself."""
        return [
            dataclasses.replace(
                self,
                title=f"{self.title} [{spell(name)}]",
                name=self.name and f"{self.name}-{spell(name)}",
                where=(self.where or {}) | where,
                each=None,
            )
            for name, where in (self.each or {}).items()
        ] or [self]

    def mentions(self) -> Iterator[Mention]:
        """What planning checks against the plan."""
        for name in self.factors:
            yield Mention("by", name, [])
        for key, where in self.filters().items():
            for name, wanted in where.items():
                yield Mention(key, str(name), list(map(spell, wanted if isinstance(wanted, list) else [wanted])))


class Shown(NamedTuple):
    """An exhibit that a report shows without being asked."""

    position: int  # in its section, lowest first
    exhibit: "Exhibit"
    folded: bool = False  # a table that opens on a click


class Exhibit(Item):
    section: ClassVar[str | None] = None  # where its standard exhibits go: a key of `report.sections.SECTIONS`

    @classmethod
    def standard(cls, data: "Dataset") -> Iterator[Shown]:
        """Those of this kind that suit these runs. If it raises NoAnswer, the section gives the reason."""
        return iter(())


class TableKind(Exhibit):
    def make(self, data: "Dataset") -> "Table":
        """From the runs that its keys have selected. Raises NoAnswer if they cannot give it."""
        raise NotImplementedError


@dataclass(frozen=True)
class FigureKind(Exhibit):
    x_range: list[float] | None = parameter(None, "Where the horizontal axis starts and ends.")
    y_range: list[float] | None = parameter(None, "Where the vertical axis starts and ends.")
    x_label: str | None = None
    y_label: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for key, ends in {"x_range": self.x_range, "y_range": self.y_range}.items():
            numbers = [end for end in ends or [] if type(end) in (int, float) and math.isfinite(end)]
            if ends is not None and not (len(ends) == len(numbers) == 2 and ends[0] < ends[1]):
                raise ParameterError(key, ends, "must be two numbers, the lower first.")

    def make(self, data: "Dataset") -> "Picture":
        """From the runs that its keys have selected. Raises NoAnswer if they cannot give it."""
        raise NotImplementedError


class Claim(Item):
    def judge(self, data: "Dataset") -> "Judgement":
        """On the runs that its keys have selected. If it raises NoAnswer, the claim is inconclusive."""
        raise NotImplementedError

    def statement(self, data: "Dataset") -> str:
        """What is tested, in words."""
        raise NotImplementedError

    def show(self, value: float, data: "Dataset") -> str:
        """A number of the kind that it is about, such as the published one."""
        return data.response.show(value)

    def implied(self) -> str:
        """What the paper reports, if `published` does not say."""
        return ""

    def measured(self, data: "Dataset") -> str:
        return self.series or self.response or data.response.label


@dataclass(frozen=True)
class Scoped(Claim):
    scope: Scope = parameter("these", "Whether it is about the instances that were run, or new ones of their kind.")

    def about(self) -> str:
        """The end of its statement."""
        return " on new instances" if self.scope == "new" else ""


@dataclass(frozen=True)
class OfOneLevel(Scoped):
    """A claim that sets one level of `by` against all the others."""

    level: str | int | float | bool = ""

    arity = 1
    role: ClassVar[str]  # as in "the level that ..."

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.level == "":
            raise ParameterError("level", self.level, f"must name the level that {self.role}.")

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        yield Mention("level", self.factors[0], [spell(self.level)])


@dataclass(frozen=True)
class Timed(Item):
    clock: Clock | None = parameter(None, "The default is the budget's own.")


@dataclass(frozen=True)
class TimedFigure(Timed, FigureKind):
    unit: float = parameter(1.0, "So much of the clock counts as one on the axis.", above=0)

    def time_label(self, clock: str) -> str:
        return clock if self.unit == 1 else f"{clock} / {self.unit:g}"


@dataclass(frozen=True)
class Targeted(Timed):
    target: float | None = parameter(None, "A relative error.", minimum=-1)


@dataclass(frozen=True)
class Limited(Claim):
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
