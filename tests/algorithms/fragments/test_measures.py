"""Cases worked out from equations 1 to 11, and the impacts against equation 1 as it is written."""

import collections
import itertools

import numpy as np
import pytest
from ortools.sat.python import cp_model

from lnsexp.algorithms.fragments.heuristics import draw, select
from lnsexp.algorithms.fragments.measures import Measures, normalised
from lnsexp.algorithms.monitor import Monitor
from lnsexp.engines.cpsat import CpSatEngine
from lnsexp.engines.impacts import of_distinct_values
from lnsexp.engines.protocol import Bindings, Candidate
from lnsexp.problems.carseq.problem import CarSequencing
from lnsexp.problems.model import Model
from tests.support.carseq import filled


class Distinct:
    """Four variables from 0 to 3, and the number of different values to maximise."""

    def assignment(self, candidate):
        return candidate.values

    def impacts(self, candidate):
        return of_distinct_values(candidate.values, 4)


def solution(*values):
    return Candidate(-len(set(values)), np.array(values))


def measures():
    bindings = Bindings(
        times=np.array([4, 2, 0, 5]),
        tightening=np.array([2, 4, 0, 0]),
        while_unbound=np.array([[0, 4, 2, 1], [2, 0, 2, 0], [0, 0, 0, 0], [5, 1, 3, 0]]),
        removed=np.array([[0, 12, 1, 2], [8, 0, 2, 0], [0, 0, 0, 0], [5, 0, 9, 0]]),
    )
    return Measures(Distinct(), solution(0, 0, 1, 2), bindings)


def by_equation_1(gain, domains, values):
    """The mean and the best gain of each variable, over its other values."""
    gains = [
        [gain([*values[:at], other, *values[at + 1 :]]) - gain(values) for other in domain if other != values[at]]
        for at, domain in enumerate(domains)
    ]
    return [np.mean(each or 0) for each in gains], [max(each, default=0) for each in gains]


def test_dynamic_impacts():
    """The first two gain 1 at value 3. The others lose 1 at two of their three other values."""
    assert measures().mean_impact() == pytest.approx([1 / 3, 1 / 3, -2 / 3, -2 / 3])
    assert measures().max_impact().tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize("size", [1, 2, 4])
def test_impacts_on_the_number_of_values(size):
    for values in itertools.product(range(size), repeat=size):
        expected = by_equation_1(lambda each: len(set(each)), [range(size)] * size, list(values))
        np.testing.assert_allclose(of_distinct_values(np.array(values), size), expected)


@pytest.mark.parametrize("sign", [1, -1], ids=["maximise", "minimise"])
def test_impacts_on_a_linear_objective(sign):
    cp, domains, weights = cp_model.CpModel(), [[0, 1], [-3, 0, 1, 2, 7], [5], [2, 4, 6], [0, 1, 2]], [-4, 2, 9, -1, 0]
    variables = [cp.new_int_var_from_domain(cp_model.Domain.from_values(each), "") for each in domains]
    (cp.maximize if sign > 0 else cp.minimize)(cp_model.LinearExpr.weighted_sum(variables, weights) + 3)
    engine = CpSatEngine(Model(cp, variables, list, list))
    every = list(map(list, itertools.product(*domains)))
    for values in every:
        expected = by_equation_1(lambda each: sign * np.dot(weights, each), domains, values)
        np.testing.assert_allclose(engine.impacts(Candidate(0, np.array(values))), expected, atol=1e-12)
    assert engine.least_cost == min(-sign * (np.dot(weights, each) + 3) for each in every)


def test_impacts_of_the_slots_in_the_car_model():
    problem = CarSequencing()
    instance = problem.generate("random", "12-u0.9", 1)
    engine = CpSatEngine(problem.model(instance))
    first = engine.search(Monitor(), first_solution=True).best
    sequence = engine.solution(first)
    assert None in sequence
    expected = by_equation_1(filled, [[None, *range(len(instance.demands))]] * 12, sequence)
    np.testing.assert_allclose(engine.impacts(first), expected)


def test_adaptive_impact():
    assert measures().adaptive_impact().tolist() == [2 / 4, 4 / 2, 0, 0]


def test_variability():
    learnt, second = measures(), solution(3, 0, 1, 2)
    learnt.learn(np.array([True, True, False, False]), second)
    learnt.learn(np.array([True, False, True, False]), second)
    learnt.learn(np.array([True, True, False, False]), solution(0, 3, 1, 2))
    assert learnt.variability().tolist() == [2 / 4, 2 / 3, 1 / 2, 1 / 1]
    assert learnt.max_impact().tolist() == [-1] * 4


def test_proximity_and_links():
    assert measures().proximity().tolist() == [[0, 3, 0.5, 2], [4, 0, 1, 0], [0, 0, 0, 0], [1, 0, 3, 0]]
    assert measures().links(np.array([0]), 1).tolist() == [0, 2, 0, 1]
    assert measures().links(np.array([0, 2]), 0.9).tolist() == [0, 3, 0, 3]
    assert measures().links(np.array([0]), None).tolist() == [0, 2, 0, 1]  # The threshold is 39 / 20.
    assert measures().links(np.array([0]), 2).tolist() == [0, 2, 0, 0]


def test_normalised_impacts():
    assert normalised(np.array([2, 8, -4, 0.0])).tolist() == [0.25, 1, 0, 0]
    assert normalised(np.array([-2, 0.0])).tolist() == [0, 0]


def shares(choose, draws=3000):
    rng = np.random.default_rng(0)
    return {key: count / draws for key, count in collections.Counter(choose(rng) for _ in range(draws)).items()}


def test_draws_are_proportional_and_without_replacement():
    found = shares(lambda rng: tuple(draw(np.array([1, 3, 0, -5]), 3, rng).tolist()))
    expected = {(0, 1, 2): 1 / 8, (0, 1, 3): 1 / 8, (1, 0, 2): 3 / 8, (1, 0, 3): 3 / 8}
    assert found == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize(
    ("heuristic", "size", "expected"),
    [
        ("random", 1, {(0,): 1 / 4, (1,): 1 / 4, (2,): 1 / 4, (3,): 1 / 4}),
        ("mean_impact", 1, {(0,): 1 / 2, (1,): 1 / 2}),
        ("adaptive_impact", 1, {(0,): 1 / 5, (1,): 4 / 5}),
        ("variability", 1, {(0,): 1 / 6, (1,): 1 / 6, (2,): 1 / 3, (3,): 1 / 3}),
        # Equation 10: 1/4 + 1/2, 1 + 1/2, 0 + 1 and 0 + 1.
        ("adaptive_impact+variability", 1, {(0,): 3 / 17, (1,): 6 / 17, (2,): 4 / 17, (3,): 4 / 17}),
        # Variable 0 has two links with 1 and one with 3. Variable 1 has links only with 0.
        ("max_impact+proximity", 2, {(0, 1): 1 / 3 + 1 / 2, (0, 3): 1 / 6}),
    ],
)
def test_fragments(heuristic, size, expected):
    learnt = measures()
    learnt.learn(np.array([True, True, False, False]), solution(0, 0, 1, 2))
    found = shares(lambda rng: tuple(np.flatnonzero(select(heuristic, learnt, size, rng)).tolist()))
    assert found == pytest.approx(expected, abs=0.03)
