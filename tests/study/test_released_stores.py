"""A study stored by a release opens, whole, in every later one. Never regenerate these fixtures: add a new one."""

import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from lnsexp.study.folder import read_study
from lnsexp.study.results import load_results
from lnsexp.study.store import FORMAT
from tests.support.commands import lnsexp, plan

pytestmark = pytest.mark.usefixtures("project")

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture(params=range(1, FORMAT + 1), ids="format {}".format)
def study(request):
    return Path(shutil.copytree(FIXTURES / f"format-{request.param}", "study"))


@pytest.mark.parametrize(("expected", "flags"), [("runs.csv", []), ("traces.csv", ["--traces"])])
def test_the_export_is_what_it_was(study, expected, flags):
    assert lnsexp("export", study, "--to", "now.csv", *flags).code == 0
    pd.testing.assert_frame_equal(pd.read_csv("now.csv"), pd.read_csv(study / expected))


def test_it_has_its_series_status_and_report(study, unrendered):
    assert len(load_results(study).series["diversity"].value) > 0
    assert "failed     1 (1 invalid)" in lnsexp("status", study).out
    assert lnsexp("report", study).code == 0


def test_its_commands_find_nothing_to_run(study):
    """This holds every algorithm's and problem's hashes still."""
    contents = read_study(study)
    planned = {run.id for sweep in contents.sweeps for run in plan(*shlex.split(sweep.command)[2:]).runs()}
    assert planned == contents.runs.keys()
