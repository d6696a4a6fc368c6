"""Levels compared on each instance alone, for a paper whose conclusions are about single instances."""

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lnsexp.analysis.claims.planned import named_levels
from lnsexp.analysis.conclusions.contest import Contest
from lnsexp.analysis.items import Claim
from lnsexp.analysis.sources.dataset import Dataset


class Lead(NamedTuple):
    """By how much one level is the better, over the seeds. A ratio's is its logarithm. Limits may be NaN."""

    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    measure: str = ""


class OnInstance(NamedTuple):
    name: str
    contest: Contest
    arms: dict[str, int]

    def lead(self, level: str, rival: str, alpha: float) -> Lead:
        both = level in self.arms and rival in self.arms
        if not both or (found := self.contest.between(self.arms[level], self.arms[rival])) is None:
            return Lead()
        evidence = found.lead.these
        if found.side(self.contest.arms[self.arms[level]]) is not found.better:
            evidence = evidence.flipped()
        if found.measure == "ratio":  # These claims are about geometric means, and say nothing of plain ones.
            evidence = dataclasses.replace(evidence, below=0, above=0)
        limits = (math.nan, math.nan) if found.doubt else evidence.interval(alpha)
        return Lead(evidence.estimate, *limits, found.measure)


def on_each_instance(claim: Claim, data: Dataset, levels: Sequence[str]) -> list[OnInstance]:
    """An instance that lacks some of the levels is listed too, so that it stays undecided."""
    data.require_instance()
    whole, named = named_levels(claim, data, levels)
    data, found = whole.data, []
    for code in np.unique(data.instance_codes):
        rows = np.flatnonzero(data.instance_codes == code)
        own = data.but(stored=data.stored.iloc[rows])
        contest = Contest(own, whole.by, whole.scale.at(rows))  # One scale for all, so that their leads are alike.
        known = {contest.arms[arm].label: arm for arm in contest.order}
        arms = {name: known[label] for name, arm in named.items() if (label := whole.arms[arm].label) in known}
        found.append(OnInstance(str(own.stored[data.instance].iloc[0]), contest, arms))
    return found
