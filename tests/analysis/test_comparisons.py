"""The comparisons behind findings and claims: against R, against brute force, and in what must never change them."""

import itertools
import json
import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.anova import anova_lm
from statsmodels.stats.multitest import multipletests

from lnsexp.analysis import Analysis, NoAnswer, write_report
from lnsexp.analysis.statistics import multiplicity, paired, ranked
from lnsexp.analysis.statistics.interaction import term_test, unit_variances
from lnsexp.analysis.statistics.model import fit
from lnsexp.analysis.statistics.strata import arrange
from lnsexp.errors import InputError

DATA = Path(__file__).parent / "data"
RUNS = pd.read_csv(DATA / "comparisons.csv")
R = pd.read_csv(DATA / "comparisons.expected.csv", index_col="name")  # by comparisons.R


def sides(values, runs=RUNS):
    instance, cell = (pd.factorize(runs[name])[0] for name in ("instance", "algorithm"))
    every = arrange(np.asarray(values, dtype=float), instance, 0 * instance, cell)
    return every.take(cell == 0), every.take(cell == 1)


def table(values, response="cost", factors=("f",)):
    """From an array with an axis for each factor, one for the instances and one for the seeds."""
    places = np.indices(values.shape).reshape(values.ndim, -1)
    columns = {
        name: [f"{name[0]}{code}" for code in codes]
        for name, codes in zip([*factors, "instance"], places, strict=False)
    }
    return pd.DataFrame({**columns, response: values.ravel()})


def analysed(runs, **options):
    return Analysis(runs, response=runs.columns[-1], factors=list(runs.columns[:-2]), **options)


def test_differences_and_ratios_equal_rs():
    cost = paired.difference(*(side.summary for side in sides(RUNS.cost)))
    ratio = paired.difference(*(side.summary for side in sides(np.log(RUNS.seconds)))).new
    for name, evidence, back in (
        ("across instances", cost.new, float),
        ("over seeds", cost.these, float),
        ("ratio", ratio, math.exp),
    ):
        found = [*map(back, (evidence.estimate, *evidence.interval(0.05))), evidence.p]
        assert_allclose(found, R.loc[name], rtol=1e-4 if name == "over seeds" else 1e-9)  # That is an iterated fit.


def test_ranks_and_shares_equal_rs():
    ranks = ranked.superiority(*sides(RUNS.gap)).scopes.these
    assert abs(ranks.estimate) / ranks.error == pytest.approx(R.estimate[["van Elteren z", "Brunner-Munzel z"]].min())
    ranks = ranked.superiority(*sides(RUNS.proved)).scopes.these
    assert abs(ranks.estimate) / ranks.error == pytest.approx(R.estimate["van Elteren z of a share"])
    assert ranked.superiority(*sides(RUNS.proved)).scopes.these.p == pytest.approx(R.p["Mantel-Haenszel"])
    share = sides(RUNS.proved)[0].summary
    assert_allclose([share.mean, *paired.share_limits(share, 0.05, new=False)], R.loc["share"][:3])
    first = RUNS.query("seed == 1")
    assert ranked.superiority(*sides(first.cost, first)).scopes.new.p == pytest.approx(R.p["sign test"])


def test_a_claims_p_values_are_holms_for_its_own_pairs():
    study = Analysis(RUNS.query("seed == 1"), response="cost", factors=["algorithm"])
    outcome = study.claim("best_level", by="algorithm", level="a")
    assert f"adjusted p-value {R.p['Holm b']:.3f}" in outcome.evidence
    alpha = R.p["Holm c"]
    for level, ahead in ((alpha * 1.01, 1), (alpha * 0.99, "none")):
        assert f"better than {ahead} of 2" in study.claim("best_level", by="algorithm", level="a", alpha=level).evidence


@pytest.mark.parametrize("seed", range(5))
def test_superiority_is_the_count_over_all_pairings(seed):
    rng = np.random.default_rng(seed)
    runs = RUNS[(RUNS.algorithm != "c") & ((RUNS.seed == 1) | (rng.random(len(RUNS)) < 0.6))]
    gaps = runs.gap.fillna(np.inf)
    leads = [
        np.mean([int(x < y) - int(y < x) for x in own[runs.algorithm == "a"] for y in own[runs.algorithm == "b"]])
        for _, own in gaps.groupby(runs.instance)
    ]
    assert_allclose(ranked.superiority(*sides(runs.gap, runs)).by_instance, leads, atol=1e-12)


def test_holms_correction_equals_statsmodels_and_questions_share_alpha():
    p = np.random.default_rng(0).random(9) ** 4
    (alone,) = multiplicity.correct([multiplicity.holm(p)], 0.05)
    assert_allclose(alone.p, multipletests(p, method="holm")[1])
    assert list(p < alone.levels) == list(alone.p < 0.05)
    shared = multiplicity.correct([multiplicity.holm(np.array([each])) for each in (0.001, 0.02, 0.5, np.nan)], 0.05)
    assert_allclose([each.p[0] for each in shared], [0.003, 0.04, 0.5, np.nan])


