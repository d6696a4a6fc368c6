"""The compiled job shop engine, as algorithms see it."""

import functools

import numpy as np

from lnsexp.engines.compiler import load
from lnsexp.engines.native import tree
from lnsexp.engines.native.layout import build_state, place_operations
from lnsexp.engines.native.state import UNPROPAGATED, Array
from lnsexp.engines.protocol import Backtracking, Candidate, Outcome, RunMonitor
from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.protocol import Solution

_NO_FAIL_LIMIT = 2**62

_PAIRS_PER_CALL = 10_000_000
"""A node costs at most about one step for each pair of slots, and this many take a few milliseconds."""


class NativeEngine:
    """Branches on the order of two operations. A candidate's values are the positions on the machines."""

    def __init__(self, instance: JobShopInstance) -> None:
        self._places = place_operations(instance)
        self.state = build_state(instance, self._places)
        self.nodes_per_call = max(1, _PAIRS_PER_CALL // (self.state.durations.size * self.state.durations.shape[1]))
        self._registers = self.state.registers[0]
        self._bare_root = self.state.node.copy()
        self._padding = np.arange(self.state.durations.shape[1]) >= self.state.sizes[:, None]
        self._advance = load(tree.advance, self.state, 0)

    def search(
        self,
        monitor: RunMonitor,
        *,
        better_than: int | None = None,
        fail_limit: int | None = None,
        guide: Candidate | None = None,
        backtracking: Backtracking = "chron",
        randomize: bool = True,
        first_solution: bool = False,
    ) -> Outcome:
        if fail_limit is not None and fail_limit < 1:
            raise ValueError(f"A fail limit must be at least 1, not {fail_limit}.")
        registers = self._registers
        fails = min(fail_limit or _NO_FAIL_LIMIT, _NO_FAIL_LIMIT)
        self._return_to_root(better_than)
        registers["fails_left"] = fails
        registers["lds"] = backtracking == "lds"
        registers["randomized"] = randomize
        registers["random"] = monitor.rng.integers(2**63) if randomize else 0
        registers["guided"] = guide is not None
        if guide is not None:
            self.state.guide[:] = guide.values

        best, status = None, tree.PAUSED
        while status in (tree.PAUSED, tree.SOLVED) and not (best and first_solution) and not monitor.done():
            status = self._advance(self.state, min(self.nodes_per_call, monitor.work_left))
            monitor.spend(registers["nodes"])
            if status == tree.SOLVED:
                starts = self.state.heads[0].copy()
                best = self._candidate(starts)
                monitor.report(best.cost, functools.partial(self._spell, starts))
                registers["bound"] = best.cost - 1
        return Outcome(best, status == tree.EXHAUSTED, fails - int(registers["fails_left"]))

    def distance(self, a: Candidate, b: Candidate) -> int:
        """The pairs that the two order differently: the disjunctive graph distance of the paper's section 4.1."""
        a_first, b_first = (each.values[:, :, None] < each.values[:, None, :] for each in (a, b))
        return int(np.count_nonzero(a_first != b_first)) // 2

    def adopt(self, solution: Solution) -> Candidate:
        starts = np.zeros(self.state.durations.shape, np.int64)
        for job, times in zip(self._places, solution, strict=True):
            for place, time in zip(job, times, strict=True):
                starts[place] = time
        return self._candidate(starts)

    def _return_to_root(self, better_than: int | None) -> None:
        state, registers = self.state, self._registers
        bound = state.horizon if better_than is None else max(-1, min(better_than - 1, state.horizon))
        if bound > state.snapshot_bounds[0]:  # What was deduced under a tighter bound no longer holds.
            state.snapshots[0] = self._bare_root
            state.snapshot_bounds[0] = UNPROPAGATED
        registers["bound"] = bound
        registers["phase"] = tree.RESTORE
        registers["depth"] = registers["allowance"] = registers["truncated"] = 0

    def _candidate(self, starts: Array) -> Candidate:
        """Operations of no duration that start together are taken in slot order, which agrees with their jobs'."""
        ends = starts + self.state.durations
        sequences = np.lexsort((ends, starts, self._padding))
        return Candidate(int(ends.max()), np.argsort(sequences).astype(np.int32))

    def _spell(self, starts: Array) -> Solution:
        return [[int(starts[place]) for place in job] for job in self._places]
