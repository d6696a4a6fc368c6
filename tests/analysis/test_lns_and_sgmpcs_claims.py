"""The kinds of claim that these papers need, on made-up studies, and their sweeps' claims on the published numbers."""

import numpy as np
import pytest
from scipy import stats

from lnsexp.analysis import Analysis
from lnsexp.analysis.spec import instance_names
from lnsexp.design.sweep import load_sweep
from tests.analysis.studies import grid, noisy, write_study
from tests.support.commands import lnsexp, plan

METHODS = {
    "Chron": {"algorithm": "tree_search", "algorithm.backtracking": "chron"},
    "LDS": {"algorithm": "tree_search", "algorithm.backtracking": "lds"},
    "Restart": {"algorithm": "restart"},
    "SGMPCS": {"algorithm": "sgmpcs"},
    "i-STS": {"algorithm": "ists"},
}


def verdicts(study, claims):
    return {claim["title"]: study.claim(**claim) for claim in claims}


def taillard(folder, seeds):
    """Tables 7 to 10. One seed is the published mean. Of ten, one is the best, and the others make up the mean."""
    *tables, optima = load_sweep("sgmpcs/taillard", "matched").analysis["tables"]
    rows = {
        row[0]: dict(zip(table["published"][0], row, strict=True)) for table in tables for row in table["published"]
    }
    counts = {row[0]: dict(zip(optima["published"][0], row, strict=True)) for row in optima["published"]}

    def outcome(settings, instance, seed):
        (name,) = (name for name, own in METHODS.items() if own.items() <= settings.items())
        if name in rows[instance]:
            makespan = rows[instance][name]
        else:
            mean, best = rows[instance][f"{name} mean"], rows[instance][f"{name} best"]
            makespan = mean if seeds == 1 else best if seed == 1 else (seeds * mean - best) / (seeds - 1)
        proved = seed == 1 and not counts.get(instance, {}).get(name, "(0)").endswith("(0)")
        return {"trace": [(1, 1, makespan)], "proved_optimal": proved}

    bounds = {name: bound for table in tables for name, bound in table["best_known"].items()}
    return Analysis(
        write_study(folder, list(METHODS.values()), outcome, instances=bounds, seeds=seeds, scale="matched")
    )


def test_the_sgmpcs_papers_own_means_bear_out_its_claims(tmp_path):
    claims = [each for each in load_sweep("sgmpcs/taillard", "matched").claims if "budget_share" not in each]
    study = taillard(tmp_path, 1)
    found = verdicts(study, [each for each in claims if "seeds" not in each])
    assert [each.verdict for each in found.values()] == ["reproduced"] * 5
    assert [each.ours for each in found.values()][:3] == ["8.79", "3.77", "3.78"]
    counted = verdicts(study, [each for each in claims if "seeds" in each])
    assert {each.verdict for each in counted.values()} == {"inconclusive"}  # They are about ten seeds.
    assert all(each.evidence.endswith("It takes a study with 10 seeds to decide it.") for each in counted.values())


def test_the_sgmpcs_papers_own_tables_bear_out_all_its_counts_but_one(tmp_path):
    found = verdicts(
        taillard(tmp_path, 10), [c for c in load_sweep("sgmpcs/taillard", "matched").claims if "seeds" in c]
    )
    assert [int(each.ours.split()[0]) for each in found.values()] == [29, 28, 7, 4, 5, 4, 2]
    failed = {title: each.verdict for title, each in found.items() if each.verdict != "reproduced"}
    assert failed == {"SGMPCS's best is better than that of i-STS on five of them": "contradicted"}


def trials(folder, utilities, instances):
    """Each trial's one try on an instance gains its utility, give or take 1%."""
    rng = np.random.default_rng(1)

    def outcome(settings, instance, seed):
        gains = {f"improvement/{name}": [(1, 1, own * rng.uniform(0.99, 1.01))] for name, own in utilities.items()}
        return {"trace": [(0.01, 10, 3000)], "series": gains}

    return Analysis(write_study(folder, grid("lns_tuning"), outcome, instances=dict.fromkeys(instances, 1), seeds=1))


