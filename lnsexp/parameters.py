"""Self-validating dataclasses whose fields are a study's factors."""

import dataclasses
import functools
import math
import re
import types
import typing
from typing import Any, Literal, TypeVar

from lnsexp.errors import InputError, suggest

T = TypeVar("T")

MAX_NUMBER = 2**62
"""A parameter stays below this, so that it fits the kernels' and the store's 64 bits."""


class ParameterError(InputError):
    """A value that a parameter cannot take."""

    def __init__(self, name: str, value: object, reason: str) -> None:
        super().__init__(name, value, reason)
        self.name, self.value, self.reason = name, value, reason

    def __str__(self) -> str:
        return f"{self.name}={spell(self.value)}: {self.reason}"


def parameter(
    default: T,
    doc: str,
    *,
    minimum: float | None = None,
    maximum: float | None = None,
    above: float | None = None,
    added: bool = False,
    identifies: bool = True,
) -> T:
    """Declares a setting of an `Algorithm` or a `Problem`, which a sweep can then make a factor.

    Args:
        default: Its value where a sweep gives none.
        doc: The help text that `lnsexp list` shows.
        minimum: The lowest number that it takes.
        maximum: The highest number that it takes.
        above: A number that it must exceed.
        added: Marks a parameter that came after studies were stored. Its default must do what the class did without
            it, and stays out of a cell's hash and random stream.
        identifies: False for a parameter that changes no result, such as one that confirms how a file is read. It is
            no setting of a cell, whatever its value.

    Returns:
        A dataclass field, whose values are checked against its annotation and range before anything runs.
    """
    limits = {"minimum": minimum, "maximum": maximum, "above": above}
    metadata = {"doc": doc, "added": added, "identifies": identifies, **limits}
    return dataclasses.field(default=default, metadata=metadata)


@dataclasses.dataclass(frozen=True)
class Parameters:
    """Checks each field against its annotation and range, and gives it one spelling: `p=1` becomes 1.0.

    Annotations may be bool, int, float, str, a Literal, another Parameters class, or a union of these with None.
    A subclass refuses impossible combinations in its own `__post_init__`, by raising ParameterError.
    """

    def __post_init__(self) -> None:
        owner: type = type(self)
        for field in dataclasses.fields(self):
            value = _conform(field, _annotations(owner)[field.name], getattr(self, field.name))
            object.__setattr__(self, field.name, value)


def spell(value: object) -> str:
    """A value as it is typed on the command line."""
    if value is None:
        return "null"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(getattr(value, "name", value) if isinstance(value, Parameters) else value)


def domain(owner: type, field: dataclasses.Field[Any]) -> str:
    """The values that a field takes, in words."""
    return " or ".join(_describe(kind, field) for kind in alternatives(_annotations(owner)[field.name]))


def conformed_value(owner: type, field: dataclasses.Field[Any], value: Any) -> Any:
    """The value as the field would hold it, whatever the other fields are."""
    return _conform(field, _annotations(owner)[field.name], value)


@functools.cache
def _annotations(owner: type) -> dict[str, Any]:
    return typing.get_type_hints(owner)


def alternatives(annotation: Any) -> tuple[Any, ...]:
    """The members of a union, or else the annotation alone."""
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    return typing.get_args(annotation) if is_union else (annotation,)


def _conform(field: dataclasses.Field[Any], annotation: Any, value: Any) -> Any:
    kinds = alternatives(annotation)
    for kind in kinds:
        if typing.get_origin(kind) is Literal:
            if value in typing.get_args(kind):
                return value
        elif kind in (int, float):
            if _is_number(value, kind) and _in_range(value, field):
                return kind(value + 0)  # Adding 0 turns -0.0 into 0.0.
        elif kind is Any or isinstance(value, typing.get_origin(kind) or kind):
            return value
    if isinstance(value, str) and (meant := unquoted(value)) is not value:
        return _conform(field, annotation, meant)
    if len(kinds) == 1 and typing.get_origin(annotation) is Literal:
        raise ParameterError(field.name, value, f"no such choice. {suggest(value, typing.get_args(annotation))}")
    reason = f"must be {' or '.join(_describe(kind, field) for kind in kinds)}."
    if {int, float} & set(kinds):
        if isinstance(value, int | float) and abs(value) >= MAX_NUMBER and _in_range(value, field):
            reason = f"must be below the limit of 2^62 ({MAX_NUMBER:,}) in size."
        elif isinstance(value, list) or (isinstance(value, str) and re.search(r"[,(]", value)):
            reason += (
                " This was read as one value. Give levels as 1,4,8 on the command line, or as a list under `factors`."
            )
    raise ParameterError(field.name, value, reason)


def unquoted(text: str) -> Any:
    """What the text means without quotes. Careful YAML has them, and an environment variable is always text."""
    word = text.strip().lower()
    if re.fullmatch(r"[-+]?(0|[1-9][0-9]{0,99})", word):
        return int(word)
    if re.fullmatch(r"[-+]?(([0-9]+\.[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|[0-9]+e[-+]?[0-9]+)", word):
        return float(word)
    return {"true": True, "false": False, "null": None}.get(word, text)


def _is_number(value: object, kind: type) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return abs(value) < MAX_NUMBER and math.isfinite(value) and (kind is float or value == int(value))


def _in_range(value: float, field: dataclasses.Field[Any]) -> bool:
    minimum, maximum, above = (field.metadata.get(key) for key in ("minimum", "maximum", "above"))
    return (
        (minimum is None or value >= minimum)
        and (maximum is None or value <= maximum)
        and (above is None or value > above)
    )


def _describe(kind: Any, field: dataclasses.Field[Any]) -> str:
    if typing.get_origin(kind) is Literal:
        return ", ".join(map(spell, typing.get_args(kind)))
    if kind not in (int, float):
        words = {bool: "true or false", str: "text", list: "a list", dict: "a mapping", type(None): "null"}
        return words.get(typing.get_origin(kind) or kind) or getattr(kind, "name", getattr(kind, "__name__", str(kind)))
    minimum, maximum, above = (field.metadata.get(key) for key in ("minimum", "maximum", "above"))
    noun = "a whole number" if kind is int else "a number"
    if minimum is not None and maximum is not None and above is None:
        return f"{noun} from {spell(minimum)} to {spell(maximum)}"
    limits = {"above": above, "of at least": minimum, "of at most": maximum}
    given = " and ".join(f"{words} {spell(limit)}" for words, limit in limits.items() if limit is not None)
    return f"{noun} {given.replace('and of ', 'and ')}".rstrip()
