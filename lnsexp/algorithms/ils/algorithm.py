"""The parts of iterated local search, as factors."""

from dataclasses import dataclass
from typing import Any, Literal

from lnsexp.algorithms.ils.acceptance import Acceptance, Backtrack, Better, RandomWalk
from lnsexp.algorithms.ils.loop import iterated_local_search
from lnsexp.algorithms.ils.strength import Strength, check_strengths
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.progress.control import Control, control_parameter
from lnsexp.algorithms.protocol import Algorithm, Search
from lnsexp.parameters import parameter
from lnsexp.problems.protocol import Problem

MAX_STRENGTH = 1000

LocalSearchName = Literal[
    "none",
    "interchange",
    "insert",
    "dynasearch",
    "interchange+insert",
    "insert+interchange",
    "dynasearch+insert",
    "insert+dynasearch",
]


@dataclass(frozen=True)
class Ils(Algorithm):
    """Iterated local search: perturb a local optimum, descend again, and choose which of the two to go on from."""

    name = "ils"
    work_unit = "evaluation steps"
    problems = ("smtwtp",)

    # The defaults are the paper's final algorithm (section 3.4).
    construction: Literal["edd", "mdd", "au"] = parameter(
        "au", "The first order: by earliest due date, modified due date or apparent urgency."
    )
    lookahead: float = parameter(
        1.0, "How many mean processing times ahead apparent urgency looks.", minimum=0.001, maximum=1000
    )
    local_search: LocalSearchName = parameter("interchange+insert", "The neighbourhoods of a descent, in order.")
    pivot: Literal["best", "first"] = parameter(
        "best", "Make the best move of all, or the best of the first position that has an improving one."
    )
    vnd: Literal["once", "repeat"] = parameter(
        "once", "Descend once in each of two neighbourhoods, or repeat until neither improves."
    )
    perturbation: Literal["insert", "interchange"] = parameter("insert", "The kind of random move.")
    strength: Literal["variable"] | int = parameter(
        "variable", "The random moves in a perturbation.", minimum=1, maximum=MAX_STRENGTH
    )
    min_strength: int = parameter(3, "Where a variable strength starts.", minimum=1, maximum=MAX_STRENGTH)
    max_strength: int = parameter(12, "Where a variable strength ends.", minimum=1, maximum=MAX_STRENGTH)
    late_only: bool = parameter(False, "Perturb only jobs that are late.")
    acceptance: Literal["better", "random_walk", "backtrack"] = parameter(
        "better", "Which local optimum the search goes on from."
    )
    beta: int = parameter(5, "The iterations without a new best after which backtrack returns to it.", minimum=1)
    iterations: int | None = parameter(None, "Stop after this many perturbations; 0 is one descent.", minimum=0)
    control: Control = control_parameter()  # noqa: RUF009 (it makes a field)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_strengths(self.min_strength, self.max_strength)

    def prepare(self, problem: Problem[Any], instance: Any) -> Search:
        from lnsexp.algorithms.ils.tardiness import TardinessLandscape

        landscape = TardinessLandscape(instance, self)

        def search(monitor: Monitor) -> None:
            watched = self.control.watch(landscape)
            iterated_local_search(watched, self._strength(), self._acceptance(), monitor, self.iterations)

        return search

    def _strength(self) -> Strength:
        if self.strength == "variable":
            return Strength(self.min_strength, self.max_strength)
        return Strength(self.strength, self.strength)

    def _acceptance(self) -> Acceptance:
        if self.acceptance == "backtrack":
            return Backtrack(self.beta)
        return Better() if self.acceptance == "better" else RandomWalk()
