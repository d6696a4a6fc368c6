"""Hydra's override grammar, with ranges that hold the numbers which they name."""

import dataclasses
import inspect
import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Union

from hydra._internal.grammar import grammar_functions
from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import ChoiceSweep, Glob, IntervalSweep, Override, QuotedString, RangeSweep, Sweep
from hydra.errors import HydraException

from lnsexp.design.domains import Interval, Tagged
from lnsexp.errors import InputError

MAX_LEVELS = 100_000

FUNCTIONS = tuple(OverridesParser.create().functions.functions)

_INTERVAL = re.compile(r"\s*((int|float)\(\s*|tag\((\s*\w+\s*,)*\s*(sweep\s*=\s*)?)*interval\(")
_SWEEP = re.compile(r"\s*((int|float|str|bool|sort|shuffle)\(\s*)*(interval|range|choice|tag)\(")


@dataclasses.dataclass
class _Range(IntervalSweep):
    """Hydra's own takes only numbers for its ends."""

    ends: tuple[float | str, float | str] = (0, 1)
    whole: bool = False


def parse(argument: str, loader: ConfigLoader | None) -> Override:
    parser = OverridesParser.create(loader)
    parser.functions.functions |= {"sort": _sort, "interval": _interval, "int": _cast(int), "float": _cast(float)}
    parser.functions.definitions["interval"] = inspect.signature(_interval)
    try:
        return parser.parse_overrides([argument])[0]
    except RecursionError:
        raise InputError(f"{argument[:60]}...: this is nested too deep.") from None
    except (HydraException, ValueError) as error:
        if "=" not in argument:
            raise InputError(f"{argument}: expected KEY=VALUE.") from None
        first, *more = str(error).splitlines()
        if first.startswith("Error parsing override") and more:  # The syntax is right, and a function has objected.
            cause = more[0].partition(": ")[2].rstrip(".") or more[0]
            known = f" Hydra's functions are {', '.join(FUNCTIONS)}." * cause.startswith("Unknown function")
            raise InputError(f"{argument}: {cause}.{known}") from None
        advice = "List levels as 1,4,8 or range(1,9), and put text with special characters in quotes: \"key='a (b)'\"."
        raise InputError(f"{argument}: {first}. {advice}") from None


def levels_of(override: Override, loader: ConfigLoader | None) -> list[Any]:
    """The plain values that an override sweeps, or else its one value."""
    value = override.value()
    if isinstance(value, _Range):
        for tag in sorted(value.tags - {"log"}):
            raise InputError(f"an interval has no tag {tag}. The only one is log.")
        return [Interval(*value.ends, value.whole, "log" in value.tags)]
    if not override.is_sweep_override():
        return [_plain(value)]
    if isinstance(value, Glob):
        return _matching(value, override.key_or_group, loader)
    # A shuffled range stays in order: the runs are shuffled anyway.
    values = _numbers(value) if isinstance(value, RangeSweep) else list(override.sweep_iterator())
    _check_count(len(values))
    assert isinstance(value, ChoiceSweep | RangeSweep)
    tags = value.tags or ["categorical"] * value.shuffle
    return Tagged(map(_plain, values), tags) if tags else list(map(_plain, values))


def levels_in(key: str, text: str) -> list[Any]:
    """Those that a text such as `range(1,9)` or `tag(log, interval(1,100))` gives to a key."""
    try:
        return levels_of(parse(f"key={text.strip()}", None), None)
    except InputError as error:
        cause = str(error).removeprefix(f"key={text.strip()}: ")
        cut = " Within {braces} or [brackets], YAML needs quotes around it." * (text.count("(") > text.count(")"))
        raise InputError(f"{key}={text[:80]}: {cause}{cut}") from None


def is_interval(value: Any) -> bool:
    return isinstance(value, str) and _INTERVAL.match(value) is not None


def is_sweep(value: Any) -> bool:
    """Whether this is a text that calls one of the grammar's functions for levels."""
    return isinstance(value, str) and _SWEEP.match(value) is not None


def _interval(start: Union[int, float, str], end: Union[int, float, str]) -> _Range:  # noqa: UP007 (Hydra reads these)
    return _Range(ends=(start if isinstance(start, str) else float(start), end if isinstance(end, str) else float(end)))


def _cast(kind: type) -> Callable[..., Any]:
    def cast(*arguments: Any, **options: Any) -> Any:
        given = [*arguments, *options.values()]
        if len(given) == 1 and isinstance(given[0], _Range):
            return dataclasses.replace(given[0], whole=kind is int)
        return getattr(grammar_functions, f"cast_{kind.__name__}")(*arguments, **options)

    return cast


def _numbers(sweep: RangeSweep) -> list[Any]:
    """In exact decimals. Hydra adds up binary fractions, and so gives 0.30000000000000004 or one level too many."""
    written = (sweep.start, sweep.stop, sweep.step)
    try:
        start, stop, step = (Fraction(str(number)) for number in written)
        count = math.ceil((stop - start) / step)
    except (ValueError, ZeroDivisionError):
        raise InputError("a range needs finite numbers, and a step that is not 0.") from None
    _check_count(count)
    kind = int if all(isinstance(number, int) for number in written) else float
    return [kind(start + place * step) for place in range(count)]


def _sort(*arguments: Any, **options: Any) -> Any:
    """Hydra turns a range round by its ends, which gives other numbers unless the step divides its length."""

    def listed(value: Any) -> Any:
        return ChoiceSweep(list=_numbers(value)) if isinstance(value, RangeSweep) else value

    return grammar_functions.sort(*map(listed, arguments), **{name: listed(value) for name, value in options.items()})


def _matching(glob: Glob, key: str, loader: ConfigLoader | None) -> list[str]:
    if loader is None or not (options := loader.get_group_options(key.replace(".", "/"))):
        raise InputError(
            "glob() picks the choices of a config group, and this key is not one. To match files, write a pattern "
            "such as 'cases/*.txt'."
        )
    if not (chosen := glob.filter(options)):
        raise InputError(f"this matches none of the choices: {', '.join(options)}.")
    return chosen


def _check_count(count: int) -> None:
    if not 0 < count <= MAX_LEVELS:
        empty = " This range is empty: a range excludes its end, and needs a negative step to count down." * (count < 1)
        raise InputError(f"a factor needs between 1 and {MAX_LEVELS:,} levels.{empty}")


def _plain(value: Any) -> Any:
    if isinstance(value, Sweep | Glob):
        raise InputError(
            "one sweep, such as range() or choice(), cannot stand inside another or in a list. Write the levels out, "
            "as in 1,4,8."
        )
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return value.text if isinstance(value, QuotedString) else value
