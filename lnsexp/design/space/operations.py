"""Operators and functions with R's meaning. Every value is a vector, and None in one is R's NA."""

import contextlib
import itertools
import math
import operator
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from lnsexp.errors import InputError

MAX_VALUES = 10_000

Vector = tuple[Any, ...]

NULL = object()
"""The level `null`. It equals only itself, and is NA in an order or a sum."""

_NUMBER = re.compile(r"\s*[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf)\s*", re.IGNORECASE)


def as_text(value: Any) -> Any:
    """R writes a number with 15 digits, and with an exponent if that is shorter: 100000 is "1e+05"."""
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, int | float):
        return value
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"
    number = Decimal(f"{value + 0:.15g}").normalize()
    return min(f"{number:f}", f"{value:.{len(number.as_tuple().digits) - 1}e}", key=len)


def truth(value: Any) -> bool | None:
    number = _number(value)
    return None if number is None or math.isnan(number) else number != 0


def _number(value: Any) -> float | None:
    if isinstance(value, str):
        raise InputError(
            f'"{value[:40]}" is text, which can only be compared. Use as.numeric() to convert it to a number.'
        )
    return None if value is None or value is NULL else float(value)


def _is_missing(value: Any) -> bool:
    return value is None or value != value


def _alike(*vectors: Vector) -> tuple[Vector, ...]:
    """Where there is any text, everything is."""
    if any(isinstance(value, str) for vector in vectors for value in vector):
        return tuple(tuple(map(as_text, vector)) for vector in vectors)
    return vectors


def _each(function: Callable[..., Any]) -> Callable[..., Vector]:
    """Value by value. The shorter vector is repeated."""

    def applied(*vectors: Vector) -> Vector:
        length = max(map(len, vectors)) if all(vectors) else 0
        return tuple(itertools.islice(map(function, *map(itertools.cycle, vectors)), length))

    return applied


def _arithmetic(function: Callable[..., Any]) -> Callable[..., Vector]:
    """NumPy's functions give Inf and NaN where R does, and where Python's would raise."""

    def applied(*values: Any) -> float | None:
        if None in (numbers := list(map(_number, values))):
            return None
        with np.errstate(all="ignore"):
            return float(function(*numbers))

    return _each(applied)


def _comparison(function: Callable[[Any, Any], bool]) -> Callable[..., Vector]:
    def applied(left: Any, right: Any) -> bool | None:
        unordered = NULL in (left, right) and function not in (operator.eq, operator.ne)
        return None if _is_missing(left) or _is_missing(right) or unordered else function(left, right)

    return lambda left, right: _each(applied)(*_alike(left, right))


def _logic(decisive: bool) -> Callable[..., Vector]:
    def applied(*values: Any) -> bool | None:
        truths = list(map(truth, values))
        return decisive if decisive in truths else None if None in truths else not decisive

    return _each(applied)


def _negated(vector: Vector) -> Vector:
    return tuple(None if each is None else not each for each in map(truth, vector))


def _matches(left: Vector, right: Vector) -> Vector:
    left, right = _alike(left, right)
    among = set(right)
    return tuple(value in among for value in left)


def _within(left: Vector, right: Vector) -> Vector:
    """Unlike %in% it leaves NA so, and `not in` is thus no truer of an inactive parameter than `!=` is."""
    return tuple(None if value is None else found for value, found in zip(left, _matches(left, right), strict=True))


def _sequence(left: Vector, right: Vector) -> Vector:
    if len(left) != 1 or len(right) != 1:
        raise InputError("each side of : must be one number.")
    start, stop = parsed_number(left[0]), parsed_number(right[0])
    if start is None or stop is None or math.isnan(stop - start):
        return (None,)
    _check_length(length := abs(stop - start) + 1 + 1e-10)
    return tuple(start + math.copysign(step, stop - start) for step in range(int(length)))


def _joined(*vectors: Vector) -> Vector:
    _check_length(sum(map(len, vectors)))
    (values,) = _alike(tuple(itertools.chain(*vectors)))
    mixed = any(type(value) in (int, float) for value in values)
    return tuple(float(value) if mixed and isinstance(value, bool) else value for value in values)


def _check_length(length: float) -> None:
    if length >= MAX_VALUES + 1:
        raise InputError(f"a list may have at most {MAX_VALUES:,} values.")


def _extreme(pick: Callable[..., Any], empty: float) -> Callable[..., Vector]:
    def applied(*vectors: Vector) -> Vector:
        values = [value if isinstance(value, str) else _number(value) for value in _joined(*vectors)]
        return (None if any(map(_is_missing, values)) else pick(values, default=empty),)

    return applied


def parsed_number(value: Any) -> float | None:
    if isinstance(value, str):
        return float(value) if _NUMBER.fullmatch(value) else None
    return _number(value)


def _whole(value: Any) -> float | None:
    number = parsed_number(value)
    return float(int(number)) if number is not None and abs(number) < 2**31 else None


def _rounded(number: float, digits: float = 0) -> float:
    with contextlib.suppress(OverflowError, ValueError):
        return round(number, max(-400, min(400, math.floor(digits + 0.5))))
    return number


class Function(NamedTuple):
    apply: Callable[..., Vector]
    counts: range = range(1, 2)  # of its arguments


_ANY = range(1, MAX_VALUES + 1)
_OF_ONE_NUMBER = {"abs": np.abs, "floor": np.floor, "ceiling": np.ceil, "trunc": np.trunc, "sqrt": np.sqrt}
_OF_ONE_NUMBER |= {"exp": np.exp, "log": np.log, "log2": np.log2, "log10": np.log10}

FUNCTIONS = {
    "c": Function(_joined, range(MAX_VALUES + 1)),
    "min": Function(_extreme(min, math.inf), _ANY),
    "max": Function(_extreme(max, -math.inf), _ANY),
    "round": Function(_arithmetic(_rounded), range(1, 3)),
    **{name: Function(_arithmetic(function)) for name, function in _OF_ONE_NUMBER.items()},
    "as.numeric": Function(_each(parsed_number)),
    "as.integer": Function(_each(_whole)),
    "is.na": Function(_each(_is_missing)),
}

ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}

OPERATORS: dict[str, Callable[..., Vector]] = {
    **dict.fromkeys(("|", "||", "or"), _logic(True)),
    **dict.fromkeys(("&", "&&", "and"), _logic(False)),
    "!": _negated,
    **{sign: _comparison(function) for sign, function in (ORDERS | {"==": operator.eq, "!=": operator.ne}).items()},
    "%in%": _matches,
    "in": _within,
    "not in": lambda left, right: _negated(_within(left, right)),
    "+": _arithmetic(lambda left, right=0.0: left + right),
    "-": _arithmetic(lambda left, right=None: -left if right is None else left - right),
    "*": _arithmetic(np.multiply),
    "/": _arithmetic(np.divide),
    "%%": _arithmetic(np.mod),
    "%/%": _arithmetic(lambda left, right: (np.divide if math.isinf(left) else np.floor_divide)(left, right)),
    **dict.fromkeys(("^", "**"), _arithmetic(np.power)),
    ":": _sequence,
}
