"""Cells from best to worst."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.conclusions import wording
from lnsexp.analysis.conclusions.conclude import conclude
from lnsexp.analysis.conclusions.contest import cells_of
from lnsexp.analysis.conclusions.reservations import general_reservations
from lnsexp.analysis.conclusions.scale import scale_of
from lnsexp.analysis.exhibits.lines import pooled_over
from lnsexp.analysis.exhibits.ranking import rank_cells
from lnsexp.analysis.exhibits.table import Format, Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.tukey import against
from lnsexp.parameters import parameter

_ENDS = 5
_GAP = ("behind", "lower", "upper")
_RATIO = ("ratio", "ratio_lower", "ratio_upper")


@dataclass(frozen=True)
class Cells(TableKind):
    best: int | None = parameter(None, "How many from the top.", minimum=0)
    worst: int | None = parameter(None, "How many from the bottom.", minimum=0)

    section = "cells"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        many = bool(data.cell_codes.max() >= 2 * _ENDS + 2)
        if many:
            yield Shown(10, cls(name="best-and-worst", best=_ENDS, worst=_ENDS))
        yield Shown(10, cls(), folded=many)

    def make(self, data: Dataset) -> Table:
        if self.factors and set(self.factors) != set(data.factors):
            pooled = [name for name in data.factors if name not in self.factors]
            data = data.but(candidates=tuple(self.factors))
            data = data.noting(pooled_over(pooled)) if pooled else data
        ranking = rank_cells(data)
        table, scale = ranking.table, scale_of(data)
        gaps, notes = _by_tukey(data) if self.published else _by_comparison(data)
        ranks = pd.DataFrame({"rank": pd.array(table.index + 1, dtype="Int64")})
        ranks[table["mean"].isna()] = pd.NA
        counts = ["runs", *(name for name in ("no_result", "unsolved") if table[name].any())]
        counts += ["instances"] if table["instances"].nunique() > 1 else []
        gaps = gaps.reindex(ranking.cells).reset_index(drop=True)
        frame = pd.concat([ranks, ranking.levels, table["mean"], gaps, table[counts]], axis=1)
        by = wording.mean_label(scale) if cells_of(data).regular else data.response.label
        title = f"Cells by {by}"
        if self.best is not None or self.worst is not None:
            frame = frame[(frame.index < (self.best or 0)) | (frame.index >= len(frame) - (self.worst or 0))]
            ends = " and ".join(word for word, count in (("best", self.best), ("worst", self.worst)) if count)
            title = f"The {ends} cells by {by}" if len(frame) < len(table) else title
        if "instances" in counts:
            notes.append("Each mean is over the cell's own instances, so the means alone do not give the order.")
        formats: dict[str, Format] = dict.fromkeys(["mean", "geometric_mean", *_GAP], data.response.show)
        formats |= dict.fromkeys(_RATIO, wording.times) | {"p_adj": words.p_value}
        headers = {"p_adj": "adjusted p-value", "no_result": "no result", "geometric_mean": "geometric mean"}
        intervals = [name for name in _RATIO[:1] if name in gaps]
        return Table(title, frame, [*data.notes, *notes], formats, headers, main="mean", intervals=intervals)


def _by_comparison(data: Dataset) -> tuple[pd.DataFrame, list[str]]:
    """The comparisons behind the finding on the best cell, by the code of the other cell."""
    found = conclude(data)
    contest, rows = found.cells.contest, {}
    for each in found.rivals:
        ahead = each.better.arm is found.leader
        row = {"p_adj": math.nan if each.doubt else each.these.p}
        if each.gap:
            gap = each.gap.these if ahead else each.gap.these.flipped()
            row |= zip(_GAP, (gap.estimate, *gap.interval(each.these.level)), strict=True)
        if each.measure == "ratio" and ahead:
            row |= zip(_RATIO, each.interval(), strict=True)
        rows[contest.arms.index(each.opponent(found.leader).arm)] = row
    columns = [*_GAP, *(_RATIO if found.scale.ratio else ()), "p_adj"]
    frame = pd.DataFrame([rows.get(cell, {}) for cell in range(len(contest.arms))], columns=columns, dtype=float)
    notes = [
        "“Behind” is how far a cell's mean is behind the first cell's, where both have results. “Lower” and “upper” "
        "are its confidence limits. The limits and p-values are adjusted for all pairs of cells."
    ]
    if found.scale.ratio:
        frame.insert(0, "geometric_mean", [contest.mean(arm) for arm in contest.arms])
        notes.append("The ratio is that of the geometric means, and is what the p-value tests.")
    if found.scale.failed.any() or len(found.scale.near_zero):
        notes.append("The order and the p-values also take account of the runs that these means leave out.")
    return frame, [*notes, *general_reservations(found.rivals, contest)]


def _by_tukey(data: Dataset) -> tuple[pd.DataFrame, list[str]]:
    """Beside a paper's values, the intervals are those of its model."""
    model, sign = data.model, data.response.sign
    fitted = np.unique(data.cell_codes[~np.isnan(data.values)])  # The model's cells come in this same order.
    first = next(cell for cell in rank_cells(data).cells if cell in fitted)
    gaps = against(model, int(np.searchsorted(fitted, first)), data.alpha)
    limits = np.sort(sign * gaps[["lower", "upper"]].to_numpy(), axis=1)
    frame = pd.DataFrame(np.c_[sign * gaps["diff"] + 0.0, limits, gaps["p_adj"]], fitted, [*_GAP, "p_adj"]).drop(first)
    return frame, [
        "“Behind” is how far a cell's mean is behind the best cell's. “Lower” and “upper” are Tukey's "
        f"{words.confidence(data.alpha)} confidence limits, adjusted for all pairs of cells."
    ]
