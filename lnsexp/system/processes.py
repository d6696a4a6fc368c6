"""The CPU time, memory and state of a tree of processes.

To find a process's children, psutil reads every process on the machine, which takes milliseconds. Linux lists them, so
there we read /proc ourselves. The tests compare the two.
"""

import collections
import contextlib
import ctypes
import os
import resource
import signal
import sys
import time
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import NamedTuple

import psutil

PROC = Path(f"/proc/self/task/{os.getpid()}/children").exists()
"""Whether /proc serves. Elsewhere we trust neither a process's state nor the CPU time of the children it waited for."""

MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024

OUTSIDE_SIGNALS = (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP)
"""A process that dies of one of these was ended by someone else, and has not crashed."""

_TICKS = os.sysconf("SC_CLK_TCK")
_FORKED_WITHOUT_EXEC = 0x40
_SET_SUBREAPER, _GET_SUBREAPER = 36, 37
_DYING_SECONDS = 10.0


class Reading(NamedTuple):
    started: float  # which tells it from a later process with the same ID
    seconds: float
    reaped_seconds: float  # of the children that it has waited for
    ended: bool
    forked: bool  # It has run no program of its own, and so shares memory with its parent.


def read(pid: int) -> Reading | None:
    """None if there is no such process."""
    try:
        if not PROC:
            process = psutil.Process(pid)
            if process.status() == psutil.STATUS_ZOMBIE:
                return Reading(process.create_time(), 0.0, 0.0, ended=True, forked=False)
            return Reading(process.create_time(), sum(process.cpu_times()[:2]), 0.0, ended=False, forked=False)
        fields = _stat(f"/proc/{pid}/stat")
        return Reading(
            started=int(fields[19]),
            seconds=time.clock_gettime(~pid << 3 | 2),  # clock_getcpuclockid(pid), which is finer than ticks
            reaped_seconds=(int(fields[13]) + int(fields[14])) / _TICKS,
            ended=fields[0] in b"ZX" and int(fields[17]) <= 1,
            forked=bool(int(fields[6]) & _FORKED_WITHOUT_EXEC),
        )
    except (OSError, IndexError, psutil.Error):
        return None


def resident(pid: int) -> tuple[int, int]:
    """The bytes that a process has in memory, and the most that it is known to have had."""
    try:
        if not PROC:
            return (now := psutil.Process(pid).memory_info().rss), now
        status = _content(f"/proc/{pid}/status")
        return 1024 * number_after(b"VmRSS:", status), 1024 * number_after(b"VmHWM:", status)
    except (OSError, ValueError, psutil.Error):
        return 0, 0


def how_it_ended(code: int) -> str:
    """In words, from the `returncode` of a subprocess."""
    return f"died of signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with code {code}"


def number_after(label: bytes, text: bytes) -> int:
    start = text.index(label) + len(label)
    return int(text[start : start + 24].split()[0])


def threads(pid: int) -> list[str]:
    """Their IDs, where /proc gives them."""
    try:
        return os.listdir(f"/proc/{pid}/task") if PROC else []  # noqa: PTH208
    except OSError:
        return []


def wants_a_core(pid: int, but: Collection[str] = ()) -> bool:
    """Whether one of its threads is known to be running, or waiting for its turn."""
    for thread in threads(pid):
        with contextlib.suppress(OSError, IndexError):
            if thread not in but and _stat(f"/proc/{pid}/task/{thread}/stat")[0] == b"R":
                return True
    return False


def children(pid: int) -> list[int]:
    return _child_finder()(pid)


