import random
import re
import sys
import warnings
from pathlib import Path

import pytest

from lnsexp.algorithms.cpsat import CpSat
from lnsexp.algorithms.cpsat_space import INFLUENTIAL
from lnsexp.design.space_sources import read_space
from lnsexp.errors import InputError, InputWarning
from lnsexp.execution.runner import Runner
from lnsexp.parameters import spell
from lnsexp.study.records import Block
from tests.support.commands import plan

NEWER = """# SMAC's style
method categorical {tabu, anneal, none} [anneal]
depth ordinal {low, mid, high} [mid]
width ordinal {1, 10, 100} [10]
size integer [5, 100] [20] log
cool-rate real [1e-3, 1] [0.5]log
cool-rate | method == anneal && depth > low || width > 10
size | method in {tabu, anneal}
{method=tabu, depth=high}
"""
OLDER = """method {tabu, anneal} [tabu]
quick {true, false} [true]
size [5, 100] [20]il
Conditionals:
size | method in {tabu}
size | quick in {true}
Forbidden:
{method=anneal, quick=false}
"""
SOBOL = ["instances=random:3x3", "design=sobol", "cells=8", "out=study"]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def library():
    return pytest.importorskip("ConfigSpace")


def pcs(text):
    Path("space.pcs").write_text(text)
    return read_space(Path("space.pcs"))


@pytest.mark.parametrize("suffix", ["json", "yaml"])
def test_a_space_allows_just_what_configspace_does(library, suffix):
    theirs = library.ConfigurationSpace(
        {"m": ["a", "b", None], "x": (0.0, 1.0), "y": (0.0, 1.0), "fixed": "on"}, seed=1
    )
    theirs.add(library.Integer("n", (1, 9), log=True), library.Categorical("o", ["lo", "mid", "hi"], ordered=True))
    theirs.add(library.Categorical("flag", [True, False]), library.Integer("k", (0, 3)))
    m, n, o, x, y, flag, k = (theirs[name] for name in ("m", "n", "o", "x", "y", "flag", "k"))
    theirs.add(
        library.NotEqualsCondition(o, m, "a"),
        library.OrConjunction(library.LessThanCondition(n, o, "hi"), library.GreaterThanCondition(n, x, 0.5)),
        library.AndConjunction(library.InCondition(flag, n, [1, 2, 3]), library.EqualsCondition(flag, m, "b")),
        library.GreaterThanCondition(k, o, "lo"),
        library.ForbiddenGreaterThanRelation(x, y),
        library.ForbiddenAndConjunction(
            library.ForbiddenEqualsClause(flag, False), library.ForbiddenInClause(k, [1, 2])
        ),
    )
    getattr(theirs, f"to_{suffix}")(f"space.{suffix}")
    file = Path(f"space.{suffix}")
    file.write_text(file.read_text().replace(" !!python/tuple", ""))  # ConfigSpace cannot read that back either.
    ours, rng = read_space(Path(f"space.{suffix}")), random.Random(1)
    assert ours.default == dict(theirs.get_default_configuration())
    assert all(
        ours.contains({key: getattr(value, "item", lambda value=value: value)() for key, value in each.items()})
        for each in theirs.sample_configuration(200)
    )
    for _ in range(200):
        setting = ours.decode([rng.random() for _ in ours.names])
        if ours.forbids(setting):
            with pytest.raises(library.exceptions.ForbiddenValueError):
                library.Configuration(theirs, setting)
        else:
            library.Configuration(theirs, setting)


def test_both_styles_of_pcs(library):
    space = pcs(NEWER)
    assert space.default == {"method": "anneal", "depth": "mid", "width": 10, "size": 20, "cool-rate": 0.5}
    assert [(each.kind, each.low, each.high, each.log) for each in (space["size"], space["cool-rate"])] == [
        ("integer", 5, 100, True),
        ("real", 0.001, 1, True),
    ]
    assert "cool-rate" not in space.active({"depth": "low"})
    assert "cool-rate" in space.active({"depth": "low", "width": 100})
    assert space.forbids(space.active({"method": "tabu", "depth": "high"}))
    space = pcs(OLDER)
    assert space.default == {"method": "tabu", "quick": True, "size": 20}
    assert "size" not in space.active({"quick": False})
    assert space.forbids({"method": "anneal", "quick": False})


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("x real [0, 1] [0.5] lg", "this line is not a condition"),
        ("x real 0 1", "this line is not a condition"),
        ("x real [0, 1] [2]", "ConfigSpace refuses"),
        ("width | metod == tabu", "ConfigSpace refuses.*metod"),
    ],
)
def test_a_bad_line_of_pcs_is_named(library, line, message):
    with pytest.raises(InputError, match=f"space.pcs, line 10: {message}"):
        pcs(NEWER + line)


