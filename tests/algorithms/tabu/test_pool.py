import pytest

from lnsexp.algorithms.tabu.pool import SpacedPool
from lnsexp.engines.protocol import Candidate


def pool_on_a_line():
    pool = SpacedPool(lambda a, b: abs(a.values - b.values))
    for cost, place in [(20, 100), (10, 0), (30, 200)]:
        pool.add(Candidate(cost, place))
    return pool


@pytest.mark.parametrize(
    ("cost", "place", "spacing", "places"),
    [
        (15, 50, 10, [0, 50, 100]),  # Far from all: the worst goes.
        (35, 50, 10, [0, 100, 200]),
        (15, 5, 10, [0, 100, 200]),  # Close to a better member.
        (15, 5, 4, [0, 5, 100]),
        (5, 5, 10, [5, 100, 200]),  # Close to a worse one.
        (10, 5, 10, [5, 100, 200]),
        (10, 0, 0, [0, 100, 200]),  # A duplicate.
    ],
)
def test_who_leaves_the_pool(cost, place, spacing, places):
    pool = pool_on_a_line()
    pool.offer(Candidate(cost, place), spacing)
    assert [member.values for member in pool.members] == places


def test_the_mean_distance_forgets_members_that_left():
    pool = pool_on_a_line()
    pool.offer(Candidate(15, 30), 0)
    assert pool.mean_distance() == pytest.approx((30 + 70 + 100) / 3)
