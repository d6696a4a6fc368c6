import dataclasses
import itertools

import pytest
from hypothesis import given

from lnsexp.algorithms.ans.algorithm import Ans
from lnsexp.algorithms.ans.escape import PATIENCE, Escape
from lnsexp.algorithms.ans.kernels import STRETCH
from lnsexp.algorithms.ans.multipliers import MARGINAL
from lnsexp.algorithms.ans.rebuilder import BeamRebuilder, Rebuilder
from lnsexp.algorithms.ans.ward import COST, empty_ward
from lnsexp.algorithms.cpsat import CpSat
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.progress.control import Fixed, On, Record
from lnsexp.problems.rostering.instance import Cover, Shift
from tests.support.rostering import PROBLEM, instances, legal_rows, penalty, with_staff

WARD = PROBLEM.generate("ward", "14x10x3", 1)


def run(instance, monitor, escape="lagrangian", **options):
    Ans(escape=escape, **options).prepare(PROBLEM, instance)(monitor)
    assert penalty(instance, monitor.solution) == monitor.objective
    return monitor


def spelled(instance, rows):
    ids = [None, *(shift.id for shift in instance.shifts)]
    return [[ids[shift] for shift in row] for row in rows]


def points(monitor):
    return [point[1:] for point in monitor.trace]


@pytest.fixture
def escapes(monkeypatch):
    """The work at which each escape begins."""
    starts, original = [], Escape.run

    def noted(self, rows, span, monitor):
        starts.append(monitor.work)
        return original(self, rows, span, monitor)

    monkeypatch.setattr(Escape, "run", noted)
    return starts


def rebuilt_alone(kind, instance):
    """The penalty after one rebuild of the only employee at marginal costs, or None if that fails."""
    ward = empty_ward(instance)
    if not kind(ward).rebuild(0, (0, instance.days), (0.0, MARGINAL, 0.0), Monitor(1)):
        return None
    assert penalty(instance, spelled(instance, ward.rows)) == ward.totals[COST]
    return ward.totals[COST]


@given(instances(staff=1))
def test_a_beam_search_gives_a_legal_schedule_or_none(instance):
    costs = {penalty(instance, [row]) for row in legal_rows(instance, instance.employees[0])}
    assert rebuilt_alone(BeamRebuilder, instance) in {None, *costs}


def test_a_beam_search_saves_a_limited_shift_for_the_days_that_need_it_most():
    cover = tuple((Cover(1, 1, 1), Cover(1, weight, 1)) for weight in (10, 20, 90, 40, 80))
    limits = {"max_shifts": (5, 2), "min_minutes": 0, "max_minutes": 9999, "min_run": 1, "min_rest": 1, "days_off": ()}
    instance = dataclasses.replace(
        with_staff(PROBLEM.generate("ward", "5x1x2", 1), max_weekends=1, **limits),
        shifts=(Shift("E", 480, ()), Shift("N", 480, (0,))),
        on_requests=(),
        off_requests=(),
        cover=cover,
    )
    optimum = min(penalty(instance, [row]) for row in legal_rows(instance, instance.employees[0]))
    assert rebuilt_alone(BeamRebuilder, instance) == optimum < rebuilt_alone(Rebuilder, instance)


@given(instances(staff=3))
def test_escapes_keep_to_any_rules(instance):
    found = run(instance, Monitor(1, work=300_000), iterations=PATIENCE + 5)
    assert (found.objective is not None) == all(legal_rows(instance, each) for each in instance.employees)


@pytest.mark.parametrize("minutes", [(480, 480, 600), (457, 480, 611)])
def test_every_roster_of_an_escape_from_two_weeks_is_feasible_at_its_cost(minutes):
    instance = with_staff(PROBLEM.generate("ward", "41x6x3", 2), max_shifts=(41, 9, 4), min_minutes=4000)
    shifts = tuple(shift._replace(minutes=each) for shift, each in zip(instance.shifts, minutes, strict=True))
    instance = dataclasses.replace(instance, shifts=shifts)
    ward, monitor = empty_ward(instance), Monitor(1)
    jumps = BeamRebuilder(ward)
    assert all(jumps.rebuild(e, (0, 41), (0.0, MARGINAL, 1.0), monitor) for e in range(6))
    rows, costs = ward.rows.copy(), []
    for _ in Escape(ward, jumps).run(rows, (14, 28), monitor):
        costs.append(PROBLEM.check(instance, spelled(instance, ward.rows)))
        assert costs[-1] == ward.totals[COST]
        assert set((ward.rows != rows).nonzero()[1]) <= set(range(14, 28))
    assert len(costs) > 3
    assert all(later < earlier for earlier, later in itertools.pairwise(costs))


@pytest.mark.parametrize("seed", [1, 2])
def test_it_reaches_an_optimum_of_cpsat_that_the_jumps_miss(seed):
    instance, exact = PROBLEM.generate("ward", "14x10x3", seed), Monitor(1, seconds=120)
    CpSat(parameters={"linearization_level": 2}).prepare(PROBLEM, instance)(exact)
    assert exact.proved_optimal
    escaped = run(instance, Monitor(1, work=10**8, target=exact.objective))
    assert escaped.objective == exact.objective < run(instance, Monitor(1, work=escaped.work), "none").objective


def test_the_run_is_that_without_an_escape_until_the_jumps_stall(escapes):
    escaped, plain = (run(WARD, Monitor(1, work=3 * 10**7), escape) for escape in ("lagrangian", "none"))
    before, same = ([point for point in points(each) if point[0] <= escapes[0]] for each in (escaped, plain))
    assert before == same
    assert points(escaped) != points(plain)


@pytest.mark.parametrize("options", [{}, {"control": On()}, {"control": Fixed()}, {"control": Record()}])
def test_a_work_budget_repeats_and_a_longer_one_continues(options, escapes):
    search = Ans(escape="lagrangian", **options).prepare(PROBLEM, WARD)
    short, again, long = (Monitor(3, work=work) for work in (3 * 10**7, 3 * 10**7, 4 * 10**7))
    search(short)
    assert len(escapes) > 1
    search(long)
    search(again)
    assert (points(short), short.solution, short.work) == (points(again), again.solution, again.work)
    assert points(short) == points(long)[: len(short.trace)]
    assert PROBLEM.check(WARD, short.solution) == short.objective


def test_an_escape_looks_at_the_clock_often_and_stops_with_the_budget(escapes):
    class Watched(Monitor):
        def done(self):
            looks.append(self.work)
            return super().done()

    looks = []
    run(WARD, Monitor(1, work=2 * 10**7))
    budget = escapes[0] + 500_000
    assert budget <= run(WARD, Watched(1, work=budget)).work < budget + 20_000
    assert max(after - before for before, after in itertools.pairwise(looks)) < 2 * STRETCH
