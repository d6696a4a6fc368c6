"""The claim that what one level reaches in the whole budget, every other reaches in a part of it."""

from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis.claims.planned import concluded, named_levels, planned, superiority
from lnsexp.analysis.claims.verdict import Judgement, Verdict, combine
from lnsexp.analysis.conclusions import needs, wording
from lnsexp.analysis.items import OfOneLevel
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.selection import matching
from lnsexp.parameters import ParameterError, parameter, spell


@dataclass(frozen=True)
class Overtaken(OfOneLevel):
    at: float = parameter(0.5, "The share of the budget that the others get.", above=0, maximum=1)

    role = "has the whole budget"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cutoff or self.budget_share:
            raise ParameterError("at", self.at, "takes the place of cutoff and budget_share.")

    def judge(self, data: Dataset) -> Judgement:
        own, history = matching(data, {self.factors[0]: self.level}), data.require_history()
        early = data.but(cutoff=history.share(self.at))
        runs = pd.concat([data.runs[own], early.runs[~own]]).loc[data.stored.index, data.stored.columns]
        contest, arms = named_levels(self, data.but(stored=runs), [spell(self.level)], rivals=True)
        (level,) = arms.values()
        rivals = [arm for arm in contest.order if arm != level]
        made = planned(contest, [(level, rival) for rival in rivals])
        found: list[tuple[Verdict, str]] = [
            superiority(each, contest.arms[rival], contest, self.scope)
            if each
            else ("inconclusive", "they were never run under the same conditions")
            for rival, each in zip(rivals, made, strict=True)
        ]
        compared = [each for each in made if each]
        slow, other = compared[-1].side(contest.arms[level]), compared[-1].opponent(contest.arms[level])
        first, second = wording.shown_apart(slow.mean, other.mean, contest.scale)
        ours = f"{first} in the end, against {second} for {other.arm.label} at {history.spell(early.horizon)}"
        said = " ".join(f"{contest.arms[rival].label}: {text}." for rival, (_, text) in zip(rivals, found, strict=True))
        need = needs.all_of(
            needs.for_order(each, contest, self.scope, contest.arms[rival])
            for rival, each, (verdict, _) in zip(rivals, made, found, strict=True)
            if verdict == "inconclusive"
        )
        judgement = Judgement(combine(verdict for verdict, _ in found), ours, said, need)
        return concluded(judgement, compared, contest, self.scope)

    def statement(self, data: Dataset) -> str:
        others = f"after {self.at:.1%} of the budget, every other level of {self.factors[0]} is better"
        return f"{others} in {self.measured(data)} than {spell(self.level)} is after the whole budget{self.about()}"
