"""Wins, ranks and variance components. data/exhibits/reference.R wrote the inputs and R's results."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

from lnsexp.analysis import Analysis, NoAnswer
from lnsexp.analysis.statistics import ranks
from tests.analysis.studies import grid, write_study

DATA = Path(__file__).parent / "data" / "exhibits"


def table(response="cost", **columns):
    """A value for each algorithm on each instance."""
    wide = pd.DataFrame(columns).rename_axis("instance").reset_index()
    return wide.melt("instance", var_name="algorithm", value_name=response)


def counts(study, **keys):
    return study.table("wins", **keys)[["a", "b", "wins", "ties", "losses"]].to_numpy().tolist()


def bars(figure):
    """The mean ranks that each black bar joins."""
    lines = figure.axes[0].lines
    return [list(line.get_xdata().round(2)) for line in lines if line.get_color() == "black"]


@pytest.mark.parametrize("name", ["few", "many"])
def test_wins_wilcoxon_and_holm_equal_r(name):
    ours, theirs = Analysis(DATA / f"{name}.csv").table("wins"), pd.read_csv(DATA / f"{name}.wins.csv")
    turned = ours.rename(columns={"a": "b", "b": "a", "wins": "losses", "losses": "wins"})
    both = pd.concat([ours, turned]).query("a < b").sort_values(["a", "b"], ignore_index=True)
    assert_frame_equal(both[theirs.columns], theirs, check_dtype=False, rtol=1e-9)


@pytest.mark.parametrize("name", ["few", "many"])
def test_friedman_and_the_critical_difference_equal_r(name):
    study, theirs = Analysis(DATA / f"{name}.csv"), pd.read_csv(DATA / f"{name}.ranks.csv").iloc[0]
    ours = study.table("ranks").iloc[0]
    assert (ours.chi_sq, ours.p) == pytest.approx((theirs.chi_sq, theirs.p))
    ruler, *drawn = study.figure("critical_difference").axes[0].lines
    assert_allclose([line.get_xdata()[-1] for line in drawn[:4]], sorted(theirs[list("abcd")]))
    assert np.ptp(ruler.get_xdata()) == pytest.approx(theirs.difference)


def test_bars_join_what_cannot_be_told_apart():
    # The mean ranks are 1.92, 2.28, 2.44 and 3.36, and the critical difference is 1.11.
    study = Analysis(DATA / "few.csv")
    assert bars(study.figure("critical_difference")) == [[1.92, 2.28, 2.44], [2.28, 2.44, 3.36]]
    assert study.table("ranks").ordering[0] == "b = c = a = d (but b < d)"


@pytest.mark.parametrize(("instances", "p", "joined"), [(5, 2 / 32, [[1, 2]]), (6, 2 / 64, [])])
def test_two_levels_get_the_exact_sign_test(instances, p, joined):
    study = Analysis(table(a=range(instances), b=range(1, instances + 1)))
    assert study.table("ranks").p[0] == pytest.approx(p)
    assert bars(study.figure("critical_difference")) == joined


@given(st.lists(st.integers(-3, 3), min_size=1, max_size=8))
def test_wilcoxon_with_ties_is_the_share_of_all_sign_patterns(gains):
    means = np.column_stack([np.full(len(gains), 0.7), 0.7 + np.array(gains) / 10])
    ours = ranks.duel(ranks.Scores(np.zeros_like(means), means, np.full(len(gains), 1e-12)), 0, 1)
    signed = np.sign([gain for gain in gains if gain]) * stats.rankdata([abs(gain) for gain in gains if gain])
    sums = [abs(signed @ signs) for signs in itertools.product((-1, 1), repeat=len(signed))]
    assert ours.p == pytest.approx(np.mean(np.array(sums) >= abs(signed.sum())))


def test_a_failure_ranks_last_and_rank_1_is_the_best_in_either_direction():
    runs = table(fragile=[4] * 7 + [None] * 17, robust=[5] * 24)
    for study in (Analysis(runs), Analysis(runs.assign(cost=-runs.cost), maximize=True)):
        assert counts(study) == [["robust", "fragile", 17, 0, 7]]
        assert study.table("ranks").mean_ranks[0] == "robust (1.29), fragile (1.71)"


def test_an_unsolved_run_loses_to_one_that_solved_at_the_limit():
    runs = table("time", a=[10, 10, 0.1], b=[10, 10, 9]).assign(
        status=["ok", "timeout", "crash", *["timeout"] * 2, "ok"]
    )
    assert counts(Analysis(runs)) == [["a", "b", 1, 1, 1]]


def test_one_failed_seed_outweighs_the_others(tmp_path):
    def outcome(settings, instance, seed):
        fragile = settings["algorithm"] == "fragile"
        return {"status": "failed"} if fragile and seed == 1 else {"trace": [(1, 1, 3000 - 500 * fragile)]}

    study = Analysis(write_study(tmp_path, [*grid("fragile"), *grid("robust")], outcome))
    assert counts(study) == [["robust", "fragile", 4, 0, 0]]


def test_times_are_weighed_by_their_ratios():
    old = np.geomspace(1, 1e4, 12)
    new = old * np.r_[np.linspace(0.1, 0.5, 9), 1.01, 1.02, 1.03]
    expected = stats.wilcoxon(np.log(old / new)).pvalue
    assert expected < 0.01 < 0.1 < stats.wilcoxon(old - new).pvalue
    assert Analysis(table("runtime", new=new, old=old)).table("wins").p[0] == pytest.approx(expected)


def test_each_pair_meets_on_the_instances_that_both_ran():
    study = Analysis(table(a=[1, 1, 90, 90], b=[2, 2, 91, 91], c=[3, 3, 0, 0]).query("cost > 0"))
    assert counts(study) == [["a", "b", 4, 0, 0], ["a", "c", 2, 0, 0], ["b", "c", 2, 0, 0]]
    assert (
        "The ranks are from the 2 of 4 instances that every cell or level ran." in study.table("ranks").attrs["notes"]
    )


def test_a_level_gains_nothing_from_missing_a_bad_setting():
    runs = pd.DataFrame(itertools.product(range(3), "xy", (0, 10)), columns=["instance", "rule", "depth"])
    runs = runs.assign(cost=runs.depth + (runs.rule == "y") - 5).query("rule == 'x' or depth == 0")
    assert counts(Analysis(runs), by="rule") == [["x", "y", 3, 0, 0]]


def test_among_hundreds_the_leader_s_pairs_are_corrected_for_all():
    rng = np.random.default_rng(0)
    study = Analysis(table(**{f"c{cell}": rng.normal(-9 * (cell == 7), 1, 30) for cell in range(200)}))
    wins = study.table("wins")
    assert (set(wins.a), len(wins)) == ({"c7"}, 199)
    assert wins.p_holm.min() == pytest.approx(2 / 2**30 * 200 * 199 / 2)
    labels = [label.get_text() for label in study.figure("critical_difference").axes[0].get_yticklabels()]
    assert (len(labels), labels[0]) == (16, "c7")


@pytest.mark.parametrize(
    ("design", "rows", "response"),
    [
        ("complete", "seed > 0", "cost"),
        ("holes", "kept == 1", "cost"),
        ("one seed", "kept == 1 and seed == 1", "cost"),
        ("additive", "kept == 1", "additive"),
    ],
)
def test_variance_components_equal_lme4(design, rows, response):
    runs = pd.read_csv(DATA / "variance.csv").query(rows)
    theirs = pd.read_csv(DATA / "variance.components.csv").query("design == @design").set_index("source").variance
    theirs = theirs.reindex(["algorithm", "instance", "algorithm:instance", "Residual"]).dropna()
    ours = Analysis(runs, response=response, factors="algorithm").table("variance")
    assert_allclose(ours.variance, theirs, rtol=1e-3)
    assert_allclose(ours.share, theirs / theirs.sum(), atol=1e-4)


def test_variance_components_equal_statsmodels():
    runs = pd.read_csv(DATA / "variance.csv").query("kept == 1 and seed == 1").assign(all=0)
    effects = {name: f"0 + C({name})" for name in ("algorithm", "instance")}
    theirs = smf.mixedlm("cost ~ 1", runs, groups="all", re_formula="0", vc_formula=effects).fit()
    ours = Analysis(runs, response="cost", factors="algorithm").table("variance")
    assert_allclose(ours.variance, [*theirs.vcomp, theirs.scale], rtol=1e-2)


def test_variance_without_noise_or_without_overlap():
    exact = table(a=[-1, 9, 19], b=[1, 11, 21])
    assert_allclose(Analysis(pd.concat([exact] * 2)).table("variance").variance, [2, 100, 0, 0], rtol=1e-3)
    with pytest.raises(NoAnswer, match="the same two instances"):
        Analysis(exact.iloc[[0, 1, 4, 5]]).table("variance")
