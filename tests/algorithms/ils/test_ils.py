import itertools
import math
import typing

import pytest
from hypothesis import given

from lnsexp.algorithms.ils.algorithm import Ils
from lnsexp.algorithms.ils.settings import LocalSearchName
from lnsexp.algorithms.ils.tardiness import STRETCH
from lnsexp.algorithms.monitor import Monitor
from lnsexp.errors import InputError
from lnsexp.problems.jobshop.problem import JobShop
from lnsexp.problems.smtwtp.instance import TardinessInstance
from lnsexp.problems.smtwtp.problem import Smtwtp
from tests.support.smtwtp import instances, optimum

PROBLEM = Smtwtp()


def run(instance, monitor=None, **options):
    monitor = monitor or Monitor(1)
    Ils(**options).prepare(PROBLEM, instance)(monitor)
    assert PROBLEM.check(instance, monitor.solution) == monitor.objective
    return monitor


def dispatch(instance, rule, lookahead):
    p, w, d = instance.durations, instance.weights, instance.due_dates
    waiting, order, time = list(range(instance.jobs)), [], 0
    while waiting:
        mean = sum(p[job] for job in waiting) / len(waiting)
        keys = {
            "edd": [d[job] for job in waiting],
            "mdd": [max(d[job], time + p[job]) for job in waiting],
            "au": [-w[job] / p[job] * math.exp(-max(d[job] - time - p[job], 0) / lookahead / mean) for job in waiting],
        }[rule]
        order.append(waiting.pop(keys.index(min(keys))))
        time += p[order[-1]]
    return order


@pytest.mark.parametrize(("rule", "lookahead"), [("edd", 2), ("mdd", 2), ("au", 1), ("au", 2.5)])
def test_constructions_follow_their_formulas(rule, lookahead):
    for seed in range(1, 126, 7):
        instance = PROBLEM.generate("suite", "40", seed)
        found = run(instance, construction=rule, lookahead=lookahead, local_search="none", iterations=0)
        assert found.solution == dispatch(instance, rule, lookahead)


@given(instances(most=6))
def test_small_instances_are_solved_and_only_true_optima_are_proved(instance):
    found = run(instance, iterations=60)
    assert found.objective == optimum(instance)
    assert found.proved_optimal == (found.objective == 0 or instance.jobs == 1)


@pytest.mark.parametrize("acceptance", ["better", "random_walk", "backtrack"])
@pytest.mark.parametrize("local_search", typing.get_args(LocalSearchName))
def test_a_work_budget_repeats_and_a_longer_one_continues(local_search, acceptance):
    instance = PROBLEM.generate("suite", "50", 38)
    short, again, long = (
        run(instance, Monitor(3, work=work), local_search=local_search, acceptance=acceptance)
        for work in (150_000, 150_000, 400_000)
    )
    assert (short.solution, short.work) == (again.solution, again.work)
    assert 150_000 <= short.work < 150_000 + 50**2
    # A budget that ends inside a descent adds a point for where it stood.
    early = [point[1:] for point in short.trace if point[1] < 150_000]
    assert early == [point[1:] for point in long.trace[: len(early)]]


@pytest.mark.parametrize("local_search", ["interchange", "insert", "dynasearch"])
def test_the_clock_is_read_often_on_1000_jobs(local_search):
    class Watched(Monitor):
        def done(self):
            looks.append(self.work)
            return super().done()

    looks = []
    instance = PROBLEM.generate("random", "1000-tf0.6-rdd0.4", 1)
    run(instance, Watched(work=10**7), construction="edd", local_search=local_search, pivot="best")
    assert max(after - before for before, after in itertools.pairwise(looks)) < STRETCH + 1000**2 // 2


def test_weightless_jobs_cost_nothing():
    assert run(TardinessInstance((5, 5), (0, 0), (0, 0))).proved_optimal


def test_bad_settings_are_refused():
    with pytest.raises(InputError, match="at most max_strength"):
        Ils(min_strength=13)
    with pytest.raises(InputError, match="variable or a whole number from 1 to 1000"):
        Ils(strength=0)
    with pytest.raises(InputError, match="solves smtwtp, not jobshop"):
        Ils().validate(JobShop())


@pytest.mark.parametrize(
    ("construction", "local_search", "percent", "found"),
    [
        ("edd", "none", "135", 24),
        ("mdd", "none", "62", 24),
        ("edd", "insert", "1.19", 38),
        ("mdd", "insert", "1.31", 36),
    ],
)
def test_entries_of_the_papers_table_1(data_dir, construction, local_search, percent, found):
    errors = []
    for instance in PROBLEM.read(data_dir / "smtwtp" / "wt100.txt").values():
        best = PROBLEM.best_known(instance)
        cost = run(instance, construction=construction, local_search=local_search, iterations=0).objective
        errors.append(100 * (cost - best) / max(best, 1))
    assert (f"{sum(errors) / 125:.{len(percent.partition('.')[2])}f}", errors.count(0)) == (percent, found)


def test_published_optima_are_reached_and_never_beaten(data_dir):
    for instance in PROBLEM.read(data_dir / "smtwtp" / "wt40.txt").values():
        best = PROBLEM.best_known(instance)
        assert run(instance, Monitor(1, work=10**9, target=best)).objective == best
