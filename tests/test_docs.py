import re
import shlex
from pathlib import Path

import pytest

from tests.support.commands import lnsexp, plan, runs

pytestmark = pytest.mark.usefixtures("project")

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(r"```\w*\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_example_algorithm():
    _, module, config, command = blocks("architecture.md")
    for text in (module, config):
        Path(text.splitlines()[0].removeprefix("# ")).write_text(text)
    assert lnsexp(*shlex.split(command)[1:], "workers=0", "report=false", "out=study").code == 0
    assert sorted(runs().work) == [1] * 9 + [10] * 9


def test_the_example_sweep_file():
    Path("mine.yaml").write_text(blocks("sweeps.md")[1])
    assert len(plan("sweep=mine.yaml").cells) == 4 + 2


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
