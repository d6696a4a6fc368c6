"""Counts and shortened lists, as messages spell them."""

from collections.abc import Sequence


def count(amount: int, noun: str) -> str:
    """Such as `1 run` or `1,200 runs`."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def first_few(names: Sequence[str], most: int, separator: str = ", ") -> str:
    """Such as `a, b, c, ...`."""
    return separator.join([*names[:most], "..."] if len(names) > most else names)


def abridged(names: Sequence[str], most: int = 12, separator: str = ", ") -> str:
    """Such as `a, b, ..., z`."""
    return separator.join(names if len(names) <= most else [*names[: most - 2], "...", names[-1]])
