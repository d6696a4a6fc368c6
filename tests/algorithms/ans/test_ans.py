import dataclasses
import itertools

import pytest
from hypothesis import example, given

from lnsexp.algorithms.ans import rebuild
from lnsexp.algorithms.ans.algorithm import Ans, NoWorse
from lnsexp.algorithms.ans.graph import blank_graph
from lnsexp.algorithms.ans.kernels import STRETCH, load
from lnsexp.algorithms.ans.landscape import Candidate, RosterLandscape
from lnsexp.algorithms.ans.multipliers import initial_multipliers
from lnsexp.algorithms.ans.pairs import MARGIN
from lnsexp.algorithms.ans.sizes import first_tables
from lnsexp.algorithms.ans.ward import empty_ward
from lnsexp.algorithms.monitor import Monitor
from lnsexp.errors import InputError
from lnsexp.problems.rostering.instance import Cover, Shift
from tests.support.rostering import PROBLEM, instances, legal_rows, penalty, with_staff

WARD = PROBLEM.generate("ward", "28x12x5", 1)


def run(instance, monitor, **options):
    Ans(**options).prepare(PROBLEM, instance)(monitor)
    assert penalty(instance, monitor.solution) == monitor.objective
    return monitor


def spelled(instance, candidate):
    ids = [None, *(shift.id for shift in instance.shifts)]
    return [[ids[shift] for shift in row] for row in candidate.rows]


def neighbours(instance, roster, block):
    """Every reassignment, swap of two days and swap of blocks."""

    def changed(*cells):
        copy = [list(row) for row in roster]
        for e, day, shift in cells:
            copy[e][day] = shift
        return copy

    for (e, row), day in itertools.product(enumerate(roster), range(instance.days)):
        for shift in [None, *(shift.id for shift in instance.shifts)]:
            yield changed((e, day, shift))
        for later in range(day + 1, min(day + MARGIN + 1, instance.days)):
            yield changed((e, day, row[later]), (e, later, row[day]))
        for f, last in itertools.product(range(e), range(day + 1, min(day + block, instance.days) + 1)):
            yield changed(*((a, each, roster[b][each]) for each in range(day, last) for a, b in ((e, f), (f, e))))


def is_local_optimum(instance, roster, block=7):
    costs = {penalty(instance, other) for other in neighbours(instance, roster, block)}
    return min(costs - {None}) == penalty(instance, roster)


@given(instances(staff=3))
def test_a_roster_is_found_whenever_there_is_one(instance):
    found = run(instance, Monitor(1, work=100_000), iterations=3)
    assert (found.objective is not None) == all(legal_rows(instance, each) for each in instance.employees)
    assert found.proved_optimal == (found.objective == 0)


@given(instances(staff=1, capped=False))
def test_a_rebuild_at_marginal_costs_is_optimal_for_its_employee(instance):
    landscape, monitor = RosterLandscape(instance, Ans(pricing="marginal", noise=0)), Monitor(1, work=100_000)
    costs = [penalty(instance, [row]) for row in legal_rows(instance, instance.employees[0])]
    first = landscape.construct(monitor)
    assert landscape.perturb(first, 1, monitor).cost == min(costs, default=float("inf"))


@pytest.mark.parametrize(("size", "block", "seed"), [("14x5x2", 7, 1), ("14x4x5", 3, 2), ("20x4x4", 1, 3)])
def test_a_descent_from_a_random_roster_ends_in_a_local_optimum(size, block, seed):
    instance = PROBLEM.generate("ward", size, seed)
    landscape, monitor = RosterLandscape(instance, Ans(block=block, noise=10)), Monitor(seed)
    start = landscape.perturb(landscape.construct(monitor), 5, monitor)
    *_, end = landscape.descend(start, monitor)
    assert end.cost < start.cost
    assert is_local_optimum(instance, spelled(instance, end), block)


def test_later_descents_miss_nothing_even_after_one_was_abandoned():
    instance = PROBLEM.generate("ward", "14x6x3", 1)
    landscape, monitor = RosterLandscape(instance, Ans(pricing="marginal", noise=2)), Monitor(1)
    current = landscape.construct(monitor)
    for _ in range(3):
        current = next(landscape.descend(landscape.perturb(current, 3, monitor), monitor, stretch=1))
        *_, current = landscape.descend(landscape.perturb(current, 1, monitor), monitor)
        assert is_local_optimum(instance, spelled(instance, current))


