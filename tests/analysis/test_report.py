import html.parser
import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
import yaml
from matplotlib.image import imread
from numpy.testing import assert_allclose

from lnsexp.analysis import spec, write_report
from lnsexp.analysis.sources.loading import load
from lnsexp.errors import InputError
from tests.analysis.browser import browse, needs_chromium
from tests.analysis.studies import grid, noisy, write_study

DATA = Path(__file__).parent / "data"
MANUAL = Path(__file__).parents[2] / "docs" / "reference" / "report.md"
NAMES = ["a_b & 5%", "<script>alert(1)</script>", r"$\frac{x$ #~^", "=1+1", "_[é*] -- λ 中"]


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_the_files_match_r(tmp_path, unrendered):
    write_report(DATA / "unbalanced.csv", tmp_path, block="none")
    anova, expected = pd.read_csv(tmp_path / "anova.csv"), pd.read_csv(DATA / "unbalanced.unblocked.anova.csv")
    assert list(anova) == ["term", "df", "sum_sq", "mean_sq", "F", "p", "partial_eta_sq"]
    pd.testing.assert_frame_equal(anova[list(expected)], expected, rtol=1e-9, atol=0)
    tukey, expected = pd.read_csv(tmp_path / "tukey.csv"), pd.read_csv(DATA / "unbalanced.unblocked.tukey.csv")
    pd.testing.assert_frame_equal(tukey, expected, rtol=0, atol=1e-8)
    assert not (tmp_path / "claims.csv").exists()


