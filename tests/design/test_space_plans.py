import shlex
import sys
from pathlib import Path

import pytest

import lnsexp as api
from lnsexp.app.hydra_app import application
from lnsexp.app.planning import plan_study
from lnsexp.design.domains import Interval
from lnsexp.errors import InputError, InputWarning
from tests.support.commands import lnsexp, plan, runs

JOBSHOP = ["instances=random:3x3", "budget.work=50", "out=study"]
SOBOL = [*JOBSHOP, "design=sobol", "cells=8"]
SOLVER = [
    "algorithm=command",
    "algorithm.args=[echo,'--method={method}',--verbose,--cool,'{cool}','-k{keep}']",
    "algorithm.parameters.method=tabu,anneal",
    "algorithm.parameters.keep=3",
    'conditions.cool=method == "anneal"',
    "instances=random:3x3",
]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def tuning(*arguments):
    with application("tune", arguments) as app:
        return plan_study(app.hydra.config_loader, app.config_name, app.flags.overrides, tuning=True)


def command_of(cell):
    return shlex.join(cell.algorithm._filled({}))


@pytest.mark.parametrize(
    ("text", "kind", "values", "log"),
    [
        ("interval(1,9)", "real", (1, 9), False),
        ("float(int(interval(1,9)))", "real", (1, 9), False),
        ("int(interval(1,9))", "integer", (1, 9), False),
        ("tag(log, interval(0.5, 9))", "real", (0.5, 9), True),
        ("tag(log,int(interval(1,9)))", "integer", (1, 9), True),
        ("int(tag(log,interval(1,9)))", "integer", (1, 9), True),
        ("range(1,9)", "integer", (1, 8), False),
        ("range(1,9,3)", "ordinal", (1, 4, 7), False),
        ("8,1,4,8", "ordinal", (1, 4, 8), False),
        ("choice(b,a)", "categorical", ("b", "a"), False),
        ("false,true", "categorical", (False, True), False),
        ("shuffle(range(1,4))", "categorical", (1, 2, 3), False),
        ("tag(categorical,choice(3,1,2))", "categorical", (3, 1, 2), False),
        ("tag(ordinal,choice(low,mid,high))", "ordinal", ("low", "mid", "high"), False),
    ],
)
def test_the_grammars_ranges(text, kind, values, log):
    arguments = ["algorithm=command", "algorithm.args=[echo,'{x}']", f"algorithm.parameters.x={text}"]
    (found,) = tuning(*arguments, "instances=random:3x3").space.parameters
    assert (found.kind, found.levels or (found.low, found.high), found.log) == (kind, values, log)


