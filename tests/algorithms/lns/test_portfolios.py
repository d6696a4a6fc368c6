"""Weights worked out from the formulas of the paper's section 6."""

import collections

import numpy as np
import pytest
from pytest import approx

from lnsexp.algorithms.lns.portfolios import AdaptiveProbability, AdaptiveRuntime, RandomChoice, Single, floored


def play(portfolio, count, turns, gain):
    series, played = portfolio.turns(count, np.random.default_rng(1)), []
    for _ in range(turns):
        played.append(series.send(gain(played[-1]) if played else None))
    return played


def scripted(*gains):
    """Each member's improvements in order, and then none."""
    left = [iter(each) for each in gains]
    return lambda turn: next(left[turn.member], 0)


def test_adaptive_runtime_weighs_improvement_by_time():
    # Round 1 gains 30 and 10 in 5 slices each: p = (3/4, 1/4), so w = (5/8, 3/8).
    # Round 2 gains 25 in 6.25 and 45 in 3.75, at rates of 4 and 12: p = (1/4, 3/4), so w = (7/16, 9/16).
    # Round 3 gains nothing: p = (1/2, 1/2), so w = (15/32, 17/32).
    turns = play(AdaptiveRuntime(), 2, 8, scripted([30, 25], [10, 45]))
    assert [turn.member for turn in turns] == [0, 1] * 4
    assert [turn.slices for turn in turns] == approx([5, 5, 6.25, 3.75, 4.375, 5.625, 4.6875, 5.3125])
    assert turns[4].weights == approx([7 / 16, 9 / 16])


def test_doubling_rounds_and_the_learning_rate():
    # p = (1, 0) gives w = (0.6, 0.4), and then p = (0, 1) gives (0.48, 0.52).
    turns = play(AdaptiveRuntime(schedule="doubling", learning_rate=0.2), 2, 6, scripted([7], [0, 3]))
    assert [turn.slices for turn in turns] == approx([0.5, 0.5, 2 * 0.6, 2 * 0.4, 4 * 0.48, 4 * 0.52])
    assert play(AdaptiveRuntime(round_slices=6), 4, 1, None)[0].slices == 1.5


def test_adaptive_probability_discounts_older_improvements():
    gains = [[12, 0, 6], [4, 9]]
    means = [[12, 12 / 2 / 2, (12 / 3 + 6) / 3, (12 / 4 + 6 / 2) / 4], [4, (4 / 2 + 9) / 2, (4 / 3 + 9 / 2) / 3]]
    turns = play(AdaptiveProbability(min_weight=0), 2, 7, scripted(*gains))
    assert sorted(turn.member for turn in turns[:2]) == [0, 1] and turns[1].weights == [0.5, 0.5]
    for position in range(2, 7):
        steps = collections.Counter(turn.member for turn in turns[:position])
        a, b = (means[member][steps[member] - 1] for member in (0, 1))
        assert turns[position].weights == approx([a / (a + b), b / (a + b)])


def test_draws_follow_the_weights_and_none_starves():
    def shares(portfolio, gain):
        turns = play(portfolio, 4, 4000, gain)
        return np.bincount([turn.member for turn in turns]) / 4000, turns[-1].weights

    drawn, weights = shares(AdaptiveProbability(), scripted([], [], [8], []))
    assert weights == approx([0.05, 0.05, 0.85, 0.05]) and drawn == approx(weights, abs=0.02)
    for portfolio, gain in ((AdaptiveProbability(), lambda turn: 0), (RandomChoice(), lambda turn: turn.member)):
        drawn, weights = shares(portfolio, gain)
        assert weights == [0.25] * 4 and drawn == approx(weights, abs=0.02)


def test_a_weight_of_zero_still_gets_time_unless_the_floor_is_lifted():
    turns = play(AdaptiveRuntime(learning_rate=1), 2, 4, scripted([5], []))
    assert [turn.slices for turn in turns[2:]] == approx([9.5, 0.5])
    turns = play(AdaptiveRuntime(learning_rate=1, min_weight=0), 2, 5, scripted([5, 5, 5], []))
    assert [turn.member for turn in turns] == [0, 1, 0, 0, 0]


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        ([0.1, 0.2, 0.7], [0.1, 0.2, 0.7]),
        ([0, 0.25, 0.75], [0.1, 0.225, 0.675]),
        ([0.895, 0, 0.105], [0.8, 0.1, 0.1]),
        ([1], [1]),
        ([1] + [0] * 19, [0.05] * 20),
    ],
)
def test_the_floor_takes_from_the_others_in_proportion(weights, expected):
    assert floored(weights, 0.1) == approx(expected)


def test_single_gives_every_slice_to_its_one_member():
    assert {turn[:2] for turn in play(Single(), 1, 5, lambda turn: 3)} == {(0, 1)}
