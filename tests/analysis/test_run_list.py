"""The page's list of runs: what it holds, and how it sorts and filters in a browser."""

import base64
import gzip
import hashlib
import json

import numpy as np
import pandas as pd
import pytest

from lnsexp.analysis import write_report
from lnsexp.analysis.report.run_list import run_list
from lnsexp.analysis.sources.loading import load
from lnsexp.analysis.spec import Options
from tests.analysis.browser import browse, needs_chromium
from tests.analysis.studies import grid, noisy, write_study

ODD = "</script><img src=x onerror=alert(1)>"

# Does what a reader would, and notes the rows that the list then shows.
READER = """
const list = document.querySelector(".runs"), seen = [];
const look = () => [...list.querySelectorAll("tbody tr")].map((row) => [...row.cells].map((cell) => cell.textContent));
const position = (name) => [...list.querySelectorAll("th")].findIndex((each) => each.textContent === name);
for (const [action, name, value] of STEPS) {
  const drawn = new Promise((done) => new MutationObserver(done).observe(list, {childList: true, subtree: true}));
  const field = list.querySelectorAll("thead :is(input, select)")[position(name)];
  if (action === "click") [...list.querySelectorAll("button")].find((each) => each.textContent === name).click();
  if (action === "type") field.value = value;
  if (action === "choose") field.selectedIndex = [...field.options].findIndex((each) => each.textContent === value);
  if (action !== "click") field.dispatchEvent(new Event("input"));
  await drawn;
  seen.push({rows: look(), count: list.querySelector("output").textContent});
}
"""


def outcome(settings, instance, seed):
    if (settings["algorithm.label"], instance, seed) == ("plain", "ta12", 2):
        return {"status": "failed", "error": "boom"}
    return noisy(settings, instance, seed)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("runs"), grid(elite_size=[1, 8], label=["plain", ODD]), outcome)


def worst_first(study):
    runs = load(study, Options()).groups[0].data.runs
    shown = (100 * runs["relative_error"]).round(2)
    return runs.assign(shown=shown).sort_values("shown", ascending=False, na_position="first", kind="stable")


def test_the_worst_runs_come_first_with_their_ids(study):
    listed = run_list(load(study, Options()).groups[0].data)
    assert [row[0] for row in listed.rows] == list(worst_first(study)["run_id"][:20])
    assert [column.name for column in listed.columns][:6] == [
        "ID",
        "elite_size",
        "label",
        "instance",
        "seed",
        "outcome",
    ]
    assert [row[5] for row in listed.rows[:3]] == ["failed", "failed", "feasible"]


def test_where_higher_is_better_the_lowest_comes_first():
    frame = pd.DataFrame({"solver": [*"abab"], "instance": [*"xxyy"], "score": [3, 10, 2, 7]})
    listed = run_list(load(frame, Options(response="score"), maximize=True).groups[0].data)
    assert listed.rows == [["a", "y", "2"], ["a", "x", "3"], ["b", "y", "7"], ["b", "x", "10"]]


def test_a_large_list_keeps_every_run_under_a_short_id_of_its_own():
    count = 12_000
    ids = [hashlib.sha256(b"%d" % number).hexdigest()[:16] for number in range(count)]
    times = np.random.default_rng(0).lognormal(size=count)
    frame = pd.DataFrame(
        {"run_id": ids, "solver": np.arange(count) % 4, "instance": np.arange(count) % 75, "time": times}
    )
    listed = run_list(load(frame, Options(response="time")).groups[0].data)
    short = json.loads(gzip.decompress(base64.b64decode(listed.packed)))["columns"][0]["labels"]
    assert len(set(short)) == count
    assert all(whole.startswith(start) for whole, start in zip(ids, short, strict=True))
    assert len(listed.packed) < 20 * count


@needs_chromium
def test_the_list_sorts_and_filters_in_a_browser(study, tmp_path, unrendered):
    page, runs = write_report(study, tmp_path).path, worst_first(study)
    steps = [
        ["click", "Later"],
        ["click", "objective"],
        ["click", "objective"],
        ["click", "objective"],
        ["choose", "label", ODD],
        ["type", "relative error", "<5"],
        ["type", "ID", "nothing"],
        ["type", "ID", runs.query("label == @ODD")["run_id"].iloc[-1]],
    ]
    odd = runs[runs["label"] == ODD]
    ordered = [runs.sort_values("objective", ascending=rising, kind="stable") for rising in (True, False)]
    expected = [runs[20:], *ordered, runs, odd, odd[odd["shown"] < 5], odd[:0], odd[-1:]]
    seen = browse(page, READER.replace("STEPS", json.dumps(steps).replace("<", "\\u003c")))
    assert [[row[0] for row in each["rows"]] for each in seen] == [list(each["run_id"][:20]) for each in expected]
    assert (seen[0]["count"], seen[6]["count"]) == ("Runs 21 to 40 of 48", "No run matches")
    assert {row[2] for row in seen[4]["rows"]} == {ODD}
