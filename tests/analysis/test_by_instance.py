"""Claims about single instances, on made-up work to a target whose true ratios are known."""

import numpy as np
import pandas as pd
import pytest

from lnsexp.analysis import Analysis
from lnsexp.errors import InputError


def timed(seeds=40, seed=1, **factors):
    """Each level has a factor on each instance. The instances differ tenfold, and runs by about 20%."""
    rng = np.random.default_rng(seed)
    rows = [
        (level, f"i{number}", repeat, 10**number * factor * rng.lognormal(0, 0.2))
        for level, own in factors.items()
        for number, factor in enumerate(own)
        for repeat in range(seeds)
    ]
    frame = pd.DataFrame(rows, columns=["solver", "instance", "seed", "nodes"])
    return Analysis(frame, response="nodes", factors=["solver"])


@pytest.fixture(scope="module")
def opposed():
    """Over all four instances the two are level."""
    return timed(a=[1, 1, 1, 1], b=[2, 2, 0.25, 1])


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        ({"at_least": 2}, "reproduced"),
        ({"at_least": 3}, "inconclusive"),
        ({"at_least": 4}, "contradicted"),
        ({"at_most": 1}, "contradicted"),
        ({"at_most": 2}, "inconclusive"),
        ({"at_most": 2, "margin": 0.5}, "reproduced"),
        ({"at_least": 1, "margin": 2}, "contradicted"),
        ({"at_least": 1, "margin": 2, "order": "b < a"}, "reproduced"),
        ({"at_most": 0, "instances": ["i2"]}, "reproduced"),
        ({"at_most": 0, "instances": ["i2", "absent"]}, "inconclusive"),
    ],
)
def test_instances_are_counted_by_their_own_verdicts(opposed, keys, verdict):
    assert opposed.claim("instance_count", **{"by": "solver", "order": "a < b", **keys}).verdict == verdict


def test_a_count_names_its_instances_and_what_would_decide_it(opposed):
    found = opposed.claim("instance_count", by="solver", order="a < b", at_least=3)
    assert found.ours == "holds on 2 of 4, not on 1, undecided on 1"
    assert all(text in found.evidence for text in ("does not hold on i2 (0.2", "undecided on i3", "would decide it"))
    with pytest.raises(InputError, match="two different levels"):
        opposed.claim("instance_count", by="solver", order="a < b < c", at_least=1)


def test_equal_levels_are_seldom_told_apart_on_any_instance():
    studies = (timed(8, seed, a=[1] * 6, b=[1] * 6) for seed in range(30))
    found = [each.claim("instance_count", by="solver", order="a < b", at_least=1).verdict for each in studies]
    assert found.count("inconclusive") >= 28  # Without the correction, one in seven would be reproduced.


@pytest.mark.parametrize(
    ("c", "verdict"), [([3, 3], "reproduced"), ([0.5, 0.5], "contradicted"), ([1, 1], "inconclusive")]
)
def test_no_level_is_best_if_each_loses_somewhere(c, verdict):
    assert timed(a=[1, 2], b=[2, 1], c=c).claim("no_best_level", by="solver").verdict == verdict


def test_the_ratios_are_of_geometric_means(opposed):
    table = opposed.table("instance_ratios", by="solver")
    assert table["instance"].tolist() == ["i0", "i1", "i2", "i3", "geometric mean"]
    assert table["b"].tolist() == pytest.approx([2, 2, 0.25, 1, 1], rel=0.12)
