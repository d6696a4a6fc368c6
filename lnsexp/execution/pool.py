"""What carries out runs, and the two kinds that need no Ray."""

import itertools
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from lnsexp.design.plan import Plan
from lnsexp.design.user_code import UserCode
from lnsexp.errors import InputError
from lnsexp.execution.backlog import Backlog
from lnsexp.execution.interruption import uninterrupted
from lnsexp.execution.runner import Runner
from lnsexp.execution.supervisor import Supervisor
from lnsexp.execution.workload import Packer, Workload
from lnsexp.study import provenance
from lnsexp.study.identity import digest
from lnsexp.study.records import Run, RunRecord
from lnsexp.text import warn

MAX_BATCH = 2000


@dataclass
class Harvest:
    """The runs that finished since the last harvest, the environments they name, and news for the user."""

    records: list[RunRecord] = field(default_factory=list)
    environments: dict[str, dict[str, Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


Harvests: TypeAlias = Generator[Harvest, None, None]

Pool: TypeAlias = Callable[[Plan, UserCode, Backlog], Harvests]
"""Starts the waiting runs in order and yields each one's record once, until none remains.

The backlog may grow between two harvests. Closing the generator ends every process that it began.
"""


def in_process(plan: Plan, code: UserCode, backlog: Backlog) -> Harvests:
    """For debugging: breakpoints and prints work, and hard limits do not."""
    facts = provenance.environment()
    runner = Runner(plan.cells, plan.instances, digest(facts))

    def run_batch(runs: Sequence[Run]) -> list[RunRecord]:
        if runner.meter.spoiled:
            raise InputError(
                "A run left a thread computing. Its CPU time would be charged to the next runs, and under workers=0 "
                "it cannot be ended. Finished runs are stored; resume with workers=1, or make the solver join the "
                "thread before it returns."
            )
        return list(runner.run_batch(runs))

    yield from _in_batches(run_batch, backlog, facts)


def supervised(plan: Plan, code: UserCode, backlog: Backlog) -> Harvests:
    """One run at a time under the hard limits, for a job that some other launcher has placed."""
    supervisor, packer = Supervisor(Workload.of(plan, code)), Packer(plan)
    try:
        for harvest in _in_batches(lambda runs: supervisor.run_batch(packer.batch(runs)), backlog, supervisor.facts):
            for message in supervisor.take_warnings():
                warn(message)
            yield harvest
    finally:
        with uninterrupted():
            supervisor.close()


def _in_batches(
    run_batch: Callable[[Sequence[Run]], list[RunRecord]], backlog: Backlog, facts: dict[str, Any]
) -> Harvests:
    while backlog.waiting:
        records = run_batch(list(itertools.islice(backlog.waiting, MAX_BATCH)))
        for _ in records:
            backlog.waiting.popleft()
        yield Harvest(records, {records[0].environment: facts})
