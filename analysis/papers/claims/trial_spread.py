"""The claim that it matters which trial is chosen: one has some times the utility of another."""

import itertools
from dataclasses import dataclass

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.claims.verdict import Judgement, Verdict
from lnsexp.analysis.conclusions.needs import for_interval
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Claim
from lnsexp.analysis.papers.families import tally_trials
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.parameters import parameter


@dataclass(frozen=True)
class TrialSpread(Claim):
    among: str = parameter("", "Only the trials whose names start with this.")
    times: float = parameter(2.0, "The least ratio of two utilities that matters.", minimum=1)

    def judge(self, data: Dataset) -> Judgement:
        """The data pick the pair, so every pair has an interval."""
        names, tallies = tally_trials(data)
        trials = [position for position, name in enumerate(names) if name.startswith(self.among)]
        if len(trials) < 2:
            raise NoAnswer(f"Not run: fewer than two trials start with {self.among}.")
        first, second = np.array(list(itertools.permutations(trials, 2))).T
        lower, upper = tallies.intervals(
            "utility", lambda own: own[first] - self.times * own[second], data.level(len(data.stored))
        )
        shown, excluded = (lower > 0).any(), (upper < 0).all()
        verdict: Verdict = "reproduced" if shown else "contradicted" if excluded else "inconclusive"
        values = tallies.pooled("utility")
        low, high = (pick(trials, key=values.__getitem__) for pick in (min, max))
        ours = f"{values[low]:.2f} for {names[low]} to {values[high]:.2f} for {names[high]}"
        said = f"That ratio is shown for {(lower > 0).sum()} of {len(first)} ordered pairs, and ruled out for "
        said += f"{(upper < 0).sum()}. The confidence intervals are over {words.count(len(tallies.tries), 'instance')}."
        excess = values[first] - self.times * values[second]
        widest = np.argmax(excess)
        return Judgement(verdict, ours, said, for_interval(excess[widest], lower[widest], upper[widest], scope="new"))

    def statement(self, data: Dataset) -> str:
        among = f" among those that start with {self.among}" if self.among else ""
        return f"one trial has at least {self.times:g} times the utility of another{among}"
