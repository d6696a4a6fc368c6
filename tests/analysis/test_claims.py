import itertools
import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lnsexp.analysis import Analysis, words
from tests.analysis.studies import grid, noisy, write_study

BEST = {"algorithm": "sgmpcs", "elite_size": 1, "p": 0}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    cells = [*grid(elite_size=[1, 4, 8], p=[0.0, 0.25, 1.0]), *grid("cpsat")]
    return Analysis(write_study(tmp_path_factory.mktemp("study"), cells, scale="quick"))


def table(effects, noise, seeds):
    rng = np.random.default_rng(1)
    rows = itertools.product(effects.items(), range(4), range(seeds))
    rows = [(level, f"i{instance}", effect + rng.normal(0, noise)) for (level, effect), instance, _ in rows]
    return Analysis(pd.DataFrame(rows, columns=["f", "instance", "cost"]))


def interval(verdict):
    return [float(end) for end in re.search(r"from (\S+) to (\S+)\.", verdict.evidence).groups()]


@pytest.mark.parametrize(
    ("verdict", "keys"),
    [
        ("reproduced", {"by": "elite_size", "order": "1 < 4 < 8"}),
        ("reproduced", {"by": "p", "order": "0.0 = .25 < 1"}),
        ("reproduced", {"by": "elite_size", "order": "1 < 8", "series": "diversity", "where": {"p": 1}}),
        ("reproduced", {"by": "algorithm", "order": "sgmpcs < cpsat", "where": {"elite_size": 4, "p": 0}}),
        ("reproduced", {"groups": {"A": BEST, "B": {"algorithm": "cpsat"}}, "order": "A < B"}),
        ("contradicted", {"by": "elite_size", "order": "1 < 8 < 4"}),
        ("contradicted", {"by": "elite_size", "order": "1 = 4 < 8"}),
        ("contradicted", {"by": "elite_size", "order": "4 < 1 < 20"}),
        ("inconclusive", {"by": "elite_size", "order": "1 < 4 < 20"}),
        ("inconclusive", {"by": "p", "order": "0 < 0.25"}),
        ("inconclusive", {"by": "p", "order": "0 = 0.25", "margin": 1e-6}),
        ("inconclusive", {"by": "algorithm", "order": "sgmpcs < cpsat"}),
    ],
)
def test_orderings(study, verdict, keys):
    assert study.claim("ordering", **keys).verdict == verdict


@pytest.mark.parametrize(
    "keys",
    [
        {"where": {"p": 0.5}},
        {"where": {"bound": "local"}},
        {"instances": "ta21..ta30"},
        {"where": {"elite_size": 4}},
        {"cutoff": 11},
        {"series": "size"},
    ],
)
def test_what_was_not_run_is_inconclusive(study, keys):
    outcome = study.claim("ordering", by="elite_size", order="1 < 4", **keys)
    assert (outcome.verdict, outcome.evidence[:8]) == ("inconclusive", "Not run:")


def test_lack_of_power_decides_nothing_and_power_does():
    weak, strong = (table({"a": 10, "b": 10}, noise=2, seeds=seeds) for seeds in (2, 5000))
    claims = [("ordering", {"by": "f", "order": "a = b"}), ("significant", {"term": "f"}), ("bound", {"at_most": 10.2})]
    assert [weak.claim(kind, **keys).verdict for kind, keys in claims] == ["inconclusive"] * 3
    assert [strong.claim(kind, **keys).verdict for kind, keys in claims] == ["reproduced", "contradicted", "reproduced"]


def test_a_real_difference_within_the_margin_counts_as_equal_and_is_mentioned():
    outcome = table({"a": 10, "b": 10.2}, noise=0.1, seeds=20).claim("ordering", by="f", order="a = b")
    assert (outcome.verdict, outcome.ours) == ("reproduced", "a < b")
    assert "by less than the margin" in outcome.evidence


def test_instances_left_in_the_residual_do_not_contradict_a_real_effect():
    runs = table({"a": 10, "b": 11}, noise=1, seeds=50).runs[["f", "instance", "cost"]].astype({"instance": str})
    runs["cost"] += 1e4 * (runs["instance"] == "i0")
    verdicts = [Analysis(runs, block=block).claim("significant", term="f").verdict for block in ("instance", "none")]
    assert verdicts == ["reproduced", "inconclusive"]


def test_a_tiny_f_in_a_few_runs_contradicts_nothing():
    runs = pd.DataFrame({"f": list("aaabbb"), "cost": [1, 2, 3, 1, 2, 3.001]})
    assert Analysis(runs, response="cost", factors=["f"]).claim("significant", term="f").verdict == "inconclusive"


def test_terms(study):
    assert study.claim("significant", term=["elite_size", "p"]).verdict == "reproduced"
    assert study.claim("significant", term="p:elite_size").ours.startswith("elite_size:p (F = ")
    every = study.claim("significant", term="all")
    assert (every.verdict, every.ours) == ("inconclusive", "2 of 3 terms significant")