class Tree:
    """The descendants of a process, and the CPU time that they have spent since this was made.

    Those of its children that are `strangers` are left out, with their own descendants. A member stays one if it is
    orphaned. `members` and `seconds` are as of the last `look`.
    """

    def __init__(self, root: int, strangers: Collection[int] = ()) -> None:
        self._root, self._strangers = root, strangers
        self.members: dict[int, Reading] = {}
        self.seconds = 0.0
        self._departed_seconds = 0.0
        self._newcomers: Collection[int] = ()
        self._start = self._count()

    def look(self) -> None:
        counted, seen = self._count()
        self.seconds = max(self.seconds, counted - self._start[0], seen - self._start[1])

    def is_barren(self) -> bool:
        """Whether this process's own tree is known never to have had a member, which takes two microseconds."""
        return self._root == os.getpid() and not self.members and childless() and _reaped_seconds() == self._start[0]

    def alive(self) -> list[int]:
        return [pid for pid, member in self.members.items() if not member.ended]

    def wants_a_core(self) -> bool:
        return any(map(wants_a_core, self.members))

    def memory(self) -> int:
        """The bytes that the members hold together, or that one of them has held, if that is more."""
        total = peak = 0
        for pid, member in self.members.items():
            if not member.forked:
                now, most = resident(pid)
                total, peak = total + now, max(peak, most)
            elif pid not in self._newcomers:  # One that is about to run a program shows all of its parent's memory.
                with contextlib.suppress(OSError, ValueError):
                    total += 1024 * number_after(b"Private_Dirty:", _content(f"/proc/{pid}/smaps_rollup"))
        return max(total, peak)

    def send(self, number: int) -> None:
        for pid in self.alive():
            with contextlib.suppress(OSError):
                os.kill(pid, number)

    def kill(self) -> None:
        """Goes on until none is alive, since one may be forking."""
        deadline = time.monotonic() + _DYING_SECONDS
        self.look()
        while self.alive() and time.monotonic() < deadline:
            self.send(signal.SIGKILL)
            time.sleep(0.001)
            self.look()

    def reap(self) -> dict[int, tuple[int, int]]:
        """Waits for our own children that have ended, and gives the exit code and the peak bytes of each."""
        reaped = {}
        for pid in [pid for pid, member in self.members.items() if member.ended]:
            with contextlib.suppress(ChildProcessError):
                found, status, usage = os.wait4(pid, os.WNOHANG)
                if found:
                    reaped[pid] = os.waitstatus_to_exitcode(status), usage.ru_maxrss * MAXRSS_BYTES
        return reaped

    def _count(self) -> tuple[float, float]:
        """Two lower bounds on the CPU time. The first is exact where parents wait for their children and say so.

        A parent is read before its children, so that one that it waits for meanwhile is not counted twice.
        """
        if self._root == os.getpid():
            reaped = _reaped_seconds()
            if not self.members and childless():
                return reaped, self._departed_seconds
        else:
            reaped = root.reaped_seconds if (root := read(self._root)) else 0.0
        before, now, find = self.members, dict[int, Reading](), _child_finder()

        def walk(pending: list[int]) -> None:
            while pending:
                if (pid := pending.pop()) not in now and (member := read(pid)):
                    now[pid] = member
                    pending += find(pid)

        walk([pid for pid in find(self._root) if pid not in self._strangers])
        for pid, known in before.items():
            if pid not in now and (orphan := read(pid)) and orphan.started == known.started:
                walk([pid])
        self._departed_seconds += sum(
            member.seconds for pid, member in before.items() if pid not in now or now[pid].seconds < member.seconds
        )
        self.members, self._newcomers = now, now.keys() - before.keys()
        own = sum(member.seconds for member in now.values())
        return reaped + own + sum(member.reaped_seconds for member in now.values()), self._departed_seconds + own


@contextlib.contextmanager
def adopting_orphans() -> Iterator[None]:
    """On Linux, a descendant whose parent ends becomes our child, so that it is still counted and can be found."""
    if sys.platform != "linux":
        yield
        return
    prctl, before = ctypes.CDLL(None).prctl, ctypes.c_int()
    prctl(_GET_SUBREAPER, ctypes.byref(before), 0, 0, 0)
    prctl(_SET_SUBREAPER, 1, 0, 0, 0)
    try:
        yield
    finally:
        prctl(_SET_SUBREAPER, before.value, 0, 0, 0)


def childless() -> bool:
    """Whether this process is known to have no child, which takes a microsecond to learn."""
    try:
        if hasattr(os, "waitid"):
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return True
    return False


def _reaped_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _child_finder() -> Callable[[int], list[int]]:
    if PROC:
        return _listed_children
    by_parent = collections.defaultdict(list)
    for pid in psutil.pids():
        with contextlib.suppress(psutil.Error):
            by_parent[psutil.Process(pid).ppid()].append(pid)
    return by_parent.__getitem__


def _listed_children(pid: int) -> list[int]:
    found: list[int] = []
    for thread in threads(pid):
        with contextlib.suppress(OSError):
            found += map(int, _content(f"/proc/{pid}/task/{thread}/children").split())
    return found


def _stat(path: str) -> list[bytes]:
    """The fields after the name, which may hold anything."""
    return _content(path).rpartition(b")")[2].split()


def _content(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123
        return file.readall()
