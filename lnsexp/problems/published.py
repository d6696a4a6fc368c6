"""A problem's table of published results. An instance is found there by its content, so a name cannot mislead."""

import csv
import functools
import hashlib
from importlib import resources


@functools.cache
def published(problem: str) -> dict[str, dict[str, str]]:
    """The rows of the problem's benchmarks.csv, by digest."""
    text = resources.files(f"{__package__}.{problem}").joinpath("benchmarks.csv").read_text(encoding="utf-8")
    return {row["digest"]: row for row in csv.DictReader(line for line in text.splitlines() if line[:1] != "#")}


def text_digest(text: str) -> str:
    """64 bits of its SHA-256."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]