@pytest.mark.parametrize("position", [0, 1])
def test_the_lns_papers_tables_bear_out_its_claims_on_utility(tmp_path, position):
    sweep = load_sweep("lns_design/tuning", "paper")
    table = sweep.analysis["tables"][position]
    utilities = {name: row["utility"] for name, row in table["published"].items()}
    claims = [each for each in sweep.claims if each["instances"] == table["instances"] and "measure" not in each]
    found = verdicts(trials(tmp_path, utilities, instance_names(table["instances"])[:6]), claims)
    assert [each.verdict for each in found.values()] == ["reproduced"] * (8, 5)[position]


def test_claims_on_trials_can_be_contradicted(tmp_path):
    utilities = {"a 1": 10, "a 2": 15, "a 3": 19, "b": 1, "c": 5}
    study, theirs = trials(tmp_path, utilities, "vwxyz"), [3, 1, 2, 9, 4]
    assert [study.claim("trial_spread", among=start).verdict for start in ("a", "")] == ["contradicted", "reproduced"]
    assert study.claim("trial_spread", instances="w").verdict == "inconclusive"
    table = {name: {"utility": own} for name, own in zip(utilities, theirs, strict=True)}
    ranks = study.claim("trial_ranks", table=table, at_least=0.5)
    assert ranks.verdict == "contradicted"
    assert float(ranks.ours) == pytest.approx(stats.spearmanr(list(utilities.values()), theirs).statistic)


@pytest.fixture(scope="module")
def sizes(tmp_path_factory):
    """Errors of 2%, 3% and 21%, which are 5 to 10 points higher from 0.9 to 1.1 of the 10 s."""
    return Analysis(write_study(tmp_path_factory.mktemp("sizes"), grid(elite_size=[1, 2, 20]), noisy))


def test_competitive_is_against_the_best_rival(sizes):
    near, far = (sizes.claim("competitive", by="elite_size", level=2, margin=margin) for margin in (0.015, 0.005))
    assert (near.verdict, far.verdict, near.ours[-6:]) == ("reproduced", "contradicted", "from 1")


def test_overtaken_cuts_off_only_the_others(sizes):
    assert sizes.claim("overtaken", by="elite_size", level=20, at=0.1).verdict == "reproduced"
    assert sizes.claim("overtaken", by="elite_size", level=20, at=0.002).verdict == "contradicted"


def test_a_share_of_instances_has_an_interval(sizes):
    keys = {"value": "matches", "count": "share", "of": {"elite_size": 20}, "versus": {"elite_size": [1, 2]}}
    assert stats.binomtest(0, 4).proportion_ci().high == pytest.approx(0.602, abs=0.001)
    assert [sizes.claim("bound", **keys, at_least=least).verdict for least in (0.59, 0.61)] == [
        "inconclusive",
        "contradicted",
    ]


def test_interactions_leave_out_the_main_effects(tmp_path):
    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 8], p=[0, 1]), noisy))
    assert study.claim("significant", term="interactions").ours.startswith("elite_size:p (F")


@pytest.mark.parametrize(("name", "runs"), [("parameters", 24_000), ("diversity", 18_000)])
def test_the_papers_instances_and_seeds_give_the_published_sgmpcs_design(name, runs):
    made = plan(f"sweep=sgmpcs/{name}", "scale=matched", "instances=workflow:20x20@1..20", "seeds=10")
    assert len(made.cells) * len(made.instances) * 10 == runs == len(made.runs())


def test_each_size_keeps_its_own_lns_settings():
    words = ("sweep=lns_design/pure", "scale=matched")
    made = plan(*words, "instances=[random:20x20@1..2,random:40x40@7]")
    pairs = {(made.instances[run.instance].record.name, made.cells[run.cell].budget.work) for run in made.runs()}
    assert pairs == {("random:20x20@1", 1_680_000), ("random:20x20@2", 1_680_000), ("random:40x40@7", 150_000)}
    assert len(plan(*words, "instances=random:40x40@1").cells) == 2 * 4 + 1
    assert (
        "instances=ta01: this sweep has settings only for random:20x20@*"
        in lnsexp("plan", *words, "instances=ta01").err
    )
