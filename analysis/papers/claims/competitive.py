"""The claim that one level keeps up with the best of the others, whichever that is."""

from dataclasses import dataclass

from lnsexp.analysis import words
from lnsexp.analysis.claims.kinds.bound import Bound
from lnsexp.analysis.claims.verdict import Judgement, combine
from lnsexp.analysis.conclusions.needs import all_of
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import OfOneLevel
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.selection import matching
from lnsexp.parameters import parameter, spell


@dataclass(frozen=True)
class Competitive(OfOneLevel):
    margin: float = parameter(0.0, "How far its mean may be behind that of any other level.", minimum=0)

    role = "is claimed to keep up"

    def judge(self, data: Dataset) -> Judgement:
        """A bound on its difference from each rival, at Bonferroni's level."""
        (factor,) = self.factors
        own = {factor: self.level}
        others = data.runs[~matching(data, own)].groupby(factor, observed=True)[data.response.column].mean()
        rivals = list(others.sort_values(ascending=not data.response.higher_is_better).index)
        if not rivals:
            raise NoAnswer(f"Not run: there is no result for any other level of {factor}.")
        least, most = (-self.margin, None) if data.response.higher_is_better else (None, self.margin)
        strict = data.but(alpha=data.alpha / len(rivals))
        found = {
            rival: Bound(
                value="difference", of=own, versus={factor: rival}, at_least=least, at_most=most, scope=self.scope
            ).judge(strict)
            for rival in rivals
        }
        within = sum(each.verdict == "reproduced" for each in found.values())
        said = f"It is shown to be at most the margin behind {within} of {words.count(len(rivals), 'rival')}."
        said += (
            f" The best rival is {rivals[0]}, and the difference from it is {found[rivals[0]].ours}. "
            f"{found[rivals[0]].evidence}"
        )
        need = all_of(each.need for each in found.values() if each.verdict == "inconclusive")
        verdict = combine(each.verdict for each in found.values())
        return Judgement(verdict, f"a difference of {found[rivals[0]].ours} from {rivals[0]}", said, need)

    def statement(self, data: Dataset) -> str:
        behind = f"at most {data.response.show(self.margin)} behind every other level"
        return f"{spell(self.level)} is {behind} in {self.measured(data)}{self.about()}"
