"""Each cell's result against what the model predicts without it."""

from collections.abc import Iterator
from dataclasses import dataclass

from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.sample_axes import score_axis
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sampling.explanation import explain
from lnsexp.analysis.sources.dataset import Dataset


@dataclass(frozen=True)
class HeldOut(FigureKind):
    section = "importance"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        explain(data)
        yield Shown(21, cls())

    def make(self, data: Dataset) -> Picture:
        found = explain(data)
        tried, (figure, axes) = found.held_out, canvas.new_axes(2.6)
        predicted, observed = map(found.scores.shown, (found.unscaled(tried.predicted), found.values))
        ends = [min(predicted.min(), observed.min()), max(predicted.max(), observed.max())]
        axes.plot(ends, ends, color=canvas.GREY, linewidth=0.8)
        axes.plot(predicted, observed, "o", color=canvas.colour(0), alpha=0.7, markeredgewidth=0)
        score_axis(axes, "x", found.scores, "predicted ")
        score_axis(axes, "y", found.scores)
        note = (
            f"Each point is a cell, predicted from other cells by {tried.folds}-fold cross-validation. R² is "
            f"{tried.r_squared:.2f}, where 1 is a perfect prediction and 0 is no better than the mean of the other "
            "cells."
        )
        return Picture("Predictions of held-out cells", figure, [note])
