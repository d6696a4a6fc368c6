"""Batches of runs on long-lived Ray actors."""

import collections
import os
import time
from dataclasses import dataclass, field
from typing import Any

from lnsexp.design.plan import Plan
from lnsexp.design.user_code import UserCode
from lnsexp.errors import InputError
from lnsexp.execution import ray_session
from lnsexp.execution.backlog import Backlog
from lnsexp.execution.pool import MAX_BATCH, Harvest, Harvests
from lnsexp.execution.ray_worker import actor_class
from lnsexp.execution.runner import ATTEMPTS, BATCH_SECONDS, failure
from lnsexp.execution.workload import Packer, Workload
from lnsexp.study import provenance
from lnsexp.study.identity import digest
from lnsexp.study.records import Run, RunRecord
from lnsexp.text import warn

DEADLINE_SECONDS = 30.0
"""A worker that leaves a call unanswered for so long is given up. Ray itself would wait for five minutes."""

_CENSUS_SECONDS = 1.0
_LONGEST_GAP = 2.0  # A longer one between two rounds is our own delay, such as a suspended driver's.


def on_ray(plan: Plan, code: UserCode, backlog: Backlog) -> Harvests:
    address, workers = plan.options.ray.address, plan.options.workers
    workload, packer = Workload.of(plan, code), Packer(plan)
    if address is None:
        workers = plan.workers_here() if backlog.may_grow else min(plan.workers_here(), backlog.tally.remaining)
        environ = dict(os.environ)  # Taken before Ray's changes, so that the user's code sees the real HOME.
        opening = ray_session.embedded(workers * workload.cores)
    else:
        environ, opening = None, ray_session.joined(address)
    with opening as session:
        try:
            yield from _Dispatcher(session, workload, packer, environ, workers, backlog).harvests()
        except (session.ray.exceptions.RayError, ConnectionError) as error:
            session.check()
            raise ray_session.failed(str(error).strip().splitlines()[-1]) from None


@dataclass
class _Worker:
    actor: Any
    arguments: Any = None  # those of its `start`, while that call is outstanding
    node: str | None = None  # None until it has answered that call
    facts: dict[str, Any] | None = None  # None until it has started
    batch: list[Run] = field(default_factory=list)
    silent: float = 0.0  # seconds since its last answer