def test_bounds_on_means(study):
    error = study.runs.query("elite_size == '1' and p == '0'").relative_error.mean()
    rival = study.runs.query("algorithm == 'cpsat'").relative_error.mean()
    mean = study.claim("bound", of={"elite_size": 1, "p": 0}, at_most=0.03, published=0.0122)
    assert (mean.verdict, mean.ours, mean.published) == ("reproduced", f"{error:.2%}", "1.22%")
    assert mean.scale == "quick: 4 instances, 3 seeds, 10 CPU s per run"
    assert study.claim("bound", of=BEST, at_most=error).verdict == "inconclusive"
    assert study.claim("bound", of=BEST, at_least=0.03).verdict == "contradicted"

    sides = {"of": {"algorithm": "cpsat"}, "versus": BEST}
    assert study.claim("bound", value="ratio", at_least=3, **sides)[1:4:2] == ("reproduced", f"{rival / error:.1f}")
    assert study.claim("bound", value="difference", at_most=0.1, **sides)[1:4:2] == (
        "contradicted",
        f"{rival - error:.2%}",
    )


def test_a_series_is_read_at_the_cut_off(study):
    early = study.claim("bound", series="diversity", of={"elite_size": 4}, budget_share=0.1, at_least=399)
    late = study.claim("bound", series="diversity", of={"elite_size": 4}, at_least=399)
    assert (early.verdict, early.ours, late.verdict) == ("reproduced", "400", "contradicted")


@pytest.mark.parametrize(
    ("scale", "too_few", "few_enough"),
    [("quick", "inconclusive", "inconclusive"), ("paper", "contradicted", "reproduced")],
)
def test_a_low_count_decides_only_at_full_scale(tmp_path, scale, too_few, few_enough):
    def outcome(settings, instance, seed):
        if settings["algorithm"] == "sgmpcs" and instance == "ta11":
            return {"trace": [(1, 1, 1000)], "proved_optimal": seed == 1}
        return noisy(settings, instance, seed)

    study = Analysis(write_study(tmp_path, [*grid(elite_size=[1]), *grid("cpsat")], outcome, scale=scale))
    assert study.claim("bound", value="found", at_least=2).verdict == too_few
    assert study.claim("bound", value="proved", at_most=1).verdict == few_enough
    assert study.claim("bound", value="found", count="runs", at_least=3)[1:4:2] == ("reproduced", "3 of 24 runs")
    assert study.claim("bound", value="proved", at_most=0).verdict == "contradicted"
    wins = study.claim("bound", value="wins", of={"algorithm": "sgmpcs"}, versus={"algorithm": "cpsat"}, at_least=4)
    assert (wins.verdict, wins.ours) == ("reproduced", "4 of 4 instances")


def test_a_level_that_often_fails_wins_no_claim(tmp_path):
    def outcome(settings, instance, seed):
        return {} if settings["algorithm.elite_size"] == 1 and seed == 1 else noisy(settings, instance, seed)

    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 4, 8]), outcome))
    assert study.claim("ordering", by="elite_size", order="1 < 4").verdict == "inconclusive"
    assert study.claim("ordering", by="elite_size", order="4 < 8").verdict == "reproduced"


@pytest.mark.parametrize(
    ("keys", "limit", "truth"),
    [
        ({"value": "ratio", "of": {"f": "a"}, "versus": {"f": "b"}}, 1, 999_990 / 1e6),
        ({"value": "mean", "of": {"f": "a"}}, 999_990.04, 999_990),
    ],
)
def test_an_interval_just_inside_a_limit_is_printed_inside_it(keys, limit, truth):
    found = table({"a": 999_990, "b": 1e6}, 0.02, 10).claim("bound", at_most=limit, **keys)
    lower, upper = interval(found)
    assert found.verdict == "reproduced"
    assert lower < upper < limit
    assert float(found.ours) == pytest.approx(truth, rel=2e-8)


@given(st.lists(st.floats(1e-3, 1e9), min_size=1, max_size=3), st.floats(1e-9, 1))
@pytest.mark.parametrize("show", [words.objective, words.percent, words.share, "{:.2f}".format])
def test_numbers_that_differ_are_printed_in_their_order(show, others, gap):
    low, high = others[0], others[0] * (1 + gap)
    apart = words.telling_apart(show, high, math.inf, *others)
    assert float(apart(low).strip("<>%")) < float(apart(high).strip("<>%"))


def test_numbers_that_already_differ_get_no_more_digits():
    assert words.telling_apart(words.percent, 0.25, 0.5, 0.5, math.nan)(0.25) == "25.00%"


@pytest.mark.parametrize("scope", ["these", "new"])
@pytest.mark.parametrize(("value", "limit"), [("ratio", 1), ("mean", 1e9)])
def test_noise_that_is_tiny_beside_the_values_still_leaves_a_tie_open(value, limit, scope):
    sides = {"of": {"f": "a"}, **({"versus": {"f": "b"}} if value == "ratio" else {})}
    found = table({"a": 1e9, "b": 1e9}, 1, 10).claim("bound", value=value, at_most=limit, scope=scope, **sides)
    assert found.verdict == "inconclusive"
    assert "the same in all" not in found.evidence


def test_a_narrow_interval_of_a_ratio_is_that_of_the_difference_over_the_mean():
    runs, sides = table({"a": 1e9 - 5, "b": 1e9}, 1, 30), {"of": {"f": "a"}, "versus": {"f": "b"}, "scope": "new"}
    ratio, difference = (
        runs.claim("bound", value=value, at_most=limit, **sides) for value, limit in (("ratio", 1), ("difference", 0))
    )
    assert [1e9 * (end - 1) for end in interval(ratio)] == pytest.approx(interval(difference), abs=0.5)
