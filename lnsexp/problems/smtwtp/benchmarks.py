"""The best known values of the published instances in benchmarks.csv, which are recognised by their content."""

import csv
import functools
import hashlib
from importlib import resources

from lnsexp.problems.protocol import PublicSet
from lnsexp.problems.smtwtp.instance import TardinessInstance

PUBLISHED_SIZES = (40, 50, 100)
OR_LIBRARY = tuple(
    PublicSet(
        f"wt{size}",
        f"wt{size}@1..125",
        f"https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files/wt{size}.txt",
        instances=125,
        recognised=125,
    )
    for size in PUBLISHED_SIZES
)


def best_known(instance: TardinessInstance) -> int | None:
    """The value of the benchmark with exactly these jobs, if there is one."""
    return _values().get(digest(instance))


def digest(instance: TardinessInstance) -> str:
    """64 bits of the SHA-256 of the durations, weights and due dates, written with single spaces."""
    text = " ".join(map(str, (*instance.durations, *instance.weights, *instance.due_dates)))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@functools.cache
def _values() -> dict[str, int]:
    lines = resources.files(__package__).joinpath("benchmarks.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["digest"]: int(row["best_known"]) for row in rows}
