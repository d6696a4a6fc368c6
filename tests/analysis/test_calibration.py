"""A small version of benchmarks/calibration.py, which fails if a rate is far from the one that the manual gives."""

import pytest
from scipy import stats

from benchmarks.calibration import SITUATIONS, rates

STUDIES = 60
BY_NAME = {each.name: each for each in SITUATIONS}


@pytest.mark.parametrize("name", ["population", "share", "tail", "tail-times", "spread", "scales", "survivor"])
def test_false_assertions_are_rare(name):
    ours, _ = rates(BY_NAME[name], STUDIES, seed=1)
    assert round(ours * STUDIES) <= stats.binom.isf(0.01, STUDIES, BY_NAME[name].most)


@pytest.mark.parametrize(("name", "least"), [("power-4", -0.1), ("steady", 0.8), ("faster", 0.3)])
def test_true_orders_are_found_about_as_often_as_by_tukey_or_far_more_often(name, least):
    ours, tukeys = rates(BY_NAME[name], STUDIES, seed=1)
    assert ours - tukeys >= least
