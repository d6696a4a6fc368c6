"""The kernels, against full evaluation and brute force."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lnsexp.algorithms.ils import sequence
from lnsexp.algorithms.ils.algorithm import Ils
from lnsexp.algorithms.ils.insert import scan_earlier, scan_later
from lnsexp.algorithms.ils.interchange import bound_interchanges, interchange_change
from lnsexp.algorithms.ils.sequence import arrange, blank_memory, job_table, view
from lnsexp.algorithms.ils.tardiness import Candidate, TardinessLandscape
from lnsexp.algorithms.monitor import Monitor
from lnsexp.engines.compiler import load
from lnsexp.problems.smtwtp.generators import generate
from lnsexp.problems.smtwtp.instance import MAX_COST, TardinessInstance
from tests.support.smtwtp import cost, ordered_instances

SKIPPED = 2**62


def scan_all(memory, table, order, limit, found):
    s = view(memory)
    arrange(s, table, order)
    for i in range(len(order)):
        bound_interchanges(s, i)
        for j in range(i + 1, len(order)):
            found[0, i, j], found[1, i, j] = s.change[j], interchange_change(s, i, j)
        for j in range(scan_earlier(s, i, limit), scan_later(s, i, limit) + 1):
            found[2, i, j] = s.change[j]


def check_scans(instance, order, limit):
    found = np.full((3, instance.jobs, instance.jobs), SKIPPED)
    arguments = blank_memory(instance.jobs), job_table(instance), np.array(order), limit, found
    load(scan_all, *arguments, sources=sorted(Path(sequence.__file__).parent.glob("*.py")))(*arguments)
    bounds, interchanges, inserts = found
    now = cost(instance, order)
    for i, j in np.ndindex(bounds.shape):
        if i < j:
            assert bounds[i, j] <= interchanges[i, j] == cost(instance, swapped(order, i, j)) - now
        if i != j:
            change = cost(instance, moved(order, i, j)) - now
            assert inserts[i, j] == change or (inserts[i, j] == SKIPPED and change >= limit)


def swapped(order, i, j):
    order = list(order)
    order[i], order[j] = order[j], order[i]
    return order


def moved(order, i, j):
    order = list(order)
    order.insert(j, order.pop(i))
    return order


def independent_interchanges(order):
    if len(order) < 2:
        yield list(order)
        return
    for j in range(len(order)):
        for rest in independent_interchanges(order[j + 1 :]):
            yield swapped(order[: j + 1], 0, j) + rest


def neighbours(name, order):
    if name == "dynasearch":
        return list(independent_interchanges(order))
    make = moved if name == "insert" else swapped
    return [make(order, i, j) for i, j in np.ndindex(len(order), len(order))]


def path(instance, order, stretch=1, **options):
    """The different orders that a descent goes through. A stretch of 1 shows every move."""
    landscape = TardinessLandscape(instance, Ils(**options))
    orders = [list(order)]
    for solution in landscape.descend(Candidate(cost(instance, order), np.array(order)), Monitor(), stretch):
        assert solution.cost == cost(instance, solution.order)
        if solution.order.tolist() != orders[-1]:
            orders.append(solution.order.tolist())
    return orders


@settings(max_examples=100)
@given(ordered_instances(), st.sampled_from([SKIPPED, 0, -5, -1000]))
def test_every_move_is_evaluated_exactly_or_skipped_rightly(case, limit):
    check_scans(*case, limit)


@pytest.mark.parametrize("limit", [SKIPPED, 0])
def test_scans_long_enough_for_vector_code(limit):
    check_scans(generate("suite", "70", 38), np.random.default_rng(1).permutation(70).tolist(), limit)


def test_nothing_overflows_at_the_limit():
    instance = TardinessInstance((5 * 10**11, 1, 5 * 10**11 - 6, 5), (1, 996, 2, 1), (0, 7, 10**12, 10**11))
    assert instance.cost_ceiling == MAX_COST
    check_scans(instance, [0, 2, 3, 1], SKIPPED)


@pytest.mark.parametrize("name", ["interchange", "insert", "dynasearch"])
@given(ordered_instances(most=8))
def test_each_best_move_equals_brute_force(name, case):
    instance, order = case
    orders = path(instance, order, local_search=name, pivot="best")
    for before, after in zip(orders, [*orders[1:], orders[-1]], strict=True):
        options = neighbours(name, before)
        assert after in options
        assert cost(instance, after) == min(cost(instance, option) for option in options)


@pytest.mark.parametrize("name", ["interchange", "insert", "interchange+insert", "insert+dynasearch"])
@given(ordered_instances(most=9))
def test_a_descent_ends_in_a_local_optimum(name, case):
    instance, order = case
    end = path(instance, order, local_search=name, pivot="first", vnd="repeat")[-1]
    for each in name.split("+"):
        assert cost(instance, end) == min(cost(instance, option) for option in neighbours(each, end))


@pytest.mark.parametrize("pair", ["interchange+insert", "insert+interchange", "dynasearch+insert", "insert+dynasearch"])
def test_a_pair_is_one_descent_after_the_other(pair):
    first, second = pair.split("+")
    further = 0
    for seed in range(36, 46):
        instance = generate("suite", "50", seed)
        middle = path(instance, range(50), 999, local_search=first)[-1]
        end = path(instance, range(50), 999, local_search=pair)[-1]
        assert end == path(instance, middle, 999, local_search=second)[-1]
        repeated = path(instance, range(50), 999, local_search=pair, vnd="repeat")[-1]
        assert cost(instance, repeated) <= cost(instance, end)
        further += end != middle
    assert further


@pytest.mark.parametrize("pivot", ["first", "best"])
@pytest.mark.parametrize("name", ["interchange", "insert", "dynasearch"])
def test_stretches_do_not_change_the_path(name, pivot):
    instance = generate("suite", "30", 38)
    ends = {tuple(path(instance, range(30), size, local_search=name, pivot=pivot)[-1]) for size in (1, 77, 10**9)}
    assert len(ends) == 1


@pytest.mark.parametrize("late_only", [False, True])
@pytest.mark.parametrize("kind", ["insert", "interchange"])
def test_a_perturbation_draws_from_exactly_its_moves(kind, late_only):
    instance, order = TardinessInstance((1,) * 5, (1, 2, 3, 4, 5), (9, 0, 9, 0, 0)), [0, 1, 2, 3, 4]
    firsts = [1, 3, 4] if late_only else order
    seconds = order if kind == "insert" else firsts
    make = moved if kind == "insert" else swapped
    landscape, monitor = TardinessLandscape(instance, Ils(perturbation=kind, late_only=late_only)), Monitor(1)
    start = Candidate(cost(instance, order), np.array(order))
    drawn = [landscape.perturb(start, 1, monitor) for _ in range(400)]
    assert {tuple(each.order) for each in drawn} == {
        tuple(make(order, i, j)) for i in firsts for j in seconds if i != j
    }
    assert all(each.cost == cost(instance, each.order) for each in drawn)


@given(ordered_instances(least=2), st.sampled_from(["insert", "interchange"]), st.booleans(), st.integers(1, 12))
def test_a_perturbation_gives_an_order_and_its_cost(case, kind, late_only, strength):
    instance, order = case
    landscape = TardinessLandscape(instance, Ils(perturbation=kind, late_only=late_only))
    result = landscape.perturb(Candidate(cost(instance, order), np.array(order)), strength, Monitor(strength))
    assert sorted(result.order) == sorted(order)
    assert result.cost == cost(instance, result.order)
    if kind == "interchange":
        assert (result.order != order).sum() <= 2 * strength
