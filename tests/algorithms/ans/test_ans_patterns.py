"""`ans` on rosters with pattern rules, against the checker and brute force."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lnsexp.algorithms.ans.algorithm import Ans
from lnsexp.algorithms.monitor import Monitor
from lnsexp.analysis import Analysis
from lnsexp.errors import InputError
from tests.support.commands import lnsexp
from tests.support.patterns import all_rosters, document, parsed, pattern_instances, tag
from tests.support.rostering import PROBLEM, penalty

LARGER = pattern_instances(days=st.integers(4, 12), staff=st.integers(1, 3))


class Checking(Monitor):
    """Holds every reported cost against the checker, and not only the best."""

    def report(self, objective, solution):
        assert PROBLEM.check(self.instance, solution()) == objective
        return super().report(objective, solution)


def run(instance, seed=1, work=10**7, **options):
    monitor = Checking(seed, work=work)
    monitor.instance = instance
    Ans(**options).prepare(PROBLEM, instance)(monitor)
    return monitor


def neighbours(roster, block):
    staff, days = np.shape(roster)
    for e, day in itertools.product(range(staff), range(days)):
        for shift in (None, "D", "N"):
            changed = np.array(roster, dtype=object)
            changed[e, day] = shift
            yield changed.tolist()
        for f, last in itertools.product(range(e), range(day + 1, min(day + block, days) + 1)):
            changed = np.array(roster, dtype=object)
            changed[[e, f], day:last] = changed[[f, e], day:last]
            yield changed.tolist()


@given(LARGER, st.sampled_from([1, 3, 7]), st.sampled_from([0, 5]))
def test_costs_are_the_checkers_and_a_descent_ends_at_a_local_optimum(instance, block, iterations):
    found = run(instance, block=block, iterations=iterations)
    assert min({penalty(instance, other) for other in neighbours(found.solution, block)} - {None}) == found.objective


@settings(max_examples=25)
@given(pattern_instances(days=st.integers(1, 2)))
def test_a_tiny_instance_is_solved(instance):
    optimum = min({penalty(instance, roster) for roster in all_rosters(instance)} - {None})
    assert run(instance, iterations=200, acceptance="no_worse").objective == optimum


def test_a_run_does_not_depend_on_the_one_before(data_dir):
    instance = PROBLEM.read(data_dir / "rostering" / "ortec" / "ORTEC02.ros")["1"]
    search, monitors = Ans().prepare(PROBLEM, instance), [Monitor(seed, work=3_000_000) for seed in (1, 2, 1)]
    for monitor in monitors:
        search(monitor)
    first, other, again = ((each.objective, each.work, each.solution) for each in monitors)
    assert first == again != other
    assert 270 <= first[0] == PROBLEM.check(instance, first[2])


def test_an_automaton_that_is_too_large_is_refused_at_planning(monkeypatch):
    monkeypatch.setattr("lnsexp.algorithms.ans.patterns.automaton.MAX_ARCS", 3000)
    far_apart = tag("Pattern", tag("Shift", "N"), tag("NotShift", "D") * 12, tag("Shift", "N"), weight=1)
    instance = parsed(document(28, tag("BadPatterns", far_apart)))
    with pytest.raises(InputError, match="more than 3,000 arcs"):
        for check in Ans().instance_checks(PROBLEM):
            check(PROBLEM, instance)


@pytest.mark.usefixtures("project")
def test_progress_control_records_and_replays(data_dir):
    files = ",".join(f"ortec/{name}" for name in ("ORTEC01.xml", "ORTEC02.ros"))
    words = "problem=rostering algorithm=ans algorithm.control=record algorithm.iterations=30 seeds=4 workers=0"
    outcome = lnsexp("run", *words.split(), f"instances={files}", f"data_dir={data_dir}", "report=false", "out=study")
    assert outcome.code == 0, outcome.err
    table = Analysis("study").table("strategies", show="all", horizon=[3], startup=[2], forgiveness=[0])
    counts = table[["bad_stopped", "bad_continued", "good_stopped", "good_continued"]]
    assert list(table.instance) == ["ORTEC01", "ORTEC01", "ORTEC02", "ORTEC02"]
    assert list(counts.sum(axis=1)) == [4 * 20] * 4
    assert list(table.bad_stopped > 0) == [False, True] * 2
