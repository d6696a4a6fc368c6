"""The final gap between objective and bound, and the primal integral."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import solving
from lnsexp.analysis.exhibits.standard import many_cells
from lnsexp.analysis.exhibits.table import Format, Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import column
from lnsexp.analysis.statistics.model import Floats


@dataclass(frozen=True)
class Gaps(TableKind):
    section = "cells"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if _has_gaps(data) or _has_integrals(data):
            yield Shown(15, cls(), folded=many_cells(data))

    def make(self, data: Dataset) -> Table:
        compared = solving.fair_lines(data, self.factors)
        present = solving.ran(data, compared.shown)

        def mean(values: Floats) -> Floats:
            return np.where(present, solving.per_instance(data, compared.shown, values), 0).sum(axis=1) / present.sum(
                axis=1
            )

        columns: dict[str, Floats] = {}
        subjects, notes = [], []
        formats: dict[str, Format] = {"closed": words.share, "primal_integral": lambda value: words.number(value, 3)}
        if _has_gaps(data):
            gaps = data.measuring("gap")
            columns |= {"gap": mean(gaps.values), "closed": mean(gaps.values == 0)}
            formats["gap"] = gaps.response.show
            subjects.append("final gap")
            if gaps.response.to_bound:
                notes.append(
                    "The gap is the distance from a run's objective to its bound, as a share of the objective."
                )
            notes += ["“Closed” is the share of runs with a gap of 0.", *gaps.response_notes]
            notes += ["A cell in which some run has no gap has no mean."] if np.isnan(columns["gap"]).any() else []
        if _has_integrals(data):
            columns["primal_integral"] = mean(data.measuring("primal_integral").values)
            subjects.append("primal integral")
        if data.history and "primal_integral" in columns:
            columns["primal_gap"], formats["primal_gap"] = columns["primal_integral"] / data.horizon, words.percent
            notes.append(
                f"The primal integral is the area under a run's primal gap over {data.history.spell(data.horizon)}, so "
                "it rewards good solutions that come early. The primal gap is the distance to the reference value, "
                "divided by the larger of the two values, and is 100% before the first solution."
            )
            starts, stops = data.spans(data.history.traces)
            if (stops - starts).max() == 1:
                notes.append(
                    "No run reported more than one solution, so the integral mostly reflects when that solution was "
                    "reported."
                )
        if not columns:
            raise NoAnswer("These runs have no gap, and no objective over time.")
        frame = solving.named_rows(compared.factor, [line.label for line in compared.shown], columns)
        order = [name for name in ("gap", "primal_integral") if name in columns]
        return Table(
            f"Mean {' and '.join(subjects)}{compared.by}",
            frame if self.factors else frame.sort_values(order, ignore_index=True),
            [*data.notes, *notes, *compared.notes],
            formats,
            {"primal_integral": "primal integral", "primal_gap": "mean primal gap"},
            main=order[0],
        )


def _has_gaps(data: Dataset) -> bool:
    """Heuristics that happen on a few proofs have no gap to speak of."""
    gaps = column(data.runs, "gap")
    return bool((gaps > 0).any() and (data.history or data.response.measure != "gap" or data.response.to_bound))


def _has_integrals(data: Dataset) -> bool:
    return not np.isnan(column(data.stored, "objective" if data.history else "primal_integral")).all()
