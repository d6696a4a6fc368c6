"""What a key may take besides a plain list of levels, and the parameter of a space that this makes it."""

import itertools
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from lnsexp.design.space import Parameter, parse
from lnsexp.errors import InputError, suggest
from lnsexp.parameters import MAX_NUMBER, spell
from lnsexp.phrases import abridged

_LIST_TAGS = ("ordinal", "categorical")


@dataclass(frozen=True)
class Interval:
    """A range with both its ends, which may be expressions. In a grid it stands as its key's only level."""

    low: float | str
    high: float | str
    whole: bool = False
    log: bool = False

    def __post_init__(self) -> None:
        numbers = [end for end in (self.low, self.high) if not isinstance(end, str)]
        if not all(low < high for low, high in itertools.pairwise([-MAX_NUMBER, *numbers, MAX_NUMBER])):
            raise InputError("an interval needs two finite numbers, the lower one first.")
        if self.whole and any(end != int(end) for end in numbers):
            raise InputError("the ends of int(interval(...)) must be whole numbers.")
        if self.log and min(numbers, default=1) <= 0:
            raise InputError("a range on a log scale must stay above 0.")

    def parameter(self, name: str) -> Parameter:
        ends: dict[str, Any] = {}
        for end, number, dependent in ((self.low, "low", "lower"), (self.high, "high", "upper")):
            ends |= {dependent: parse(end, name)} if isinstance(end, str) else {number: int(end) if self.whole else end}
        return Parameter(name, "integer" if self.whole else "real", log=self.log, **ends)

    def __str__(self) -> str:
        ends = (json.dumps(end) if isinstance(end, str) else spell(end) for end in (self.low, self.high))
        text = f"interval({','.join(ends)})"
        text = f"int({text})" if self.whole else text
        return f"tag(log,{text})" if self.log else text


class Tagged(list[Any]):
    """Levels with Hydra's tags, which a grid ignores."""

    def __init__(self, levels: Iterable[Any], tags: Iterable[str]) -> None:
        super().__init__(levels)
        self.tags = sorted(tags)


def is_range(levels: list[Any]) -> bool:
    return any(isinstance(level, Interval) for level in levels)


def varies(levels: list[Any]) -> bool:
    return len(levels) > 1 or is_range(levels)


def as_parameter(name: str, levels: list[Any]) -> Parameter:
    """Numbers are in order, and other levels are not, unless a tag says otherwise."""
    if isinstance(first := levels[0], Interval):
        return first.parameter(name)
    tags = getattr(levels, "tags", [])
    for tag in tags:
        if tag not in _LIST_TAGS:
            hint = "That tag is only for an interval." if tag == "log" else suggest(tag, _LIST_TAGS)
            raise InputError(f"{name}: a list of levels has no tag {tag}. {hint}")
    levels = list({spell(level): level for level in levels}.values())
    numbers = all(type(level) in (int, float) and math.isfinite(level) for level in levels)
    if tags or not numbers:
        return Parameter(name, "ordinal" if tags == ["ordinal"] else "categorical", levels=tuple(levels))
    if len(levels) > 2 and all(type(level) is int for level in levels) and max(levels) - min(levels) < len(levels):
        return Parameter(name, "integer", min(levels), max(levels))
    return Parameter(name, "ordinal", levels=tuple(sorted(levels)))


def described(parameter: Parameter) -> str:
    """Its values, as the command line gives them."""
    if parameter.levels:
        return abridged(list(map(spell, parameter.levels)), separator=",")
    low, high = (
        bound.text if bound else number
        for bound, number in ((parameter.lower, parameter.low), (parameter.upper, parameter.high))
    )
    return str(Interval(low, high, parameter.kind == "integer", parameter.log))