def test_an_interaction_of_two_by_two_is_welchs_test_of_its_contrast():
    values = np.random.default_rng(0).normal(size=(2, 2, 1, 400)) * np.array([[1, 2], [3, 1]])[..., None, None]
    model = fit(table(values, factors="ab"), "cost", ["a", "b"], "instance")
    contrast = values[0, 0].mean() - values[0, 1].mean() - values[1, 0].mean() + values[1, 1].mean()
    z = abs(contrast) / math.sqrt(values.var(axis=-1, ddof=1).sum() / 400)
    assert term_test(model, unit_variances(model), "ab").p == pytest.approx(2 * stats.norm.sf(z), abs=1e-3)


def test_levels_that_a_claim_does_not_name_do_not_widen_it():
    values = np.random.default_rng(0).normal(size=(5, 6, 3)) * np.reshape([0.1, 0.1, 9, 9, 9], (5, 1, 1))
    values[1] += 0.2
    among, alone = (
        analysed(table(100 + each)).claim("ordering", by="f", order="f0 < f1") for each in (values, values[:2])
    )
    assert among == alone
    assert among.verdict == "reproduced"


def test_a_claim_can_be_about_new_instances():
    noise = np.random.default_rng(0).normal(0, 0.1, (2, 5, 20))
    mixed, steady = (
        analysed(table(100 + noise + np.array([[0] * 5, gains])[..., None]))
        for gains in ([4, -2, 3, -1, 2], [2, 3, 2, 3, 2])
    )
    claims = [
        ("ordering", {"by": "f", "order": "f0 < f1"}),
        ("best_level", {"by": "f", "level": "f0"}),
        ("significant", {"term": "f"}),
        ("bound", {"value": "difference", "of": {"f": "f1"}, "versus": {"f": "f0"}, "at_least": 0.5}),
    ]
    for kind, keys in claims:
        verdicts = [
            study.claim(kind, scope=scope, **keys).verdict for study in (mixed, steady) for scope in ("these", "new")
        ]
        assert verdicts == ["reproduced", "inconclusive", "reproduced", "reproduced"]
    with pytest.raises(InputError, match="scope"):
        steady.claim("bound", value="found", at_least=1, scope="new")


def test_a_heavy_tail_is_declined_in_findings_and_claims():
    tail = stats.lognorm.ppf(np.linspace(0.03, 0.9, 15), 1.5)[np.random.default_rng(0).permutation(15)]
    study = analysed(table(np.array([tail, 3.1 + np.linspace(0, 0.1, 15)]).reshape(2, 1, 15)))
    assert study.table("pairs").p_adj[0] < 0.05
    assert not study.conclusions()["orders"]
    assert study.conclusions()["undecided"][0]["these"]["allows_for_heavy_tail"]
    outcomes = [study.claim("ordering", by="f", order="f0 < f1"), study.claim("bound", of={"f": "f0"}, at_most=3)]
    assert [each.verdict for each in outcomes] == ["inconclusive"] * 2
    assert all("too heavy" in text for text in [study.findings()[0], *(each.evidence for each in outcomes)])


@pytest.mark.parametrize(("odd", "orders"), [((1, -9), 1), ((0, 9), 0)], ids=["the loser's best", "the winner's worst"])
def test_only_a_tail_that_could_turn_the_order_counts(odd, orders):
    """The differences are the same. But a result cannot fall below 0, while it can rise without limit."""
    values = np.add.outer([5, 18], np.linspace(-1, 1, 12))[..., None] + [[[0.0]] * 12, [[0.3], [-0.3]] * 6]
    values[odd[0], 5] += odd[1]
    assert len(analysed(table(values)).conclusions()["orders"]) == orders


@pytest.mark.parametrize(("instances", "holds"), [(3, False), (8, True)])
def test_a_difference_that_never_varies_shows_only_its_signs(instances, holds):
    values = 10.0 + np.add.outer([0, 1], np.arange(instances))[..., None].repeat(30, axis=2)
    assert bool(analysed(table(values)).conclusions()["orders"]) == holds


def test_one_crash_does_not_cost_a_far_better_cell_its_place():
    values = np.random.default_rng(0).normal(size=(2, 6, 3)) + np.reshape([100, 120], (2, 1, 1))
    values[0, 0, 0] = np.nan
    found = analysed(table(values)).conclusions()
    assert (found["best"], [each["measure"] for each in found["orders"]]) == ({"f": "f0"}, ["ranks"])


