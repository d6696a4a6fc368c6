"""The claim that levels come in an order, such as `1 = 4 < 8`."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from lnsexp.analysis import words
from lnsexp.analysis.claims.planned import concluded, equality, named_levels, planned, superiority
from lnsexp.analysis.claims.verdict import Judgement, Verdict, combine
from lnsexp.analysis.conclusions import needs, wording
from lnsexp.analysis.items import Mention, Scoped
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.parameters import ParameterError, parameter


@dataclass(frozen=True)
class Ordering(Scoped):
    order: str = ""
    margin: float | None = parameter(None, "The largest difference that counts as equal.", minimum=0)

    arity = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        levels = [level for tier in self.tiers for level in tier]
        if len(levels) < 2 or "" in levels or len(set(levels)) < len(levels) or ">" in self.order:
            raise ParameterError("order", self.order, "must be different levels joined by < or =, as in 1 = 4 < 8.")

    @property
    def tiers(self) -> list[list[str]]:
        return [[level.strip() for level in tier.split("=")] for tier in self.order.split("<")]

    def judge(self, data: Dataset) -> Judgement:
        """Every pair that the order implies is compared, and no other."""
        named = [name for names in self.tiers for name in names]
        contest, arms = named_levels(self, data, named)
        tier = {
            contest.arms[arms[name]].label: rank
            for rank, names in enumerate(self.tiers)
            for name in names
            if name in arms
        }
        pairs = list(itertools.combinations(arms.values(), 2))
        comparisons = planned(contest, pairs)

        found: dict[Verdict, list[str]] = {"contradicted": [], "inconclusive": [], "reproduced": []}
        said, lacking = [], []
        for (low, high), comparison in zip(
            ([contest.arms[arm] for arm in pair] for pair in pairs), comparisons, strict=True
        ):
            if comparison is None:
                found["inconclusive"].append(
                    f"{low.label} and {high.label} (they were never run under the same conditions)"
                )
                lacking.append(needs.for_order(None, contest, self.scope))
            elif tier[low.label] == tier[high.label]:
                verdict, text, need = equality(comparison, contest, self.margin, self.scope, data.alpha / len(pairs))
                found[verdict].append(f"{low.label} = {high.label} ({text})")
                lacking += [needs.about(comparison, contest, need)] if verdict == "inconclusive" else []
                if verdict == "reproduced" and getattr(comparison, self.scope).holds:
                    said.append(f"{low.label} and {high.label} differ significantly, but by less than the margin.")
            else:
                better = high if data.response.higher_is_better else low
                verdict, text = superiority(comparison, better, contest, self.scope)
                found[verdict].append(f"{low.label} < {high.label} ({text})")
                if verdict == "inconclusive":
                    lacking.append(needs.for_order(comparison, contest, self.scope, better))

        said.insert(
            0,
            f"At the significance level {data.alpha:g}, the runs confirm {len(found['reproduced'])} of "
            f"{words.count(len(pairs), 'pair')} of levels.",
        )
        for label, texts in zip(("Contradicted", "Undecided", "Confirmed"), found.values(), strict=True):
            said += [f"{label}: {words.listing(texts, most=2)}."] if texts else []
        absent = [name for name in named if name not in arms]
        said += [f"Not run: {self.factors[0]}={words.listing(absent)}."] if absent else []
        verdicts = [verdict for verdict, texts in found.items() if texts or (absent and verdict == "inconclusive")]
        made, ranked = [each for each in comparisons if each], [contest.arms[arm] for arm in contest.order]
        ours = wording.ordering(made, ranked, self.scope, rising=data.response.higher_is_better, sign="<")
        need = needs.all_of([needs.Need(obstacle="a level that it names was not run")] * bool(absent) + lacking)
        return concluded(Judgement(combine(verdicts), ours, " ".join(said), need), made, contest, self.scope)

    def statement(self, data: Dataset) -> str:
        return f"{'' if self.groups else f'{self.factors[0]}: '}{self.order} in {self.measured(data)}{self.about()}"

    def implied(self) -> str:
        return self.order

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        yield Mention("order", self.factors[0], [level for tier in self.tiers for level in tier])
