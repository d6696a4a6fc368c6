"""The compiled job shop engine, as algorithms see it."""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from lnsexp.engines.compiler import load
from lnsexp.engines.native import tree
from lnsexp.engines.native.fixing import fix_orders
from lnsexp.engines.native.layout import build_state, place_operations
from lnsexp.engines.native.state import UNPROPAGATED, Array
from lnsexp.engines.protocol import Backtracking, Candidate, Fragment, Outcome, RunMonitor
from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.protocol import Solution

_NO_FAIL_LIMIT = 2**62

_PAIRS_PER_CALL = 10_000_000
"""A node costs at most about one step for each pair of slots, and this many take a few milliseconds."""


class Timetable(NamedTuple):
    """A candidate's values. Operations are numbered job by job, in route order."""

    starts: Array  # [operation]
    timeline: Array  # [rank]: the operations by start, each after its predecessors in the job and on the machine
    ranks: Array  # [machine, slot]: the place in the timeline


class NativeEngine:
    """Branches on the order of two operations on a machine."""

    def __init__(self, instance: JobShopInstance) -> None:
        places = place_operations(instance)
        self.state = build_state(instance, places)
        self.nodes_per_call = max(1, _PAIRS_PER_CALL // (self.state.durations.size * self.state.durations.shape[1]))
        self._places = np.array([place for job in places for place in job], np.int32)
        self._cells = np.ravel_multi_index(tuple(self._places.T), self.state.durations.shape)
        self._durations = self.state.durations.take(self._cells)
        self._jobs = list(itertools.pairwise(itertools.accumulate(map(len, places), initial=0)))
        self._registers = self.state.registers[0]
        self._bare_root = self._root = self.state.node.copy()
        self._fragment: Fragment | None = None  # The one that `_root` is made for.
        self._advance = load(tree.advance, self.state, 0)
        self._fix_orders = load(fix_orders, self.state, self._places, np.zeros(0, np.bool_))

    def search(
        self,
        monitor: RunMonitor,
        *,
        better_than: int | None = None,
        fail_limit: int | None = None,
        guide: Candidate | None = None,
        fragment: Fragment | None = None,
        backtracking: Backtracking = "chron",
        randomize: bool = True,
        first_solution: bool = False,
    ) -> Outcome:
        if fail_limit is not None and fail_limit < 1:
            raise ValueError(f"A fail limit must be at least 1, not {fail_limit}.")
        registers = self._registers
        fails = min(fail_limit or _NO_FAIL_LIMIT, _NO_FAIL_LIMIT)
        self._restrict_to(fragment)
        self._return_to_root(better_than)
        registers["fails_left"] = fails
        registers["lds"] = backtracking == "lds"
        registers["randomized"] = randomize
        registers["random"] = monitor.rng.integers(2**63) if randomize else 0
        registers["guided"] = guide is not None
        if guide is not None:
            self.state.guide[:] = guide.values.ranks

        best, status = None, tree.PAUSED
        while status in (tree.PAUSED, tree.SOLVED) and not (best and first_solution) and not monitor.done():
            status = self._advance(self.state, min(self.nodes_per_call, monitor.work_left))
            monitor.spend(registers["nodes"])
            if status == tree.SOLVED:
                best = self._candidate(self.state.heads[0].take(self._cells))
                monitor.report(best.cost, functools.partial(self.solution, best))
                registers["bound"] = best.cost - 1
        return Outcome(best, status == tree.EXHAUSTED, fails - int(registers["fails_left"]))

    def distance(self, a: Candidate, b: Candidate) -> int:
        """The pairs that the two order differently: the disjunctive graph distance of the paper's section 4.1."""
        a_first, b_first = (ranks[:, :, None] < ranks[:, None, :] for ranks in (a.values.ranks, b.values.ranks))
        return int(np.count_nonzero(a_first != b_first)) // 2

    def adopt(self, solution: Solution) -> Candidate:
        return self._candidate(np.array([start for job in solution for start in job], np.int64))

    def solution(self, candidate: Candidate) -> Solution:
        starts = candidate.values.starts.tolist()
        return [starts[first:end] for first, end in self._jobs]

    def _restrict_to(self, fragment: Fragment | None) -> None:
        """Changes the root, unless the last search had the same."""
        if _same(fragment, self._fragment):
            return
        if fragment is None:
            self._root, self._fragment = self._bare_root, None
        else:
            timeline, free = fragment.solution.values.timeline, self._mark(fragment.free)
            self.state.node[:] = self._bare_root
            self._fix_orders(self.state, self._places.take(timeline, axis=0), free.take(timeline))
            self._root, self._fragment = self.state.node.copy(), Fragment(fragment.solution, np.array(fragment.free))
        self._forget_deductions()

    def _mark(self, operations: Array) -> Array:
        marked, operations = np.zeros(len(self._cells), np.bool_), np.asarray(operations)
        if operations.size:
            if operations.dtype.kind not in "iu" or operations.min() < 0 or operations.max() >= len(marked):
                raise ValueError(f"A fragment's free operations must be numbers from 0 to {len(marked) - 1}.")
            marked[operations] = True
        return marked

    def _forget_deductions(self) -> None:
        self.state.snapshots[0] = self._root
        self.state.snapshot_bounds[0] = UNPROPAGATED

    def _return_to_root(self, better_than: int | None) -> None:
        state, registers = self.state, self._registers
        bound = state.horizon if better_than is None else max(-1, min(better_than - 1, state.horizon))
        if bound > state.snapshot_bounds[0]:  # What was deduced under a tighter bound no longer holds.
            self._forget_deductions()
        registers["bound"] = bound
        registers["phase"] = tree.RESTORE
        registers["depth"] = registers["allowance"] = registers["truncated"] = 0

    def _candidate(self, starts: Array) -> Candidate:
        """Of operations that start together, those of no duration come first, by number, as their jobs require."""
        starts, numbers = starts.astype(np.int64), np.arange(len(starts))
        timeline = np.argsort((2 * starts + (self._durations > 0)) * len(starts) + numbers)
        ranks = np.full(self.state.guide.shape, len(starts), np.int32)
        ranks.put(self._cells.take(timeline), numbers)
        return Candidate(int((starts + self._durations).max()), Timetable(starts, timeline, ranks))


def _same(a: Fragment | None, b: Fragment | None) -> bool:
    if a is None or b is None:
        return a is b
    return a.solution is b.solution and np.array_equal(a.free, b.free)
