"""Wins, ties and losses of each two cells or levels, with Wilcoxon's test."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.scale import Scale, scale_of
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.scores import can_rank, contest
from lnsexp.analysis.exhibits.standard import views
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics import ranks
from lnsexp.analysis.statistics.multiplicity import correct, holm

_MOST_OPEN = 6  # cells, which make 15 rows
_MOST_PAIRED = 40  # beyond which only the leader meets every other


@dataclass(frozen=True)
class Wins(TableKind):
    section = "cells"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        for by in views(data) if can_rank(data) and data.is_grid else []:
            yield Shown(70, cls(by=by), folded=by is not None or data.cell_codes.max() >= _MOST_OPEN)

    def make(self, data: Dataset) -> Table:
        found = contest(data, self.factors)
        scores, labels, notes = found.scores, found.labels, [*found.notes]
        order = np.argsort(ranks.standings(scores), kind="stable")
        pairs = [(order[0], other) for other in order[1:]] if len(order) > _MOST_PAIRED else combinations(order, 2)
        scale = scale_of(data)
        sized = _as_logarithms(scores, scale) if scale.ratio else scores
        duels = [(labels[a], labels[b], *ranks.duel(sized, a, b)) for a, b in pairs]
        frame = pd.DataFrame(duels, columns=["a", "b", *ranks.Duel._fields]).drop(columns="statistic").dropna()
        if frame.empty:
            raise NoAnswer("No two of these cells or levels ran the same instance.")
        family = math.comb(len(order), 2) - (len(duels) - len(frame))
        frame.insert(2, "instances", frame["wins"] + frame["ties"] + frame["losses"])
        frame["p_holm"] = correct([holm(frame["p"].to_numpy(), family)], data.alpha)[0].p

        size = "ratio" if scale.ratio else "difference"
        legend = (
            "Wins, ties and losses count the instances on which the first of the pair has a better, an equal or a "
            f"worse mean {data.response.quantity}. The p-value is from Wilcoxon's signed-rank test on the {size}s of "
            f"the means, and is about new instances. Holm's correction is for {words.count(family, 'pair')}."
        )
        if len(order) > _MOST_PAIRED:
            notes.append(f"The table shows only the pairs with {labels[order[0]]}, which has the best mean rank.")
        if np.isnan(scores.failed).any():
            notes.append(
                "The cells or levels did not all run the same instances. Each pair is compared on those that both ran."
            )
        if family * 2.0 ** (1 - int(frame["instances"].max())) >= data.alpha:
            notes.append(f"With so few instances, no pair could be significant at the level {data.alpha:g}.")
        name = found.compared.factor or "cell"
        return Table(
            f"Wins, ties and losses{found.compared.by}",
            frame,
            [*data.notes, legend, *notes],
            {"p": words.p_value, "p_holm": words.p_value},
            {"a": name, "b": "against", "p": "p-value", "p_holm": "p-value, Holm"},
        )


def _as_logarithms(scores: ranks.Scores, scale: Scale) -> ranks.Scores:
    known = scores.failed < 1
    logarithms = np.where(known, scale.scaled(np.where(known, scores.mean, scale.response.sign)), 0)
    sizes = np.abs(scores.mean).max(axis=1)
    return ranks.Scores(scores.failed, logarithms, scores.noise / np.where(sizes > 0, sizes, 1))
