"""docs/reproduction/ against its sources, and the script that writes it."""

import collections
import csv
import dataclasses
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from benchmarks.scoreboard import harvest, pages, results
from benchmarks.scoreboard.papers import FOLDER, read_papers
from lnsexp.analysis.exhibits.table import Table, published_table
from lnsexp.errors import InputError
from tests.support.commands import lnsexp

AGAIN = "run python benchmarks/reproduction.py"
SWEEP = "sgmpcs/parameters"


@pytest.fixture(scope="module")
def papers():
    return read_papers(FOLDER)


def test_the_pages_are_what_the_script_writes(papers):
    stale = [path.name for path, text in pages.files(papers, FOLDER).items() if path.read_text("utf-8") != text]
    assert not stale, AGAIN


def test_the_notes_are_about_these_verdicts(papers):
    assert [gap for paper in papers for gap in paper.gaps()] == []


def test_the_costs_are_those_of_todays_sweeps(papers):
    for sweep in (sweep for paper in papers for sweep in paper.sweeps):
        today = {
            scale: results.design_of(results.sweep_at(sweep.name, scale))
            for scale in results.sweep_at(sweep.name).scales
        }
        assert {scale: plan.design for scale, plan in sweep.results.plans.items()} == today, f"{sweep.name}: {AGAIN}"


def test_the_readme_counts_each_sweeps_best_scale_in_the_table():
    with (FOLDER / "verdicts.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0]) == ["sweep", "scale", "claim", "verdict", "published", "ours"]
    best = {row["sweep"]: scale for scale in ("quick", "paper", "matched") for row in rows if row["scale"] == scale}
    count = collections.Counter(row["verdict"] for row in rows if row["scale"] == best[row["sweep"]])
    line = "[{reproduced} reproduced, {contradicted} contradicted, {inconclusive} inconclusive]".format_map(count)
    assert line in (FOLDER.parents[1] / "README.md").read_text("utf-8")


def test_every_figure_is_kept_for_a_reason_and_is_light(papers):
    studies = [sweep.study for paper in papers for sweep in paper.sweeps]
    files = sorted(FOLDER.glob("figures/*"))
    assert files == sorted(FOLDER / figure.file for study in studies for figure in study.figures)
    assert all(file.stat().st_size < 40_000 for file in files)


def test_a_published_row_of_errors_is_not_rounded_like_the_makespans_above_it():
    ours = Table("T", pd.DataFrame(), formats={"mean": "{:.1f}".format}, row_formats={"MRE": "{:.2%}".format})
    rows = [["instance", "LDS", "mean"], ["ta11", 1410, 1412.4], ["MRE", 0.0343, 0.0389]]
    assert published_table(ours, rows).rows() == [["ta11", "1410", "1412.4"], ["MRE", "3.43%", "3.89%"]]


def test_a_table_without_rows_is_read_back(tmp_path):
    study = results.Study(1, "1 s", tables=[results.Table("Table 1", [], "Not run: no run has p=1.")])
    kept = results.Results(studies={"quick": study})
    results.write(tmp_path, SWEEP, kept)
    assert results.read(tmp_path, SWEEP) == kept


@pytest.mark.parametrize(("claim", "variant"), [("Growth helps", "work=5"), ("Growth helps [links]", "links, work=5")])
def test_a_claim_that_is_judged_under_several_budgets_has_one_variant(claim, variant):
    assert results.split_title(results.with_variant(claim, "work=5")) == ("Growth helps", variant)


def run(monkeypatch, sizes):
    words = ["run", f"sweep={SWEEP}", "instances=workflow:6x6@1..2", "budget.work=2000", "algorithm.p=0.25,1", sizes]
    monkeypatch.setattr("sys.argv", ["lnsexp", *words])
    assert lnsexp(*words, "workers=0", "report=false", "out=study").code == 0


@pytest.mark.usefixtures("project")
def test_a_study_replaces_only_its_own_sweeps_results(monkeypatch):
    folder = shutil.copytree(FOLDER, Path("docs/reproduction").resolve())
    shutil.copy(FOLDER.parents[1] / "README.md", "README.md")
    run(monkeypatch, "algorithm.elite_size=1,20")
    results.write(folder, SWEEP, results.Results(results.read(folder, SWEEP).plans))
    before = {path: path.read_bytes() for path in folder.glob("results/*/*")}

    sweep = results.sweep_at(SWEEP, "quick")
    added = {"title": "Restarts are best", "kind": "ordering", "by": "p", "order": "1 < 0.25"}
    today = dataclasses.replace(sweep, claims=[*sweep.claims, added])
    monkeypatch.setattr(harvest, "sweep_at", lambda *_: today)
    harvest.add_study(Path("study"), folder)

    assert [path.name for path in before if path.read_bytes() != before[path]] == ["parameters.json"]
    study = results.read(folder, SWEEP).studies["quick"]
    assert (study.runs, [each.claim for each in study.verdicts if each.late]) == (64, [added["title"]])
    assert all(each.deciding for each in study.verdicts if each.verdict == "inconclusive")
    papers = read_papers(folder)
    page = pages.files(papers, folder)[folder / "sgmpcs.md"]
    images = re.findall(r"\]\((figures/sgmpcs-parameters-quick.*?)\)", page)
    assert len(images) == 4 and all((folder / image).exists() for image in images)
    assert "The sweep has since reworded these claims:\n\n- Restarts are best" in page
    assert any("summary_is_for" in gap for gap in papers[0].gaps())

    run(monkeypatch, "algorithm.elite_size=1")
    with pytest.raises(InputError, match="its runs are not those"):
        harvest.add_study(Path("study"), folder)
