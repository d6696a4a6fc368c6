"""A solver's process tree: its output, its clocks and its end."""

import contextlib
import math
import os
import queue
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple, Self

from lnsexp.algorithms.command.channel import Channel, Kind
from lnsexp.algorithms.command.lines import Lines
from lnsexp.algorithms.meter import KilledFromOutside, Meter
from lnsexp.errors import InputError
from lnsexp.system import processes
from lnsexp.system.excerpt import Excerpt

_SHORTEST_WAIT, _LONGEST_WAIT = 0.0005, 0.02
_GATHER_SECONDS = 0.01  # Lines that come within this time share one reading of the clocks.
_MOST_UNHEARD = 16_000_000  # bytes
_LAST_WORDS_SECONDS = 1.0
_SWITCH_SECONDS = 0.0002  # With Python's usual 5 ms, a slow checker would keep the solver waiting to print.

# A shell reports its child's death by a signal as 128 more than the signal's number.
_KILLED = {code for number in processes.OUTSIDE_SIGNALS for code in (-number, 128 + number)}


class _Piece(NamedTuple):
    """Some output, and the solver's clocks when it came."""

    output: bytes
    cpu_seconds: float
    wall_seconds: float


class Process:
    """A thread takes in the output and keeps the solver to its budget.

    So however long we take to parse and check a line, the next ones keep their times, and the solver is stopped when it
    should be.
    """

    def __init__(
        self,
        arguments: list[str],
        variables: Mapping[str, str],
        meter: Meter,
        *,
        seconds: float = math.inf,
        wall_seconds: float = math.inf,
        output: Kind = "terminal",
        folder: str | None = None,
    ) -> None:
        self._arguments, self._variables, self._meter = arguments, variables, meter
        self._kind, self._folder = output, folder
        self._most_seconds, self._most_wall_seconds = seconds, wall_seconds
        self._pieces: queue.SimpleQueue[_Piece | BaseException | None] = queue.SimpleQueue()
        self._taken = self._heard = 0  # bytes
        self._now = self._latest = _Piece(b"", 0.0, 0.0)
        self._satisfied = self._abandoned = self.stopped = False
        self._peak = 0
        self._output = Excerpt(0, 2**14)

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as stack:
            stack.enter_context(processes.adopting_orphans())
            stack.callback(sys.setswitchinterval, sys.getswitchinterval())
            sys.setswitchinterval(_SWITCH_SECONDS)
            self._channel = stack.enter_context(contextlib.closing(Channel(self._kind)))
            self._tree = processes.Tree(os.getpid(), strangers=processes.children(os.getpid()))
            stack.callback(self._finish)
            self._launch(self._channel.theirs)
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._meter.begin_aside()
        self._cleanup.close()
        self._now = self._latest

    def cpu_seconds(self) -> float:
        """Of the whole tree, when it printed the line that is being heard, or in the end."""
        return self._now.cpu_seconds

    def wall_seconds(self) -> float:
        """Likewise."""
        return self._now.wall_seconds

    def lines(self, pattern: re.Pattern[str], until: Callable[[], bool]) -> Iterator[str]:
        """The lines that match, until it ends. At its budget, or once `until` holds, it is told to stop."""
        lines = Lines(pattern)
        watcher = threading.Thread(target=self._watch, name="lnsexp-solver", daemon=True)
        self._cleanup.callback(self._dismiss, watcher)
        watcher.start()
        while (piece := self._pieces.get()) is not None:
            if isinstance(piece, BaseException):
                raise piece
            self._meter.begin_aside()
            self._note(piece)
            for line in lines.feed(piece.output):
                yield line
                self._meter.begin_aside()
                self._satisfied = self._satisfied or until()
            self._meter.end_aside()
        self._meter.begin_aside()
        if not self.stopped:  # After a stop, a line with no end may have been cut short.
            yield from lines.feed(b"\n")

    def check(self, accepted: Collection[int]) -> None:
        """Raises with the end of the output, if the solver ended by itself and not with one of these exit codes."""
        code = self._root.returncode
        if not self.stopped and code not in accepted:
            message = "\n".join([f"The solver {processes.how_it_ended(code)}.", *self._output.last_lines()])
            raise KilledFromOutside(message) if code in _KILLED else InputError(message)

    def _launch(self, output: int) -> None:
        environ = {**os.environ, "TERM": "dumb", "NO_COLOR": "1", **self._variables}
        try:
            self._meter.launching(self._arguments)
            self._started = time.monotonic()
            self._root = subprocess.Popen(
                self._arguments,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=environ,
                cwd=self._folder,
            )
        except OSError as error:
            raise InputError(f"Cannot run {self._arguments[0]}: {error.strerror}.") from None
        finally:
            os.close(output)
        self._own_peak = processes.resident(os.getpid())[1]
        self._measure()

    def _note(self, piece: _Piece) -> None:
        self._now = piece
        self._heard += len(piece.output)
        self._output.add(piece.output)
        self._meter.printed(piece.output)

    def _dismiss(self, watcher: threading.Thread) -> None:
        """If we stopped listening early, the rest of the output still goes into the log."""
        self._abandoned = True
        if watcher.ident is not None:
            watcher.join()
        while not self._pieces.empty():
            if isinstance(piece := self._pieces.get(), _Piece):
                self._note(piece)

    def _finish(self) -> None:
        self._tree.kill()
        if self._tree.members:
            self._measure()
        self._meter.ended(self._peak or None)

    def _watch(self) -> None:
        try:
            self._follow(lambda: self._root.returncode is None and not self._is_due())
            if self._root.returncode is None and not self._abandoned:
                self.stopped = True
                self._tree.send(signal.SIGTERM)
                self._follow(self._last_words())
            self._tree.kill()
            self._measure()
            while not self._abandoned and (output := self._channel.gather(0, _GATHER_SECONDS)):
                self._pieces.put(self._latest._replace(output=output))
            self._pieces.put(None)
        except BaseException as error:
            self._pieces.put(error)

    def _is_due(self) -> bool:
        _, cpu, wall = self._latest
        return self._satisfied or cpu >= self._most_seconds or wall >= self._most_wall_seconds

    def _last_words(self) -> Callable[[], bool]:
        """A script ends at once on SIGTERM, while the solver that it started may have a summary to print.

        Waiting for a core does not use the time up.
        """
        last, left = self._latest, _LAST_WORDS_SECONDS

        def goes_on() -> bool:
            nonlocal last, left
            spent, elapsed = self._latest.cpu_seconds - last.cpu_seconds, self._latest.wall_seconds - last.wall_seconds
            last, left = self._latest, left - (min(spent, elapsed) if self._tree.wants_a_core() else elapsed)
            return left > 0 and bool(self._tree.alive())

        return goes_on

    def _follow(self, goes_on: Callable[[], bool]) -> None:
        """It looks often just after the start or a line, when something is most likely to happen."""
        wait = _SHORTEST_WAIT
        while goes_on() and not self._abandoned:
            _, cpu, wall = self._latest
            left = max(min(self._most_seconds - cpu, self._most_wall_seconds - wall), _SHORTEST_WAIT)
            left = math.inf if self.stopped else left
            if self._taken - self._heard > _MOST_UNHEARD:
                before, output = time.monotonic(), b""
                time.sleep(_GATHER_SECONDS)
                if not self._tree.wants_a_core():  # It is waiting for us.
                    self._started += time.monotonic() - before
            else:
                output = self._channel.gather(min(wait, left), min(_GATHER_SECONDS, left))
            self._measure()
            if output:
                self._taken += len(output)
                self._pieces.put(self._latest._replace(output=output))
            wait = _SHORTEST_WAIT if output else min(2 * wait, _LONGEST_WAIT)

    def _measure(self) -> None:
        wall = time.monotonic() - self._started
        self._tree.look()
        self._peak = max(self._peak, self._tree.memory())
        for pid, (code, peak) in self._tree.reap().items():
            if pid == self._root.pid:
                self._root.returncode = code
            if peak > self._own_peak:  # A process inherits the peak of the one that starts it.
                self._peak = max(self._peak, peak)
        if self._root.pid not in self._tree.alive():
            self._root.poll()
        self._latest = _Piece(b"", self._tree.seconds, max(wall, self._latest.wall_seconds))
