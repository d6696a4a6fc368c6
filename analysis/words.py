"""Numbers and lists as a reader sees them."""

import functools
import itertools
import math
from collections.abc import Callable, Collection, Iterable, Sequence

from lnsexp.phrases import count as count

MISSING = "\N{EN DASH}"


def number(value: float, digits: int = 4) -> str:
    """So many significant digits, but never fewer than the whole part has."""
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "\N{INFINITY}" if value > 0 else "-\N{INFINITY}"
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e15:
        return f"{value:.{digits - 1}e}"
    return f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def objective(value: float) -> str:
    """Enough digits to tell a mean from its neighbours, and no trailing zeros."""
    text = number(value, 4 if abs(value) < 100 else 5 if abs(value) < 1e4 else 7)
    return text.rstrip("0").removesuffix(".") if "." in text and "e" not in text else text


def percent(value: float) -> str:
    if not math.isfinite(value):
        return number(value)
    return f"{100 * value:.2f}%" if abs(value) >= 1e-3 else f"{number(100 * value, 2)}%"


def share(value: float) -> str:
    """A whole percentage, where only none is 0% and only all is 100%."""
    if math.isnan(value):
        return MISSING
    return "<1%" if 0 < value < 0.01 else ">99%" if 0.99 < value < 1 else f"{value:.0%}"


def telling_apart(show: Callable[[float], str], *values: float) -> Callable[[float], str]:
    """`show`, with more digits if it would make two of these values look equal although they differ."""
    factor, unit = (100, "%") if show(0.5).endswith("%") else (1, "")
    pairs = itertools.combinations(filter(math.isfinite, values), 2)
    different = [pair for pair in pairs if not math.isclose(*pair, rel_tol=1e-11)]

    def longer(digits: int, value: float) -> str:
        return number(factor * value, digits) + unit if math.isfinite(value) else show(value)

    def read(text: str) -> float:  # 1.00 and 1.000 are the same to a reader.
        return float(text.strip("<>%"))

    candidates: list[Callable[[float], str]] = [show, *(functools.partial(longer, digits) for digits in range(4, 13))]
    for candidate in candidates:
        if all(read(candidate(first)) != read(candidate(second)) for first, second in different):
            break
    return candidate


def confidence(alpha: float) -> str:
    return f"{100 * (1 - alpha):.10g}%"


def p_value(p: float) -> str:
    return "<1e-9" if p < 1e-9 else f"{p:.1e}".replace("e-0", "e-") if p < 1e-3 else number(p, 3)


def p_is(p: float) -> str:
    return f"p-value {p_value(p)}"  # Not "p", which may be the name of a factor.


def agreeing(amount: int, one: str, many: str) -> str:
    """The form of a verb or a pronoun that goes with so many."""
    return one if amount == 1 else many


def printable(line: str) -> str:
    """Names come from users' files, and a terminal would obey control characters in them."""
    return "".join(each if each.isprintable() else " " for each in line)


def listing(items: Iterable[object], most: int = 6, separator: str = ", ") -> str:
    names = [str(item) for item in items]
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return f"{separator.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def ordering(levels: Sequence[str], apart: Collection[frozenset[str]], sign: str = "<") -> str:
    """Such as `1 = 4 < 8`, from the levels in order and the pairs that differ.

    `<` says that every level before it differs from every level after it. Differences that this notation cannot
    show follow in brackets.
    """
    tiers = [[levels[0]]]
    for position, level in enumerate(levels[1:], 1):
        if all(frozenset(pair) in apart for pair in itertools.product(levels[:position], levels[position:])):
            tiers.append([])
        tiers[-1].append(level)
    hidden = [
        f"{level} {sign} {', '.join(later)}"
        for tier in tiers
        for position, level in enumerate(tier)
        if (later := [other for other in tier[position + 1 :] if frozenset((level, other)) in apart])
    ]
    return f" {sign} ".join(" = ".join(tier) for tier in tiers) + (f" (but {'; '.join(hidden)})" if hidden else "")
