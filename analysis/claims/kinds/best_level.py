"""The claim that one level is better than each of the others."""

from dataclasses import dataclass

from lnsexp.analysis.claims.planned import concluded, named_levels, planned, superiority
from lnsexp.analysis.claims.verdict import Judgement, Verdict, lead
from lnsexp.analysis.conclusions import needs, wording
from lnsexp.analysis.items import OfOneLevel
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.parameters import spell


@dataclass(frozen=True)
class BestLevel(OfOneLevel):
    role = "is claimed to be best"

    def judge(self, data: Dataset) -> Judgement:
        """It is compared with each rival, and the rivals are not compared with one another."""
        contest, arms = named_levels(self, data, [spell(self.level)], rivals=True)
        (level,) = arms.values()
        claimed, rivals = contest.arms[level], [arm for arm in contest.order if arm != level]
        comparisons = planned(contest, [(level, rival) for rival in rivals])
        ahead: dict[str, Verdict] = {
            contest.arms[rival].label: superiority(each, claimed, contest, self.scope)[0] if each else "inconclusive"
            for rival, each in zip(rivals, comparisons, strict=True)
        }
        verdict, said = lead(ahead, data.alpha)
        made = [each for each in comparisons if each]
        own, other = made[0].side(claimed), made[0].opponent(claimed)
        first, second = wording.shown_apart(own.mean, other.mean, contest.scale)
        ours = f"{first} with {claimed.label}, against {second} with {other.arm.label}"
        said += f" Compared with {other.arm.label}: {superiority(made[0], claimed, contest, self.scope)[1]}."
        undecided = [each for each, own in zip(comparisons, ahead.values(), strict=True) if own == "inconclusive"]
        need = needs.all_of(needs.for_order(each, contest, self.scope, claimed) for each in undecided)
        return concluded(Judgement(verdict, ours, said, need), made, contest, self.scope)

    def statement(self, data: Dataset) -> str:
        level = spell(self.level) if self.groups else f"{self.factors[0]}={spell(self.level)}"
        return f"{level} is best in {self.measured(data)}{self.about()}"

    def implied(self) -> str:
        return spell(self.level)
