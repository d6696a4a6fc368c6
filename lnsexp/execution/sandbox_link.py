"""The supervisor's end of one sandbox process: its messages, its output and its watchdog."""

import contextlib
import os
import pickle
import select
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from lnsexp.errors import InputError, InputWarning
from lnsexp.execution import sandbox
from lnsexp.execution.reaper import Reaper
from lnsexp.execution.run_log import Log, LogPipe
from lnsexp.execution.stage import Stage
from lnsexp.execution.watchdog import Allowance, Watchdog
from lnsexp.execution.workload import Batch, Workload
from lnsexp.study.records import RunRecord, Status
from lnsexp.system import processes

_NAP_SECONDS = 0.001
_FLOOD_BYTES = 2**14


class Ended(Exception):
    """The sandbox is gone, or must go. `measures` are the fields that are known of the run that it was making."""

    def __init__(self, status: Status, message: str, *, blameless: bool = False) -> None:
        self.status, self.message, self.blameless = status, message, blameless
        self.measures: dict[str, Any] = {}


class SandboxLink:
    def __init__(
        self, workload: Workload, environ: Mapping[str, str], folder: Path, reaper: Reaper, warn: Callable[[str], None]
    ) -> None:
        self._workload, self._reaper, self._warn = workload, reaper, warn
        self._stage, self._output = Stage(reaper.folder / sandbox.STAGE_FILE), LogPipe()
        self._stage.set_up(-1)
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", sandbox.__name__, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=self._output.writer,
                stderr=subprocess.STDOUT,
                pass_fds=[theirs.fileno()],
                cwd=folder,
                env={**environ, **reaper.mark},
                start_new_session=True,
            )
        reaper.watch(self._process.pid)
        self._connection = Connection(ours.detach())
        self._messages, self._anything = select.poll(), select.poll()
        self._messages.register(self._connection, select.POLLIN)
        self._anything.register(self._connection, select.POLLIN)
        self._anything.register(self._output.reader, select.POLLIN)
        self._watchdog = Watchdog(self._process.pid, workload.limits)
        self._number, self._command, self._busy = -1, None, False
        self.spoiled = False

    def load(self, *arguments: Any) -> None:
        with self._explained():
            self._connection.send((self._workload.payload, *arguments, self._output.divider))
            self._receive(None)
        self._output.take()
        self._number = 0

    def run(self, batch: Batch) -> Iterator[RunRecord]:
        """The records of the first few."""
        with self._explained():
            self._stage.set_up(self._number, external=True)  # Until it begins the run, nothing in it is the run's.
            self._connection.send((batch.runs, batch.parcel))
            pending = iter(batch.runs)
            run = next(pending, None)
            while True:
                allowance = (batch.allowances.get(run.cell) or self._workload.allowances[run.cell]) if run else None
                message = self._receive(allowance)
                if isinstance(message, str):
                    self.spoiled = message == sandbox.SPOILED
                    return
                fields, resident = message
                record = RunRecord._make(fields)
                if run is None or record.id != run.id:
                    raise Ended("failed", "The process sent the result of another run.", blameless=True)
                if breach := self._watchdog.memory_breach(resident):
                    ended = Ended(*breach)
                    ended.measures = {"wall_seconds": record.wall_seconds, "peak_memory_mb": record.peak_memory_mb}
                    raise ended
                yield self._completed(record)
                run = next(pending, None)

    def kill(self) -> None:
        self._reaper.kill()  # First, while all that the sandbox started is still its descendant.
        self._process.kill()
        self._process.wait()
        self._connection.close()
        os.close(self._output.reader)
        os.close(self._output.writer)

    def _completed(self, record: RunRecord) -> RunRecord:
        if log := self._output.take():
            record = record._replace(log=log.packed())
        seen = self._watchdog.peaks.pop(self._number, 0) / 1e6
        if seen > (record.peak_memory_mb or 0):
            record = record._replace(peak_memory_mb=seen)
        self._number, self._command = self._number + 1, None
        return record

    def _receive(self, allowance: Allowance | None) -> Any:
        """The next message that is more than news."""
        while True:
            self._await_message(allowance)
            message = pickle.loads(self._connection.recv_bytes())
            if isinstance(message, tuple | str):
                return message
            if isinstance(message, InputError):
                raise message
            if isinstance(message, InputWarning):
                self._warn(str(message))
            else:
                (self._command,) = message

    def _await_message(self, allowance: Allowance | None) -> None:
        """While messages or lines come thick and fast it naps, since waking us for each would cost the run time."""
        while not self._messages.poll(0):
            flood, now = self._output.drain() >= _FLOOD_BYTES, time.monotonic()
            if now >= self._watchdog.due:
                if self._process.poll() is not None and not self._messages.poll(0):
                    raise EOFError  # A process that it started may be keeping the connection open.
                moment = self._stage.moment()
                breach = self._watchdog.poll(moment, allowance or Allowance(self._workload.limits.setup_seconds))
                if breach and moment.number == self._number and not self._messages.poll(0):
                    raise Ended(*breach)
            elif self._busy and not flood:
                time.sleep(_NAP_SECONDS)
                self._busy = bool(self._anything.poll(0))
            else:
                woken = self._anything.poll(1000 * (self._watchdog.due - now))
                self._busy = bool(woken) and time.monotonic() - now < _NAP_SECONDS

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        """Adds what is known of the run to the news that the sandbox has ended."""
        try:
            try:
                yield
            except (EOFError, OSError):
                raise self._death() from None
        except Ended as ended:
            moment, log = self._stage.moment(), self._output.take() or Log()
            searching = moment.searching and moment.number == self._number
            ended.message = "\n".join([ended.message, *log.last_lines()])
            ended.measures = {
                "wall_seconds": time.monotonic() - moment.searching if searching else None,
                "peak_memory_mb": self._watchdog.peaks.get(self._number, 0) / 1e6 or None,
                "command": self._command,
                "log": log.packed(),
            } | ended.measures
            if ended.status == "out_of_memory" and self._number and not moment.external:
                # What earlier runs left in the process may be to blame.
                ended.blameless = moment.inherited > 0.1e6 * (self._workload.limits.memory_mb or 0)
            raise

    def _death(self) -> Ended:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        code = self._process.returncode or 0
        cause = processes.how_it_ended(code)
        if code == -signal.SIGKILL:
            cause += ", perhaps because the machine ran out of memory"
        return Ended("failed", f"The process {cause}.", blameless=-code in processes.OUTSIDE_SIGNALS)
