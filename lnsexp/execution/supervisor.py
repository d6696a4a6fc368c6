"""Runs under hard limits, which Ray does not enforce, in a sandbox process that is replaced when it dies."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from lnsexp.errors import InputError
from lnsexp.execution import sandbox
from lnsexp.execution.runner import failure
from lnsexp.execution.watchdog import Watchdog
from lnsexp.execution.workload import Workload
from lnsexp.study import provenance
from lnsexp.study.identity import digest
from lnsexp.study.records import Run, RunRecord, Status

ATTEMPTS = 3
"""How often a run is tried when its process is killed from outside, or its worker is lost."""

# Idle threads of numerical libraries spin, and a run's clock would count that.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

# Its input closes when the supervisor ends, even by kill -9. It then kills its group: the sandbox and all it started.
# It runs in the background of a shell that exits at once, because Ray kills the children of a worker it ends.
_GUARD = ["/bin/sh", "-c", 'exec 3<&0; (read _ <&3; rm -rf -- "$0"; kill -s KILL 0) &']

_OUTSIDE_SIGNALS = (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP)
_OUTPUT_TAIL = 2000


class _Ended(Exception):
    """The sandbox is gone, or must go."""

    def __init__(self, status: Status, message: str, *, from_outside: bool = False) -> None:
        self.status, self.message, self.from_outside = status, message, from_outside


class Supervisor:
    """`environ` is the sandbox's environment; by default, this process's."""

    def __init__(self, workload: Workload, environ: Mapping[str, str] | None = None) -> None:
        self._workload = workload
        self._environ = {**(environ or os.environ), **_ONE_THREAD}
        self.facts = provenance.environment(workload.code.contents())
        self._environment = digest(self.facts)
        self._sandbox: _Sandbox | None = None

    def run_batch(self, runs: Sequence[Run]) -> list[RunRecord]:
        """The records of the first few runs, and of at least one."""
        records: list[RunRecord] = []
        deaths = 0
        while not records:
            box = self.start()
            try:
                box.send(runs)
                while (message := box.receive()) != sandbox.END:
                    if message == sandbox.SEARCHING:
                        box.watchdog.begin_search(self._workload.search_seconds[runs[len(records)].cell])
                    elif breach := box.watchdog.peak_breach():
                        raise _Ended(*breach)
                    else:
                        records.append(message)
                        box.watchdog.begin_setup()
            except _Ended as ended:
                self.close()
                deaths += 1
                # A kill from outside may be no fault of the run's, so that is tried again, here or in the next batch.
                if len(records) < len(runs) and (deaths == ATTEMPTS or not ended.from_outside):
                    records.append(failure(runs[len(records)], self._environment, ended.status, ended.message))
        return records

    def start(self) -> "_Sandbox":
        deaths = 0
        while self._sandbox is None:
            self._sandbox = box = _Sandbox(self._workload, self._environ)
            try:
                box.send((self._workload, self._environment))
                box.receive()
            except _Ended as ended:
                self.close()
                deaths += 1
                if deaths == ATTEMPTS or not ended.from_outside:
                    host = self.facts["host"]
                    raise InputError(f"A worker on {host} cannot load the study. {ended.message}") from None
        return self._sandbox

    def close(self) -> None:
        if self._sandbox is not None:
            self._sandbox.kill()
            self._sandbox = None


class _Sandbox:
    """The supervisor's end of one sandbox process."""

    def __init__(self, workload: Workload, environ: Mapping[str, str]) -> None:
        scratch = Path(tempfile.mkdtemp(prefix="lnsexp-"))
        self._guard = subprocess.Popen(
            [*_GUARD, scratch], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environ, process_group=0
        )
        self._guard.wait()
        self._output = (scratch / "output").open("a+b", buffering=0)
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-m", sandbox.__name__, str(theirs.fileno()), scratch],
                stdin=subprocess.DEVNULL,
                stdout=self._output,
                stderr=subprocess.STDOUT,
                pass_fds=[theirs.fileno()],
                env=environ,
                process_group=self._guard.pid,
            )
        self._connection = Connection(ours.detach())
        self.watchdog = Watchdog(self._process.pid, workload.limits)

    def send(self, message: Any) -> None:
        self._output.truncate(0)
        self.watchdog.begin_setup()
        try:
            self._connection.send(message)
        except OSError:
            raise self._death() from None

    def receive(self) -> Any:
        try:
            while not self._connection.poll(self.watchdog.pause):
                if self._process.poll() is not None:  # A process it started may be keeping the connection open.
                    raise EOFError
                if breach := self.watchdog.poll():
                    raise _Ended(breach[0], self._with_output(breach[1]))
            return self._connection.recv()
        except (EOFError, OSError):
            raise self._death() from None

    def kill(self) -> None:
        self._process.kill()
        self._guard.communicate()
        self._process.wait()
        self._connection.close()
        self._output.close()

    def _death(self) -> _Ended:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        code = self._process.returncode or 0
        cause = f"died of signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with code {code}"
        if code == -signal.SIGKILL:
            cause += ", perhaps because the machine ran out of memory"
        return _Ended("failed", self._with_output(f"The process {cause}."), from_outside=-code in _OUTSIDE_SIGNALS)

    def _with_output(self, message: str) -> str:
        self._output.seek(max(0, self._output.seek(0, os.SEEK_END) - _OUTPUT_TAIL))
        return f"{message}\n{self._output.read().decode(errors='replace')}".strip()
