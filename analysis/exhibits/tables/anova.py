"""The ANOVA table."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.pooled import p_across_instances
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import part_with, within
from lnsexp.analysis.statistics.anova import terms


@dataclass(frozen=True)
class Anova(TableKind):
    section = "effects"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        yield Shown(10, cls())

    def make(self, data: Dataset) -> Table:
        whole, data = data, part_with(data, self.factors)
        model, frame = data.model, data.anova.copy()
        runs = " of ".join(filter(None, [words.count(len(model.fitted), "run"), within(data, whole)]))
        notes = [f"The sums of squares are of Type II, from the model {_formula(data)} fitted to {runs}."]
        if model.obstacle:
            notes.append(f"Nothing is tested, since {model.obstacle}.")
        if not model.complete:
            notes.append("Some combinations of levels have no result, so some terms may have fewer degrees of freedom.")
        if (frame["df"][:-1] == 0).any():
            notes.append("A term with 0 degrees of freedom is confounded with the others in this design.")
        listed = terms(model)
        if len(listed) < 2 ** len(model.factors) - 1:
            notes.append(f"Interactions of more than {len(listed[-1])} factors are in the model but are not listed.")
        if data.instance:
            across = [p_across_instances(data, term) for term in listed]
            frame["p_new_instances"] = [*([math.nan] if model.block else []), *across, math.nan]
            notes.append(
                "The first p-value is about these instances, and the second is about new instances of the same kind."
            )
        headers = {"sum_sq": "sum sq", "mean_sq": "mean sq", "p": "p-value", "partial_eta_sq": "partial η²"}
        return Table(
            f"Analysis of variance of {data.response.label}",
            frame,
            [*data.notes, *notes],
            {"p": words.p_value, "p_new_instances": words.p_value, "partial_eta_sq": lambda value: f"{value:.3f}"},
            {**headers, "p_new_instances": "p-value, new instances"},
            main="F",
        )


def _formula(data: Dataset) -> str:
    block = f"{data.block} + " if data.block else ""
    return f"{data.response.name} ~ {block}{' * '.join(data.factors)}"
