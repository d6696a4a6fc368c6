"""The claim that an order holds on so many of the instances, each judged by its own runs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from lnsexp.analysis import words
from lnsexp.analysis.claims.verdict import Judgement, Verdict, within
from lnsexp.analysis.conclusions.needs import Need, for_interval
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Limited, Mention
from lnsexp.analysis.papers.by_instance import Lead, on_each_instance
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.spec import instance_names
from lnsexp.parameters import ParameterError, parameter


@dataclass(frozen=True)
class InstanceCount(Limited):
    order: str = ""
    margin: float = parameter(0.0, "The higher of two times or counts must be higher by this share.", minimum=0)

    arity = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.pair) != 2 or "" in self.pair or len(set(self.pair)) < 2 or {"=", ">"} & set(self.order):
            raise ParameterError("order", self.order, "must be two different levels joined by <, as in 1 < 8.")

    @property
    def pair(self) -> list[str]:
        return [level.strip() for level in self.order.split("<")]

    def judge(self, data: Dataset) -> Judgement:
        """The intervals hold together, so the count is at least those shown and at most those not refuted."""
        instances, (least, most) = on_each_instance(self, data, self.pair), self.limits
        better, worse = self.pair[::-1] if data.response.higher_is_better else self.pair
        leads = {each.name: each.lead(better, worse, data.alpha / len(instances)) for each in instances}
        if self.margin and {lead.measure for lead in leads.values()} - {"ratio", ""}:
            raise NoAnswer("A margin needs a ratio on every instance. For a time or a count, add unsolved: measured.")
        reach = math.log1p(self.margin)
        found: dict[Verdict, list[str]] = {"reproduced": [], "contradicted": [], "inconclusive": []}
        for name, lead in leads.items():
            found[within(lead.lower, lead.upper, reach, math.inf)].append(name)
        shown, refuted, undecided = map(len, found.values())

        said = [
            "Each instance is judged by its own confidence interval, and these hold simultaneously at "
            f"{words.confidence(data.alpha)}."
        ]
        if any(lead.measure == "ratio" for lead in leads.values()):
            said.append(
                f"A number in brackets is the geometric mean with {self.pair[1]} divided by that with {self.pair[0]}."
            )
        for label, names in zip(
            ("The order holds on", "It does not hold on", "It is undecided on"), found.values(), strict=True
        ):
            said += [f"{label} {', '.join(name + _ratio(leads[name]) for name in names)}."] if names else []
        ours = f"holds on {shown} of {len(leads)}, not on {refuted}" + f", undecided on {undecided}" * bool(undecided)
        absent = len(set(instance_names(self.instances))) - len(leads) if self.instances else 0
        verdict = within(shown, shown + undecided + absent, least, most)
        need = self._need([leads[name] for name in found["inconclusive"]], shown, reach)
        return Judgement(verdict, ours, " ".join(said), need)

    def _need(self, undecided: list[Lead], shown: int, reach: float) -> Need:
        """To decide the clearest instances, as many as a verdict takes if each goes the way of its estimate."""
        needs = [for_interval(lead.estimate, lead.lower, lead.upper, (reach, math.inf)) for lead in undecided]
        lowest, highest = shown, shown + len(undecided)
        for times, against in sorted((need.times, need.against) for need in needs if need.times >= 0):
            lowest, highest = lowest + (not against), highest - against
            if within(lowest, highest, *self.limits) != "inconclusive":
                return Need(times)
        return Need()

    def statement(self, data: Dataset) -> str:
        by = f" by over {self.margin:.0%}" if self.margin else ""
        count = self.in_words(words.objective)
        return f"the number of instances with {self.order}{by} in {self.measured(data)} is {count}"

    def show(self, value: float, data: Dataset) -> str:
        return words.objective(value)

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        yield Mention("order", self.factors[0], self.pair)


def _ratio(lead: Lead) -> str:
    return f" ({words.number(math.exp(lead.estimate), 3)})" if lead.measure == "ratio" else ""
