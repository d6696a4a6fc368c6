"""`algorithm=ans`: the loop of iterated local search, with the parts that the settings choose."""

from dataclasses import dataclass
from typing import Any

from lnsexp.algorithms.ans.patterns.automaton import automata
from lnsexp.algorithms.ans.settings import Settings
from lnsexp.algorithms.ans.sizes import check_tables
from lnsexp.algorithms.ils.acceptance import Acceptance, Better, NoWorse
from lnsexp.algorithms.ils.loop import iterated_local_search
from lnsexp.algorithms.ils.strength import Strength
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.protocol import Algorithm, InstanceCheck, Search
from lnsexp.problems.protocol import Problem
from lnsexp.problems.rostering.patterns.instance import PatternInstance


@dataclass(frozen=True)
class Ans(Settings, Algorithm):
    """Alternating neighbourhood search: descend by small moves, rebuild a few schedules, and descend again."""

    name = "ans"
    work_unit = "evaluation steps"
    problems = ("rostering",)

    def instance_checks(self, problem: Problem[Any]) -> list[InstanceCheck]:
        return [_check_size]

    def prepare(self, problem: Problem[Any], instance: Any) -> Search:
        from lnsexp.algorithms.ans.landscape import RosterLandscape
        from lnsexp.algorithms.ans.patterns.landscape import PatternLandscape

        _check_size(problem, instance)
        has_patterns = isinstance(instance, PatternInstance)
        landscape = PatternLandscape(instance, self) if has_patterns else RosterLandscape(instance, self)

        def search(monitor: Monitor) -> None:
            strength = Strength(self.min_strength, self.max_strength)
            iterated_local_search(self.control.watch(landscape), strength, self._acceptance(), monitor, self.iterations)

        return search

    def _acceptance(self) -> Acceptance:
        return Better() if self.acceptance == "better" else NoWorse()


def _check_size(problem: Problem[Any], instance: Any) -> None:
    if isinstance(instance, PatternInstance):
        automata(instance)
    else:
        check_tables(problem, instance)
