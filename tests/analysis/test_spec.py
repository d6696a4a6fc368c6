import dataclasses
import subprocess
import sys

import pytest

from lnsexp.analysis import kinds, spec
from lnsexp.analysis.report.sections import SECTIONS
from lnsexp.errors import InputError, InputWarning
from lnsexp.parameters import domain

LEVELS = {"algorithm": ["sgmpcs"], "elite_size": ["1", "4"], "fail_sequence": ["luby", "poly"]}
ORDER = {"kind": "ordering", "by": "elite_size", "order": "1 < 4"}


@pytest.mark.parametrize(
    ("analysis", "claim", "message"),
    [
        ({"alpah": 0.1}, None, r"s.yaml: analysis.alpah: no such key. Did you mean alpha\?"),
        ({"figure": []}, None, "Did you mean figures"),
        ({"alpha": 5}, None, "analysis.alpha=5: must be"),
        ({"response": "relative_eror"}, None, "Did you mean relative_error"),
        ({"factors": ["elitesize"]}, None, "analysis.factors: .* Did you mean elite_size"),
        ({"tables": {"kind": "anova"}}, None, "tables must be a list"),
        ({"tables": ["anova"]}, None, r"tables\[0\]: needs a kind"),
        ({"tables": [{"kind": "annova"}]}, None, "Did you mean anova"),
        ({"tables": [{"kind": "cells", "published": [["a"], [1, 2]]}]}, None, "published: must"),
        ({"tables": [{"kind": "instances", "instances": "ta20..ta11"}]}, None, "not a range"),
        ({"figures": [{"kind": "interaction", "by": "elite_size"}]}, None, "must name two factors"),
        ({"figures": [{"kind": "over_time", "by": "algorithm.elite_size"}]}, None, "by: .* Did you mean elite_size"),
        ({}, ORDER | {"order": "1 > 4"}, "joined by < or ="),
        ({}, ORDER | {"order": "1 <= 4"}, "joined by < or ="),
        ({}, ORDER | {"where": {"fail_sequense": "luby"}}, r"claims\[0\].where: .* Did you mean fail_sequence"),
        ({}, ORDER | {"budget_share": 100}, "at most 1"),
        ({}, {"kind": "ordering", "groups": {"Low": {}, "High": {}}, "order": "Low < Hihg"}, "Did you mean High"),
        ({}, {"kind": "ordering", "groups": {"Low": 1, "High": 4}, "order": "Low < High"}, "groups.Low: must map"),
        ({}, {"kind": "significant", "term": "elite_size:fail_seq"}, "Did you mean fail_sequence"),
        ({}, {"kind": "bound"}, "needs at_least"),
        ({}, {"kind": "bound", "value": "ratio", "at_most": 1}, "of and versus"),
    ],
)
def test_mistakes_are_refused_with_their_key(analysis, claim, message):
    with pytest.raises(InputError, match=message):
        spec.check(analysis, [claim] if claim else [], LEVELS, "s.yaml")


def test_what_an_override_may_have_removed_is_no_error(recwarn):
    spec.check({}, [ORDER | {"order": "1 < 20", "where": {"algorithm": "cpsat"}}], LEVELS, "s.yaml")
    assert not recwarn
    with pytest.warns(InputWarning, match="no run of this plan has the setting tenure"):
        spec.check({}, [ORDER | {"by": "tenure"}], LEVELS, "s.yaml")
    with pytest.warns(InputWarning, match="Did you mean luby"):
        spec.check({}, [ORDER | {"where": {"fail_sequence": "Luby"}}], LEVELS, "s.yaml")


def test_instance_ranges():
    assert spec.instance_names(["ta09..ta11", "ft10", "wt@9..10"]) == ["ta09", "ta10", "ta11", "ft10", "wt@9", "wt@10"]


@pytest.mark.parametrize("found", [kinds.TABLES, kinds.FIGURES, kinds.CLAIMS])
def test_planning_sees_the_keys_that_each_kind_has(found):
    def keys(kind):
        return [(field.name, field.default, domain(kind, field)) for field in dataclasses.fields(kind)]

    assert len(found) > 5
    for name, kind in found.items():
        assert keys(found.outline(name)) == keys(kind)
        assert getattr(kind, "section", None) in (None, *SECTIONS)


def test_planning_checks_every_kind_without_heavy_libraries():
    """Kinds with keys that must be given are refused here, which is a check too."""
    code = """
import contextlib, sys
from lnsexp.analysis import kinds, spec
for by in (None, "a", ["a", "b"]):
    for key, found in (("tables", kinds.TABLES), ("figures", kinds.FIGURES), ("claims", kinds.CLAIMS)):
        for name in found:
            items = {key: [{"kind": name, "by": by}]}
            with contextlib.suppress(spec.InputError):
                spec.check(items, items.pop("claims", []), {"a": [], "b": []}, "s.yaml")
print([name for name in ("pandas", "scipy", "statsmodels", "matplotlib") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_the_analysis_loads_no_solver():
    banned = ["ray", "numba", "ortools", "matplotlib.pyplot"]
    code = (
        "import sys, lnsexp.analysis.api; from lnsexp.analysis.kinds import *; "
        f"[*TABLES.values(), *FIGURES.values(), *CLAIMS.values()]; print(set({banned}) & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
