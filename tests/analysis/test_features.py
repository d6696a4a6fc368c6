"""Results split by a feature of the instances, and its interaction with a factor."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lnsexp.analysis import Analysis
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.features import in_ranges, levelled
from lnsexp.analysis.sources.response import Response
from lnsexp.analysis.statistics.split_plot import heterogeneity


def runs(seeds=2, flips=True):
    """b takes twice a's time. If it `flips`, it takes half on the instances of the family "dense"."""
    rng, rows = np.random.default_rng(0), []
    for number in range(16):
        family, size = ("sparse", "dense")[number % 2], 10 * (number + 1)
        ratio = (0.5 if flips and family == "dense" else 2) * rng.lognormal(0, 0.2)
        for solver, time in (("a", size**2), ("b", size**2 * ratio)):
            rows += [(solver, f"i{number}", family, size, seed, time) for seed in range(seeds)]
    return pd.DataFrame(rows, columns=["solver", "instance", "family", "size", "seed", "runtime"])


def test_a_feature_splits_the_results_and_is_no_factor():
    frame = runs()
    analysis = Analysis(frame, response="runtime")
    assert analysis.factors == ("solver",)
    table = analysis.table("feature", feature="family").set_index("family")
    expected = frame.pivot_table("runtime", "family", "solver")
    assert table.loc[expected.index, ["a mean", "b mean"]].to_numpy() == pytest.approx(expected.to_numpy())
    assert table["best"].to_dict() == {"sparse": "a", "dense": "b"}


def test_a_number_with_many_values_is_split_into_stated_ranges():
    analysis = Analysis(runs(), response="runtime")
    table = analysis.table("feature", feature="size")
    assert table["size"].tolist() == ["10..40", "50..80", "90..120", "130..160"]
    assert (
        "The feature size is split at its quantiles into 4 ranges, of 4, 4, 4 and 4 instances." in table.attrs["notes"]
    )
    chosen = analysis.table("feature", feature="size", where={"size": ["70..80", "150.."]})
    assert chosen[["size", "instances"]].to_numpy().tolist() == [["50..80", 2], ["130..160", 2]]
    split = analysis.table("geometric_means", by=["size", "solver"], shift=1e-9).set_index("cell")
    assert split.loc["size=10..40 solver=a", "time"] == pytest.approx(stats.gmean([100, 400, 900, 1600]))


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.lists(st.floats(-1e6, 1e6) | st.integers(0, 9), min_size=1, max_size=30))
def test_the_name_of_a_range_chooses_exactly_its_instances(values):
    frame = pd.DataFrame({"x": np.array(values, dtype=float), "instance": pd.Categorical(range(len(values)))})
    levels = levelled(Dataset(frame, (), Response("y"), "instance", None, features=("x",)), "x").column
    assert levels.notna().all()
    for level in levels.cat.categories:
        chosen = in_ranges(frame["x"], [level]) if ".." in level else frame["x"] == float(level)
        assert (chosen == (levels == level)).all()


@pytest.mark.parametrize("seeds", [1, 20])
def test_the_interaction_is_welchs_test_of_the_instances_ratios(seeds):
    frame = runs(seeds)
    logs = np.log(frame.pivot_table("runtime", ["family", "instance"], "solver"))
    ratios = logs["b"] - logs["a"]
    expected = 2 * stats.t(8 - 1).sf(abs(stats.ttest_ind(ratios["dense"], ratios["sparse"], equal_var=False).statistic))
    table = Analysis(frame, response="runtime").table("feature_tests").set_index("feature")
    assert table.loc["family", ["p", "p_adj"]].tolist() == pytest.approx([expected, 2 * expected])
    assert table["depends"].to_dict() == {"family": "yes", "size": "not shown"}


def test_a_steady_ratio_does_not_depend_on_the_size():
    assert set(Analysis(runs(flips=False), response="runtime").table("feature_tests")["depends"]) == {"not shown"}


@pytest.mark.parametrize(("sizes", "levels"), [((5, 15), 2), ((4, 6, 12), 4)])
def test_false_alarms_stay_rare_where_the_small_group_varies_most(sizes, levels):
    rng, group = np.random.default_rng(1), np.repeat(np.arange(len(sizes)), sizes)
    spread = np.where(group == 0, 5, 1)[:, None]
    alarms = [
        heterogeneity(np.arange(levels) + spread * rng.normal(size=(len(group), levels)), group) < 0.05
        for _ in range(1000)
    ]
    assert 0.01 < np.mean(alarms) < 0.07


def test_a_limit_that_hides_an_effect_does_not_change_it():
    frame = runs(flips=False).assign(time_limit=1e6, status="ok")
    frame.loc[frame["size"] > 120, ["runtime", "status"]] = 1e6, "timeout"
    table = Analysis(frame, response="runtime").table("feature_tests", feature="size")
    assert table[["instances", "groups", "depends"]].to_numpy().tolist() == [[12, 3, "not shown"]]
