"""The parts of alternating neighbourhood search, as factors."""

from dataclasses import dataclass
from typing import Literal

from lnsexp.algorithms.ils.strength import check_strengths
from lnsexp.algorithms.progress.control import Control, control_parameter
from lnsexp.parameters import Parameters, parameter


@dataclass(frozen=True)
class Settings(Parameters):
    block: int = parameter(7, "The most days in a block that two employees swap.", minimum=1, maximum=28)
    min_strength: int = parameter(4, "The fewest employees that a jump rebuilds.", minimum=1)
    max_strength: int = parameter(12, "The most employees that a jump rebuilds.", minimum=1)
    weeks: int = parameter(13, "The weeks of their schedules that a jump rebuilds.", minimum=1)
    rounds: int = parameter(2, "How often a jump rebuilds each of them.", minimum=1, maximum=1000)
    pricing: Literal["learned", "marginal"] = parameter(
        "learned", "Rebuild at Lagrangian multipliers, or clear the schedules and rebuild at marginal costs."
    )
    learning: float = parameter(
        0.01, "A multiplier's step per round and employee short, as a share of its weights.", minimum=0, maximum=1
    )
    stiffness: float = parameter(
        0.07, "How much each employee short counts in a first round, as a share of its weights.", minimum=0, maximum=2
    )
    noise: float = parameter(
        0.005, "The most that chance adds to a shift's cost, as a share of the mean weights.", minimum=0, maximum=10
    )
    acceptance: Literal["better", "no_worse"] = parameter("better", "Which new local optima the search goes on from.")
    iterations: int | None = parameter(None, "Stop after this many jumps; 0 is one descent.", minimum=0)
    control: Control = control_parameter()  # noqa: RUF009 (it makes a field)
    escape: Literal["none", "lagrangian"] = parameter(
        "none", "What to do when the jumps stall: nothing, or rebuild everyone at a rising stiffness.", added=True
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        check_strengths(self.min_strength, self.max_strength)
