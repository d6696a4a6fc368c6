"""The two columns in which `plan`, `status`, `show` and `replay` print."""

from collections.abc import Iterable

from lnsexp.text import printable

Row = tuple[str, str]
"""A label of at most ten characters, and a text."""


def print_rows(rows: Iterable[Row]) -> None:
    """Nothing is printed if making one of the rows fails."""
    lines = [f"{label:<10} {printable(text)}".replace("\n", "\n" + " " * 11) for label, text in rows]
    print(*lines, sep="\n")
