"""An executable that speaks the protocol of irace's target runners."""

import dataclasses
import functools
import math
import re
import shlex
import zlib
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from lnsexp.algorithms.command.algorithm import files_matching
from lnsexp.algorithms.command.process import Process
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.protocol import Passthrough, Search
from lnsexp.errors import InputError
from lnsexp.parameters import parameter, spell
from lnsexp.problems.listed import Entry
from lnsexp.problems.protocol import Problem

USUAL_CALL = "{targetRunner} {configurationID} {instanceID} {seed} {instance} {bound} {targetRunnerArgs}"
PLACEHOLDER = re.compile(r"\{(\w+)\}")

_ANY_LINE = re.compile(r"\S")
_MOST_WORDS = 100


@dataclass(frozen=True)
class TargetRunner(Passthrough):
    """It prints the cost, or the cost and a time. It is told its bound, and is trusted to keep to it."""

    name = "target_runner"
    work_unit = "calls"
    problems = ("scenario",)

    runner: str = parameter("./target-runner", "The file, whose content is the version.", identifies=False)
    folder: str = parameter(".", "Where it runs.", identifies=False)
    call: str = parameter(USUAL_CALL, "Its command line, with irace's placeholders.")
    switches: list[list[str]] = dataclasses.field(default_factory=list)  # each parameter's name and switch, in order
    parameters: dict[str, Any] = dataclasses.field(default_factory=dict)
    timed: bool = parameter(False, "Whether it must print a time after the cost.", identifies=False)
    bound_digits: int = parameter(0, "The decimals to which its bound is rounded up.", minimum=0, maximum=15)
    threads: int = parameter(1, "How many cores a run needs.", minimum=1)
    depends: list[str] | None = parameter(None, "Files or globs that it needs, such as the solver.")

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in self.parameters.keys() - {name for name, _ in self.switches}:
            raise InputError(f"algorithm.parameters.{name}: the scenario has no such parameter.")
        self.arguments()

    def cores(self) -> int:
        return self.threads

    def files(self) -> list[Path]:
        return [Path(self.runner), *map(Path, files_matching(self.depends))]

    def arguments(self) -> list[str]:
        """Each switch is joined to its value, and the whole is cut into words as a shell would cut it."""
        active = ((switch, self.parameters[name]) for name, switch in self.switches if name in self.parameters)
        text = " ".join(switch + _written(value) for switch, value in active)
        try:
            return shlex.split(text)
        except ValueError as error:
            raise InputError(f"The switches {text} cannot be split into arguments: {str(error).lower()}.") from None

    def prepare(self, problem: Problem[Any], instance: Entry) -> Search:
        return functools.partial(self._search, instance)

    def _search(self, instance: Entry, monitor: Monitor) -> None:
        meter = monitor.meter
        meter.begin_aside()
        words: list[str] = []
        with Process(self._command(instance, monitor), {}, meter, output="pipe", folder=self.folder) as process:
            monitor.follow(process.cpu_seconds, process.wall_seconds)
            for line in process.lines(_ANY_LINE, until=lambda: False):
                words += line.split()[: _MOST_WORDS - len(words)]
        process.check(accepted=(0,))
        cost, *times = self._numbers(words)
        if times:  # The scenario's maxTime and bounds are on the runner's clock.
            monitor.follow(lambda: times[0], process.wall_seconds)
        monitor.spend(1)
        monitor.report(cost, None)

    def _command(self, instance: Entry, monitor: Monitor) -> list[str]:
        arguments, scale = self.arguments(), 10**self.bound_digits
        bounded = math.isfinite(monitor.max_seconds)
        values = {
            "targetRunner": [self.runner],
            "configurationID": [str(1 + zlib.crc32(ascii(sorted(self.parameters.items())).encode()) % (2**31 - 1))],
            "instanceID": [instance.number],
            "seed": [str(monitor.seed or 1)],
            "instance": list(instance.words),
            "bound": [_written(math.ceil(round(monitor.max_seconds * scale, 6)) / scale)] if bounded else [],
            "targetRunnerArgs": arguments,
        }
        command = []
        for word in shlex.split(self.call):
            alone = PLACEHOLDER.fullmatch(word)
            command += values[alone[1]] if alone else [PLACEHOLDER.sub(lambda each: " ".join(values[each[1]]), word)]
        return command

    def _numbers(self, words: list[str]) -> list[float]:
        try:
            numbers = list(map(float, words))
        except ValueError:
            numbers = []
        if numbers and numbers[0] == math.inf:
            raise InputError("The target runner printed Inf, which rejects this setting.")
        if not 1 + self.timed <= len(numbers) <= 2 or not all(map(math.isfinite, numbers)) or min([0, *numbers[1:]]):
            wanted = "the cost and the time" if self.timed else "the cost, and perhaps the time"
            printed = " ".join(words)[:200] or "nothing"
            raise InputError(f"The target runner must print only {wanted}, and it printed: {printed}")
        return numbers


def _written(value: Any) -> str:
    """A number has no exponent."""
    return f"{Decimal(spell(value)):f}" if isinstance(value, float) else spell(value)
