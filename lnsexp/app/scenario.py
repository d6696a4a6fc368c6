"""From an irace user's files to the plan of a tuning."""

import dataclasses
import os
import shlex
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.core.config_loader import ConfigLoader

from lnsexp.algorithms.command.target_runner import PLACEHOLDER, USUAL_CALL, TargetRunner
from lnsexp.app.planning import plan_levels
from lnsexp.design.components import PASSED_ON
from lnsexp.design.grid import Assignment, Grid
from lnsexp.design.irace.configurations import read_configurations
from lnsexp.design.irace.parameter_file import DIGITS, MAX_DIGITS, read_parameters
from lnsexp.design.irace.scenario_file import ScenarioFile
from lnsexp.design.overrides import parse_overrides
from lnsexp.design.plan import Plan
from lnsexp.design.space import UNKNOWN, Setting, Space
from lnsexp.errors import InputError, suggest
from lnsexp.problems.listed import Listed
from lnsexp.text import read_lines

_NO_LIMIT = 10**7  # seconds, since irace stops no run


@dataclass(frozen=True)
class Scenario:
    plan: Plan  # Its block has the training instances.
    starts: list[Setting]  # The first is the default.
    test_instances: list[str]
    deterministic: bool
    capping: bool
    penalty: float  # A run that reaches boundMax costs so many times that.


def plan_scenario(loader: ConfigLoader, config_name: str, path: Path, arguments: Sequence[str]) -> Scenario:
    """The overrides win over the files."""
    file = ScenarioFile(path)
    overrides = parse_overrides(arguments, loader)
    for key in overrides.keys() & {"sweep", "space", "problem", "algorithm"}:
        raise InputError(f"{key}: the scenario file says what is tuned, so leave this key out of the command.")
    table = file.existing("parameterFile", "./parameters.txt") or Path()
    declared = read_parameters(table, file.existing("forbiddenFile"), file.whole("digits", DIGITS, most=MAX_DIGITS))
    listed = file.existing("configurationsFile")
    starts = read_configurations(listed, declared.space) if listed else []
    problem = _problem(file)
    settings = _fields("problem", Listed, vars(problem)) | _fields("algorithm", TargetRunner, _runner(file))
    settings |= {"algorithm.switches": list(map(list, declared.switches.items()))} | _options(file)
    if not (settings.keys() | overrides.keys()) & {"effort.runs", "effort.cpu_hours"}:
        raise InputError(f"{path}: give maxExperiments or maxTime, or add effort.runs=N to the command.")
    levels = Grid({key: [value] for key, value in settings.items()}).under(Grid(overrides)).levels
    training, testing = levels.get("instances", problem.training()), problem.testing()
    levels["instances"] = [[training, *testing]]
    space = _with_default(declared.space, starts[0] if starts else {})
    plan = plan_levels(loader, config_name, levels, arguments, tuning=True, space=space)

    def ids(names: Any) -> list[str]:
        return [key for each in names for key in ids(each)] if isinstance(names, list) else plan.sources[str(names)]

    assert plan.space is not None
    plan.blocks = [block._replace(instances=list(dict.fromkeys(ids(training)))) for block in plan.blocks]
    starts = [plan.space.active({PASSED_ON + name: value for name, value in start.items()}) for start in starts]
    flags = file.flag("deterministic"), file.flag("capping")
    return Scenario(plan, starts, ids(testing), *flags, file.number("boundPar", 1))


def _with_default(space: Space, default: Setting) -> Space:
    parameters = (dataclasses.replace(each, default=default.get(each.name, UNKNOWN)) for each in space.parameters)
    return Space(parameters, space.forbidden)


def _fields(key: str, kind: type, values: Assignment) -> Assignment:
    return {key: f"{kind.__module__}.{kind.__name__}"} | {f"{key}.{name}": value for name, value in values.items()}


def _problem(file: ScenarioFile) -> Listed:
    train_list = file.existing("trainInstancesFile")
    # Before a list's lines, irace 3.5 puts ./Instances unless it is told otherwise, and irace 4 puts nothing.
    first = next((line.text for line in read_lines(train_list)), "") if train_list else ""
    places = (f"{file.location('', 'Instances')}/{name}" for name in (first, *first.split()[:1]))
    under_usual = train_list is None or (not file.is_empty("trainInstancesDir") and any(map(os.path.exists, places)))
    train_folder = file.existing("trainInstancesDir", "./Instances" * under_usual, folder=True)
    paths = [
        train_folder,
        train_list,
        file.existing("testInstancesDir", folder=True),
        file.existing("testInstancesFile"),
    ]
    return Listed(os.path.abspath(file.path.parent), *(str(path) if path else None for path in paths))  # noqa: PTH100


def _runner(file: ScenarioFile) -> Assignment:
    runner = file.existing("targetRunner", "./target-runner") or Path()
    key = "targetCmdline" if file.has("targetCmdline") else "targetRunnerLauncherArgs"
    usual = USUAL_CALL.removeprefix("{targetRunner} ")
    call = file.text(key, "{targetRunner} {targetRunnerArgs}" if key != "targetCmdline" else "")
    if key != "targetCmdline":  # In irace 3.5 this placeholder stands for all the usual arguments.
        call = call.replace("{targetRunnerArgs}", usual)
    try:
        shlex.split(call)
    except ValueError as error:
        raise file.error(key, f"cannot be split into arguments: {str(error).lower()}.") from None
    for name in set(PLACEHOLDER.findall(call)).difference(known := PLACEHOLDER.findall(USUAL_CALL)):
        raise file.error(key, f"has the placeholder {{{name}}}, which is not supported. {suggest(name, known)}")
    launcher = file.text("targetRunnerLauncher")
    if "{targetRunner}" not in call or not launcher:
        call = "{targetRunner} " + call.removeprefix("{targetRunner} ")
    if launcher:
        program = launcher if shutil.which(launcher) and "/" not in launcher else file.existing("targetRunnerLauncher")
        call = f"{shlex.quote(str(program))} {call}"
    elif not os.access(runner, os.X_OK):
        raise file.error("targetRunner", f"is {runner}, which is not executable. Make it so with `chmod +x`.")
    return {
        "runner": str(runner),
        "folder": str(file.existing("execDir", folder=True) or Path.cwd()),
        "call": call,
        "timed": file.number("maxTime") > 0 or file.flag("capping"),
        "bound_digits": file.whole("boundDigits", most=MAX_DIGITS),
    }


def _options(file: ScenarioFile) -> Assignment:
    bound = file.number("boundMax")
    if file.flag("capping") and not bound:
        raise file.error("capping", "needs boundMax, the most time that a run may take.")
    if file.number("boundPar", 1) < 1:
        raise file.error("boundPar", "must be at least 1.")
    effort = {
        "effort.runs": file.whole("maxExperiments") or file.whole("minExperiments"),
        "effort.cpu_hours": file.number("maxTime") / 3600,
    }
    return {key: value for key, value in effort.items() if value} | {
        "budget.seconds" if bound else "budget.work": bound or 1,
        "limits.seconds": file.number("targetRunnerTimeout") or _NO_LIMIT,
        "seed": file.whole("seed", 1),
        "workers": file.whole("parallel", most=100_000) or 1,
        "response": "objective",
        "out": str(Path("outputs", f"tune-{file.path.resolve().parent.name}-{file.path.stem}")),
    }
