"""The claim that no level is the best on every instance."""

import dataclasses
from dataclasses import dataclass

from lnsexp.analysis import words
from lnsexp.analysis.claims.verdict import Judgement, Verdict
from lnsexp.analysis.conclusions.needs import Need, all_of, for_interval
from lnsexp.analysis.items import Claim
from lnsexp.analysis.papers.by_instance import Lead, on_each_instance
from lnsexp.analysis.sources.dataset import Dataset


@dataclass(frozen=True)
class NoBestLevel(Claim):
    arity = 1

    def judge(self, data: Dataset) -> Judgement:
        """Every level must be shown to lose somewhere, so only the chances that one level has to lose share alpha."""
        levels = [str(level) for level in data.stored[self.factors[0]].dropna().sort_values().unique()]
        instances = on_each_instance(self, data, levels)
        alpha = data.alpha / len(instances) / (len(levels) - 1)
        beaten, unbeaten, best, lacking = [], [], [], []
        for level in levels:
            rivals = [rival for rival in levels if rival != level]
            leads = [(each.lead(level, rival, alpha), rival, each.name) for each in instances for rival in rivals]
            if losses := [each for each in leads if each[0].upper < 0]:
                _, rival, name = min(losses, key=lambda each: each[0].upper)
                beaten.append(f"{level} loses to {rival} on {name}")
            elif all(lead.lower > 0 for lead, _, _ in leads):
                best.append(level)
            else:
                unbeaten.append(level)
                lacking.append(_need([lead for lead, _, _ in leads]))
        verdict: Verdict = "contradicted" if best else "inconclusive" if unbeaten else "reproduced"
        said = [f"{'; '.join(beaten)}."] if beaten else []
        said += [f"No loss is shown for {words.listing(unbeaten)}."] if unbeaten else []
        ours = (
            f"{best[0]} is best on every instance" if best else f"{len(beaten)} of {len(levels)} lose on some instance"
        )
        evidence = " ".join(
            [
                f"The levels are compared on {words.count(len(instances), 'instance')}, at the significance level "
                f"{data.alpha:g}.",
                *said,
            ]
        )
        return Judgement(verdict, ours, evidence, all_of(lacking))

    def statement(self, data: Dataset) -> str:
        return f"no level of {self.factors[0]} is best in {self.measured(data)} on every instance"


def _need(leads: list[Lead]) -> Need:
    """To decide whether the level is best everywhere, which is the opposite of the claim."""
    best = all_of(for_interval(lead.estimate, lead.lower, lead.upper) for lead in leads if lead.lower < lead.upper)
    return dataclasses.replace(best, against=not best.against)
