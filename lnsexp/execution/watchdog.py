"""A run's hard limits, measured from outside its process."""

import math
import time
from dataclasses import dataclass
from typing import NamedTuple, Self

from lnsexp.design.options import Budget, Limits
from lnsexp.execution.stage import Moment
from lnsexp.parameters import spell
from lnsexp.study.records import Status
from lnsexp.system import processes

_PAUSE = 0.05
_CALM_PAUSE = 0.1  # while there are no children and no limit on memory, so that there is nothing brief to miss
_MOST_SHARE = 0.05  # of a core, for polling
_LONGEST_GAP = 1.0  # A longer one between two polls is a suspended machine or job, not a stalled run.
_IDLE_SHARE = 0.02  # Where states are unknown, processes that get less of a core than this are taken not to want one.

Breach = tuple[Status, str]


class Allowance(NamedTuple):
    """The hard limits of a search. Under a wall limit it is free to wait, and `seconds` is CPU time alone."""

    seconds: float
    wall_seconds: float = math.inf

    @classmethod
    def of(cls, limits: Limits, budget: Budget) -> Self:
        if budget.wall_seconds is None:
            return cls(limits.search_seconds(budget))
        cpu = math.inf if budget.seconds is None else limits.search_seconds(budget)
        return cls(cpu, limits.search_seconds(Budget(wall_seconds=budget.wall_seconds)))


@dataclass
class _Account:
    """The seconds of one step of a run."""

    began: float = 0.0
    computed: float = 0.0
    stalled: float = 0.0
    passed: float = 0.0

    def add(self, elapsed: float, spent: float, *, wants_a_core: bool) -> None:
        """The state at a poll stands for the time since the last one, which is right on average."""
        self.computed += spent
        self.stalled += 0.0 if wants_a_core else max(0.0, elapsed - spent)
        self.passed += elapsed


class Watchdog:
    """Charges a run for the time it computes or is stalled, but not for time it waits for a core on a busy machine.

    `peaks` has the most memory that each run was seen to hold, by its number.
    """

    def __init__(self, pid: int, limits: Limits) -> None:
        self._pid, self._limits = pid, limits
        self._tree = processes.Tree(pid)
        self._step, self._aside = _Account(), _Account()
        self._polled, self._own, self._theirs = time.monotonic(), 0.0, 0.0
        self.due = self._polled + _PAUSE
        self.peaks: dict[int, int] = {}

    def poll(self, moment: Moment, allowance: Allowance) -> Breach | None:
        """Call this whenever it is `due`."""
        cost = time.thread_time()
        self._charge(moment)
        breach = self._time_breach(moment, allowance) or self.memory_breach(self._memory(moment))
        pause = _PAUSE if self._tree.members or self._limits.memory_mb else _CALM_PAUSE
        self.due = time.monotonic() + max(pause, (time.thread_time() - cost) / _MOST_SHARE)
        return breach

    def memory_breach(self, used: int) -> Breach | None:
        limit = self._limits.memory_mb
        if limit is None or used <= limit * 1e6:
            return None
        return "out_of_memory", f"The run used {used / 1e6:.0f} MB, and limits.memory_mb is {spell(limit)}."

    def _charge(self, moment: Moment) -> None:
        now, before = time.monotonic(), self._tree.members.keys()
        self._tree.look()
        own = reading.seconds if (reading := processes.read(self._pid)) else self._own
        ours, theirs = own - self._own, self._tree.seconds - self._theirs
        last, self._polled, self._own, self._theirs = self._polled, now, own, self._tree.seconds

        def charge(account: _Account, began: float, spent: float, wants_a_core: bool) -> _Account:
            elapsed = max(0.0, now - max(last, began))
            if began != account.began:  # Some of the CPU time may be the last step's.
                account, spent = _Account(began), min(spent, elapsed)
            if not processes.PROC:
                wants_a_core = spent > _IDLE_SHARE * elapsed or self._tree.members.keys() != before
            account.add(min(elapsed, _LONGEST_GAP), spent, wants_a_core=wants_a_core)
            return account

        began, we_want = moment.searching or moment.setting_up, processes.wants_a_core(self._pid)
        if moment.aside:
            self._aside = charge(self._aside, moment.aside, ours, we_want)
            if moment.external and began == self._step.began:
                self._step.computed += theirs
        elif moment.external:
            self._step = charge(self._step, began, theirs, self._tree.wants_a_core())
        else:
            self._step = charge(self._step, began, ours + theirs, we_want or self._tree.wants_a_core())

    def _time_breach(self, moment: Moment, allowance: Allowance) -> Breach | None:
        what, key, account = "The search", "seconds", self._step
        if moment.aside or not moment.searching:
            what, account = ("Checking", self._aside) if moment.aside else ("Setting up", self._step)
            key, allowance = "setup_seconds", Allowance(self._limits.setup_seconds)
        if account.passed > allowance.wall_seconds:
            limit, counted = allowance.wall_seconds, "is time on the wall clock"
        elif allowance.wall_seconds < math.inf and account.computed > allowance.seconds:
            limit, counted = allowance.seconds, "is CPU time"
        elif allowance.wall_seconds == math.inf and account.computed + account.stalled > allowance.seconds:
            limit, counted = allowance.seconds, "does not count time spent waiting for a free core"
        else:
            return None
        return "timeout", (
            f"{what} was killed after {spell(limit)} s. Raise limits.{key} to allow more.\n"
            f"That limit {counted}. In {time.monotonic() - account.began:.1f} s, it computed for "
            f"{account.computed:.1f} s and was stalled for {account.stalled:.1f} s."
        )

    def _memory(self, moment: Moment) -> int:
        if moment.number < 0:  # It is loading the study.
            return 0
        used, inherited = self._tree.memory(), 0
        if not moment.external:
            now, most = processes.resident(self._pid)
            used, inherited = max(used + now, most), int(moment.inherited)
        if moment.searching and not moment.aside:
            self.peaks[int(moment.number)] = max(self.peaks.get(int(moment.number), 0), used - inherited)
        return used