@pytest.mark.parametrize("pricing", ["learned", "marginal"])
@pytest.mark.parametrize("limits", [{}, {"min_run": 3, "min_rest": 3, "max_run": 99, "min_minutes": 4800}])
def test_every_candidate_is_feasible_at_its_cost_when_jumps_rebuild_one_week(pricing, limits):
    instance = with_staff(PROBLEM.generate("ward", "41x5x6", 2), **limits)
    landscape, monitor = RosterLandscape(instance, Ans(pricing=pricing, weeks=1, noise=1)), Monitor(1)
    current, weeks = landscape.construct(monitor), set()
    for _ in range(100):
        jumped = landscape.perturb(current, 3, monitor)
        employees, days = (jumped.rows != current.rows).nonzero()
        assert len(set(employees)) <= 3
        assert len(set(days // 7)) <= 1
        weeks |= set(days // 7)
        *_, current = landscape.descend(jumped, monitor)
        for candidate in (jumped, current):
            assert PROBLEM.check(instance, spelled(instance, candidate)) == candidate.cost
    assert weeks == set(range(6))


def test_stretches_do_not_change_a_descent():
    def descent(stretch):
        landscape, monitor = RosterLandscape(WARD, Ans(noise=10)), Monitor(1)
        samples = list(landscape.descend(landscape.perturb(landscape.construct(monitor), 6, monitor), monitor, stretch))
        return [each.cost for each in samples], (spelled(WARD, samples[-1]), monitor.work)

    (fine, end), (coarse, same_end) = descent(500), descent(STRETCH)
    assert end == same_end
    assert fine == sorted(fine, reverse=True)
    assert len(set(fine)) > 12 > len(coarse)


def test_a_work_budget_repeats_and_a_longer_one_continues():
    search = Ans().prepare(PROBLEM, WARD)
    short, again, long = (Monitor(3, work=work) for work in (3 * 10**6, 3 * 10**6, 10**7))
    for monitor in (short, long, again):
        search(monitor)
    assert (short.solution, short.work) == (again.solution, again.work)
    assert 3 * 10**6 <= short.work < 3 * 10**6 + 10_000
    early = [point[1:] for point in short.trace if point[1] < 3 * 10**6]
    assert early == [point[1:] for point in long.trace[: len(early)]]


def test_the_clock_is_read_often_on_a_year_of_32_shifts():
    class Watched(Monitor):
        def done(self):
            looks.append(self.work)
            return super().done()

    looks = []
    assert run(PROBLEM.generate("ward", "364x6x32", 1), Watched(work=3 * 10**7)).objective is not None
    assert max(after - before for before, after in itertools.pairwise(looks)) < 2 * STRETCH


def test_a_budget_that_ends_before_the_first_roster_reports_none():
    assert run(WARD, Monitor(1, work=1000)).solution is None


def test_minutes_with_no_common_unit_are_met_exactly():
    shifts = (Shift("E", 457, ()), Shift("D", 480, (0,)), Shift("L", 611, (0, 1)))
    instance = dataclasses.replace(PROBLEM.generate("ward", "14x3x3", 1), shifts=shifts)
    minutes = 3 * 457 + 2 * 480 + 2 * 611
    instance = with_staff(instance, max_shifts=(14, 14, 14), min_minutes=minutes, max_minutes=minutes)
    assert run(instance, Monitor(1, work=10**8), iterations=5).objective is not None


def test_a_schedule_far_from_an_even_pace_is_found():
    # With no weekends, the first ten weeks allow only single days and the last ten must be worked in full.
    days_off = tuple(day for day in range(70) if day % 7)
    limits = {"min_run": 1, "min_rest": 2, "max_run": 5, "max_shifts": (140,), "max_weekends": 0}
    instance = PROBLEM.generate("ward", "140x1x1", 1)
    instance = with_staff(instance, days_off=days_off, min_minutes=60 * 480, max_minutes=60 * 480, **limits)
    row = [None if day in days_off or day % 7 > 4 else "E" for day in range(140)]
    assert run(instance, Monitor(1, work=10**8), iterations=0).solution == [row]


@given(instances())
@example(PROBLEM.generate("ward", "364x9x7", 1))
def test_planning_knows_the_size_of_each_first_table(instance):
    ward = empty_ward(instance)
    arrays = (ward, blank_graph(ward), initial_multipliers(ward))
    set_up = load(rebuild.set_up, *arrays, 0, (0, 1), 1, (0.0, 0.0, 0.0))
    sizes = [set_up(*arrays, e, (0, instance.days), 1, (0.0, 0.0, 0.0)) for e in range(len(ward.rows))]
    assert first_tables(instance) == sizes


def test_a_table_too_large_is_refused():
    shifts = tuple(Shift(f"S{index}", 400 + index, ()) for index in range(40))
    instance = dataclasses.replace(PROBLEM.generate("ward", "700x1x1", 1), shifts=shifts)
    instance = dataclasses.replace(instance, cover=((Cover(1, 1, 1),) * 40,) * 700)
    with pytest.raises(InputError, match="more than 512 MiB"):
        Ans().prepare(PROBLEM, with_staff(instance, max_shifts=(700,) * 40, max_run=20))


def test_no_worse_accepts_a_tie():
    current, tie, worse = (Candidate(cost, name, None) for cost, name in ((5, "current"), (5, "tie"), (6, "worse")))
    assert [NoWorse().choose(current, candidate) for candidate in (tie, worse)] == [tie, current]


def test_bad_settings_are_refused():
    with pytest.raises(InputError, match="at most max_strength"):
        Ans(min_strength=13)


def test_the_optimum_of_the_first_published_instance_is_reached(data_dir):
    instance = PROBLEM.read(data_dir / "rostering" / "Instance1.txt")["1"]
    assert run(instance, Monitor(1, work=10**9, target=607)).objective == 607
