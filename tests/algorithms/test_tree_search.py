import pytest

from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.tree_search import Restart, TreeSearch
from lnsexp.engines.protocol import Candidate, Outcome
from lnsexp.problems.jobshop.problem import JobShop
from tests.support.jobshop import cpsat_optimum, odd_instance


def solved(algorithm, instance, seed=0, **budget):
    search = algorithm.prepare(JobShop(), instance)
    search(monitor := Monitor(seed, **budget))
    return monitor


@pytest.mark.parametrize("algorithm", [TreeSearch(), TreeSearch(backtracking="lds"), Restart()], ids=str)
def test_proves_the_optimum(algorithm):
    for instance in map(odd_instance, range(25)):
        monitor = solved(algorithm, instance)
        assert monitor.proved_optimal
        assert JobShop().check(instance, monitor.solution) == cpsat_optimum(instance)


@pytest.mark.parametrize(
    ("algorithm", "different"), [(TreeSearch(), 1), (TreeSearch(backtracking="lds"), 1), (Restart(), 3)]
)
def test_only_restart_depends_on_the_seed(algorithm, different):
    monitors = [solved(algorithm, JobShop().builtin("ta01"), seed, work=5000) for seed in range(3)]
    assert len({str(monitor.solution) for monitor in monitors}) == different
    assert not any(monitor.proved_optimal for monitor in monitors)


def test_restart_follows_luby_under_the_global_bound():
    calls, costs = [], iter([90, None, 80, None, None, None, None])

    class Scripted:
        def search(self, monitor, better_than, fail_limit, backtracking):
            calls.append((better_than, fail_limit))
            cost = next(costs)
            return Outcome(cost and Candidate(cost, None), exhausted=len(calls) == 7, fails=fail_limit)

    Restart().run(Scripted(), Monitor())
    assert calls == [(None, 1), (90, 1), (90, 2), (80, 1), (80, 1), (80, 2), (80, 4)]
