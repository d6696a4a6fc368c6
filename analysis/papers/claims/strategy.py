"""The claim that a measure of the best strategy lies within limits on each instance."""

import functools
import math
from dataclasses import dataclass

from lnsexp.analysis import words
from lnsexp.analysis.claims.verdict import Judgement, Verdict, combine, within
from lnsexp.analysis.conclusions.needs import all_of, for_interval
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Limited
from lnsexp.analysis.papers.descents import unrecorded
from lnsexp.analysis.papers.items import Replayed, StrategyMeasure
from lnsexp.analysis.papers.strategies import contests
from lnsexp.analysis.sources.dataset import Dataset

_RATIOS = {"gain": "decrease per time", "time": "time", "decrease": "decrease", "tries": "tries"}
_OF_CUTOFFS = {
    "fixed_gain": "the best fixed cut-off's decrease per time divided by that without control",
    "over_fixed": "the best strategy's decrease per time divided by the best fixed cut-off's",
}
_SHARES = {
    "bad_stopped": "bad descents that the best strategy stops",
    "good_stopped": "good descents that the best strategy stops",
    "improving": "strategies that do better than no control",
}


@dataclass(frozen=True)
class StrategyBound(Replayed, Limited):
    measure: StrategyMeasure = "gain"

    def judge(self, data: Dataset) -> Judgement:
        level, lacking = data.level(len(data.stored) / len(set(data.instance_codes))), []
        scores = [(contest.recording.label, contest.score(self.measure, level)) for contest in contests(self, data)]
        values = [score.value for _, score in scores if not math.isnan(score.value)]
        if not values:
            raise NoAnswer("There are too few runs with a good descent to choose a strategy and score it.")

        show = functools.partial(self.show, data=data)
        least, most = self.limits
        found: dict[Verdict, list[str]] = {"reproduced": [], "contradicted": [], "inconclusive": []}
        for label, (value, lower, upper) in scores:
            # A strategy that stops nothing has ratios of exactly 1, which is no evidence that they pass a limit of 1.
            verdict = "inconclusive" if lower == upper and value in (least, most) else within(lower, upper, least, most)
            own = words.telling_apart(show, lower, upper, least, most)
            span = "too few runs for an interval" if math.isnan(lower) else f"{own(lower)} to {own(upper)}"
            found[verdict].append(f"{label}: {own(value)} ({span})")
            lacking += [for_interval(value, lower, upper, self.limits)] if verdict == "inconclusive" else []
        found["inconclusive"] += [f"{name}: no recorded descent" for name in unrecorded(data)]

        labels = ("The value is within the limits on", "It is outside the limits on", "It is undecided on")
        said = [f"{label} {'; '.join(texts)}." for label, texts in zip(labels, found.values(), strict=True) if texts]
        ours = " to ".join(dict.fromkeys(map(show, (min(values), max(values)))))
        ours += f"; shown on {len(found['reproduced'])} of {sum(map(len, found.values()))}"
        evidence = " ".join(
            [f"The brackets are {words.confidence(data.alpha)} confidence intervals over the recorded runs.", *said]
        )
        return Judgement(combine(verdict for verdict, texts in found.items() if texts), ours, evidence, all_of(lacking))

    def statement(self, data: Dataset) -> str:
        if self.measure in _SHARES:
            subject = f"the share of {_SHARES[self.measure]}"
        elif self.measure in _OF_CUTOFFS:
            subject = _OF_CUTOFFS[self.measure]
        else:
            subject = f"the best strategy's {_RATIOS[self.measure]} divided by that without control"
        return f"on each instance, {subject} is {self.in_words(functools.partial(self.show, data=data))}"

    def show(self, value: float, data: Dataset) -> str:
        return words.share(value) if self.measure in _SHARES and math.isfinite(value) else words.number(value, 3)
