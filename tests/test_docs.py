"""The manual's links, and its commands at smoke scale."""

import dataclasses
import itertools
import os
import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

from lnsexp.cli.compare_command import UNDECIDED, WORSE
from lnsexp.design.components import TARGET, locate
from lnsexp.design.sweep import builtin_sweeps
from tests.support.commands import lnsexp, plan, runs
from tests.support.knapsack import Knapsack, items

pytestmark = pytest.mark.usefixtures("project", "unrendered")

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
DATA = os.environ.get("LNSEXP_DATA")

SMOKE_SECONDS = 0.02
SCALED = ("scale=", "seeds=", "budget.seconds=", "workers=", "ray.address=", "hydra/", "report=")


def blocks(page):
    return re.findall(r"```\w*\n(.*?)```", page.read_text(), re.DOTALL)


def commands(page):
    """Those in its code blocks, as lists of words."""
    lines = [line for block in blocks(page) for line in block.replace("\\\n", " ").splitlines()]
    ours = [line for line in lines if line.startswith(("lnsexp ", "cd "))]
    return [shlex.split(part, comments=True) for line in ours for part in line.split("&&")]


def write_files(page):
    """A code block that starts with `# NAME` is a file that the reader is to save."""
    for block in blocks(page):
        if name := re.match(r"# ([\w/]+\.\w+)\n", block):
            Path(name[1]).write_text(block)


def at_smoke_scale(words):
    """A sweep of ours has such a scale. Any other study gets two instances of each range, one seed and a moment."""
    kept = [re.sub(r"(\d+)\.\.[A-Za-z_]*\d+", _two, word) for word in words if not word.startswith(SCALED)]
    if any(word.removeprefix("sweep=") in builtin_sweeps() for word in words):
        return [*kept, "scale=smoke", "workers=0"]
    return [*kept, "seeds=1", f"budget.seconds={SMOKE_SECONDS}", "workers=0"]


def _two(found):
    return f"{found[1]}..{int(found[1]) + 1:0{len(found[1])}}"


def succeed(*words):
    outcome = lnsexp(*words)
    if DATA is None and "lnsexp fetch" in outcome.err:
        pytest.skip("needs the public benchmark files: set LNSEXP_DATA to their folder")
    assert outcome.code == 0, f"lnsexp {shlex.join(map(str, words))}\n{outcome.err}"


def carry_out(command, words):
    if "sweep=docs/examples/sat/study.yaml" in words and not all(map(shutil.which, ["minisat", "cadical"])):
        return
    if command == "run":
        succeed("plan", *words)  # As it is written.
        named = [word for word in words if not word.startswith(SCALED) and word != "-m"]
        if len(named) > 1 or named[0].removeprefix("sweep=") not in builtin_sweeps():  # Those have their own test.
            succeed("run", *at_smoke_scale(words), "report=false")
    elif command == "tune":
        succeed("tune", *at_smoke_scale(words), "effort.runs=20", "report=false")
    elif command == "compare":
        kept = [word for word in at_smoke_scale(words) if not word.startswith("seeds=")]
        outcome = lnsexp("compare", *kept, "effort.runs=20", "report=false")
        assert outcome.code in (0, WORSE, UNDECIDED), outcome.err
    elif command == "solve":
        succeed("solve", *at_smoke_scale(words))
    elif command == "fetch":  # The real addresses are never tried: it only has to get as far as an empty mirror.
        sets = list(itertools.takewhile(lambda word: not word.startswith("--"), words))
        outcome = lnsexp("fetch", *sets, "--data-dir", "data", "--mirror", Path("models").resolve().as_uri())
        assert ("downloading file:" if sets else "FETCHED") in outcome.out, outcome.err
    elif "--cutoff" in words:
        words[words.index("--cutoff") + 1] = SMOKE_SECONDS / 2
        succeed(command, *words)
    else:
        succeed(command, *words)


@pytest.fixture
def reader(monkeypatch):
    """What the pages take for granted: a first study, the examples, tables of results, and some models."""
    if DATA:
        monkeypatch.setenv("LNSEXP_DATA", DATA)
    shutil.copytree(ROOT / "docs" / "examples", "docs/examples")
    first = next(words for words in commands(ROOT / "docs/reference/studies.md") if "out=outputs/first" in words)
    succeed("run", *at_smoke_scale([re.sub(r",[\d.]+$", "", word) for word in first[2:]]), "report=false")
    rows = [f"{s},{t},i{i},{(7 * i + t + len(s)) % 5}\n" for s in ("a", "bb") for t in (1, 2) for i in range(3)]
    Path("results.csv").write_text("".join(["solver,threads,instance,gap\n", *rows]))
    Path("MIP-2016").mkdir()
    heading = "".join(f"@ATTRIBUTE {name} STRING\n" for name in ("algorithm", "threads", "instance_id", "runtime"))
    Path("MIP-2016/algorithm_runs.arff").write_text("".join(["@RELATION runs\n", heading, "@DATA\n", *rows]))
    pd.read_csv("results.csv").rename(columns={"gap": "accuracy"}).to_excel("table3.xlsx", index=False)
    Path("models").mkdir()
    Knapsack().model(items(1)).cp.export_to_file("models/knapsack.pb")


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: str(page.relative_to(ROOT)))
def test_the_commands_run(page, reader, monkeypatch):
    write_files(page)
    for program, command, *words in commands(page):
        if program == "cd":
            monkeypatch.chdir(command)
            write_files(page)
        else:
            carry_out(command, words)


def test_the_tutorial_shows_the_starter_sweep_as_it_is():
    succeed("init", "mine")
    assert Path("mine/study.yaml").read_text() in blocks(ROOT / "docs" / "guides" / "tutorial.md")


def test_every_page_is_listed_in_the_index():
    docs = ROOT / "docs"
    listed = set(re.findall(r"\]\(([\w/-]+\.md)", (docs / "README.md").read_text()))
    assert {str(page.relative_to(docs)) for page in docs.glob("*/*.md")} == listed


def test_the_example_algorithm():
    page = ROOT / "docs" / "reference" / "architecture.md"
    write_files(page)
    succeed(*commands(page)[0][1:], "workers=0", "report=false", "out=study")
    assert sorted(runs().work) == [1] * 9 + [10] * 9


def test_the_example_sweep_file():
    write_files(ROOT / "docs" / "reference" / "sweeps.md")
    assert len(plan("sweep=mine.yaml").cells) == 4 + 2


@pytest.mark.parametrize("config", sorted(ROOT.glob("conf/algorithm/*.yaml")), ids=lambda config: config.stem)
def test_every_algorithm_is_listed_and_its_page_has_its_parameters(config):
    folder = ROOT / "docs" / "algorithms"
    (row,) = re.findall(rf"^\| `{config.stem}` \|.*", (folder / "README.md").read_text(), re.MULTILINE)
    text = "".join((folder / page).read_text() for page in re.findall(r"\]\(([\w./-]+\.md)", row))
    names = [field.name for field in dataclasses.fields(locate(yaml.safe_load(config.read_text())[TARGET]))]
    assert [name for name in names if not re.search(rf"`(algorithm[./])?{name}\b", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r'(?:\]\(|<img src=")(?!http)([^)#"]*)#?([^)"]*)[)"]', page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
