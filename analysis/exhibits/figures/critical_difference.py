"""Demšar's critical-difference diagram."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from lnsexp.analysis import words
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.scores import can_rank, contest, friedman
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import short_names
from lnsexp.analysis.statistics.model import Floats

_MOST_ROWS = 16
_BAR = 0.4  # of a row's height


@dataclass(frozen=True)
class CriticalDifference(FigureKind):
    section = "cells"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if can_rank(data) and data.is_grid:
            yield Shown(60, cls())

    def make(self, data: Dataset) -> Picture:
        found = contest(data, self.factors)
        test, notes = friedman(found)
        levels, best = len(found.labels), np.argsort(test.mean_ranks, kind="stable")[:_MOST_ROWS]
        shown, labels = test.mean_ranks[best], [found.labels[each] for each in best]
        if levels > len(best):
            notes.append(
                f"The figure shows the best {len(best)} of the {levels:,} competitors, with their ranks among all of "
                "them."
            )
            if len(found.compared.factors) > 1:
                firsts = [found.compared.shown[each].rows[0] for each in best]
                labels, shared = short_names(data.stored[found.compared.factors].iloc[firsts])
                notes += [f"All of those shown have {shared}."] if shared else []
        if found.compared.factor and not all(label[:1].isalpha() for label in labels):
            labels = [f"{found.compared.factor}={label}" for label in labels]

        figure, axes = canvas.row_axes(labels)
        difference = test.critical_difference(data.alpha) if levels > 2 else None
        # The axis spans all ranks, or with many, what is drawn.
        end = max(levels if levels == len(best) else np.ceil(shown[-1]), 1 + (difference or 0))
        bars = _cliques(test.differ(data.alpha)[np.ix_(best, best)])
        top = -0.7 - _BAR * (len(bars) + 1.5 * bool(difference))
        figure.set_figheight(figure.get_figheight() * (1 - 0.6 * top / (len(best) + 3)))
        if difference:
            height, colour = top + _BAR, canvas.colour(1)
            axes.plot([1, 1 + difference], [height] * 2, color=colour, marker="|", markersize=5, zorder=3)
            _beside(axes, -0.02, height, "CD", "right").set_color(colour)
        _draw(axes, shown, bars, top, end)

        name = "the sign test" if levels == 2 else "Friedman's test"
        legend = (
            f"The ranks are means over {words.count(test.instances, 'instance')}, compared by {name} "
            f"({words.p_is(test.p)})."
        )
        if test.p >= data.alpha:
            legend += f" It detects no difference at the level {data.alpha:g}, so a black bar joins them all."
        elif difference:
            legend += f" Black bars join those that Nemenyi's test cannot tell apart at the level {data.alpha:g}."
        if difference:
            legend += f" CD is the critical difference, {words.number(difference, 3)}."
        return Picture(f"Critical-difference diagram{found.compared.by}", figure, [legend, *notes])


def _beside(axes: Axes, across: float, height: float, text: str, side: str) -> Text:
    return axes.text(across, height, text, transform=axes.get_yaxis_transform(), ha=side, va="center", fontsize=8)


def _cliques(differ: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The first and last of each longest stretch in which no two differ."""
    lasts = [int(np.flatnonzero(~row)[-1]) for row in differ]
    return [(first, last) for first, last in enumerate(lasts) if last > max([first, *lasts[:first]])]


def _draw(axes: Axes, ranks: Floats, bars: list[tuple[int, int]], top: float, end: float) -> None:
    """A line drops from each mean rank on the axis, and turns towards its name."""
    margin = 0.03 * (end - 1)
    for row, rank in enumerate(ranks):
        axes.plot([1 - margin, rank, rank], [row, row, top], color=canvas.GREY, linewidth=0.7)
        _beside(axes, 1.02, row, f"{rank:.2f}", "left")
    for position, (first, last) in enumerate(bars):
        height = -0.6 - _BAR * (len(bars) - 1 - position)
        joined = ranks[first : last + 1]
        axes.plot(joined, [height] * len(joined), color="black", linewidth=1.6, marker="o", markersize=2.5)
    axes.set(xlim=(1 - margin, end + margin), ylim=(len(ranks) - 0.6, top), xlabel="mean rank (1 is the best)")
    ticks = MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]).tick_values(1, end)
    axes.set_xticks([1, *(tick for tick in ticks if 1 + 3 * margin < tick <= end)])
    axes.xaxis.set(ticks_position="top", label_position="top")
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.tick_params(axis="y", length=0)
    axes.grid(False)
