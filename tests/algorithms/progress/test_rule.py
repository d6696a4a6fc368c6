"""The decision rule, on curves with known answers."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lnsexp.algorithms.progress.rule import Strategy, forecasts


def periodic(*costs):
    return [(float(time), cost) for time, cost in enumerate(costs)]


def stop(samples, best, **settings):
    strategy = Strategy(**settings)
    return strategy.stop(strategy.lateness(samples, best))


HALVING = periodic(*(2**power for power in range(20, 0, -1)))


@pytest.mark.parametrize("horizon", [2, 5, 100])
def test_an_exponential_is_forecast_exactly_until_it_is_below_the_best(horizon):
    assert list(forecasts(HALVING, 2**10, horizon)) == pytest.approx(range(9, -1, -1), abs=1e-9)


@pytest.mark.parametrize(("reference", "expected"), [(8.9, 1), (9.1, None)])
def test_the_wait_is_counted_from_the_check(reference, expected):
    assert stop(HALVING, 2**10, startup=0, reference=reference) == expected


@pytest.mark.parametrize("costs", [(7, 7, 7), (5, 5, 5), (6, 7, 9)], ids=["flat", "flat at the best", "rising"])
def test_a_fit_that_does_not_fall_never_arrives(costs):
    assert list(forecasts(periodic(*costs), 5, 3)) == [math.inf] * 2


def test_the_horizon_forgets_a_fall_without_a_trace():
    waits = list(forecasts(periodic(977, 613, 331, *[101] * 50), 101, 4))
    assert all(map(math.isfinite, waits[:5]))
    assert set(waits[5:]) == {math.inf}


def test_costs_of_zero():
    assert list(forecasts(periodic(80, 40, 0, 0), 10, 5)) == pytest.approx([2])
    assert list(forecasts(periodic(80, 40, 0, 0), 0, 5)) == [math.inf] * 3


def test_a_descent_below_the_best_is_never_stopped():
    assert stop(periodic(9, 9, 9, 4, 4, 4), 5, startup=2) is None
    assert stop(periodic(4, 4, 4), 5, startup=0) is None
    assert stop(periodic(9, 9, 9, 5, 4, 4), 5, startup=2) == 3


@pytest.mark.parametrize(
    ("checks", "horizon", "startup", "forgiveness", "expected"),
    [
        ("xxxxxx", 3, 0, 0, 1),
        ("xxxxxx", 3, 4, 0, 5),
        ("xxxxxx", 3, 0, 2, 3),
        ("xxxxxx", 3, 2, 2, 3),  # f below m changes nothing.
        ("xxxxxx", 3, 0, 3, None),  # Nor does anything stop with m of p or more.
        ("x.....", 3, 2, 0, 3),  # A start-up check counts,
        ("x.....", 3, 3, 0, None),  # until it leaves the horizon.
        ("x..x..x.x", 3, 0, 1, 9),
    ],
)
def test_start_up_and_forgiveness(checks, horizon, startup, forgiveness, expected):
    assert Strategy(horizon, startup, forgiveness).stop(check == "x" for check in checks) == expected


@given(st.lists(st.booleans(), max_size=30), st.integers(2, 8), st.integers(0, 8), st.integers(0, 4))
def test_a_stop_follows_the_definition(late, p, f, m):
    stops = (n for n in range(f + 1, len(late) + 1) if sum(late[max(n - p, 0) : n]) > m)
    assert Strategy(p, f, m).stop(late) == next(stops, None)


@given(st.integers(0, 10**6), st.integers(2, 50), st.sampled_from([3, 60, 600]), st.sampled_from([1, 10**3, 10**9]))
def test_forecasts_are_those_of_polyfit(seed, horizon, count, best):
    rng = np.random.default_rng(seed)
    times = np.cumsum([0, *rng.uniform(0.2, 3, count - 1)])
    drops = rng.integers(0, best // 100 + 9, count) * (rng.random(count) < 0.6)
    costs = best + np.cumsum(drops)[::-1]
    waits = list(forecasts(zip(times.tolist(), costs.tolist(), strict=True), best, horizon))
    assert len(waits) == count - 1
    for last in itertools.islice(range(count - 1, 0, -1), 40):
        window = slice(max(last + 1 - horizon, 0), last + 1)
        slope, level = np.polyfit(times[window] - times[last], np.log(costs[window] / best), 1)
        expected = -level / slope if np.ptp(costs[window]) else math.inf
        assert waits[last - 1] == pytest.approx(expected, rel=1e-5, abs=1e-5)
