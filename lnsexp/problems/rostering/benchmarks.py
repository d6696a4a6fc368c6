"""The best known penalties of the published instances in benchmarks.csv, which are recognised by their content."""

import csv
import functools
import hashlib
import json
from importlib import resources

from lnsexp.problems.protocol import PublicSet
from lnsexp.problems.rostering.instance import RosteringInstance

CURTOIS_AND_QU = PublicSet(
    "instances1_24",
    "Instance1..Instance24",
    "https://www.schedulingbenchmarks.org/nrp/data/instances1_24.zip",
    members=tuple(f"Instance{number}.txt" for number in range(1, 25)),
    recognised=1,
)


def best_known(instance: RosteringInstance) -> int | None:
    """The value of the benchmark with exactly these rules, if there is one."""
    return _values().get(digest(instance))


def digest(instance: RosteringInstance) -> str:
    """64 bits of the SHA-256 of all the numbers as JSON. The IDs are left out, since they change no penalty."""
    nameless = [[entry[1:] for entry in entries] for entries in (instance.shifts, instance.employees)]
    text = json.dumps([*nameless, instance.on_requests, instance.off_requests, instance.cover])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@functools.cache
def _values() -> dict[str, int]:
    lines = resources.files(__package__).joinpath("benchmarks.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["digest"]: int(row["best_known"]) for row in rows}
