"""The claim that one trial has a higher measure than each of the others."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.claims.verdict import Judgement, Verdict, lead
from lnsexp.analysis.conclusions.needs import all_of, for_interval
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Claim
from lnsexp.analysis.papers.families import tally_trials
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.errors import suggest
from lnsexp.parameters import ParameterError, parameter


@dataclass(frozen=True)
class BestTrial(Claim):
    trial: str = ""
    among: str | None = parameter(None, "Only the rivals whose names start with this.")
    measure: Literal["utility", "probability", "average"] = "utility"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.trial:
            raise ParameterError("trial", self.trial, "must name a trial, such as cost_based.")

    def judge(self, data: Dataset) -> Judgement:
        names, tallies = tally_trials(data)
        if self.trial not in names:
            raise NoAnswer(f"Not run: there is no trial {self.trial}. {suggest(self.trial, names)}")
        trial, values = names.index(self.trial), tallies.pooled(self.measure)
        # A rival that never improved a solution has no average, and so not a higher one.
        rivals = [
            position
            for position, name in enumerate(names)
            if position != trial and name.startswith(self.among or "") and not math.isnan(values[position])
        ]
        if not rivals or math.isnan(values[trial]):
            raise NoAnswer(f"There is no {self.measure} of {self.trial}, or of a rival, to compare.")

        level = data.level(len(data.stored))
        leads = list(zip(rivals, *tallies.lead(self.measure, trial, rivals, level), strict=True))
        ahead: dict[str, Verdict] = {
            names[rival]: "reproduced" if lower > 0 else "contradicted" if upper < 0 else "inconclusive"
            for rival, lower, upper in leads
        }
        verdict, said = lead(ahead, data.alpha)
        strongest = rivals[int(np.argmax(values[rivals]))]
        ours = f"{values[trial]:.2f}, against {values[strongest]:.2f} for {names[strongest]}"
        need = all_of(
            for_interval(values[trial] - values[rival], low, high, scope="new")
            for rival, low, high in leads
            if ahead[names[rival]] == "inconclusive"
        )
        said += f" The confidence intervals are over {words.count(len(tallies.tries), 'instance')}."
        return Judgement(verdict, ours, said, need)

    def statement(self, data: Dataset) -> str:
        measure = {"probability": "probability of an improvement", "average": "average improvement"}
        among = f" among those that start with {self.among}" if self.among else ""
        return f"the trial {self.trial} has the highest {measure.get(self.measure, self.measure)}{among}"
