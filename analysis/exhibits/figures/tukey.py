"""Tukey's intervals for one factor."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.pooled import compare, coverage
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.levels import MOST_ROWS, require_room
from lnsexp.analysis.exhibits.standard import drawn_factors
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import part_with


@dataclass(frozen=True)
class Intervals(FigureKind):
    arity = 1
    section = "effects"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        for factor in drawn_factors(data):
            yield Shown(50, cls(by=factor))

    def make(self, data: Dataset) -> Picture:
        (factor,) = self.factors
        data = part_with(data, [factor])
        means, pairs = compare(data, factor)
        if data.model.obstacle:
            raise NoAnswer(f"There are no intervals, since {data.model.obstacle}.")
        notes = [
            f"These are simultaneous {words.confidence(data.alpha)} confidence intervals. A difference is significant "
            "if its interval excludes 0, and then its dot is filled."
        ]
        if len(pairs) > MOST_ROWS:
            best = (data.response.sign * means["mean"]).idxmin()
            pairs = pairs[(pairs["level_a"] == best) | (pairs["level_b"] == best)]
            require_room(len(pairs), MOST_ROWS, factor)
            notes.append("Only the pairs with the best level are shown.")
        figure, axes = canvas.row_axes(
            [f"{b} \N{MINUS SIGN} {a}" for a, b in zip(pairs["level_a"], pairs["level_b"], strict=True)]
        )
        rows, apart = np.arange(len(pairs)), (pairs["p_adj"] < data.alpha).to_numpy()
        axes.axvline(0, color=canvas.GREY, linewidth=0.7, linestyle="dashed")
        axes.hlines(rows, pairs["lower"], pairs["upper"], color="black", linewidth=1)
        for chosen, face in ((apart, "black"), (~apart, "white")):
            axes.plot(pairs["diff"][chosen], rows[chosen], "o", color="black", markerfacecolor=face)
        canvas.response_axis(axes.xaxis, data.response, f"difference in {data.response.label}", "points")
        return Picture(f"Tukey intervals for {factor}", figure, [*notes, *coverage(data, [factor])])
