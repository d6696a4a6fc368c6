"""`lnsexp solve` gives `ans` its escape, unless the user or a sweep has chosen otherwise."""

import pytest

from lnsexp.algorithms.ans.algorithm import Ans
from tests.support.commands import lnsexp
from tests.support.own import write

pytestmark = pytest.mark.usefixtures("project")


@pytest.mark.parametrize(
    ("arguments", "sweep", "expected"),
    [
        ("problem=rostering", "", {"lagrangian"}),
        ("problem=rostering algorithm=ans algorithm.block=3", "", {"lagrangian"}),
        ("problem=rostering algorithm.escape=none", "", {"none"}),
        ("problem=rostering algorithm=cpsat", "", set()),
        ("sweep=mine.yaml", "problem: rostering", {"lagrangian"}),
        ("sweep=mine.yaml", "{problem: rostering, algorithm: ans}", {"none"}),
    ],
)
def test_solve_escapes_by_default(arguments, sweep, expected, monkeypatch):
    escapes, prepare = set(), Ans.prepare

    def noted(self, problem, instance):
        escapes.add(self.escape)
        return prepare(self, problem, instance)

    monkeypatch.setattr(Ans, "prepare", noted)
    write("mine.yaml", sweep)
    assert "ward:7x3x2@1: " in lnsexp("solve", "ward:7x3x2@1", "budget.work=20000", *arguments.split()).out
    assert escapes == expected
