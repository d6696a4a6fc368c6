import pytest

from lnsexp.algorithms.elite import EliteSet
from lnsexp.engines.protocol import Candidate


def elite_set(diversity, size=3):
    """Solutions are points on a line: cost 10 at 0, cost 20 at 5 and cost 30 at 9."""
    elite = EliteSet(size, diversity, lambda a, b: abs(a.values - b.values))
    for cost, position in [(10, 0), (20, 5), (30, 9)]:
        elite.offer(Candidate(cost, position))
    return elite


@pytest.mark.parametrize(
    ("diversity", "guided", "costs"),
    [
        ("low", False, [10, 20, 15]),
        ("low", True, [10, 20, 15]),
        ("medium", False, [10, 20, 15]),
        ("medium", True, [10, 15, 30]),
        ("high", False, [15, 20, 30]),
        ("high", True, [10, 15, 30]),
    ],
)
def test_replacement_rules(diversity, guided, costs):
    elite = elite_set(diversity)
    assert elite.offer(Candidate(15, 1), elite.members[1] if guided else None)
    assert [member.cost for member in elite.members] == costs


@pytest.mark.parametrize("diversity", ["low", "medium", "high"])
def test_a_solution_must_beat_its_guide_or_else_the_worst(diversity):
    elite = elite_set(diversity)
    assert not elite.offer(Candidate(20, 1), elite.members[1])
    assert not elite.offer(Candidate(30, 1))
    assert [member.values for member in elite.members] == [0, 5, 9]


def test_mean_distance():
    assert elite_set("low").mean_distance() == (5 + 9 + 4) / 3
    assert elite_set("low", size=1).mean_distance() == 0