def test_a_file_a_config_the_command_line_and_python_give_one_space():
    levels = {"algorithm.p": "interval(0,1)", "algorithm.elite_size": "tag(log, int(interval(1, 20)))"}
    rules = {"conditions": {"p": "elite_size > 1"}, "forbidden": ["p > 0.9", "elite_size in [2, 3]"]}
    typed = [f"{key}={text}" for key, text in levels.items()]
    expected = plan(*SOBOL, *typed, "conditions.p=elite_size > 1", *(f"forbidden={x}" for x in rules["forbidden"]))
    assert len(expected.cells) == 8
    for cell in expected.cells.values():
        assert cell.algorithm.p <= 0.9
        assert cell.algorithm.elite_size not in (2, 3)
        assert (cell.algorithm.p == 0.25) == (cell.algorithm.elite_size == 1)
    Path("mine.yaml").write_text(repr({"factors": levels} | rules))
    assert plan(*SOBOL, "sweep=mine.yaml").cells.keys() == expected.cells.keys()
    Path("conf/experiment").mkdir(parents=True)
    Path("conf/experiment/a.yaml").write_text(
        f"# @package _global_\n{rules | {'hydra': {'sweeper': {'params': levels}}}}"
    )
    assert plan(*SOBOL, "--config-dir", "conf", "+experiment=a").cells.keys() == expected.cells.keys()
    options = {"design": "sobol", "cells": 8, "seeds": 1, "workers": 0, "report": False, "out": "study"}
    api.run(instances="random:3x3", budget={"work": 50}, factors=levels, **rules, **options)
    assert set(runs()["cell"]) == expected.cells.keys()
    recorded = shlex.split(api.api.read_study(Path("study")).sweeps[-1].command)
    assert plan(*recorded[2:]).cells.keys() == expected.cells.keys()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["algorithm.p=interval(0,2)"], r"algorithm.p=interval\(0,2\): this includes 2, .* from 0 to 1"),
        (["algorithm.elite_size=interval(1,9)"], r"whole number.* write int\(interval"),
        (["algorithm.diversity=interval(0,1)"], "algorithm.diversity=.*no such choice"),
        (["algorithm.diversity=low,hihg"], "Did you mean high"),
        (["algorithm.p=interval(1,0)"], "the lower one first"),
        (["algorithm.p=interval(0,inf)"], "finite"),
        (["algorithm.p=tag(log,interval(0,1))"], "above 0"),
        (["algorithm.p=tag(lg,interval(0.1,1))"], "no tag lg"),
        (["algorithm.p=tag(log,choice(0.1,1))"], "for an interval"),
        (["algorithm.q=interval(0,1)"], "algorithm.q: no such key"),
        (["seeds=int(interval(1,4))"], "takes one value"),
        (["algorithm.p=0"], "needs keys that vary"),
        (["algorithm.p=0,1", "name=a,b"], "name: in a sample or a tuning"),
        (["algorithm.p=0,1", "conditions.bound=p > 0"], "does not set bound"),
        (["algorithm.p=0,1", "conditions.p=diversity == low"], 'no parameter low.*needs quotes, as in "low"'),
        (["algorithm.p=0,1", "conditions.p=diversity > 'low'"], "letter by letter"),
        (["algorithm.p=0,1", "conditions.p=diversity + 1 > 2"], "is text"),
        (["algorithm.p=0,1", "conditions.p=p > 0"], "cycle"),
        (["algorithm.p=0,1", "forbidden=p = 1"], "forbidden: in `p = 1`: .*write =="),
        (["algorithm.p=0,1", "forbidden=p >= 0"], "every one is forbidden"),
        (["algorithm.p=0,1", "default.p=3"], "default.algorithm.p=3: must be"),
        (["algorithm=cpsat", "algorithm.parameters.symmetry_level=interval(0,2)"], r"write int\(interval"),
        (["algorithm=cpsat", "algorithm.parameters.cut_levl=0,1"], "Did you mean cut_level"),
        (["algorithm=cpsat", "algorithm.parameters.feasibility_jump_decay=interval(0,2)"], "CP-SAT refuses"),
    ],
)
def test_a_bad_space_is_refused_at_planning(arguments, message):
    with pytest.raises(InputError, match=message):
        plan(*SOBOL, *arguments)


def test_a_grid_refuses_a_range_and_says_what_takes_one():
    Path("mine.yaml").write_text("algorithm.p: interval(0,1)")
    for argument in ("algorithm.p=interval(0,1)", "sweep=mine.yaml"):
        code, _, said = lnsexp("plan", *JOBSHOP, argument)
        assert code == 2
        assert all(word in said for word in ("algorithm.p=interval(0,1)", "design=sobol", "lnsexp tune", "range(1,9)"))
    with pytest.warns(InputWarning, match="Did you mean seeds"):
        plan(*JOBSHOP, "seed=5")
    with pytest.raises(InputError, match="cells=4: a grid"):
        plan(*JOBSHOP, "cells=4")
    Path("mine.yaml").write_text("factors: {algorithm.p: interval(0,1)}")
    with pytest.raises(InputError, match="YAML needs quotes"):
        plan(*SOBOL, "sweep=mine.yaml")


def test_a_grid_obeys_conditions_and_forbidden_combinations():
    made = plan(*SOLVER, "algorithm.parameters.cool=0.1,0.5,0.9", "forbidden=cool > 0.6")
    assert sorted(map(command_of, made.cells.values())) == [
        "echo --method=anneal --verbose --cool 0.1 -k3",
        "echo --method=anneal --verbose --cool 0.5 -k3",
        "echo --method=tabu --verbose -k3",
    ]
    assert made.space is None


def test_an_inactive_parameter_is_no_part_of_a_cell_and_its_run_replays():
    ranged = tuning(*SOLVER, "algorithm.parameters.cool=interval(0,1)")
    cell = ranged.cell_of({"algorithm.parameters.method": "tabu"})
    assert "algorithm.parameters.cool" not in cell.settings
    arguments = [*SOLVER, "algorithm.parameters.cool=7", "seeds=1", "workers=0", "out=study", "report=false"]
    assert lnsexp("run", *arguments).code == 0
    (run,) = runs().query("cell == @cell.id")["run_id"]
    assert "echo --method=tabu --verbose -k3" in lnsexp("show", "study", run).out
    assert lnsexp("replay", "study", run).code == 0


