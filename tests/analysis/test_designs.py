"""Awkward designs get a right answer, or the reason why there is none."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

from lnsexp.analysis import Analysis, NoAnswer
from lnsexp.errors import InputError
from tests.analysis.studies import INSTANCES, grid, noisy, write_study

SIZES = grid(elite_size=[1, 4])


def said(study):
    return " ".join(study.findings())


def finals(values):
    """An outcome from each elite size's objectives, a seed each."""
    return lambda settings, instance, seed: {"trace": [(1, 1, values[settings["algorithm.elite_size"]][seed - 1])]}


def test_a_baseline_changes_nothing_in_another_algorithms_model(tmp_path):
    cells = grid(elite_size=[1, 4], p=[0.0, 1.0])
    alone = Analysis(write_study(tmp_path / "a", cells))
    beside = Analysis(write_study(tmp_path / "b", [*cells, *grid("cpsat"), *grid("restart", p=[1.0])]))
    assert_frame_equal(beside.table("anova"), alone.table("anova"))
    assert len(beside.table("cells")) == 6
    assert re.search(r"as follows: \S+ with sgmpcs elite_size=1 p=0; \S+ with cpsat; \S+ with restart", said(beside))


def test_algorithms_with_the_same_factors_are_crossed(tmp_path):
    study = Analysis(write_study(tmp_path, [*SIZES, *grid("other", elite_size=[1, 4])]))
    assert "algorithm:elite_size" in list(study.table("anova").term)


def test_tied_factors_are_one(tmp_path):
    study = Analysis(write_study(tmp_path, [*grid(elite_size=[1], p=[0.0]), *grid(elite_size=[4], p=[1.0])]))
    assert list(study.table("anova").term) == ["instance", "elite_size", "Residuals"]
    assert "p always changes together with elite_size" in said(study)
    assert list(study.table("tukey", by="p").ordering) == ["0 < 1"]


def test_of_tied_factors_the_one_with_words_speaks(tmp_path):
    cells = [*grid(elite_size=[1], bound=["local"]), *grid(elite_size=[4], bound=["global"])]
    assert "bound" in list(Analysis(write_study(tmp_path, cells)).table("anova").term)


def test_an_empty_cell_is_named_and_the_rest_compared(tmp_path):
    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 4], p=[0.0, 1.0])[:-1]))
    runs = study.runs.query("p == '0'").groupby("elite_size").relative_error.mean()
    assert study.table("pairs", by="elite_size")["diff"][0] == pytest.approx(runs["4"] - runs["1"])
    assert study.table("anova").set_index("term").df["elite_size:p"] == 0
    assert "The grid is incomplete" in said(study)


def test_one_seed_is_a_paired_test(tmp_path):
    study = Analysis(write_study(tmp_path, SIZES, seeds=1))
    errors = study.runs.pivot(index="instance", columns="elite_size", values="relative_error")
    assert study.table("anova").p[1] == pytest.approx(stats.ttest_rel(errors["1"], errors["4"]).pvalue)


def test_one_seed_on_one_instance_has_no_test(tmp_path):
    study = Analysis(write_study(tmp_path, SIZES, seeds=1, instances={"ta11": 1000}))
    assert study.table("anova").p.isna().all()
    assert "no repeated runs" in said(study)


def test_one_cell_has_nothing_to_compare(tmp_path):
    study = Analysis(write_study(tmp_path, SIZES[:1]))
    assert "One cell was run" in said(study)
    with pytest.raises(NoAnswer, match="nothing to compare"):
        study.table("anova")


def test_copies_of_a_deterministic_run_are_not_evidence(tmp_path):
    def outcome(settings, instance, seed):
        return noisy(settings, instance, 1)

    once, often = (Analysis(write_study(tmp_path / str(seeds), SIZES, outcome, seeds=seeds)) for seeds in (1, 9))
    assert_frame_equal(often.table("anova"), once.table("anova"))
    assert "No seed changed any result" in said(often)


def test_an_effect_on_these_instances_need_not_extend_to_new_ones():
    rng = np.random.default_rng(0)
    gains = {"a": 5, "b": -2, "c": 1}
    rows = [(f, name, f * gain + rng.normal()) for f in (0, 1) for name, gain in gains.items() for _ in range(100)]
    text = said(Analysis(pd.DataFrame(rows, columns=["f", "instance", "cost"])))
    assert "f matters" in text
    assert "is not shown to generalise to new instances" in text
    assert "The effects change from one instance to another" in text


@pytest.mark.parametrize(
    ("best", "maximize", "values", "errors", "phrase"),
    [
        (100, True, {1: [90, 80], 4: [99, 97]}, [0.02, 0.15], "best cell is elite_size=4"),
        (-100, False, {1: [-90, -80], 4: [-99, -97]}, [0.02, 0.15], "published best known"),
        (0, False, {1: [0, 2], 4: [3, 5]}, [1, 4], "The reference value is 0 on x"),
        (None, False, {1: [100, 110], 4: [120, 130]}, [0.05, 0.25], "this study's best result"),
        (100, False, {1: [98, 100], 4: [101, 103]}, [-0.01, 0.02], "1 run beat the published best value, on x (98 "),
        (
            100,
            False,
            {1: [100, 100], 4: [100, 100]},
            [0, 0],
            "Every cell with a result has a mean relative error of 0%",
        ),
    ],
)
def test_references(tmp_path, best, maximize, values, errors, phrase):
    write_study(tmp_path, SIZES, finals(values), instances={"x": best}, seeds=2, maximize=maximize)
    study = Analysis(tmp_path)
    assert list(study.table("cells")["mean"]) == pytest.approx(errors)
    assert list(Analysis(tmp_path, response="objective").table("cells").elite_size) == list(
        study.table("cells").elite_size
    )
    assert phrase in said(study)


