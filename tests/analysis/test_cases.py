"""Small tables and studies on which one pooled model says what is false."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from lnsexp.analysis import Analysis, write_report
from tests.analysis.studies import grid, write_study

CASES = Path(__file__).parent / "data" / "cases"


def case(name):
    return Analysis(CASES / f"{name}.csv")


def said(study):
    return " ".join(study.findings())


def orders(study, factor):
    own = [each for each in study.conclusions()["orders"] if list(each["better"]) == [factor]]
    return {(each["better"][factor], each["worse"][factor]): each["scope"] for each in own}


@pytest.mark.parametrize(
    ("name", "best", "worse", "phrases"),
    [
        ("runstatus", "steady", "quitter", ["15 of 16 with steady; 4 of 16 with quitter"]),
        ("ranks_survivor", "robust", "fragile", ["robust is ahead on 17 of 24 instances, and behind on 7"]),
        ("scale", "new", "old", ["new is 2.00 times as fast as old", "ahead on 20 of 20", "across 20 instances"]),
        ("accuracy", "good", "poor", ["good > fair > poor", "higher values count as better"]),
    ],
)
def test_the_better_solver_is_named(name, best, worse, phrases):
    study = case(name)
    assert study.conclusions()["best"] == {"algorithm": best}
    assert orders(study, "algorithm")[best, worse] == "new"
    assert study.table("cells").algorithm[0] == best
    assert [phrase for phrase in phrases if phrase not in said(study)] == []


def test_cells_are_compared_on_the_instances_that_both_ran(tmp_path, unrendered):
    study = case("negative_mean")
    times = np.log(study.runs.query("instance in ['i4', 'i5']").groupby("algorithm").runtime.prod()) / 6
    (order,) = study.conclusions()["orders"]
    assert (order["better"], order["scope"], order["instances"]) == ({"algorithm": "fast"}, "these", 2)
    assert order["estimate"] == pytest.approx(np.exp(times["slow"] - times["fast"]))
    assert list(study.table("cells")["mean"]) == pytest.approx(
        list(study.runs.groupby("algorithm").runtime.mean()[["fast", "slow"]])
    )
    drawn = [line.get_ydata()[1] for line in study.figure("main_effect", by="algorithm").axes[0].lines]
    assert sorted(drawn) == pytest.approx(
        sorted(study.runs.query("instance in ['i4', 'i5']").groupby("algorithm").runtime.mean())
    )
    summary = write_report(CASES / "negative_mean.csv", tmp_path)
    assert any("The sets of instances differ" in line for line in summary.lines)
    assert json.loads((tmp_path / "conclusions.json").read_text()) == study.conclusions()


def test_an_order_does_not_borrow_the_p_value_of_its_opposite():
    study = case("extends_backwards")
    assert list(orders(study, "method")) == [("B", "A")]
    assert study.claim("ordering", by="method", order="A < B", scope="new").verdict != "reproduced"


def test_a_test_and_its_means_are_about_the_same_cells():
    study = case("empty_cell")
    means = study.runs.groupby("b").cost.mean()
    assert orders(study, "b") == {("1", "2"): "these"}
    assert f"b matters: the mean cost is {means['1']:.3f} with b=1, against {means['2']:.2f} with b=2" in said(study)
    assert "The grid is incomplete" in said(study)


def test_a_factor_with_another_nested_in_it_is_tested():
    study = case("nested")
    assert set(orders(study, "family")) == {("tabu", "anneal"), ("tabu", "genetic"), ("anneal", "genetic")}
    assert not orders(study, "variant")
    assert study.claim("ordering", by="family", order="tabu < anneal < genetic").verdict == "reproduced"


def test_a_confounded_design_loses_only_the_confounded_term():
    study = case("confounded")
    assert (orders(study, "a"), orders(study, "b")) == ({("0", "1"): "new"}, {})
    assert study.conclusions()["best"] is None
    assert "This design cannot estimate the interaction a:b:c." in study.findings()


def test_four_of_four_is_not_certainty():
    study = case("all_proved")
    outcome = study.claim("bound", of={"algorithm": "A"}, at_least=0.9)
    assert outcome.verdict == "inconclusive"
    assert "from 39.76% to 100.00%" in outcome.evidence
    assert "40% to 100%" in said(study)
    assert not orders(study, "algorithm")


def test_many_configurations_on_two_instances_are_compared():
    study = case("many_configs")
    assert study.conclusions()["best"] == {"config": "c0"}
    assert "config matters: the instances agree on the order of its 51 levels" in said(study)


@pytest.mark.parametrize(("name", "factor"), [("wide", "algorithm"), ("spaces", "Algorithm")])
def test_a_lead_within_chance_is_called_so(name, factor):
    study = case(name)
    assert not orders(study, factor)
    assert not study.conclusions()["best_is_significant"]
    assert "Its lead may be due to chance." in study.findings()[0]


def test_a_level_gains_nothing_from_missing_the_hard_instances(tmp_path):
    def outcome(settings, instance, seed):
        error = {1: 1, 4: 3, 8: 4}[settings["algorithm.elite_size"]] * (1000 if "hard" in instance else 100)
        return {"trace": [(1, 1, 10_000 + error + (7 * seed + 3 * int(instance[-1])) % 10)]}

    easy, hard = ({f"{kind}{number}": 10_000 for number in range(3)} for kind in ("easy", "hard"))
    write_study(tmp_path, grid(elite_size=[1, 4, 8]), outcome, instances=easy)
    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 4]), outcome, instances=hard))
    assert set(orders(study, "elite_size")) == {("1", "4"), ("1", "8"), ("4", "8")}
    assert "1 < 4 < 8" in said(study)
    assert list(study.table("cells").elite_size) == ["1", "4", "8"]
    outcome = study.claim("ordering", by="elite_size", order="8 < 4")
    assert outcome.verdict == "contradicted"
    assert "The sets of instances differ" in outcome.evidence


@pytest.mark.parametrize("reference", [0, 1])
@pytest.mark.parametrize("seeds", [1, 3])
def test_one_reference_near_zero_does_not_decide(tmp_path, reference, seeds):
    def outcome(settings, instance, seed):
        good = settings["algorithm.elite_size"] == 1
        if instance == "tiny":
            return {"trace": [(1, 1, reference + 3 * good)]}
        return {"trace": [(1, 1, 1000 + (10 if good else 80) + (seed + int(instance[1])) % 3)]}

    instances = {f"i{number}": 1000 for number in range(9)} | {"tiny": reference}
    study = Analysis(write_study(tmp_path, grid(elite_size=[1, 4]), outcome, instances=instances, seeds=seeds))
    assert study.conclusions()["best"] == {"elite_size": "1"}
    assert list(orders(study, "elite_size")) == [("1", "4")]
    assert re.search("on 9 of 10 instances.*0 or near it on tiny|0 or near it on tiny.*on 9 of 10", said(study))
    assert study.claim("ordering", by="elite_size", order="4 < 1").verdict == "contradicted"
    assert study.claim("bound", of={"elite_size": 1}, at_least=0.1).verdict == "inconclusive"


def test_without_the_references_such_an_instance_leaves_the_order_open():
    errors = {"a": [1, 2, 1, 3, 2, 1, 2, 3, 1, 300], "b": [8, 16, 8, 24, 16, 8, 16, 24, 8, 0]}
    rows = [
        (name, f"i{i}", gap + seed / 10) for name in errors for i, gap in enumerate(errors[name]) for seed in (0, 1)
    ]
    study = Analysis(pd.DataFrame(rows, columns=["solver", "instance", "gap"]))
    assert (study.conclusions()["best"], study.conclusions()["orders"]) == (None, [])
    assert "Ranks and means disagree" in said(study)
