"""Names from the user's files stay text all the way to the export and the report."""

import html
import os
from pathlib import Path

import pandas as pd
import pytest

from lnsexp.analysis import Analysis
from tests.support.commands import lnsexp

pytestmark = pytest.mark.usefixtures("project", "unrendered")

NAMES = ["=1+1", "<b onload='x'>&amp;", '"a", b; $x^$', "#1 {%} \\relax", "-中文"]
STUDY = ["algorithm=dispatch", "algorithm.rule=spt,mwkr", "seeds=2", "budget.work=1", "workers=0", "out=my study"]


def test_from_file_names_to_the_report_and_back():
    Path("my cases").mkdir()
    for duration, name in enumerate([*NAMES, os.fsdecode(b"caf\xe9")], 1):
        Path("my cases", f"{name}.txt").write_text(f"2 2\n0 {duration} 1 7\n0 3 1 4\n")
    Path("mine.yaml").write_text("analysis: {tables: [{kind: instances, by: rule, name: ../=x}]}")
    assert lnsexp("run", "sweep=mine.yaml", "instances=my cases", *STUDY).code == 0

    report = Path("my study/report")
    page = (report / "report.html").read_text("utf-8")
    assert "<b onload" not in page
    assert all(name in html.unescape(page) for name in NAMES)
    assert r"\#1 \{\%\} \textbackslash{}relax" in (report / "tables/x.tex").read_text("utf-8")

    assert lnsexp("export", "my study", "--to", "runs.csv").code == 0
    for table in ("runs.csv", report / "tables/x.csv"):
        assert set(pd.read_csv(table).instance) >= {"'=1+1", "'-中文", *NAMES[1:4]}
    assert set(Analysis("runs.csv").runs.instance) == {*NAMES, r"caf\xe9"}