def test_priors_draw_a_warning_and_a_missing_package_a_message(library, monkeypatch):
    library.ConfigurationSpace({"m": library.Categorical("m", ["a", "b"], weights=[1, 9])}).to_json("space.json")
    with pytest.warns(InputWarning, match="weights or the distribution of m"):
        read_space(Path("space.json"))
    monkeypatch.setitem(sys.modules, "ConfigSpace", None)
    with pytest.raises(InputError, match="pip install ConfigSpace"):
        read_space(Path("space.json"))


def test_a_file_gives_its_parameters_to_an_executable_and_the_command_line_wins(library):
    pcs(NEWER)
    solver = ["algorithm=command", "algorithm.args=[echo]", "algorithm.others=['-{name}','{value}']"]
    made = plan(*SOBOL, *solver, "space=space.pcs", "algorithm.parameters.method=tabu", "algorithm.parameters.size=7,8")
    assert len(made.cells) == 8
    for cell in made.cells.values():
        line = " ".join(cell.algorithm._filled({}))
        assert re.fullmatch(r"echo (-cool-rate \S+ )?-depth (low|mid) -method tabu -size [78] -width 10*", line)
        assert ("cool" in line) == line.endswith("100")


def test_a_file_gives_its_parameters_to_a_built_in_algorithm():
    Path("parameters.txt").write_text('elite_size "" o (1, 8)\np "" r (0, 1) | elite_size == 8')
    cells = plan(*SOBOL, "space=parameters.txt").cells.values()
    assert {(cell.algorithm.elite_size, cell.algorithm.p == 0.25) for cell in cells} == {(1, True), (8, False)}
    Path("parameters.txt").write_text('elite "" o (1, 8)')
    with pytest.raises(InputError, match=r"space: the algorithm has no parameter elite.*Did you mean elite_size"):
        plan(*SOBOL, "space=parameters.txt")


def test_a_fixed_level_is_read_as_the_files_conditions_name_it():
    Path("parameters.txt").write_text('record_diversity "" c (true, false)\np "" r (0, 1) | record_diversity == "true"')
    cells = plan(*SOBOL, "space=parameters.txt", "algorithm.record_diversity=true").cells.values()
    assert len({cell.algorithm.p for cell in cells}) == 8


def test_cp_sat_finds_the_optimum_all_over_its_own_space():
    with warnings.catch_warnings(action="error", category=InputWarning):
        made = plan(*SOBOL, "algorithm=cpsat", "cells=24", "seeds=1", "algorithm.parameters.symmetry_level=0")
    assert {name.rpartition(".")[2] for name in made.space.names} == INFLUENTIAL.keys() - {"symmetry_level"}
    assert made.space.contains(made.space.default)
    made.cells["default"] = made.cell_of(made.space.default)
    (made.cells["plain"],) = plan(
        "instances=random:3x3", "algorithm=cpsat", "algorithm.parameters.symmetry_level=0"
    ).cells.values()
    runner = Runner(made.cells, made.instances, "here")
    records = [runner.run(run) for cell in made.cells for run in Block(cell, list(made.instances), 1).runs()]
    assert {(record.answer, record.objective) for record in records} == {("optimal", records[-1].objective)}


def test_the_manual_lists_cp_sats_space():
    page = (Path(__file__).parents[2] / "docs" / "reference" / "spaces.md").read_text()
    rows = [
        [cell.strip(" `") for cell in row.split("|")[1:5]]
        for row in page.partition("## CP-SAT")[2].split("\n")
        if re.match(r"\| `\w+`", row)
    ]
    listed = {name: (values.replace(" ", ""), condition) for name, values, _, condition in rows}
    assert listed == INFLUENTIAL
    assert [default for _, _, default, _ in rows] == [spell(CpSat.solver_default(name)) for name in listed]
