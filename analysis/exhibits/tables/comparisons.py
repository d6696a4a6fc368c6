"""The comparisons behind the findings, a row a pair."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.conclude import conclude
from lnsexp.analysis.conclusions.reservations import own_reservations
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.table import Format, Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset

_MOST_OPEN = 15
_LEAD = ("lead", "lead_lower", "lead_upper")
_HOLDS = (
    "“Holds on” says on which instances a difference is significant. A dash means that neither side is called better."
)
_MEASURES = {
    "difference": "Where the measure is “difference”, the lead is the difference of the two means.",
    "share": "Where the measure is “share”, the lead is the difference of the two shares of runs.",
    "ratio": "Where the measure is “ratio”, the lead is the larger geometric mean divided by the smaller.",
    "ranks": "Where the measure is “ranks”, the lead is the share of run-by-run comparisons won, minus the share lost.",
    "failures": (
        "Where the measure is “failures”, the lead is the difference in the share of runs that are unsolved or have no "
        "result."
    ),
}


@dataclass(frozen=True)
class Comparisons(TableKind):
    section = "comparisons"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if pairs := sum(len(each.comparisons) for each in conclude(data).questions):
            yield Shown(10, cls(), folded=pairs > _MOST_OPEN)

    def make(self, data: Dataset) -> Table:
        rows = [
            {
                "factor": f"{effect.factor} ({effect.part})" if effect.part else effect.factor,
                "ahead": each.better.arm.label,
                "behind": each.worse.arm.label,
                "holds_on": {"these": "these instances", "new": "new ones too"}.get(each.scope or "", words.MISSING),
                "measure": each.measure,
                **dict(zip(_LEAD, each.interval(), strict=True)),
                "p_adj": math.nan if each.doubt else each.these.p,
                "p_new_instances": each.new.p if each.these.holds else math.nan,
                "instances": each.tested_instances,
                "test": each.lead.these.method,
                "remark": " ".join(own_reservations(each, effect.contest)),
            }
            for effect in conclude(data).questions
            if not self.factors or effect.factor in self.factors
            for each in effect.comparisons
        ]
        if not rows:
            raise NoAnswer("No two levels can be compared in these runs.")
        frame = pd.DataFrame(rows)
        frame = frame.drop(columns=[] if data.instance else ["p_new_instances", "instances"])
        notes = [_HOLDS, *(_MEASURES[measure] for measure in frame["measure"].unique())]
        notes.append(
            "The p-values and the confidence intervals in brackets are adjusted, so that all the pairs together have a "
            f"significance level of {data.alpha:g}."
        )
        headers = {"holds_on": "holds on", "p_adj": "adjusted p-value", "p_new_instances": "p-value, new instances"}
        formats: dict[str, Format] = dict.fromkeys(["p_adj", "p_new_instances"], words.p_value)
        formats |= dict.fromkeys(_LEAD, data.response.show) if data.response.percent else {}
        title = f"Pairwise comparisons of {data.response.label}, on the instances that both sides ran"
        frame = frame if frame["remark"].any() else frame.drop(columns="remark")
        return Table(title, frame, notes, formats, headers, main="lead", intervals=["lead"])
