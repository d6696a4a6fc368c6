"""Runs in this process: prepare, search on the clock, check."""

import os
import sys
import time
import traceback
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from lnsexp.algorithms.meter import KilledFromOutside
from lnsexp.algorithms.monitor import Monitor
from lnsexp.design.cells import Cell
from lnsexp.design.instances import LoadedInstance
from lnsexp.errors import InputError
from lnsexp.execution.meters import LocalMeter, RunMeter
from lnsexp.execution.solver_files import FileCheck
from lnsexp.execution.verdict import verdict
from lnsexp.problems.solution import InvalidSolution
from lnsexp.study.identity import random_seed
from lnsexp.study.records import FAILURES, Cap, Run, RunRecord, Status

BATCH_SECONDS = 0.25
"""A batch ends with the first run to finish after this long, which bounds the finished work that a crash can cost."""

ATTEMPTS = 3
"""How often a run is tried when its process is killed from outside, or its worker is lost."""


class Runner:
    def __init__(
        self,
        cells: Mapping[str, Cell],
        instances: Mapping[str, LoadedInstance],
        environment: str,
        meter: RunMeter | None = None,
    ) -> None:
        self.cells, self.instances, self.environment = cells, instances, environment
        self.meter = meter or LocalMeter()
        self.files = FileCheck(self.meter.translate)
        self._pid = os.getpid()

    def run_batch(self, runs: Iterable[Run]) -> Iterator[RunRecord]:
        """Carries out the first few runs. A failure ends the batch, so that it is shown at once.

        So does a solver's file that has changed, which at the start of a batch raises InputError.
        """
        deadline = time.monotonic() + BATCH_SECONDS
        for position, run in enumerate(runs):
            try:
                record = self._run_checked(run) if self.cells[run.cell].version.files else self.run(run)
            except InputError:
                if position:
                    return
                raise
            yield record
            if record.status in FAILURES or self.meter.spoiled or time.monotonic() > deadline:
                return

    def run(self, run: Run) -> RunRecord:
        """A failure is a result like any other."""
        self.meter.begin_run(external=self.cells[run.cell].algorithm.name in ("command", "target_runner"))
        try:
            fields = self._outcome(run)
        finally:
            measures = self.meter.end_run()
        return RunRecord(*run[:4], environment=self.environment, finished=time.time(), **measures | fields)

    def _run_checked(self, run: Run) -> RunRecord:
        with self.files.unchanged(self.cells[run.cell]) as suspects:
            record = self.run(run)
        return self._run_checked(run) if suspects else record

    def _outcome(self, run: Run, attempts: int = ATTEMPTS) -> dict[str, Any]:
        try:
            return self._attempt(run)
        except KilledFromOutside as error:
            return self._outcome(run, attempts - 1) if attempts > 1 else _failed("failed", str(error))
        except InvalidSolution as error:
            return _failed("invalid", str(error))
        except MemoryError as error:
            return _failed("out_of_memory", _explain(error))
        except (Exception, SystemExit) as error:
            return _failed("failed", _explain(error))

    def _attempt(self, run: Run) -> dict[str, Any]:
        cell, instance = self.cells[run.cell], self.instances[run.instance]
        budget = cell.budget.lowered(run.cap)
        data = cell.problem.on_this_machine(instance.data)
        try:
            search = cell.algorithm.prepare(cell.problem, data)
        finally:
            self._end_any_fork()
        decision = not cell.problem.has_objective(data)
        self.meter.begin_search()
        monitor = Monitor(
            random_seed(cell.stream, run.instance, run.seed),
            seconds=budget.seconds,
            wall_seconds=budget.wall_seconds,
            work=budget.work,
            target=instance.record.best_known if isinstance(budget.target, str) else budget.target,
            maximize=instance.record.maximize,
            tolerance=cell.tolerance,
            decision=decision,
            meter=self.meter,
        )
        try:
            search(monitor)
        finally:
            self._end_any_fork()
            wall_seconds = monitor.wall_seconds
            self.meter.end_search()
            cpu_seconds = monitor.cpu_seconds
            self.meter.measure_memory()
        fields = {"cpu_seconds": cpu_seconds, "wall_seconds": wall_seconds} | verdict(cell.problem, data, monitor)
        if run.cap and _reached(run.cap, fields):
            fields |= {"status": "capped", "time_to_solve": None, "error": run.cap.note}
        return fields

    def _end_any_fork(self) -> None:
        """A copy of this process that comes out of the user's code ends as a script would, and makes no runs."""
        if os.getpid() == self._pid:
            return
        error, code = sys.exception(), 1
        try:
            if error is None or isinstance(error, SystemExit):
                code = int(getattr(error, "code", None) or 0)
            else:
                traceback.print_exception(error)
            sys.stdout.flush()
        finally:
            os._exit(code)


def failure(run: Run, environment: str, status: Status, message: str) -> RunRecord:
    return RunRecord(*run[:4], environment=environment, finished=time.time(), **_failed(status, message))


def _reached(cap: Cap, fields: dict[str, Any]) -> bool:
    """A solver that is told a lower limit may give up a little before it, so any unsolved run counts."""
    if cap.printed:
        return fields["objective"] is None or fields["objective"] >= cap.amount
    return fields["time_to_solve"] is None


def _failed(status: Status, message: str) -> dict[str, Any]:
    return {"status": status, "answer": "unknown", "error": message.encode(errors="backslashreplace").decode()}


def _explain(error: BaseException) -> str:
    """The message on the first line, then where it was raised."""
    if isinstance(error, InputError):
        return str(error)
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__]
    return f"{type(error).__name__}: {error}\n{''.join(traceback.format_list(frames[-8:]))}".strip()
