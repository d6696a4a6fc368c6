"""The published instances in benchmarks.csv: their bounds, and the seeds of those that Taillard generated."""

import functools
from dataclasses import dataclass

from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.protocol import PublicSet
from lnsexp.problems.published import published, text_digest

OR_LIBRARY = PublicSet(
    "jobshop1",
    "abz5..abz9, ft06, ft10, ft20, la01..la40, orb01..orb10, swv01..swv20, yn1..yn4",
    "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files/jobshop1.txt",
    instances=82,
    recognised=43,
    entries=(
        *(f"abz{number}" for number in range(5, 10)),
        *("ft06", "ft10", "ft20"),
        *(f"la{number:02}" for number in range(1, 41)),
        *(f"orb{number:02}" for number in range(1, 11)),
        *(f"swv{number:02}" for number in range(1, 21)),
        *(f"yn{number}" for number in range(1, 5)),
    ),
)


@dataclass(frozen=True)
class Benchmark:
    name: str
    digest: str
    jobs: int
    machines: int
    lower_bound: int
    best_known: int
    seeds: tuple[int, int] | None
    """Taillard's time seed and machine seed."""


@functools.cache
def benchmarks() -> dict[str, Benchmark]:
    """By name."""
    return {row["name"]: _benchmark(row) for row in published("jobshop").values()}


def recognise(instance: JobShopInstance) -> Benchmark | None:
    """The benchmark with exactly these jobs, if there is one."""
    row = published("jobshop").get(digest(instance))
    return _benchmark(row) if row else None


def digest(instance: JobShopInstance) -> str:
    """Of the job lines, written in the standard format with single spaces."""
    text = "\n".join(" ".join(f"{machine} {duration}" for machine, duration in route) for route in instance.jobs)
    return text_digest(text)


def _benchmark(row: dict[str, str]) -> Benchmark:
    jobs, machines = map(int, row["size"].split("x"))
    seeds = (int(row["time_seed"]), int(row["machine_seed"])) if row["time_seed"] else None
    return Benchmark(row["name"], row["digest"], jobs, machines, int(row["lower_bound"]), int(row["best_known"]), seeds)
