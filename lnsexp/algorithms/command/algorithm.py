"""`algorithm=command`: an argument list with placeholders, run without a shell."""

import dataclasses
import functools
import glob
import math
import os
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lnsexp.algorithms.command.channel import Kind
from lnsexp.algorithms.command.output import Listener, compile_pattern
from lnsexp.algorithms.command.process import Process
from lnsexp.algorithms.command.words import Argument, filled, placeholders, without, words_of
from lnsexp.algorithms.monitor import UNLIMITED_WORK, Monitor
from lnsexp.algorithms.protocol import Passthrough, Search
from lnsexp.errors import InputError, suggest
from lnsexp.parameters import ParameterError, parameter, spell
from lnsexp.problems.protocol import Problem
from lnsexp.system.scratch import SCRATCH

_BUILT_IN = ("instance", "seed", "seconds", "whole_seconds", "work", "threads")


@dataclass(frozen=True)
class Command(Passthrough):
    """Runs your own executable and reads results from its output. algorithm.parameters.NAME fills in {NAME}."""

    name = "command"
    work_unit = "the solver's own units"

    args: list[Argument] | None = parameter(
        None, "The program and its arguments, with placeholders such as {instance}."
    )
    pattern: str | None = parameter(
        None, "A regular expression that reads the output, with named groups such as (?P<objective>...)."
    )
    threads: int = parameter(1, "How many cores a run needs.", minimum=1)
    grace: float = parameter(0.5, "How many seconds a solver that was told its time limit may overrun it.", minimum=0)
    parameters: dict[str, Any] = dataclasses.field(default_factory=dict)
    depends: list[str] | None = parameter(
        None, "Files or globs that the solver needs besides those in args.", added=True
    )
    output: Kind = parameter(
        "terminal", "What the solver prints to. A pipe is faster, but the solver must then flush each line.", added=True
    )
    others: list[str] | None = parameter(
        None, "Arguments to add for each parameter that args does not mention, with {name} and {value}.", added=True
    )
    inactive: list[str] | None = parameter(None, "Parameters whose arguments are left out.", identifies=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.args or any(isinstance(word, dict | list) for word in words_of(self.args)):
            reason = 'must be a list of arguments such as [./solver, "{instance}"], with each placeholder in quotes.'
            raise ParameterError("args", self.args, reason)
        spelled = [list(map(spell, each)) if isinstance(each, list) else spell(each) for each in self.args]
        inactive = list(map(spell, self.inactive or ()))
        object.__setattr__(self, "args", spelled)
        active = {key: value for key, value in self.parameters.items() if key not in inactive}
        object.__setattr__(self, "parameters", active)
        known, used = [*_BUILT_IN, *self.parameters, *inactive], placeholders(spelled)
        for placeholder in used.difference(known):
            raise ParameterError("args", f"{{{placeholder}}}", f"no such placeholder. {suggest(placeholder, known)}")
        for key, value in (dict.fromkeys(inactive) | self.parameters).items():
            if key in _BUILT_IN and (key in used or not self.others):
                raise ParameterError(
                    f"parameters.{key}",
                    value,
                    f"lnsexp fills in {{{key}}} itself, so give this parameter another name.",
                )
            if key not in used and not self.others:
                raise ParameterError(
                    f"parameters.{key}",
                    value,
                    f"algorithm.args has no {{{key}}}, so the solver would never get this parameter.",
                )
        if self.others is not None:
            object.__setattr__(self, "others", list(map(spell, self.others)))
            if placeholders(self.others) != {"name", "value"}:
                reason = 'must have {name} and {value}, as ["--{name}={value}"] does.'
                raise ParameterError("others", self.others, reason)
        self._active()
        if self.pattern is not None:
            compile_pattern(self.pattern)

    @classmethod
    def leaving_out(cls, names: list[str]) -> dict[str, Any]:
        return {"inactive": names} if names else {}

    def cores(self) -> int:
        return self.threads

    def program(self) -> str:
        return self._filled({})[0]

    def files(self) -> list[Path]:
        """The program, the files that its arguments name, alone or as in --config=FILE, and those under `depends`."""
        program, *others = self._filled({})
        words = [shutil.which(program) or program, *others, *(word.partition("=")[2] for word in others)]
        words += files_matching(self.depends)
        return [Path(word) for word in dict.fromkeys(words) if os.path.isfile(word)]  # noqa: PTH113 (it never raises)

    def validate(self, problem: Problem[Any]) -> None:
        if "instance" in self._placeholders() and type(problem).write is Problem.write:
            raise InputError(
                f"algorithm.args has {{instance}}, but {problem.name} has no `write` method to make that file."
            )
        if shutil.which(program := self.program()) is None:
            raise InputError(f"algorithm.args: {program} is not an executable file here or on PATH.")

    def validate_budget(self, seconds: float | None, work: int | None) -> None:
        used = self._placeholders()
        if seconds is None and (used & {"seconds", "whole_seconds"} or "work" not in used):
            raise InputError("algorithm=command needs budget.seconds or wall_seconds, unless {work} is its only limit.")
        if work is None and "work" in used:
            raise InputError("algorithm.args has {work}, so it needs budget.work.")

    def prepare(self, problem: Problem[Any], instance: Any) -> Search:
        return functools.partial(self._search, problem, instance)

    def _search(self, problem: Problem[Any], instance: Any, monitor: Monitor) -> None:
        used, seconds, meter = self._placeholders(), monitor.max_seconds, monitor.meter
        meter.begin_aside()
        with tempfile.TemporaryDirectory(dir=os.environ.get(SCRATCH), ignore_cleanup_errors=True) as folder:
            values = {
                "instance": problem.write(instance, Path(folder)) if "instance" in used else None,
                "seed": monitor.seed,
                "seconds": seconds,
                "whole_seconds": math.ceil(min(seconds, UNLIMITED_WORK)),
                "work": monitor.work_left,
                "threads": self.threads,
            }
            listener = Listener(problem, instance, monitor, self.pattern)
            grace = self.grace if used & {"seconds", "whole_seconds"} else 0
            with Process(
                list(map(meter.translate, self._filled(values))),
                {"OMP_NUM_THREADS": str(self.threads), "TMPDIR": tempfile.mkdtemp(dir=folder)},
                meter,
                seconds=monitor.max_cpu_seconds + grace,
                wall_seconds=monitor.max_wall_seconds + grace,
                output=self.output,
            ) as process:
                monitor.follow(process.cpu_seconds, process.wall_seconds)
                for line in process.lines(listener.pattern, until=listener.satisfied):
                    listener.hear(line)
        listener.end(process.stopped)
        process.check(accepted=listener.exit_codes())

    def _active(self) -> list[Argument]:
        return without(self.args or [], list(map(spell, self.inactive or ())))

    def _placeholders(self) -> set[str]:
        return placeholders(self._active())

    def _filled(self, built_in: dict[str, Any]) -> list[str]:
        words = filled(self._active(), self.parameters | built_in)
        for name in sorted(self.parameters.keys() - placeholders(self.args or [])):
            words += filled(self.others or [], {"name": name, "value": self.parameters[name]})
        return words


def files_matching(depends: list[str] | None) -> list[str]:
    files = []
    for pattern in map(str, depends or ()):
        if not (found := sorted(filter(os.path.isfile, glob.glob(pattern, recursive=True)))):  # noqa: PTH207
            raise InputError(f"algorithm.depends: {pattern} matches no file.")
        files += found
    return files
