"""irace's scenario file: lines of `key = value`, each of which is obeyed, declared idle or refused."""

import math
import os
import re
from pathlib import Path
from typing import Any

from lnsexp.design.irace.lines import code_lines, statements
from lnsexp.design.space import parse
from lnsexp.design.space.operations import parsed_number
from lnsexp.errors import InputError, suggest
from lnsexp.parameters import MAX_NUMBER, spell
from lnsexp.text import Line, warn

OBEYED = (
    *("parameterFile", "forbiddenFile", "configurationsFile", "digits"),
    *("trainInstancesDir", "trainInstancesFile", "testInstancesDir", "testInstancesFile"),
    *("targetRunner", "targetRunnerLauncher", "targetRunnerLauncherArgs", "targetCmdline", "targetRunnerTimeout"),
    *("execDir", "maxExperiments", "minExperiments", "maxTime", "deterministic", "seed", "parallel"),
    *("capping", "boundMax", "boundPar", "boundDigits"),
)
IDLE = (
    *("logFile", "scenarioFile", "debugLevel", "quiet", "loadBalancing", "budgetEstimation", "minMeasurableTime"),
    *("nbIterations", "nbExperimentsPerIteration", "nbConfigurations", "minNbSurvival", "mu", "sampleInstances"),
    *("testType", "firstTest", "eachTest", "confidence", "blockSize", "softRestart", "softRestartThreshold"),
    *("elitist", "elitistNewInstances", "elitistLimit", "postselection", "testNbElites", "testIterationElites"),
    *("cappingType", "cappingAfterFirstTest", "boundType", "boundAsTimeout"),
)
"""These steer irace's own race and its log, and say nothing of what is tuned or how it is measured."""

_CLUSTER = "For several machines, add ray.address=HOST:PORT."
REFUSED = {
    "targetEvaluator": "Let the target runner print the cost.",
    "targetRunnerRetries": "In lnsexp, a setting whose run fails loses the race, and the tuning continues.",
    "targetRunnerData": "It is for a target runner that is an R function.",
    "targetRunnerParallel": _CLUSTER,
    "mpi": _CLUSTER,
    "batchmode": _CLUSTER,
    "repairConfiguration": "Forbid such settings, or repair them in the target runner.",
    "recoveryFile": "To resume, repeat the command.",
    "aclib": "Use a target runner that prints the cost.",
    "instances": "List them in a trainInstancesFile.",
    "testInstances": "List them in a testInstancesFile.",
    "initConfigurations": "List them in a configurationsFile.",
    "parameters": "Declare them in a parameterFile.",
}

_ASSIGNMENT = re.compile(r"([\w.]++)\s*+(?:=(?!=)|<-)\s*+(.*)")
_NOTHING = re.compile(r"NULL|NA|FALSE|F|0L?|\"0?\"|'0?'")


class ScenarioFile:
    """A key that is empty, NA or NULL counts as not given."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._values: dict[str, Any] = {}
        self._lines: dict[str, Line] = {}
        for line in statements(code_lines(path)):
            self._take(line)
        if idle := [f"{key} (line {self._lines[key].number})" for key in self._values if key in IDLE]:
            warn(f"{path}: lnsexp has a race and a log of its own, so it does not use {', '.join(idle)}.")

    def has(self, key: str) -> bool:
        return key in self._values

    def is_empty(self, key: str) -> bool:
        return key in self._lines and key not in self._values

    def error(self, key: str, cause: str) -> InputError:
        return (
            self._lines[key].error(f"{key} {cause}")
            if key in self._lines
            else InputError(f"{self.path}: {key} {cause}")
        )

    def text(self, key: str, default: str = "") -> str:
        if not isinstance(value := self._values.get(key, default), str):
            raise self.error(key, f"must be a text in quotes, and not {spell(value)}.")
        return value

    def number(self, key: str, default: float = 0, *, most: float = MAX_NUMBER - 1) -> float:
        number = parsed_number(value := self._values.get(key, default))
        if number is None or not 0 <= number <= most:
            limit = f" to {most:,}" * (most < MAX_NUMBER - 1)
            raise self.error(key, f"must be a number from 0{limit}, and not {spell(value)}.")
        return number

    def whole(self, key: str, default: int = 0, *, most: float = MAX_NUMBER - 1) -> int:
        if (number := self.number(key, default, most=most)) != math.floor(number):
            raise self.error(key, f"must be a whole number, and not {spell(number)}.")
        return int(number)

    def flag(self, key: str) -> bool:
        value = self._values.get(key, False)
        if (flag := {"1": True, "true": True, "0": False, "false": False}.get(spell(value).lower())) is None:
            raise self.error(key, f"must be 0 or 1, and not {spell(value)}.")
        return flag

    def location(self, key: str, default: str = "") -> Path | None:
        """A relative path counts from the scenario's folder, or else from the working folder."""
        if not (text := self.text(key, default)):
            return None
        places = [Path(os.path.abspath(root / os.path.expanduser(text))) for root in (self.path.parent, Path())]  # noqa: PTH100, PTH111
        return next(filter(os.path.exists, places), places[0])

    def existing(self, key: str, default: str = "", *, folder: bool = False) -> Path | None:
        path = self.location(key, default)
        if path is not None and not (os.path.isdir if folder else os.path.isfile)(path):
            usual = "" if self.has(key) else " by default"
            raise self.error(key, f"is{usual} {path}, and there is no such {'folder' if folder else 'file'}.")
        return path

    def _take(self, line: Line) -> None:
        if not (found := _ASSIGNMENT.fullmatch(line.raw)):
            raise line.error(f"expected KEY = VALUE, and found {line.raw[:60]}. R code is not run.")
        key, text = found.groups()
        if key in REFUSED:
            if not _NOTHING.fullmatch(text):
                raise line.error(f"{key} is not supported. {REFUSED[key]}")
            return
        if key not in (*OBEYED, *IDLE) and not key.startswith("."):  # irace leaves those names to its users.
            raise line.error(f"the key {key} is not supported. {suggest(key, [*OBEYED, *IDLE, *REFUSED])}")
        if re.match(r"function\s*\(", text):
            raise line.error(f"{key} is an R function, which is not supported. Name an executable file.")
        self._lines[key] = line
        value = None if text == "NULL" else self._value(line, key, text)
        if value in (None, ""):
            self._values.pop(key, None)
        else:
            self._values[key] = value

    def _value(self, line: Line, key: str, text: str) -> Any:
        expression = parse(text, f"{line.path}, line {line.number}: {key}")
        for name in expression.names:
            if name not in self._values:
                raise line.error(f"{key}: {name} has no value here. If it is meant as text, put it in quotes.")
        return expression.value(self._values)
