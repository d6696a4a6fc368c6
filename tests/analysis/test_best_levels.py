import pytest

from lnsexp.analysis import Analysis
from lnsexp.errors import InputError
from tests.analysis.studies import INSTANCES, grid, write_study

HITS = {("a", 0.1): 5, ("a", 0.2): 9, ("a", 0.3): 9, ("b", 0.1): 20, ("b", 0.2): 10, ("b", 0.3): 2}


def hits(settings, instance, seed):
    """The noise cancels over the instances."""
    size = settings["algorithm.size"]
    noise = [0.5, -0.5, 0.25, -0.25][(list(INSTANCES).index(instance) + round(10 * size)) % 4]
    value = HITS[settings["algorithm.rule"], size] + noise
    return {"trace": [(0.01, 10, 3000)], "series": {name: [(1, 1, 0), (2, 2, value)] for name in ("hits", "misses")}}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    cells, analysis = grid(rule=["a", "b"], size=[0.1, 0.2, 0.3]), {"series": "hits", "higher_is_better": ["hits"]}
    return write_study(tmp_path_factory.mktemp("levels"), cells, hits, seeds=1, analysis=analysis)


def test_a_series_can_be_the_response(folder):
    assert Analysis(folder).findings()[0].startswith("The best cell is rule=b size=0.1, with a mean of 20 for hits.")
    assert "relative error" in Analysis(folder, response="relative_error").findings()[0]


def test_a_series_that_was_not_recorded_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"no run recorded hit\. Did you mean hits"):
        Analysis(write_study(tmp_path, grid(rule=["a"], size=[0.1]), hits, analysis={"series": "hit"}))


def test_the_table_names_each_rows_best_levels(folder):
    table = Analysis(folder).table("best_levels", by=["rule", "size"])
    assert list(table.columns) == ["rule", "0.1", "0.2", "0.3", "best"]
    assert table.to_numpy().tolist() == [["a", 5, 9, 9, "0.2, 0.3"], ["b", 20, 10, 2, "0.1"]]
    assert list(Analysis(folder).table("best_levels", by=["rule", "size"], series="misses").best) == ["0.1", "0.3"]


@pytest.mark.parametrize(
    ("rule", "level", "series", "verdict"),
    [
        ("b", 0.1, "hits", "reproduced"),
        ("b", 0.2, "hits", "contradicted"),
        ("a", 0.2, "hits", "inconclusive"),
        ("b", 0.3, "misses", "reproduced"),
        ("b", 0.4, "hits", "inconclusive"),
    ],
)
def test_the_best_level_must_beat_every_rival(folder, rule, level, series, verdict):
    claim = Analysis(folder).claim("best_level", by="size", where={"rule": rule}, level=level, series=series)
    assert claim.verdict == verdict