def test_the_manuals_sweep_gives_its_tables_figures_and_claims(tmp_path, unrendered):
    sweep = yaml.safe_load(re.search(r"in a sweep file\n\n```yaml\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1])
    levels = {"algorithm": ["sgmpcs", "cpsat"], "elite_size": ["1", "4", "8"], "p": ["0", "0.25", "1"]}
    spec.check(sweep["analysis"], sweep["claims"], levels, "the manual")
    write_study(tmp_path, [*grid(elite_size=[1, 4, 8], p=[0.0, 0.25, 1.0]), *grid("cpsat")], scale="quick", **sweep)
    summary = write_report(tmp_path)

    folder, page = tmp_path / "report", Page(summary.path)
    claims = pd.read_csv(folder / "claims.csv")
    assert list(claims.verdict.str[:3]) == ["rep", "rep", "inc", "rep", "rep", "inc"]
    assert "Claims: 4 reproduced, 0 contradicted, 2 inconclusive." in summary.lines
    assert list(pd.read_csv(folder / "anova.csv").term) == ["elite_size", "p", "elite_size:p", "Residuals"]
    table = pd.read_csv(folder / "tables" / "table-7.csv", index_col="instance")
    assert_allclose(table["SGMPCS mean published"][["ta11", "MRE"]], [1387.8, 0.0122])
    assert table.reference["ta11"] == 1359
    for phrase in ("Table 1: analysis of variance", "Mean diversity over time", "1.22%", "lnsexp run sweep=made-up"):
        assert phrase in page.text
    assert not [attributes for _, attributes in page.tags if attributes.get("class") == "reason"]


def test_each_budget_has_its_own_model_and_the_latest_comes_first(tmp_path, unrendered):
    write_study(tmp_path, grid(elite_size=[1, 4]), seeds=2)
    write_study(tmp_path, grid(elite_size=[1, 4]), budget={"budget.seconds": 20.0}, cpu="another")
    summary = write_report(tmp_path)
    files = ["anova.csv", "tables/budget-seconds-20-anova.csv", "tables/budget-seconds-10-anova.csv"]
    assert [pd.read_csv(tmp_path / "report" / name).df.iloc[-1] for name in files] == [19, 19, 11]
    assert re.match(r"These runs differ in CPU \(.* and another\)", summary.lines[-1])


def test_a_claim_is_judged_only_in_the_sections_that_have_its_runs(tmp_path):
    claim = {"kind": "ordering", "by": "elite_size", "order": "1 < 4"}
    claims = [claim | {"title": f"p={p}", "where": {"problem": "jobshop", "p": p}} for p in (0, 0.5, 1)]
    write_study(tmp_path, grid(elite_size=[1, 4], p=[0, 0.5]), claims=claims)
    write_study(tmp_path, grid(elite_size=[1, 4], p=[0]), budget={"budget.seconds": 20.0}, claims=claims)
    shown = {
        group.data.label: [each.title for each in group.spec.claims] for group in load(tmp_path, spec.Options()).groups
    }
    assert shown == {"budget.seconds=10": ["p=0", "p=0.5", "p=1"], "budget.seconds=20": ["p=0", "p=1"]}


@pytest.mark.parametrize(
    ("outcome", "phrase"),
    [
        (
            lambda *run: {
                "status": "failed",
                "error": "KeyError: 7\n  File solver.py",
                "cpu_seconds": None,
                "work": None,
            },
            "KeyError: 7",
        ),
        (lambda *run: {}, "24 no_solution"),
        (lambda *run: noisy(*run) if run[0]["algorithm.elite_size"] == 1 else {}, "Only elite_size=1 has results"),
        (lambda *run: noisy(*run) if run[1:] == ("ta11", 1) else None, "unfinished: 22 runs"),
        (lambda *run: {"trace": [(0, 0, 5000)], "cpu_seconds": 0, "work": 0}, "no variation"),
    ],
)
def test_a_study_with_little_to_show_says_why(tmp_path, unrendered, outcome, phrase):
    summary = write_report(write_study(tmp_path, grid(elite_size=[1, 4]), outcome))
    text = Page(summary.path).text
    assert phrase in text
    assert not re.search(r"\bnan\b|<NA>", text)


def test_a_rewrite_removes_its_own_stale_files_and_no_others(tmp_path, unrendered):
    out = tmp_path / "out"
    write_report(DATA / "balanced.csv", out)
    mine = [out / "notes.txt", out / "figures" / "mine.png", tmp_path / "outside.csv"]
    for path in mine:
        path.write_text("mine")
    with (out / ".lnsexp-report").open("a") as manifest:
        manifest.write("../outside.csv\nnotes.txt\n")
    assert (out / "figures" / "main_effect-p.pdf").exists()
    write_report(DATA / "balanced.csv", out, factors=["sequence"])
    assert not (out / "figures" / "main_effect-p.pdf").exists()
    assert [path.read_text() for path in mine] == ["mine"] * 3


def test_a_report_never_overwrites_its_table(tmp_path, unrendered):
    table = Path(shutil.copy(DATA / "balanced.csv", tmp_path / "anova.csv"))
    with pytest.raises(InputError, match="would overwrite"):
        write_report(table, tmp_path, factors=["sequence"])
    with pytest.raises(InputError, match="not a folder"):
        write_report(table, table)
    assert list(tmp_path.iterdir()) == [table]
    assert table.read_bytes() == (DATA / "balanced.csv").read_bytes()


@pytest.fixture(scope="module")
def odd_names(tmp_path_factory):
    def outcome(settings, instance, seed):
        return noisy({"algorithm.elite_size": len(settings["algorithm.../$a_b$"])}, instance, seed)

    cells, claims = grid(**{"../$a_b$": NAMES}), [{"kind": "bound", "at_most": 1, "title": NAMES[1]}]
    instances = dict.fromkeys(NAMES, 1000)
    folder = write_study(
        tmp_path_factory.mktemp("odd"), cells, outcome, instances=instances, name=NAMES[1], claims=claims
    )
    return write_report(folder).path.parent


def test_the_page_is_self_contained_and_names_stay_text(odd_names):
    page = Page(odd_names / "report.html")
    assert all(name in page.text for name in NAMES)
    assert [each for each in page.tags if each[0] in ("script", "link", "iframe")] == [("script", {"type": "module"})]
    assert all(attributes["src"].startswith("data:image/png") for tag, attributes in page.tags if tag == "img")
    anchors = {f"#{attributes['id']}" for _, attributes in page.tags if "id" in attributes}
    links = [attributes["href"] for tag, attributes in page.tags if tag == "a"]
    assert [link for link in links if link not in anchors and not (odd_names / link).is_file()] == []
    assert "'=1+1" in list(pd.read_csv(odd_names / "tukey.csv").level_b)


def test_every_figure_and_table_comes_in_both_formats(odd_names):
    for folder, suffixes in (("figures", (".pdf", ".png")), ("tables", (".csv", ".tex"))):
        first, second = ({path.stem for path in (odd_names / folder).glob(f"*{suffix}")} for suffix in suffixes)
        assert first == second
        assert len(first) >= 7
    assert {imread(path).shape[1] for path in (odd_names / "figures").glob("*.png")} == {1020}
    assert not any(b"/Type3" in path.read_bytes() for path in (odd_names / "figures").glob("*.pdf"))


# Measures the page, then opens its first figure and closes it again.
ENLARGING = """
const dialog = document.querySelector("dialog"), link = document.querySelector(".enlarge");
const page = document.documentElement, images = [...document.images];
await Promise.all(images.map((image) => image.decode()));
const seen = {sideways: page.scrollWidth - page.clientWidth};
seen.narrowest = Math.min(...images.map((image) => image.width));
const shown = link.querySelector("img").width;
link.focus();
link.click();
seen.enlarged = dialog.matches(":modal") && dialog.querySelector("img").getBoundingClientRect().width / shown;
seen.same = dialog.querySelector("figure").textContent === link.closest("figure").textContent;
dialog.querySelector("button").click();
seen.returned = !dialog.open && document.activeElement === link;
"""


@needs_chromium
@pytest.mark.parametrize(("width", "narrowest"), [(1440, 520), (500, 440)])  # Chromium has no narrower window.
def test_the_page_fits_its_window_and_a_figure_opens_larger(odd_names, tmp_path, width, narrowest):
    seen = browse(Path(shutil.copy(odd_names / "report.html", tmp_path)), ENLARGING, width)
    assert (seen["sideways"], seen["same"], seen["returned"]) == (0, True, True)
    assert seen["narrowest"] >= narrowest
    assert seen["enlarged"] > 1.1


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(odd_names, tmp_path):
    tables = [path.read_text("utf-8") for path in sorted((odd_names / "tables").glob("*.tex"))]
    assert r"a\_b \& 5\%" in "".join(tables)
    body = "\n".join(tables)
    document = rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{chr(10)}{body}\end{{document}}"
    (tmp_path / "all.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
