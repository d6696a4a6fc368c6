import json
import random
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from lnsexp.app.hydra_app import application
from lnsexp.app.scenario import plan_scenario
from lnsexp.design.irace.configurations import read_configurations
from lnsexp.design.irace.parameter_file import read_parameters
from lnsexp.design.irace.scenario_file import ScenarioFile
from lnsexp.errors import InputError, InputWarning
from lnsexp.execution.runner import Runner
from lnsexp.study.records import Block
from tests.support.commands import lnsexp, runs

PARAMETERS = """
# name  switch      type   values              condition
keep    "--keep "   i      (1, "min(size, 10)")
method  "--"        c      (tabu, anneal, "a,b")   # with a comma
size    "--size "   i,log  (5, 1000000)        | method != "a,b"
cool    "--cool="   r      (0.0, 0.001)        | method == "anneal"
either  "--either " c      (x, "y z")          | cool > 0.0002 | method == "tabu"
either.not "-n#"    o      (1, 2)              | !(either %in% c("x"))
fix     "-f"        c      (on)
"""
FORBIDDEN = "(either.not %in% c(2)) &\n  (keep > 8)\n"
CONFIGURATIONS = """method size keep cool either either.not
anneal 100000 3 0.0001 NA 1
"tabu" 7 7 NA "y z" 2
"""
RUNNER = """#!/bin/sh
(IFS='|'; echo "$PWD|$*") >> ../calls.txt
echo "$(( $1 % 7 )) 0.5"
"""
SCENARIO = """maxExperiments = 2 * 100
execDir <- "work"
parameterFile = 'parameters.txt'
targetRunner = "./target-runner"  # here
trainInstancesDir = "Instances"
trainInstancesFile = "list.txt"
testInstancesDir = "Tests"
configurationsFile = "starts.txt"
forbiddenFile = "forbidden.txt"
boundMax = 3
recoveryFile = ""
"""


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"parameters.txt": PARAMETERS, "forbidden.txt": FORBIDDEN, "starts.txt": CONFIGURATIONS}
    files |= {"target-runner": RUNNER, "scenario.txt": SCENARIO, "list.txt": "a.txt --opt 3\nd/b.txt # why\n"}
    for name, text in (
        files | dict.fromkeys(["Instances/a.txt", "Instances/d/b.txt", "Tests/a.txt", "work/x"], "")
    ).items():
        (path := tmp_path / "home" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    Path("home/target-runner").chmod(0o755)
    return tmp_path / "home"


def planned(more="", *arguments):
    Path("home/scenario.txt").write_text(SCENARIO + more)
    with application("tune", arguments) as app:
        return plan_scenario(app.hydra.config_loader, app.config_name, Path("home/scenario.txt"), arguments)


def made(scenario, setting, instances=None, seeds=1):
    """The records of a setting's runs."""
    plan, cell = scenario.plan, scenario.plan.cell_of(setting)
    runner = Runner({cell.id: cell}, plan.instances, "here")
    return [runner.run(run) for run in Block(cell.id, instances or plan.blocks[0].instances[:1], seeds).runs()]


def calls():
    return [line.split("|") for line in Path("home/calls.txt").read_text().splitlines()]


def test_the_runner_is_called_by_iraces_protocol(home):
    scenario = planned()
    assert scenario.plan.space.default == scenario.starts[0]
    every = [*scenario.plan.blocks[0].instances, *scenario.test_instances]
    records = [record for start in scenario.starts for record in made(scenario, start, every, seeds=2)]
    folders, settings, numbers, seeds, *_ = zip(*calls(), strict=False)
    assert set(folders) == {str(home / "work")}
    assert len(set(settings[:6])) == len(set(settings[6:])) == 1 < len(set(settings))
    assert numbers[:6] == ("1", "1", "2", "2", "1t", "1t")
    assert seeds[:6] == seeds[6:] and len(set(seeds)) == 6
    first = ["--keep", "3", "--anneal", "--size", "100000", "--cool=0.0001", "-n#1", "-fon"]
    assert calls()[0][4:] == [str(home / "Instances/a.txt"), "--opt", "3", "3", *first]
    second = ["--keep", "7", "--tabu", "--size", "7", "--either", "y", "z", "-n#2", "-fon"]
    assert calls()[-1][4:] == [str(home / "Tests/a.txt"), "3", *second]
    assert [(each.objective, each.cpu_seconds) for each in records] == [(int(each) % 7, 0.5) for each in settings]


@pytest.mark.skipif(not Path("/usr/lib/R/site-library/irace").exists(), reason="needs Debian's r-cran-irace")
def test_each_setting_that_irace_draws_gets_the_same_command_line():
    Path("home/parameters.txt").write_text(PARAMETERS.replace("-n#", "-n"))
    scenario = planned("testInstancesDir = ''\nconfigurationsFile = ''\n")
    script = 'irace::irace.cmdline("--scenario home/scenario.txt --seed 1 --iterations 1 --max-experiments 180")'
    script += '; load("home/work/irace.Rdata"); write.table(iraceResults$allConfigurations, "drawn.txt")'
    subprocess.run([shutil.which("Rscript"), "-e", script], check=True, capture_output=True)
    theirs = {call[1]: call[4:] for call in calls() if call[2] == "1"}
    Path("home/calls.txt").unlink()
    for setting in read_configurations(Path("drawn.txt"), read_parameters(Path("home/parameters.txt")).space):
        setting = {f"algorithm.parameters.{name}": value for name, value in setting.items()}
        assert scenario.plan.space.contains(setting)
        made(scenario, setting)
    assert {tuple(call[4:]) for call in calls()} == set(map(tuple, theirs.values()))
    assert len(calls()) > 15


def test_a_tuning_is_stored_shown_and_replayed():
    Path("home/scenario.txt").write_text(SCENARIO.replace("2 * 100", "30"))
    assert lnsexp("tune", "--scenario", "home/scenario.txt", "workers=0", "report=false").code == 0
    folder = Path("outputs/tune-home-scenario")
    stored = runs(folder)
    assert len(calls()) == len(stored) <= 30
    assert {"method", "fix"} <= json.loads((folder / "best.json").read_text()).keys()
    run = stored["run_id"].iloc[0]
    assert lnsexp("replay", folder, run).code == 0
    shown = lnsexp("show", folder, run).out
    assert f"the solver was given the seed {calls()[-1][3]}" in shown
    assert shlex.join(calls()[-1][1:]) in shown


def test_both_styles_give_one_space():
    Path("newer.txt").write_text(f"{PARAMETERS}[forbidden]\n{FORBIDDEN}\n[global]\ndigits = 6\n")
    older = read_parameters(Path("home/parameters.txt"), Path("home/forbidden.txt"), digits=6)
    assert read_parameters(Path("newer.txt")).space.as_data() == older.space.as_data()
    assert older.space["cool"].value(1 / 3) == 0.000333
    assert older.space.forbids({"either.not": "2", "method": "tabu", "size": 50, "keep": 9})
    assert list(older.switches)[:2] == ["keep", "method"]


def test_options_are_obeyed_and_overrides_win():
    more = "maxExperiments=0; \nmaxTime=7200\nseed=7\nparallel=2\ncapping=TRUE\nboundPar=10\ndeterministic=1\n"
    scenario = planned(more, "seed=8", "instances=d/b.txt", "algorithm.parameters.method=tabu")
    options = scenario.plan.options
    assert (options.effort.runs, options.effort.cpu_hours, options.seed, options.workers) == (None, 2, 8, 2)
    assert (scenario.capping, scenario.penalty, scenario.deterministic) == (True, 10, True)
    assert [scenario.plan.instances[key].record.name for key in scenario.plan.blocks[0].instances] == ["d/b.txt"]
    made(scenario, scenario.plan.space.decode([0.5] * len(scenario.plan.space)))
    assert "--tabu" in calls()[0]
    with pytest.warns(InputWarning, match=r"does not use firstTest \(line 12\)"):
        planned("firstTest = 9")


@pytest.mark.parametrize(
    ("more", "start"),
    [
        ("targetRunnerLauncher='sh'\ntargetRunnerLauncherArgs='-e {targetRunner} x {targetRunnerArgs}'", ["x"]),
        (
            "targetRunnerLauncher='sh'\ntargetCmdline='{targetRunner} 5 -b={bound} {targetRunnerArgs}'",
            ["5", "-b=3", "--keep"],
        ),
        ("targetCmdline='5 {instance}'\ntrainInstancesDir=''", ["5", "a.txt", "--opt", "3"]),
    ],
)
def test_launchers_and_command_lines(more, start):
    scenario = planned(more)
    made(scenario, scenario.starts[0])
    assert calls()[0][1 : 1 + len(start)] == start


def test_what_the_runner_prints():
    Path("home/target-runner").write_text("#!/bin/sh\n. ./x")
    plain, timed = planned("boundMax=0"), planned("maxTime=100")
    for scenario, script, outcome in [
        (plain, "echo ' -1.5e2 '", -150),
        (timed, "echo 2; echo 1", 2),
        (plain, "echo Inf", "printed Inf, which rejects"),
        (plain, "echo 1; exit 3", "exited with code 3"),
        (plain, "echo warning >&2; echo 1", "it printed: warning 1"),
        (plain, "echo NaN", "it printed: NaN"),
        (plain, "", "it printed: nothing"),
        (timed, "echo 1", "the cost and the time"),
        (timed, "echo 1 -1", "it printed: 1 -1"),
    ]:
        Path("home/work/x").write_text(script)
        (record,) = made(scenario, scenario.starts[0])
        assert outcome in record.error if record.status == "failed" else record.objective == outcome


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("targetEvaluator = './evaluate'", "targetEvaluator is not supported"),
        ("repairConfiguration = function(x) {\n x\n}", "repairConfiguration is not supported"),
        ("targetRunner = function(experiment, scenario) 1", "targetRunner is an R function"),
        ("mpi = 1", "mpi is not supported"),
        ("maxExperiment = 100", "maxExperiment is not supported. Did you mean maxExperiments"),
        ("source('other.txt')", "R code is not run"),
        ("execDir = system('touch made')", "execDir: .*function system is not supported"),
        ("execDir = work", "work has no value here"),
        ("execDir = 'nowhere'", "execDir is .*nowhere, and there is no such folder"),
        ("maxExperiments = 1.5", "whole number"),
        ("capping = 2", "must be 0 or 1"),
        ("targetCmdline = '{id}'", "{id}, which is not supported"),
        ("targetRunner = 'list.txt'", "not executable"),
    ],
)
def test_a_scenario_is_refused_by_name_and_line(line, message):
    with pytest.raises(InputError, match=f"scenario.txt, line 12: .*{message}"):
        planned(line)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("x --x i (1, 2)", "the switch in quotes"),
        ('x "" q (1, 2)', "a type"),
        ('x "" c,log (1, 2)', "the values in brackets"),
        ('x "" i (1, 2', "never closed"),
        ('x "" i (1, 2) size > 1', r"expected \|"),
        ('x "" r (0,5, 1)', "two bounds"),
        ('x "" i (1.5, 2)', "whole number"),
        ('x "" r (2, 1)', "below the second"),
        ('x "" r,log (0, 1)', "above 0"),
        ('x "" r (0, Inf)', "finite"),
        ('x "" r (0, method)', "finite"),
        ('x "" c (a, a)', "twice"),
        ('x "" c ()', "lacks a level"),
        ('x "$HOME" c (a)', "no shell"),
        ('size "" c (a)', "declared twice"),
        ('x "" c (a) | sise > 1', "Did you mean size"),
        ('x "" c (a) | x == "a"', "cycle"),
        ('x "" c (a) | method + 1 > 2', "is text"),
        ('x "" c (a) | file.remove("x")', "file.remove is not supported"),
        ("[constraints]", "is not supported"),
    ],
)
def test_a_parameter_is_refused_by_its_line(line, message):
    Path("bad.txt").write_text(PARAMETERS + line)
    with pytest.raises(InputError, match=f"bad.txt, line 10: .*{message}"):
        read_parameters(Path("bad.txt"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("tabu 7 7 0.0001 x NA", "cool is inactive"),
        ("tabu 7 7 NA NA 1", "either is active"),
        ("tabu 7 8 NA x NA", "keep is 8, which is not in"),
        ("tabu 7 7", "3 values"),
    ],
)
def test_a_starting_setting_is_refused_by_its_line(row, message):
    Path("home/starts.txt").write_text(CONFIGURATIONS + row)
    with pytest.raises(InputError, match=f"starts.txt, line 4: .*{message}"):
        planned()


