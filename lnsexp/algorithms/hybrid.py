"""Our strongest job shop method: N7 tabu search with path relinking, and tree search from its elite solutions."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from lnsexp.algorithms.monitor import UNLIMITED_WORK, Monitor
from lnsexp.algorithms.protocol import Algorithm, Search
from lnsexp.algorithms.tabu.pool import SpacedPool
from lnsexp.algorithms.tree_turns import TreeTurns
from lnsexp.engines.factory import make_engine
from lnsexp.engines.limits import job_shop_bytes
from lnsexp.engines.protocol import Candidate
from lnsexp.parameters import parameter
from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.problems.protocol import Problem

if TYPE_CHECKING:
    from lnsexp.algorithms.tabu.search import TabuSearch

FILLING = 0.1
"""The share of the budget after which the pool stops growing, so that a short run has a small pool."""

SMALLEST_POOL = 3

GUIDES = 4
"""How many of the pool's best members are offered to SGMPCS."""

NODES_PER_MOVE_AT_A_TIE = 0.25
"""A node takes the time of about four moves, so this splits the time evenly."""

SMALL_SHOP = 600
"""The most operations of a small shop. On a larger one nodes cost more, and fewer are granted in proportion."""

TREE_BYTES = 2**27
"""Where the native engine would need more memory, there is no tree search."""

SMALLEST_WINDOW = 500
WINDOW_PER_JOB_OR_MACHINE = 10
"""The operations that one tabu search may move, by the number of jobs or of machines, whichever is greater."""


@dataclass(frozen=True)
class Hybrid(Algorithm):
    """Tabu search and path relinking in a pool that converges as the budget runs out, with SGMPCS for proofs."""

    name = "hybrid"
    work_unit = "moves and search nodes"
    problems = ("jobshop",)
    results_revision = 2

    elite_size: int = parameter(30, "The most elite solutions that are kept. A short run keeps fewer.", minimum=2)
    patience: int = parameter(1500, "Iterations without improvement that end a tabu search.", minimum=1)
    attempts: int = parameter(
        3, "How many tabu searches in a row must fail to improve a solution before it is left.", minimum=1
    )
    tenure: int = parameter(
        5,
        "The fewest iterations for which a move stays tabu. It grows with the ratio of jobs to machines.",
        minimum=1,
        maximum=10**6,
    )
    spacing: float = parameter(
        0.3, "How far apart elite solutions are kept at first, as a share of their mean distance.", minimum=0, maximum=1
    )
    tree_effort: float = parameter(
        0.01, "Nodes of tree search for each tabu move. 0 turns tree search off.", minimum=0, maximum=1000
    )

    def prepare(self, problem: Problem[Any], instance: JobShopInstance) -> Search:
        from lnsexp.algorithms.tabu.search import TabuSearch

        tree = None
        if self.tree_effort > 0 and job_shop_bytes(instance) <= TREE_BYTES:
            tree = TreeTurns(make_engine("native", problem, instance))
        return functools.partial(self.run, TabuSearch(instance, "n7"), tree)

    def run(self, tabu: "TabuSearch", tree: TreeTurns | None, monitor: Monitor) -> None:
        starts = _starts(tabu, tree, monitor)
        pool = SpacedPool(tabu.distance)
        while len(pool.members) < self.elite_size and (len(pool.members) < SMALLEST_POOL or _spent(monitor) < FILLING):
            pool.add(self._improve(next(starts), pool, tabu, tree, monitor))
            if monitor.done():
                return
        first_spacing = self.spacing * pool.mean_distance()
        while not monitor.done():
            source, target = (pool.members[index] for index in monitor.rng.choice(len(pool.members), 2, replace=False))
            percent = int(monitor.rng.integers(30, 71))
            start = tabu.blend(source, target, (percent, 100 - percent), monitor)
            solution = self._improve(start, pool, tabu, tree, monitor)
            pool.offer(solution, first_spacing * (1 - _spent(monitor)))

    def _improve(
        self, start: Candidate, pool: SpacedPool, tabu: "TabuSearch", tree: TreeTurns | None, monitor: Monitor
    ) -> Candidate:
        """A descent, and then a turn of tree search if one is due."""
        work, record = monitor.work, monitor.objective
        solution = self._descend(start, tabu, monitor)
        # Reaching the best makespan again suggests that it is optimal, which only tree search can show.
        effort = max(self.tree_effort, NODES_PER_MOVE_AT_A_TIE if solution.cost == record else 0)
        nodes = effort * (monitor.work - work) * min(1, SMALL_SHOP / tabu.operations)
        if tree is None or monitor.done() or not tree.grant(nodes):
            return solution
        record = monitor.objective
        tree.take([tabu.schedule(each) for each in (solution, *pool.members[:GUIDES])], monitor)
        if monitor.objective == record:
            return solution
        return self._descend(tabu.adopt(monitor.solution), tabu, monitor)

    def _descend(self, best: Candidate, tabu: "TabuSearch", monitor: Monitor) -> Candidate:
        """Sweeps of tabu search, each from the best schedule of the last. A longer tenure follows each failure."""
        failures, window = 0, max(SMALLEST_WINDOW, WINDOW_PER_JOB_OR_MACHINE * max(tabu.jobs, tabu.machines))
        while failures < self.attempts and not monitor.done():
            tenure, work = round(self.tenure * _stretch(tabu.jobs / tabu.machines)) + failures, monitor.work
            found = tabu.sweep(best, window, self.patience, (tenure, 2 * tenure), monitor)
            best, failures = found, 0 if found.cost < best.cost else failures + 1
            if monitor.work - work < self.patience:  # Blocks that are longer than a window leave it no moves.
                window *= 2
        return best


def _starts(tabu: "TabuSearch", tree: TreeTurns | None, monitor: Monitor) -> Iterator[Candidate]:
    """The better of two rules' schedules, which may be all that it takes to meet the bound, and then random ones."""
    first = tabu.listed_solution("most_work", monitor)
    if not monitor.done():
        first = min(first, tabu.listed_solution("shortest", monitor), key=lambda each: each.cost)
    if tree is not None:
        tree.open(monitor)
    yield first if first.cost == monitor.objective else tabu.adopt(monitor.solution)
    while True:
        # On a small shop tabu search soon makes up for a poor start, and such starts lie further apart.
        small = tabu.operations <= SMALL_SHOP
        yield tabu.random_solution(monitor) if small else tabu.listed_solution("random", monitor)


def _stretch(jobs_per_machine: float) -> float:
    """More jobs to a machine make longer blocks, which take a longer tenure to leave."""
    return (1 + min(max(jobs_per_machine, 1), 5)) / 2


def _spent(monitor: Monitor) -> float:
    """The share of the budget that is gone. A work budget counts ahead of a time budget, to keep a run reproducible."""
    if (work_budget := monitor.work + monitor.work_left) < UNLIMITED_WORK:
        return monitor.work / max(work_budget, 1)
    return monitor.seconds / (monitor.seconds + monitor.seconds_left)