def test_missing_the_hard_instance_does_not_make_a_cell_best(tmp_path):
    def outcome(settings, instance, seed):
        size = settings["algorithm.elite_size"]
        if size == 4 and instance == "hard":
            return {"status": "timeout"}
        return {"trace": [(1, 1, 100 + size + seed + 50 * (instance == "hard"))]}

    study = Analysis(write_study(tmp_path, SIZES, outcome, instances={"easy": 100, "hard": 100}))
    cells = study.table("cells")
    assert (list(cells.elite_size), list(cells.no_result)) == (["1", "4"], [0, 3])
    assert cells.behind[1] == pytest.approx(0.03)
    assert "Runs with no result: 3 of 12 (3 timeout)" in said(study)
    assert math.isnan(study.table("instances")["4 mean"].iloc[-1])


def test_budgets_are_never_pooled(tmp_path):
    write_study(tmp_path, SIZES, seeds=2)
    write_study(tmp_path, SIZES, budget={"budget.work": 10_000})
    with pytest.raises(InputError, match=r"never pooled.*budget.work=10000, budget.seconds=10"):
        Analysis(tmp_path)
    assert len(Analysis(tmp_path, section="budget.seconds=10").runs) == 16
    with pytest.raises(InputError, match="analysed on its own"):
        Analysis(tmp_path, factors=["budget.seconds"])


def test_a_cut_off_equals_a_study_that_stopped_there(tmp_path):
    def stopped(settings, instance, seed):
        return {"trace": [point for point in noisy(settings, instance, seed)["trace"] if point[0] <= 0.5]}

    cut = Analysis(write_study(tmp_path / "long", SIZES), cutoff=0.5)
    short = Analysis(write_study(tmp_path / "short", SIZES, stopped))
    for kind in ("anova", "cells", "instances"):
        assert_frame_equal(cut.table(kind), short.table(kind))
        assert_frame_equal(Analysis(tmp_path / "long").table(kind, budget_share=0.05), short.table(kind))
    assert "(24 no_solution)" in said(Analysis(tmp_path / "long", cutoff=0.001))
    with pytest.raises(InputError, match="after the budget of 10 CPU s"):
        Analysis(tmp_path / "long", cutoff=11)


@pytest.fixture(scope="module")
def timed(tmp_path_factory):
    runs = {
        (1, 1): {"trace": [(1, 100, 120), (2, 200, 110), (6, 600, 100)], "proved_optimal": True, "cpu_seconds": 7},
        (1, 2): {"trace": [(1, 100, 130), (4, 400, 108)]},
        (4, 1): {"trace": [(0.5, 10, 115)]},
        (4, 2): {"trace": [(0.5, 10, 125), (8, 90, 105)]},
    }
    outcome = lambda settings, instance, seed: dict(runs[settings["algorithm.elite_size"], seed])  # noqa: E731
    return Analysis(write_study(tmp_path_factory.mktemp("timed"), SIZES, outcome, instances={"x": 100}, seeds=2))


def test_times_to_a_target(timed):
    assert timed.table("runtime", target=0.1).iloc[:, :9].to_numpy().tolist() == [
        ["1", 2, 2, 1.0, 3.0, 2, 2, 4, 4],
        ["4", 2, 1, 0.5, 18.0, 8, 8, math.inf, math.inf],
    ]
    assert list(timed.table("runtime", target=0.1, clock="work").expected) == [300, 10_090]
    assert list(timed.table("runtime", target=0.1, cutoff=3).expected) == [5, math.inf]


def test_share_of_best(timed):
    shares = timed.table("share_of_best", by="elite_size", at=[0.01, 0.05, 0.2, 1])
    assert shares.iloc[:, :5].to_numpy().tolist() == [["1", 0, 0, 1, 1], ["4", 0, 1, 1, 0]]


def test_results_on_each_instance(timed):
    assert timed.table("instances").iloc[:, 2:].to_numpy().ravel() == pytest.approx(
        [104, 100, 110, 105, 0.04, 0, 0.1, 0.05]
    )
    assert timed.table("instances", best_known={"x": 80})["1 best"][1] == 0.25
    assert list(timed.table("optima").iloc[0, 2:]) == [1, 1, 0, 0]
    assert list(timed.table("optima", cutoff=6.5).iloc[0, 2:]) == [1, 0, 0, 0]


def test_the_curves_are_the_runs_own(timed):
    times, errors = timed.figure("over_time").axes[0].lines[0].get_data()
    expected = np.select([times < 1, times < 2, times < 4, times < 6], [np.nan, 0.25, 0.2, 0.09], 0.04)
    np.testing.assert_allclose(errors, expected)
    times, shares = timed.figure("runtime", target=0.1).axes[0].lines[2].get_data()
    assert list(zip(times, shares, strict=True))[1:] == [(8, 0.5), (10, 0.5)]
    ratios, shares = timed.figure("profile", target=0.1).axes[0].lines[2].get_data()
    assert list(zip(ratios, shares, strict=True))[:2] == [(1, 0), (6, 1)]


def test_a_level_looks_the_same_in_every_figure(tmp_path):
    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 4, 8], p=[0.0, 1.0]), instances=INSTANCES))
    figures = [
        study.figure("over_time", by="elite_size"),
        study.figure("runtime", by="elite_size", where={"elite_size": [4, 8]}),
        study.figure("interaction", by=["p", "elite_size"]),
    ]
    looks = [[(line.get_color(), line.get_marker()) for line in figure.legends[0].legend_handles] for figure in figures]
    assert looks[0] == looks[2] == [looks[0][0], *looks[1]]
    assert len(set(looks[0])) == 3
    assert figures[0]._repr_png_().startswith(b"\x89PNG")