def test_doubtful_lines_draw_warnings():
    Path("home/starts.txt").write_text(CONFIGURATIONS + "tabu 50 9 NA 'y z' 2")
    Path("home/parameters.txt").write_text(PARAMETERS + 'x "" c (a) | either.not > 1 | method == 3')
    with pytest.warns(InputWarning) as caught:
        assert len(planned().starts) == 2
    said = " ".join(str(each.message) for each in caught)
    assert all(words in said for words in ("line 4: this setting is forbidden", "compared as text", "is never 3"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_from_windows(home, encoding):
    clean = planned()
    for name in ("parameters.txt", "forbidden.txt", "starts.txt", "list.txt"):
        (home / name).write_text((home / name).read_text().replace("  ", "\t"), encoding, newline="\r\n")
    saved = planned()
    assert (saved.starts, saved.plan.blocks) == (clean.starts, clean.plan.blocks)


@pytest.mark.filterwarnings("ignore")
def test_damaged_files_are_read_or_refused():
    rng, path, space = random.Random(1), Path("damaged.txt"), read_parameters(Path("home/parameters.txt")).space

    def drawn(path):
        found = read_parameters(path).space
        return [found.forbids(found.decode([unit] * len(found))) for unit in (0, 0.4, 1)]

    readers = {f"{PARAMETERS}[forbidden]\n{FORBIDDEN}": drawn, SCENARIO: ScenarioFile}
    for text, read in (readers | {CONFIGURATIONS: lambda path: read_configurations(path, space)}).items():
        refused = 0
        for _ in range(400):
            place = rng.randrange(len(text))
            piece = rng.choice([*"\"'(),|#\\\n -.0[=", "", "NA", "1e999", "1e-320", "size"])
            path.write_text(text[:place] + piece + text[place + rng.randrange(3) :])
            try:
                read(path)
            except InputError as error:
                assert str(error).startswith("damaged.txt")
                refused += 1
        assert 50 < refused < 400
