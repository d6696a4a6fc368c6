"""The published instances in benchmarks.csv: their bounds, and the seeds of those that Taillard generated."""

import csv
import functools
import hashlib
from dataclasses import dataclass
from importlib import resources

from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.protocol import PublicSet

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
    lines = resources.files(__package__).joinpath("benchmarks.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["name"]: _benchmark(row) for row in rows}


def recognise(instance: JobShopInstance) -> Benchmark | None:
    """The benchmark with exactly these jobs, if there is one."""
    wanted = digest(instance)
    return next((benchmark for benchmark in benchmarks().values() if benchmark.digest == wanted), None)


def digest(instance: JobShopInstance) -> str:
    """64 bits of the SHA-256 of the job lines, written in the standard format with single spaces."""
    text = "\n".join(" ".join(f"{machine} {duration}" for machine, duration in route) for route in instance.jobs)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _benchmark(row: dict[str, str]) -> Benchmark:
    jobs, machines = map(int, row["size"].split("x"))
    seeds = (int(row["time_seed"]), int(row["machine_seed"])) if row["time_seed"] else None
    return Benchmark(row["name"], row["digest"], jobs, machines, int(row["lower_bound"]), int(row["best_known"]), seeds)
