"""What the store holds."""

import itertools
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from lnsexp.study.identity import run_id

Status = Literal["ok", "no_solution", "failed", "invalid", "timeout", "out_of_memory"]

FAILURES = frozenset({"failed", "invalid", "timeout", "out_of_memory"})
"""A run that ends its budget with no solution has not failed: that is its result."""

# The `error` of a run that has not failed.
UNVERIFIED = "unverified: no checker has seen a solution with this objective"
INFEASIBLE = "infeasible: the search proved that there is no solution"


class Run(NamedTuple):
    id: str
    cell: str
    instance: str
    seed: int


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


class InstanceRecord(NamedTuple):
    id: str
    problem: str
    name: str
    best_known: float | None  # published
    maximize: bool


class Block(NamedTuple):
    """The runs of one cell: on each of the instances, seeds 1 to `seeds`."""

    cell: str
    instances: Sequence[str]
    seeds: int

    def runs(self) -> Iterator[Run]:
        for instance, seed in itertools.product(self.instances, range(1, self.seeds + 1)):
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


def pack_trace(points: Sequence[tuple[float, float, float]]) -> bytes:
    """CPU seconds, work and objective of each improving solution, as little-endian doubles."""
    return struct.pack(f"<{3 * len(points)}d", *itertools.chain.from_iterable(points))
