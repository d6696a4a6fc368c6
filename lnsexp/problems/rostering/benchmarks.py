"""The best known penalties of the published instances in benchmarks.csv, which are recognised by their content."""

import json

from lnsexp.problems.protocol import PublicSet
from lnsexp.problems.published import published, text_digest
from lnsexp.problems.rostering.instance import RosteringInstance
from lnsexp.problems.rostering.patterns.instance import PatternInstance

CURTOIS_AND_QU = PublicSet(
    "instances1_24",
    "Instance1..Instance24",
    "https://www.schedulingbenchmarks.org/nrp/data/instances1_24.zip",
    members=tuple(f"Instance{number}.txt" for number in range(1, 25)),
    recognised=1,
)


def best_known(instance: RosteringInstance | PatternInstance) -> int | None:
    """The value of the benchmark with exactly these rules, if there is one."""
    row = published("rostering").get(digest(instance))
    return int(row["best_known"]) if row else None


def digest(instance: RosteringInstance | PatternInstance) -> str:
    """Of all the numbers as JSON. The IDs are left out, since they change no penalty."""
    nameless = [[entry[1:] for entry in entries] for entries in (instance.shifts, instance.employees)]
    rules = [instance.contracts] if isinstance(instance, PatternInstance) else []
    text = json.dumps([*nameless, instance.on_requests, instance.off_requests, instance.cover, *rules])
    return text_digest(text)