def test_solving_a_few_more_does_not_hide_being_faster_nearly_everywhere():
    times = np.random.default_rng(0).lognormal(0, 0.1, (2, 14, 1)) * np.reshape([1, 2], (2, 1, 1))
    times[1, :2], times[0, 2] = np.nan, 400
    (order,) = analysed(table(times, "runtime")).conclusions()["orders"]
    assert (order["better"], order["measure"], order["wins"], order["losses"]) == ({"f": "f0"}, "ranks", 13, 1)


def awkward(seed):
    """Two factors, with ties, failures, holes and as few as one instance and one seed."""
    rng = np.random.default_rng(seed)
    shape = (*rng.integers(2, 4, 2), rng.choice([1, 2, 8]), rng.choice([1, 3]))
    values = rng.gamma(2, 1, shape) * rng.choice([1, 3], (*shape[:2], 1, 1)) * rng.choice([1, 50], (shape[2], 1))
    values = values.round(rng.choice([0, 3]))
    values[rng.random(shape) < rng.choice([0, 0.1, 0.5])] = np.nan
    runs = table(values, rng.choice(["cost", "runtime"]), "ab")
    return runs[(rng.random(len(runs)) > rng.choice([0, 0.3])) | (runs.index < 2)]


@pytest.mark.parametrize("seed", range(25))
def test_awkward_tables_get_sound_sentences_whatever_the_order_of_their_rows(seed):
    runs = awkward(seed)
    study, values = analysed(runs), runs.iloc[:, -1]
    found = json.loads(json.dumps(study.conclusions(), allow_nan=False))
    assert not re.search(r"\bnan\b|None\b(?! is)|\binf\b", " ".join(study.findings()))
    for each in [*found["orders"], *found["undecided"]]:
        assert all(
            side["mean"] is None or values.min() - 1e-9 <= side["mean"] <= values.max() + 1e-9 for side in each["sides"]
        )
    assert study.table("cells")["mean"].dropna().between(values.min() - 1e-9, values.max() + 1e-9).all()

    def asserted(found):
        return sorted(json.dumps([each[key] for key in ("better", "worse", "scope")]) for each in found["orders"])

    assert asserted(analysed(runs.sample(frac=1, random_state=0)).conclusions()) == asserted(found)


@pytest.mark.parametrize("seed", range(10))
def test_failing_on_its_worst_runs_never_makes_a_cell_the_better(seed):
    values = 100 + np.random.default_rng(seed).normal(size=(2, 8, 3))
    values[0][values[0] > np.quantile(values[0], 0.5 + seed / 30)] = np.nan
    found = analysed(table(values)).conclusions()
    assert found["best"] != {"f": "f0"}
    assert {"f": "f0"} not in [each["better"] for each in found["orders"]]


def test_turning_the_response_round_changes_no_conclusion():
    runs = table(np.random.default_rng(0).normal(size=(3, 6, 2)) + np.reshape([0, 1, 3], (3, 1, 1)))
    runs.loc[3, "cost"] = np.nan
    low, high = analysed(runs).conclusions(), analysed(runs.assign(cost=-runs.cost), maximize=True).conclusions()
    assert low["orders"]
    for key in ("better", "worse", "scope", "estimate", "these"):
        assert [each[key] for each in low["orders"]] == [each[key] for each in high["orders"]]


def test_the_terminal_accounts_for_every_factor(tmp_path, unrendered):
    levels = np.array(list(itertools.product([0, 1], repeat=5)))
    levels = np.c_[levels, levels.sum(axis=1) % 2]  # Half of a grid of six factors.
    runs = pd.DataFrame(levels.repeat(2, axis=0), columns=[f"x{number}" for number in range(6)])
    runs["cost"] = 3 * runs.x5 + np.random.default_rng(0).normal(size=len(runs))
    runs.to_csv(tmp_path / "runs.csv", index=False)
    lines = write_report(tmp_path / "runs.csv").lines
    assert [sum(line.startswith(f"No effect of x{n} ") for line in lines) for n in range(5)] == [1] * 5
    assert any(
        line.startswith("The choice of x5 matters") and "interaction of the other factors" in line for line in lines
    )


def test_the_model_is_that_of_the_anova():
    runs = pd.read_csv(DATA / "unbalanced.csv").rename(columns={"p": "p (start)"})
    study = Analysis(runs)
    assert_allclose(sorted(anova_lm(study.model(), typ=2).sum_sq), sorted(study.table("anova").sum_sq))
    with pytest.raises(NoAnswer, match="names the instance"):
        Analysis(runs.drop(columns="instance")).model(mixed=True)


def test_the_mixed_model_has_the_variances_of_the_mean_squares():
    model = Analysis(RUNS, response="cost", factors=["algorithm"]).model(mixed=True)
    within = RUNS.groupby(["instance", "algorithm"]).cost.var().mean()
    assert model.scale == pytest.approx(within, rel=0.1)
    assert model.cov_re.iloc[0, 0] == pytest.approx(RUNS.groupby("instance").cost.mean().var(), rel=0.05)
