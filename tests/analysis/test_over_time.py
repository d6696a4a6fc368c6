"""Tables and figures over time: who is compared on what, what a failure costs, and whether the intervals hold."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lnsexp.analysis import Analysis, NoAnswer, write_report
from lnsexp.analysis.statistics import runtime
from tests.analysis.studies import grid, write_study

DATA = Path(__file__).parent / "data" / "exhibits"
EASY, HARD = {f"easy{n}": 100 for n in range(3)}, {f"hard{n}": 100 for n in range(3)}
BUDGET = 10.0


def attempts(times, stopped=BUDGET):
    spent = np.broadcast_to(stopped, times.shape)
    return runtime.Attempts(np.where(times < spent, times, np.inf), spent, np.ones(len(times)), spent < BUDGET)


def final_means(figure):
    return [line.get_ydata()[-1] for line in figure.axes[0].lines]


def by_size(settings, instance, seed):
    """Errors and times are as 1 : 3 : 4, and ten times as large on the hard instances."""
    size = {1: 1, 4: 3, 8: 4}[settings["algorithm.elite_size"]] * (10 if instance in HARD else 1)
    return {"trace": [(size / 10, 1, 100 + size)]}


def test_levels_are_compared_on_the_instances_that_all_ran(tmp_path):
    write_study(tmp_path, grid(elite_size=[1, 4, 8]), by_size, instances=EASY)
    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 4]), by_size, instances=HARD))
    assert final_means(study.figure("over_time")) == pytest.approx([0.01, 0.03, 0.04])
    assert [line.get_ydata()[-1] for line in study.figure("runtime", target=0.035).axes[0].lines[::2]] == [1, 1, 0]
    assert list(study.table("runtime", target=1).expected) == pytest.approx([0.1, 0.3, 0.4])
    assert list(study.table("solve_times", target=1)["mean"]) == pytest.approx([0.1, 0.3, 0.4])
    for kind in ("runtime", "solve_times", "share_of_best"):
        assert any("compared on the 3 of 6 that all ran" in note for note in study.table(kind).attrs["notes"])
    assert list(study.table("runtime", target=1, where={"elite_size": [1, 4]}).runs) == [18, 18]


def test_levels_that_share_no_instance_are_not_compared(tmp_path):
    write_study(tmp_path, grid(elite_size=[1]), by_size, instances=HARD)
    study = Analysis(write_study(tmp_path, grid(elite_size=[8]), by_size, instances=EASY))
    assert any("they cannot be compared" in note for note in study.table("runtime").attrs["notes"])
    with pytest.raises(NoAnswer, match="No instance was run by all"):
        study.figure("profile")


def test_more_seeds_on_easy_instances_gain_nothing(tmp_path):
    def outcome(settings, instance, seed):
        extra = instance in EASY and settings["algorithm.elite_size"] == 4
        return {"trace": [(1, 1, 100 if instance in EASY else 150)]} if seed == 1 or extra else None

    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 4]), outcome, instances=EASY | HARD, seeds=9))
    assert_allclose(study.table("runtime", target=0)[["share", "expected"]], [[0.5, 11], [0.5, 11]])


@pytest.mark.parametrize("status", ["failed", "no_solution"])
@pytest.mark.parametrize("maximize", [False, True])
def test_a_run_without_a_solution_never_helps(tmp_path, status, maximize):
    def outcome(settings, instance, seed):
        fragile, hard = settings["algorithm"] == "fragile", instance in HARD
        if fragile and hard:
            return {"status": status, "cpu_seconds": 0.01}
        return {"trace": [(1, 1, 100 + (-1 if maximize else 1) * (2 * fragile + 20 * hard))]}

    cells = [*grid("fragile"), *grid("robust")]
    study = Analysis(write_study(tmp_path, cells, outcome, instances=EASY | HARD, maximize=maximize))
    assert final_means(study.figure("over_time")) == pytest.approx([0.11, 0.10])
    objectives = final_means(study.figure("over_time", response="objective"))
    assert objectives == pytest.approx([89, 90] if maximize else [111, 110])
    assert list(study.table("runtime", by="algorithm", target=0.05).expected) == [11, 11]


def test_distributions_and_shares_equal_r():
    times, curves = pd.read_csv(DATA / "times.csv"), pd.read_csv(DATA / "times.curves.csv")
    table = Analysis(times, cutoff=BUDGET).table("runtime").set_index("algorithm")
    for name, theirs in curves.groupby("algorithm"):
        ours = runtime.distribution(attempts(times.time[times.algorithm == name].to_numpy())).at(theirs.time)
        assert_allclose(np.column_stack([ours.share, *ours.limits(0.05)]), theirs[["share", "lower", "upper"]])
        found = table.loc[name, ["share", "share_lower", "share_upper", "median"]]
        reached = [theirs.time[theirs[side] >= 0.5].min() for side in ("upper", "lower")]
        assert_allclose(
            table.loc[name, ["median_lower", "median_upper"]].astype(float), np.nan_to_num(reached, nan=np.inf)
        )
        assert list(found) == pytest.approx(list(theirs.iloc[-1][["share", "lower", "upper", "median"]]))


def test_a_share_of_four_in_four_is_not_certain(tmp_path):
    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 8])))
    row = study.table("share_of_best", at=[1]).iloc[0]
    assert list(row[1:]) == pytest.approx([1, stats.binomtest(4, 4).proportion_ci().low, 1])


def test_objectives_within_the_tolerance_share_the_lead(tmp_path):
    def outcome(settings, instance, seed):
        return {"trace": [(1, 1, 3000.5 + 1e-7 * settings["algorithm.elite_size"])]}

    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 8]), outcome))
    assert list(study.table("share_of_best", at=[1])["10"]) == [1, 1]
    assert list(study.table("share_of_best", at=[1], unit=0.5)["20"]) == [1, 1]
    assert list(study.table("wins")["ties"]) == [4]


@pytest.mark.parametrize(("hits", "runs"), [(0, 5), (1, 5), (5, 5), (27, 30), (40, 400)])
def test_with_instant_hits_the_expected_time_s_limits_are_clopper_and_pearson_s(hits, runs):
    share = stats.binomtest(hits, runs).proportion_ci()
    expected = [BUDGET * (1 / each - 1) if each else math.inf for each in (share.high, share.low)]
    ours = runtime.expected_time_limits(attempts(np.where(np.arange(runs) < hits, 0, 99.0)), BUDGET, 0.05)
    assert ours == pytest.approx(expected, rel=0.05)


DRAWS = {
    "exponential": lambda rng, count: rng.exponential(5, count),
    "heavy tail": lambda rng, count: rng.lognormal(0, 2, count),
    "quick or stuck": lambda rng, count: np.where(rng.random(count) < 0.93, 0.01, 99),
    "mostly censored": lambda rng, count: rng.exponential(60, count),
}


@pytest.mark.parametrize("draw", DRAWS.values(), ids=DRAWS)
def test_intervals_cover_the_truth(draw):
    rng = np.random.default_rng(0)
    population = draw(rng, 400_000)
    expected, median = np.minimum(population, BUDGET).mean() / (population < BUDGET).mean(), np.median(population)
    covered = []
    for _ in range(300):
        runs = attempts(draw(rng, 20))
        lower, upper = runtime.expected_time_limits(runs, BUDGET, 0.05)
        earliest, latest = runtime.distribution(runs).quantile_limits(0.5, 0.05)
        covered.append((lower <= expected <= upper, earliest <= (median if median < BUDGET else math.inf) <= latest))
    assert (np.mean(covered, axis=0) >= 0.93).all()


def test_a_band_covers_the_truth_when_the_hard_runs_are_cut_short():
    rng, at = np.random.default_rng(0), np.array([1, 3, 8])
    covered = []
    for _ in range(300):
        hard = rng.random(30) < 0.5
        curve = runtime.distribution(attempts(rng.exponential(np.where(hard, 20, 1)), np.where(hard, 2, BUDGET)))
        lower, upper = curve.at(at).limits(0.05)
        truth = (stats.expon.cdf(at) + stats.expon.cdf(at, scale=20)) / 2
        covered.append((lower <= truth) & (truth <= upper))
    assert (np.mean(covered, axis=0) >= 0.93).all()


def test_a_miss_is_infinitely_far_behind():
    costs = np.array([[2, 4], [np.inf, 3], [np.inf, np.inf], [0, 0]])
    assert runtime.performance_ratios(costs).tolist() == [[1, 2], [math.inf, 1], [math.inf, math.inf], [1, 1]]


def test_a_table_of_times_gets_its_profile_and_its_limits_are_printed(tmp_path):
    write_report(DATA / "times.csv", tmp_path, cutoff=BUDGET)
    assert {"profile.pdf", "runtime.pdf", "critical_difference.pdf"} <= {path.name for path in tmp_path.rglob("*.pdf")}
    row = pd.read_csv(tmp_path / "tables" / "runtime.csv").iloc[1]
    assert f"{row.share:.0%} [{row.share_lower:.0%}, {row.share_upper:.0%}]" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("keys", [{"kind": "over_time"}, {"kind": "runtime", "target": 0.035}])
def test_a_figure_takes_the_axes_of_a_published_one(tmp_path, keys):
    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 4]), by_size, instances=EASY))
    (axes,) = study.figure(**keys, unit=0.01, x_range=[5, 400], y_range=[0, 2], x_label="their seconds").axes
    assert (axes.get_xlim(), axes.get_ylim(), axes.get_xlabel()) == ((5, 400), (0, 2), "their seconds")
    times, values = axes.lines[0].get_data()  # Its runs find their solution after 0.1 s.
    assert (times[values > 0][0], times[-1]) == pytest.approx((10, 400))
    with pytest.raises(NoAnswer, match="end before the start of x_range"):
        study.figure(**keys, x_range=[20, 30])
    with pytest.raises(NoAnswer, match="must start above 0"):
        study.figure(**keys, x_range=[0, 5])


def test_each_makes_a_copy_for_each_name_and_a_range_that_hides_a_line_says_so(tmp_path):
    each = {"small": {"elite_size": 1}, "large": {"elite_size": 8}}
    claims = [{"title": "Under 2%", "kind": "bound", "at_most": 0.02, "each": each}]
    figures = [{"title": "Errors", "name": "f", "kind": "over_time", "y_range": [0, 0.02], "each": each}]
    cells = grid(elite_size=[1, 8])
    page = write_report(
        write_study(tmp_path, cells, by_size, instances=EASY, claims=claims, analysis={"figures": figures})
    ).path
    verdicts = pd.read_csv(page.parent / "claims.csv").set_index("claim").verdict.to_dict()
    assert verdicts == {"Under 2% [small]": "reproduced", "Under 2% [large]": "contradicted"}
    assert (page.parent / "figures" / "f-large.png").exists()
    assert page.read_text().count("outside the range shown") == 1
