"""A solver's process tree: its output, its CPU time and its end."""

import collections
import contextlib
import os
import pty
import resource
import select
import subprocess
import time
import tty
from collections.abc import Callable, Collection, Iterator
from typing import Self

import psutil

from lnsexp.errors import InputError

_POLL_SECONDS = 0.02
_LAST_WORDS_SECONDS = 1.0
_TAIL_LINES = 20


class Process:
    """The solver writes to a terminal, since into a pipe most programs hold lines back and the trace would be late."""

    def __init__(self, arguments: list[str], threads: int) -> None:
        self._us = psutil.Process()
        self._strangers = set(self._us.children(recursive=True))
        self._before = self._reaped_seconds()
        self._tree: set[psutil.Process] = set()
        self._seconds = 0.0
        self._stopped = False
        self._tail: collections.deque[str] = collections.deque(maxlen=_TAIL_LINES)
        self._terminal, theirs = pty.openpty()
        tty.setraw(theirs)
        environ = os.environ | {"TERM": "dumb", "NO_COLOR": "1", "OMP_NUM_THREADS": str(threads)}
        try:
            self._root = subprocess.Popen(
                arguments, stdin=subprocess.DEVNULL, stdout=theirs, stderr=theirs, env=environ
            )
        except OSError as error:
            os.close(self._terminal)
            raise InputError(f"Cannot run {arguments[0]}: {error.strerror}.") from None
        finally:
            os.close(theirs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._measure()
        self._signal(psutil.Process.kill)
        self._root.wait()
        psutil.wait_procs(self._tree, timeout=_LAST_WORDS_SECONDS)
        self._measure()
        os.close(self._terminal)

    def cpu_seconds(self) -> float:
        """Of the whole tree, when it was last measured."""
        return self._seconds

    def lines(self, until: Callable[[], bool]) -> Iterator[str]:
        """What it prints until it ends. Once `until` holds it gets SIGTERM, and a moment for its last words."""
        pending, deadline = b"", float("inf")
        while time.monotonic() < deadline:
            ended = self._root.poll() is not None
            chunk = self._read(0 if ended else _POLL_SECONDS)
            if ended and not chunk:
                break
            self._measure()
            *whole, pending = (pending + chunk).replace(b"\r", b"\n").split(b"\n")
            yield from map(self._noted, filter(None, whole))
            if not self._stopped and until():
                self._stopped, deadline = True, time.monotonic() + _LAST_WORDS_SECONDS
                self._signal(psutil.Process.terminate)
        if pending and not self._stopped:  # After a stop, a line with no end may have been cut short.
            yield self._noted(pending)

    def check(self, accepted: Collection[int]) -> None:
        """Raises with the end of the output, if the solver ended by itself and not with one of these exit codes."""
        code = self._root.returncode
        if not self._stopped and code not in accepted:
            cause = f"died of signal {-code}" if code < 0 else f"exited with code {code}"
            raise InputError("\n".join([f"The solver {cause}.", *self._tail]))

    def _read(self, timeout: float) -> bytes:
        if select.select([self._terminal], [], [], timeout)[0]:
            with contextlib.suppress(OSError):
                return os.read(self._terminal, 2**16)
            with contextlib.suppress(subprocess.TimeoutExpired):  # It has closed its output, and may be about to end.
                self._root.wait(timeout)
        return b""

    def _noted(self, line: bytes) -> str:
        text = line.decode(errors="replace")
        self._tail.append(text[:300])
        os.write(1, line[:300] + b"\n")  # The sandbox keeps the end of this, for a run that it has to kill.
        return text

    def _measure(self) -> None:
        """A process that has been waited for is in its parent's count, and any other in its own."""
        self._tree |= set(self._us.children(recursive=True)) - self._strangers
        self._tree = {process for process in self._tree if process.is_running()}
        seconds = self._reaped_seconds() - self._before
        for process in sorted(self._tree, key=lambda process: process.pid):
            with contextlib.suppress(psutil.Error):
                seconds += sum(process.cpu_times()[:4])
        self._seconds = max(self._seconds, seconds)

    def _signal(self, send: Callable[[psutil.Process], None]) -> None:
        for process in self._tree:
            with contextlib.suppress(psutil.Error):
                send(process)

    @staticmethod
    def _reaped_seconds() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