@pytest.mark.parametrize(
    ("words", "left"),
    [
        ("-v,'--cool={cool}'", "-v"),
        ("-v,cool,'{cool}'", "-v"),
        ("first,'{cool}'", "first"),
        ("-v,['{cool}']", "-v"),
        ("-v,[--set,'cool={cool}'],last", "-v last"),
        ("--set,'cool={cool}'", "whether --set is to be left out"),
        ("'{cool},{seed}'", "it also has {seed}"),
    ],
)
def test_what_an_inactive_parameter_takes_with_it(words, left):
    arguments = ["algorithm=command", f"algorithm.args=[echo,{words}]", "algorithm.inactive=[cool]", "instances=ta01"]
    try:
        assert [command_of(cell) for cell in plan(*arguments).cells.values()] == [f"echo {left}"]
    except InputError as error:
        assert left in str(error) and len(left) > 10


def test_others_passes_the_parameters_that_have_no_placeholder():
    parameters = [f"algorithm.parameters.{each}" for each in ("b.c=2", "b=1", "a-z=x y", "own=0")]
    given = ["algorithm=command", "algorithm.args=[echo,'{own}']", "algorithm.others=['-{name}','{value}']"]
    (cell,) = plan(*given, *parameters, "instances=ta01").cells.values()
    assert command_of(cell) == "echo 0 -a-z 'x y' -b 1 -b.c 2"


def test_defaults_come_from_the_algorithm_the_sweep_or_the_user(monkeypatch):
    ranges = ["algorithm.p=interval(0.5,1)", "algorithm.diversity=low,high", "algorithm.elite_size=range(1,9)"]
    Path("mine.yaml").write_text("algorithm.diversity: high")
    made = tuning(*JOBSHOP, "sweep=mine.yaml", *ranges, "default.elite_size=2")
    assert made.space.default == {"algorithm.diversity": "high", "algorithm.p": 0.25, "algorithm.elite_size": 2}
    assert made.cells.keys() == plan(*JOBSHOP, "sweep=mine.yaml", "algorithm.elite_size=2").cells.keys()
    cool = "algorithm.parameters.cool=interval(0,1)"
    assert tuning(*SOLVER, cool).space.default is None
    assert tuning(*SOLVER, cool, "default.method=anneal").space.default is None
    assert tuning(*SOLVER, cool, "default.method=tabu").space.default == {"algorithm.parameters.method": "tabu"}
    monkeypatch.delitem(sys.modules, "spaced", raising=False)
    Path("spaced.py").write_text("def f(instance, rng, budget, report, need, rate=0.5, on: bool = True): pass")
    function = [*JOBSHOP, "algorithm=spaced.f", "algorithm.rate=interval(0,1)", "algorithm.on=false,true"]
    made = tuning(*function, "algorithm.need=1", "conditions.rate=on")
    assert made.space.default == {"algorithm.on": True, "algorithm.rate": 0.5}
    assert made.cell_of(made.space.active({"algorithm.on": False, "algorithm.rate": 0.1})).algorithm.rate == 0.5
    with pytest.raises(InputError, match=r"algorithm\.need: this key needs a value"):
        tuning(*function, "algorithm.need=1,2", "conditions.need=on")


def test_a_bound_may_depend_on_other_keys(monkeypatch):
    monkeypatch.setenv("SOLUTIONS", "12")
    sizes = [
        "algorithm.elite_size=int(interval(1, 'initial_solutions / 2'))",
        "algorithm.p=interval(0, '1 / elite_size')",
    ]
    made = plan(*SOBOL, *sizes, "algorithm.initial_solutions=${oc.env:SOLUTIONS}", "cells=16")
    assert {cell.algorithm.elite_size for cell in made.cells.values()} == {1, 2, 3, 4, 5, 6}
    assert all(cell.algorithm.p <= 1 / cell.algorithm.elite_size for cell in made.cells.values())
    with pytest.raises(InputError, match="this includes 25"):
        plan(*SOBOL, sizes[0], "algorithm.p=interval(0, elite_size)")


