"""Friedman's test across instances."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.pooled import factor_parts
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.scores import contest, friedman
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset

_MOST_LEVELS = 32


@dataclass(frozen=True)
class Ranks(TableKind):
    section = "checks"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        yield Shown(10, cls())

    def make(self, data: Dataset) -> Table:
        rows, notes = [], []
        for factor, part in factor_parts(self, data):
            try:
                found = contest(part, [factor])
                test, said = friedman(found)
            except NoAnswer as reason:
                notes.append(str(reason))
                continue
            best = np.argsort(test.mean_ranks, kind="stable")[:_MOST_LEVELS]
            labels = np.array(found.labels, dtype=object)[best]
            apart = labels[np.argwhere(test.differ(part.alpha)[np.ix_(best, best)])]
            ordering = words.ordering(list(labels), set(map(frozenset, apart)))
            listed = ", ".join(
                f"{label} ({rank:.2f})" for label, rank in zip(labels, test.mean_ranks[best], strict=True)
            )
            rows.append((factor, test.instances, test.statistic, test.p, listed, ordering))
            notes += said
            if len(found.labels) > len(best):
                notes.append(f"The table lists the best {len(best)} of the {len(found.labels):,} levels of {factor}.")
        if not rows:
            raise NoAnswer(notes[0])
        legend = (
            "On each instance the levels are ranked by their means, with 1 for the best. The ordering starts with the "
            "best level, and < marks a significant difference by Nemenyi's test, or for two levels by the exact sign "
            "test. Rank tests do not assume normal errors, but need many instances to detect a difference."
        )
        frame = pd.DataFrame(rows, columns=["factor", "instances", "chi_sq", "p", "mean_ranks", "ordering"])
        headers = {"chi_sq": "χ²", "p": "p-value", "mean_ranks": "mean ranks"}
        return Table("Friedman's rank test across instances", frame, [legend, *notes], {"p": words.p_value}, headers)
