"""What the store holds."""

import collections
import itertools
import re
import struct
import zlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from lnsexp.study.identity import run_id
from lnsexp.study.versions import Version
from lnsexp.tolerance import DEFAULT_SHARE

Status = Literal["ok", "no_solution", "capped", "failed", "invalid", "timeout", "out_of_memory"]

Answer = Literal["optimal", "feasible", "infeasible", "unknown"]

FAILURES = frozenset({"failed", "invalid", "timeout", "out_of_memory"})
"""A run that ends its budget with no solution has not failed: that is its result."""

# The `error` of a run that has not failed.
UNVERIFIED = "unverified: no checker has seen a solution with this objective"
UNCHECKED = "unverified: no checker has seen the solution"
INFEASIBLE = "infeasible: the search proved that there is no solution"
UNHEARD = "not understood: the solver ended, and no line of its output said what it had found"


class Cap(NamedTuple):
    """Where a tuning gives a run up, short of its budget. It is no part of the run's identity."""

    key: str  # of the budget: seconds, wall_seconds or work
    amount: float
    printed: bool = False  # whether the solver's objective is the time that it took

    @property
    def note(self) -> str:
        """The `error` of a run with the status `capped`."""
        return f"capped: the race gave it up at {self.key}={self.amount!r}, since better settings took far less"

    @classmethod
    def of(cls, record: Any) -> "Cap | None":
        found = re.search(r"(\w+)=(\S+),", record.error) if record.status == "capped" else None
        return cls(found[1], float(found[2])) if found else None


class Run(NamedTuple):
    id: str
    cell: str
    instance: str
    seed: int
    cap: Cap | None = None


class RunRecord(NamedTuple):
    """A finished run, as a row of the store. `cell`, `instance` and `environment` are hashes."""

    id: str
    cell: str
    instance: str
    seed: int
    environment: str
    finished: float  # Unix time
    status: Status
    objective: float | None = None
    proved_optimal: bool = False
    cpu_seconds: float | None = None
    work: int | None = None
    error: str | None = None
    trace: bytes = b""  # see pack_trace
    series: str | None = None  # JSON: {name: [[seconds, work, value], ...]}
    solution: str | None = None  # JSON
    # Format 1 ends here.
    answer: Answer | None = None  # Reading fills it in where it was not stored.
    time_to_solve: float | None = None  # on the clock of the trace; None if the run did not settle its instance
    bound: float | None = None
    bounds: bytes | None = None  # like the trace
    metrics: str | None = None  # JSON: {name: value}
    wall_seconds: float | None = None
    peak_memory_mb: float | None = None
    command: str | None = None  # JSON: the arguments that an executable got
    log: bytes | None = None  # the head and tail of its output, compressed with zlib


class InstanceRecord(NamedTuple):
    id: str
    problem: str
    name: str
    best_known: float | None  # published
    maximize: bool


def distinct_names(instances: Collection[InstanceRecord]) -> dict[str, str]:
    """By ID. Different instances never share a name, as they would after a file is edited."""
    uses = collections.Counter(each.name for each in instances)
    return {each.id: each.name if uses[each.name] == 1 else f"{each.name}~{each.id[:6]}" for each in instances}


class Origin(NamedTuple):
    """What a cell is a version of, and how to make it again. A cell from format 1 has none."""

    base: str  # the hash of its settings alone, which all its versions share
    version: Version
    config: dict[str, Any]  # the config's problem, algorithm and budget


class Block(NamedTuple):
    """The runs of one cell: on each of the instances, seeds 1 to `seeds`."""

    cell: str
    instances: Sequence[str]
    seeds: int

    def runs(self, after: int = 0) -> Iterator[Run]:
        for instance, seed in itertools.product(self.instances, range(after + 1, self.seeds + 1)):
            yield Run(run_id(self.cell, instance, seed), self.cell, instance, seed)


@dataclass(frozen=True)
class SweepRecord:
    """One `lnsexp run` into a study."""

    command: str
    started: float
    blocks: list[Block]
    name: str | None = None
    scale: str | None = None
    description: str = ""
    analysis: dict[str, Any] = field(default_factory=dict)
    claims: list[Any] = field(default_factory=list)
    work_units: dict[str, str] = field(default_factory=dict)  # by algorithm
    # Format 1 ends here.
    tolerance: float = DEFAULT_SHARE
    names: dict[str, str] = field(default_factory=dict)  # by a cell's base
    kept: list[Any] = field(default_factory=list)  # harmless edits: [new version, old version, {part: new hash}]
    best_known: dict[str, float] = field(default_factory=dict)  # the user's own, by instance
    features: dict[str, dict[str, Any]] = field(default_factory=dict)  # by instance
    adaptive: bool = False  # whether results decided which runs came next, so that `blocks` may be only the first
    ending: str = ""  # why an adaptive study stopped. It is then recorded again, with all its blocks.
    verdicts: list[str] = field(default_factory=list)  # of `lnsexp compare`, in sentences
    extends_reported: bool = False  # whether it adds seeds or instances to cells on which there was a report
    design: str = "grid"  # what chose the cells
    space: dict[str, Any] | None = None  # that they were drawn from: see `Space.as_data`
    tuning: dict[str, Any] | None = None  # see lnsexp.study.tuning
    # What replaying a run needs.
    sources: dict[str, list[str]] = field(default_factory=dict)  # the instances that each entry of `instances` gave
    working_folder: str | None = None
    path: str | None = None  # of the sweep file
    data_dir: str | None = None


def pack_trace(points: Sequence[tuple[float, float, float]]) -> bytes:
    """Seconds, work and objective of each improving solution, as little-endian doubles."""
    return struct.pack(f"<{3 * len(points)}d", *itertools.chain.from_iterable(points))


def unpack_trace(packed: bytes | None) -> list[tuple[float, float, float]]:
    return list(struct.iter_unpack("<3d", packed or b""))


def unpack_log(packed: bytes | None) -> str:
    return zlib.decompress(packed).decode(errors="replace") if packed else ""
