"""What is known of the published instances in benchmarks.csv, which are recognised by their content."""

import csv
import functools
import hashlib
import itertools
from importlib import resources

from lnsexp.problems.carseq.instance import CarInstance


def best_known(instance: CarInstance) -> int | None:
    """All the slots, if the instance is known to be satisfiable. Nobody has published how many the others can fill."""
    return instance.cars if satisfiable(instance) else None


def satisfiable(instance: CarInstance) -> bool | None:
    """None if the instance is not a published one."""
    return _facts().get(digest(instance))


def digest(instance: CarInstance) -> str:
    """64 bits of the SHA-256 of the counts of options and classes, the ratios, the demands and the flags."""
    sizes = len(instance.ratios), len(instance.demands)
    numbers = itertools.chain(sizes, *instance.ratios, instance.demands, *instance.options)
    return hashlib.sha256(" ".join(map(str, numbers)).encode()).hexdigest()[:16]


@functools.cache
def _facts() -> dict[str, bool]:
    lines = resources.files(__package__).joinpath("benchmarks.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["digest"]: row["satisfiable"] == "yes" for row in rows}
