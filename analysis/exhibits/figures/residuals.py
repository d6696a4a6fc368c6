"""Residuals against fitted values and against the normal distribution."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import part_with

_MOST_POINTS = 2000


@dataclass(frozen=True)
class Residuals(FigureKind):
    section = "checks"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if not data.model.obstacle:
            yield Shown(30, cls())

    def make(self, data: Dataset) -> Picture:
        data = part_with(data, self.factors)
        model = data.model
        if model.obstacle:
            raise NoAnswer(f"There are no residuals to draw, since {model.obstacle}.")
        count = len(model.residuals)
        ranks = np.unique(np.linspace(0, count - 1, min(count, _MOST_POINTS)).round().astype(int))
        shown = np.argsort(model.residuals, kind="stable")[ranks]
        standard = model.residuals[shown] / model.residuals.std()
        size = 3 if count > 300 else 5
        dots = {"marker": ".", "linestyle": "none", "markersize": size, "markeredgewidth": 0, "color": canvas.colour(0)}

        figure = canvas.new_figure(1.9)
        left, right = figure.subplots(1, 2, sharey=True)
        left.plot(model.fitted[shown], standard, alpha=0.5, **dots)
        left.axhline(0, color=canvas.GREY, linewidth=0.7)
        left.set_ylabel("standardised residual")
        canvas.response_axis(left.xaxis, data.response, "fitted")
        left.locator_params(axis="x", nbins=3)
        right.plot(special.ndtri((ranks + 0.5) / count), standard, **dots)
        right.axline((0, 0), slope=1, color=canvas.GREY, linewidth=0.7)
        right.set_xlabel("normal quantile")
        notes = [
            "If the ANOVA's assumptions hold, the points on the left form an even band (equal variances), and those on "
            "the right follow the line (normal errors)."
        ]
        if len(ranks) < count:
            notes.append(
                f"The figure shows {len(ranks):,} of the {count:,} residuals, evenly spaced by rank and including the "
                "extremes."
            )
        return Picture("Residuals", figure, notes)