class _Dispatcher:
    """Every busy worker has one call outstanding. One that waits for a CPU costs nothing.

    A call that is given up is never looked at again, so no run is yielded twice.
    """

    def __init__(
        self,
        session: ray_session.Session,
        workload: Workload,
        packer: Packer,
        environ: dict[str, str] | None,
        workers: int | None,
        backlog: Backlog,
    ) -> None:
        self._session, self._ray, self._packer = session, session.ray, packer
        self._actors = self._ray.remote(num_cpus=workload.cores, scheduling_strategy="SPREAD")(actor_class())
        self._arguments = self._ray.cloudpickle.dumps((workload, environ))
        self._own_facts = provenance.environment()
        self._version = provenance.code_version() if environ is None else None  # The embedded Ray runs our own files.
        self._limit, self._cores = workers, workload.cores
        self._backlog, self._queue = backlog, backlog.waiting
        self._idle: list[_Worker] = []  # while the design waits for results
        self._calls: dict[Any, _Worker] = {}
        self._losses: collections.Counter[str] = collections.Counter()
        self._refusals: dict[str, str] = {}  # why each node that is left out cannot work
        self._false_starts = 0
        self._placing_seconds = 2 * DEADLINE_SECONDS
        self._cpus, self._room, self._counted = -1, 0, 0.0

    def harvests(self) -> Harvests:
        last = time.monotonic()
        while self._backlog.tally.remaining:
            harvest = Harvest()
            if time.monotonic() > self._counted + _CENSUS_SECONDS:
                self._take_census(harvest)
            self._hire()
            ready, _ = self._ray.wait(list(self._calls), timeout=BATCH_SECONDS)
            if ready:
                ready, _ = self._ray.wait(list(self._calls), num_returns=len(self._calls), timeout=0)
            elapsed, last = min(time.monotonic() - last, _LONGEST_GAP), time.monotonic()
            for call in ready:
                self._collect(call, harvest)
            self._give_up_on_the_silent(elapsed, harvest)
            yield harvest

    def _wanted(self) -> int:
        """Without a limit, one spare worker waits for a node, which tells an autoscaler to add one."""
        return self._limit or self._room + 1

    def _take_census(self, harvest: Harvest) -> None:
        nodes, self._counted = self._session.nodes(), time.monotonic()
        if nodes is None:
            return
        usable = [cpus for node, cpus in nodes.items() if node not in self._refusals]
        self._room = sum(cpus // self._cores for cpus in usable)
        if not self._room and (refused := self._refusals.keys() & nodes):
            raise InputError("\n".join(dict.fromkeys(self._refusals[node] for node in refused)))
        if sum(usable) != self._cpus and (self._cpus >= 0 or not self._room):
            waiting = "" if self._room else "; waiting for a node"
            harvest.notes.append(f"The cluster now has {sum(usable)} CPUs{waiting}.")
        self._cpus = sum(usable)

    def _hire(self) -> None:
        while self._idle and self._queue:
            self._assign(self._idle.pop(), 1)
        for _ in range(min(self._wanted(), self._backlog.tally.remaining) - len(self._calls) - len(self._idle)):
            elsewhere = {"ray.io/node-id": f"!in({','.join(self._refusals)})"} if self._refusals else {}
            actor = self._actors.options(label_selector=elsewhere).remote()
            self._calls[actor.await_place.remote()] = _Worker(actor)

    def _start(self, worker: _Worker) -> None:
        """Workers that start together share one copy of the arguments in Ray's object store, and none stays there.

        If Ray is stopped on the driver's machine while the store holds something of ours, it ends this process at once.
        """
        self._session.check()
        shared = [each.arguments for each in self._calls.values() if each.arguments is not None]
        worker.arguments = shared[0] if shared else self._ray.put(self._arguments)
        self._calls[worker.actor.start.remote(self._version, worker.arguments)] = worker

    def _collect(self, call: Any, harvest: Harvest) -> None:
        worker = self._calls.pop(call)
        try:
            answer = self._ray.get(call, timeout=DEADLINE_SECONDS)  # A large one has yet to be fetched from its node.
        except self._ray.exceptions.RayError as error:
            self._lose(worker, str(error), harvest)
            return
        worker.silent = 0.0
        if worker.node is None:
            if worker.arguments is None:
                self._start(worker)
                return
            worker.arguments, (worker.node, answer) = None, answer
        if answer is None:
            self._calls[worker.actor.wait.remote()] = worker
        elif isinstance(answer, str):
            self._refuse(worker, answer, harvest)
        elif worker.facts is None:
            worker.facts, self._false_starts = answer, 0
            self._assign(worker, 1)
        else:
            self._accept(worker, harvest, *answer)

    def _accept(self, worker: _Worker, harvest: Harvest, records: list[RunRecord], warnings: list[str]) -> None:
        unfinished = {run.id: run for run in worker.batch}
        harvest.records += [record for record in records if unfinished.pop(record.id, None)]
        harvest.environments[records[0].environment] = worker.facts or {}
        self._queue.extendleft(reversed(unfinished.values()))
        self._assign(worker, 2 * len(records))
        for message in warnings:
            warn(message)

    def _assign(self, worker: _Worker, size: int) -> None:
        """Batches grow while runs are short, and shrink at the end so that the workers finish together."""
        size = max(1, min(size, MAX_BATCH, len(self._queue) // (2 * len(self._calls) + 2)))
        worker.batch = []
        while self._queue and len(worker.batch) < size:
            suspect = self._queue[0].id in self._losses  # It travels alone, so that a second loss is pinned on it.
            if not (suspect and worker.batch):
                worker.batch.append(self._queue.popleft())
            if suspect:
                break
        if worker.batch:
            self._calls[worker.actor.run_batch.remote(self._packer.batch(worker.batch))] = worker
        elif self._backlog.may_grow or (self._version and not self._idle):  # One stays to take over from a lost node.
            self._idle.append(worker)
        else:
            self._ray.kill(worker.actor)

    def _refuse(self, worker: _Worker, reason: str, harvest: Harvest) -> None:
        """A node that cannot do the study is left out, and the study stops only when no other node is left."""
        if self._version is None or worker.facts is not None or worker.node is None:
            raise InputError(reason)
        self._ray.kill(worker.actor)
        if worker.node not in self._refusals:
            self._refusals[worker.node] = reason
            self._take_census(harvest)
            warn(f"{reason} That node gets no runs.")

    def _give_up_on_the_silent(self, elapsed: float, harvest: Harvest) -> None:
        """One that Ray has not placed although there is room is asked for anew, with more patience each time."""
        has_room = sum(worker.node is not None for worker in self._calls.values()) + len(self._idle) < self._room
        patience = self._placing_seconds
        for call, worker in list(self._calls.items()):
            if worker.node is not None or (has_room and self._version is not None):
                worker.silent += elapsed
            if worker.node is not None and worker.silent > DEADLINE_SECONDS:
                self._lose(self._calls.pop(call), f"It did not answer for {DEADLINE_SECONDS:.0f} s.", harvest)
            elif worker.silent > patience:
                self._ray.kill(self._calls.pop(call).actor)
                self._placing_seconds = 2 * patience

    def _lose(self, worker: _Worker, cause: str, harvest: Harvest) -> None:
        self._session.check()  # The loss of Ray itself is no fault of any run's.
        self._ray.kill(worker.actor)
        if worker.facts is None:
            self._false_starts += 1
            if self._false_starts >= ATTEMPTS * self._wanted():
                raise ray_session.failed(cause.strip().splitlines()[-1])
            return
        how = f", which did not answer for {DEADLINE_SECONDS:.0f} s" * (worker.silent > DEADLINE_SECONDS)
        note = f"Lost a worker on {worker.facts['host']}{how}. Its unfinished runs start again."
        if note not in harvest.notes:
            harvest.notes.append(note)
        for run in reversed(worker.batch):
            self._losses[run.id] += 1
            if self._losses[run.id] < ATTEMPTS:
                self._queue.appendleft(run)
            else:
                harvest.environments[key := digest(self._own_facts)] = self._own_facts
                harvest.records.append(failure(run, key, "failed", f"Its worker was lost {ATTEMPTS} times.\n{cause}"))
