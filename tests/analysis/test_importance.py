"""Importance, against truths that are known. benchmarks/importance.py has the full simulation."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from benchmarks import importance as simulated
from lnsexp.analysis import Analysis, NoAnswer
from lnsexp.analysis.sampling.scores import scores_of
from lnsexp.analysis.sources.loading import load
from lnsexp.analysis.spec import Options
from lnsexp.analysis.statistics.axis import Axis
from lnsexp.analysis.statistics.relevance import flip_p
from lnsexp.analysis.statistics.surface import AnovaKernel, Noise, first_guess
from tests.support.commands import lnsexp, stored

SOLVER = """
import math

def solve(instance, rng, budget, report, method="a", cooling=0.5, rate=1.0, idle=0.0, other=0.0):
    report(objective=100 + 3 * math.log10(rate) + 12 * (cooling - 0.5) * (method == "a") + rng.normal(0, 0.5))
"""
STUDY = ["problem=file", "instances=solver.py", "algorithm=solver.solve", "seeds=2", "workers=0", "out=study"]


def points(count=40, seed=0):
    return pd.DataFrame(np.random.default_rng(seed).random((count, 4)), columns=list("abcd"))


def significant(analysis):
    return {each["parameter"] for each in analysis.conclusions()["importance"] if each["significant"]}


@pytest.mark.parametrize("name", ["ishigami", "conditional", "screening"])
def test_known_shares_are_found(name):
    study = simulated.SCENARIOS[name](0)
    found = dict(simulated.outcomes(study))
    assert all(value for label, value in found.items() if label.endswith("is found"))
    for label, share in found.items():
        if label.startswith("share of"):
            assert share == pytest.approx(int(label.split()[-1][:-1]) / 100, abs=0.1), label


@pytest.mark.parametrize("name", ["noise", "wild_noise"])
def test_nothing_is_claimed_of_noise(name):
    for seed in range(3):
        analysis = Analysis(simulated.SCENARIOS[name](seed).runs)
        assert any(text.startswith("No conclusion is drawn about any parameter") for text in analysis.findings())
        assert analysis.conclusions()["importance"] == []
    with pytest.raises(NoAnswer, match="not shown to predict"):
        analysis.table("importance")


def test_the_gradient_of_the_kernel():
    rng = np.random.default_rng(0)
    axes = [Axis(rng.random(12), True), Axis(rng.integers(3, size=12) * 1.0, False)]
    axes.append(Axis(np.where(axes[1].places == 0, rng.random(12), np.nan), True))
    start, cells = first_guess(axes, Noise(rng.random(12), 0.1)), np.arange(12.0)[:, None]
    kernel = AnovaKernel(axes, start.noise, start.values + rng.normal(size=12), apart=(0, 2))
    matrix, slopes = kernel(cells, eval_gradient=True)
    for place, step in enumerate(1e-6 * np.eye(12)):
        assert (kernel.but(kernel.values + step)(cells) - matrix) / 1e-6 == pytest.approx(slopes[..., place], abs=1e-4)


def test_the_chance_of_flipped_signs_against_simulation():
    rng = np.random.default_rng(0)
    terms = rng.normal(size=(80, 3)) + 0.15
    simulated_p = (
        ((rng.choice([-1, 1], (20_000, 80)) @ terms) ** 2).sum(axis=1) >= (terms.sum(axis=0) ** 2).sum()
    ).mean()
    assert 0.001 < simulated_p < 0.2
    assert flip_p(terms @ terms.T) == pytest.approx(simulated_p, rel=0.3)


def test_a_screenings_tests_are_those_of_least_squares_where_the_noise_is_equal():
    runs = simulated.screening(0, instances=1, seeds=6).runs
    cells = runs.groupby([f"x{number}" for number in range(1, 9)], as_index=False)["cost"]
    error = np.sqrt(cells.var()["cost"].mean() / len(runs))
    slopes = sm.OLS(runs["cost"], sm.add_constant(runs.filter(like="x"))).fit().params
    table, total = Analysis(runs).table("importance").set_index("parameter"), cells.mean()["cost"].var(ddof=0)
    assert table["share"].to_dict() == pytest.approx((slopes[table.index] ** 2 / total).to_dict())
    assert table.loc["x1", "share_lower"] == pytest.approx((slopes["x1"] - 2 * error) ** 2 / total, rel=0.02)


def test_a_screening_names_an_interaction_of_three_that_may_pass_for_a_main_effect():
    runs = simulated.screening(0).runs
    product = runs.x1 * runs.x2 * runs.x3
    (twin,) = (name for name in runs.filter(like="x") if abs((runs[name] * product).mean()) == 1)
    analysis = Analysis(runs.assign(cost=runs.cost + 3 * (runs.x1 + runs.x2 + runs.x3) + product))
    assert any(
        text.startswith(f"The parameter {twin} ") and "may instead be the interaction x1:x2:x3" in text
        for text in analysis.findings()
    )
    orders = [each for each in analysis.conclusions()["orders"] if each["measure"] == "variance"]
    assert [each["better"] for each in orders] == [{"x1": "-1"}, {"x2": "-1"}, {"x3": "-1"}]
    assert len(analysis.table("confounding")) == 7


def test_optunas_table_when_maximised():
    x, rng = points(), np.random.default_rng(1)
    trials = pd.DataFrame({"number": x.index, "value": 3 * x.a - 8 * (x.b - 0.5) ** 2 + rng.normal(0, 0.1, 40)})
    x = x.assign(b=10 ** (4 * x.b - 4)).rename(columns={"c": "iterations"}).add_prefix("params_")
    analysis = Analysis(pd.concat([trials, x], axis=1).assign(duration=rng.random(40), state="COMPLETE"), maximize=True)
    assert analysis.factors == tuple(x) and significant(analysis) == {"params_a", "params_b"}
    assert float(analysis.conclusions()["best"]["params_a"]) == x.params_a[trials.value.idxmax()]
    axes = analysis.figure("effect", by="params_b").axes[0]
    across, curve = axes.lines[-1].get_data()
    assert axes.get_xscale() == "log" and 0.003 < across[curve.argmax()] < 0.03
    assert analysis.figure("effect", by="params_a").axes[0].get_xscale() == "linear"
    with pytest.raises(NoAnswer, match="do not form a grid"):
        analysis.table("anova")


@pytest.mark.parametrize(("share", "ranked"), [(0.4, True), (0.05, False)])
def test_failures_never_help(share, ranked):
    """In some of the better cells the worse runs crash, so those that are left look good."""
    runs = simulated.repeated(points(), 2, 3)
    runs["cost"] = 10 + 2 * runs.b + np.random.default_rng(0).normal(0, 0.3, len(runs))
    crashing = runs.b < runs.b.quantile(share)
    runs["cost"] = runs["cost"].mask(
        crashing & (runs["cost"] > runs.groupby(["b", "instance"])["cost"].transform("min"))
    )
    scores = scores_of(load(runs, Options()).groups[0].data)
    crashed = crashing.to_numpy()[scores.first_rows]
    assert (scores.scale is None) == ranked
    assert runs["cost"][crashing].mean() < runs["cost"][~crashing].mean()
    assert scores.of_cell[crashed].min() > np.median(scores.of_cell[~crashed])


def test_a_failed_run_counts_against_a_share():
    runs = simulated.repeated(points(), 1, 2)
    runs["accuracy"] = np.where(runs.a > 0.5, np.nan, 1.0)
    scores = scores_of(load(runs, Options(response="accuracy")).groups[0].data)
    assert scores.shown(scores.of_cell) == pytest.approx(1.0 * (runs.a[scores.first_rows] <= 0.5))


def test_named_configurations_are_levels_whatever_their_parameters():
    runs = simulated.repeated(points(12).assign(config=list("ABCDEFGHIJKL")), 3, 1)
    assert "importance" not in Analysis(runs.assign(cost=runs.a + runs.instance)).conclusions()


def test_instances_of_different_scales_count_alike():
    runs = simulated.repeated(points(), 3, 1)
    noise = np.random.default_rng(0).normal(0, 0.1, len(runs))
    analysis = Analysis(runs.assign(cost=np.where(runs.instance == 0, 1000 * noise, runs.a - 0.5 + noise)))
    assert significant(analysis) == {"a"} and "The model is fitted to ranks" in " ".join(analysis.findings())


def test_a_grid_is_no_sample_but_has_importance_on_request():
    grid = pd.MultiIndex.from_product([range(12), range(2), range(2)], names=list("abc")).to_frame(index=False)
    rng = np.random.default_rng(0)
    grid = grid.assign(tied=2 * grid.a, foo=rng.random(48), bar=rng.random(48))
    analysis = Analysis(grid.assign(cost=grid.a / 4 + grid.b + rng.normal(0, 0.1, 48)))
    assert "importance" not in analysis.conclusions() and "foo" not in analysis.factors
    shares = analysis.table("importance").set_index("parameter")["share"]
    assert shares.to_dict() == pytest.approx({"a": 0.74, "b": 0.25, "c": 0}, abs=0.04)


@pytest.mark.usefixtures("project", "unrendered")
def test_a_sample_grows_and_its_study_remembers_the_space():
    Path("solver.py").write_text(SOLVER)
    space = ["method=a,b", "cooling=interval(0,1)", "rate=tag(log,interval(0.01,10))", "idle=interval(0,1)"]
    command = [
        "run",
        *STUDY,
        "design=sobol",
        *(f"algorithm.{each}" for each in space),
        'conditions.cooling=method == "a"',
    ]
    assert lnsexp(*command, "cells=10", "report=false").code == 0
    assert "(20 done before)" in lnsexp(*command, "cells=48", "report=false").err and stored() == 96

    said = lnsexp("report", "study", "--response", "objective").out
    assert "rate accounts for" in said and 'Where method == "a", the fitted mean objective ranges from' in said
    assert "No effect was detected for" in said and "levels" not in said
    conclusions = json.loads(Path("study/report/conclusions.json").read_text())
    assert ("cooling" in conclusions["best"]) == (conclusions["best"]["method"] == "a")
    assert {each["parameter"] for each in conclusions["importance"] if each["significant"]} == {"rate", "cooling"}
    assert Analysis("study").figure("effect", by="rate").axes[0].get_xlim() == (0.01, 10)

    assert lnsexp("export", "study", "--to", "runs.csv").code == 0
    assert significant(Analysis("runs.csv", response="objective")) >= {"rate", "cooling"}
