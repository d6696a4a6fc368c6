"""An executable's arguments: their placeholders, and which of them an inactive parameter takes with it."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from lnsexp.errors import IncompleteError
from lnsexp.parameters import spell

Argument = str | list[str]
"""A word, or words that are left out together."""

_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{(\w+)\}")
_SWITCH = re.compile(r"--?[^\W\d][^\s={]*")


def words_of(arguments: Iterable[Argument]) -> list[str]:
    return [word for each in arguments for word in (each if isinstance(each, list) else [each])]


def placeholders(arguments: Iterable[Argument]) -> set[str]:
    return {name for word in words_of(arguments) for name in _PLACEHOLDER.findall(word) if name}


def filled(arguments: Iterable[Argument], values: Mapping[str, Any]) -> list[str]:
    """Each value stays inside its word, whatever it holds. `{{` and `}}` stand for braces."""
    return [
        _PLACEHOLDER.sub(lambda found: spell(values.get(found[1], found[0])) if found[1] else found[0][0], word)
        for word in words_of(arguments)
    ]


def without(arguments: list[Argument], inactive: Collection[str]) -> list[Argument]:
    """A word that is just an inactive parameter's value takes the switch before it along."""
    gone = set(_places_of(arguments, inactive))
    return [each for place, each in enumerate(arguments) if place not in gone]


def _places_of(arguments: list[Argument], inactive: Collection[str]) -> Iterator[int]:
    for place, argument in enumerate(arguments):
        names = placeholders([argument])
        if not (absent := sorted(names.intersection(inactive))):
            continue
        yield place
        if isinstance(argument, list):
            continue
        if others := sorted(names.difference(inactive)):
            raise IncompleteError(
                f"algorithm.args: {argument} cannot be left out where {absent[0]} is inactive, since it also has "
                f"{{{others[0]}}}. Give each placeholder an argument of its own."
            )
        before = arguments[place - 1] if place > 1 else ""
        if isinstance(before, list) or argument.startswith("-"):
            continue
        if argument == f"{{{absent[0]}}}":
            yield from [place - 1] * bool(before == absent[0] or _SWITCH.fullmatch(before))
        elif _SWITCH.fullmatch(before):
            raise IncompleteError(
                f"algorithm.args: it is unclear whether {before} is to be left out with {argument} where {absent[0]} "
                "is inactive. Put the arguments that go together into a list of their own: "
                f'[{before}, "{argument}"] or ["{argument}"].'
            )