def test_a_range_is_written_as_it_is_read():
    written = Interval(1, "min(initial_solutions, 6)", whole=True, log=True)
    made = plan(*SOBOL, f"algorithm.elite_size={written}", "cells=6")
    assert {cell.algorithm.elite_size for cell in made.cells.values()} == {1, 2, 3, 4, 5, 6}


def test_a_choice_of_algorithm_is_a_parameter_on_which_its_keys_depend():
    portfolios = "algorithm/portfolio=random_choice,adaptive_probability"
    made = tuning(*JOBSHOP, "algorithm=lns,sgmpcs", "algorithm.p=interval(0,1)", portfolios)
    assert made.space.default == {"algorithm": "sgmpcs", "algorithm.p": 0.25}
    Path("mine.yaml").write_text("algorithm: ils")
    assert tuning(*JOBSHOP, "sweep=mine.yaml", "algorithm=lns,dispatch").space.default is None
    setting = made.space.decode([0.1, 0.1, 0.1])
    assert setting == {"algorithm": "lns", "algorithm.portfolio": "random_choice"}
    (expected,) = plan(*JOBSHOP, "algorithm=lns", "algorithm/portfolio=random_choice").cells.values()
    assert made.cell_of(setting).id == expected.id
    assert made.space["algorithm.portfolio"].default == "adaptive_probability"


@pytest.mark.parametrize("design", ["grid", "sobol", "screening"])
def test_a_slash_in_a_solvers_parameter_reaches_the_solver(design):
    solver = ["algorithm=command", "algorithm.args=[echo]", "algorithm.others=['--{name}={value}']"]
    Path("scip.yaml").write_text("factors: {algorithm.parameters.limits/gap: [1, 5]}\nforbidden: '`limits/gap` > 9'")
    made = plan(
        "sweep=scip.yaml", *solver, "instances=random:3x3", f"design={design}", *["cells=2"] * (design != "grid")
    )
    assert sorted(map(command_of, made.cells.values())) == ["echo --limits/gap=1", "echo --limits/gap=5"]


def test_what_the_algorithm_refuses_is_passed_over_with_a_warning():
    sizes = ["algorithm.elite_size=int(interval(1,20))", "algorithm.initial_solutions=int(interval(1,20))"]
    with pytest.warns(InputWarning, match=r"refuses \d+ of 40 settings"):
        made = plan(*SOBOL, *sizes)
    assert len(made.cells) == 8
    assert not made.allows({"algorithm.elite_size": 9, "algorithm.initial_solutions": 2})


def test_a_level_that_a_parameter_lacks_draws_a_warning():
    with pytest.warns(InputWarning, match="is never aneal. Did you mean anneal"):
        plan(*SOLVER, "algorithm.parameters.cool=1", 'conditions.cool=method == "aneal"')


def test_a_sweeps_exclusions_hold_in_its_space_and_its_ties_are_refused():
    factors = "factors: {algorithm.p: [0, 1], algorithm.diversity: [low, high]}\n"
    Path("mine.yaml").write_text(factors + "exclude: [{algorithm.p: 1, algorithm.diversity: low}]")
    space = tuning(*JOBSHOP, "sweep=mine.yaml").space
    assert [space.forbids(space.decode([p, d])) for p in (0, 1) for d in (0, 1)] == [False, False, True, False]
    Path("mine.yaml").write_text(factors + "tie: [algorithm.p, algorithm.diversity]")
    with pytest.raises(InputError, match="nor ties"):
        tuning(*JOBSHOP, "sweep=mine.yaml")


def test_a_new_cell_joins_the_study_under_a_kept_edit():
    Path("solver").write_text("#!/bin/sh\necho objective 1")
    Path("solver").chmod(0o755)
    given = ["algorithm=command", "algorithm.args=[./solver,'{x}']", "instances=random:3x3", "out=study"]
    assert lnsexp("run", *given, "algorithm.parameters.x=0.5", "seeds=1", "workers=0", "report=false").code == 0
    Path("solver").write_text("#!/bin/sh\necho objective 1 # edited")
    with pytest.warns(InputWarning, match="Changed"):
        made = tuning(*given, "algorithm.parameters.x=interval(0,1)", "on_change=keep")
    assert [made.cell_of({"algorithm.parameters.x": 0.5}).id] == list(runs()["cell"])
