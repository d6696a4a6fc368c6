"""The cost of recorded descents over time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.papers.descents import FAMILY as DESCENTS
from lnsexp.analysis.papers.descents import recordings
from lnsexp.analysis.papers.families import recorded_families
from lnsexp.analysis.sources.dataset import Dataset

_MOST_PANELS = 6
_MOST_LINES = 25  # of each kind in a panel
_PANEL_HEIGHT = 1.2  # inches
_COLOURS = {"bad": "#AAAAAA", "good": canvas.colour(0)}


@dataclass(frozen=True)
class Descents(FigureKind):
    section = "time"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if DESCENTS in recorded_families(data):
            yield Shown(60, cls())

    def make(self, data: Dataset) -> Picture:
        """A panel for each instance. On the log axis, the model c(t) = A exp(B t) is a straight line."""
        found = [each for each in recordings(data) if any(descent.best > 0 for descent in each.descents)]
        if not found:
            raise NoAnswer("The best cost before every descent was already 0, so costs cannot be drawn relative to it.")
        shown = found[:_MOST_PANELS]
        figure = canvas.new_figure(max(canvas.HEIGHT, 0.4 + _PANEL_HEIGHT * len(shown)))
        panels = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
        for axes, recording in zip(panels, shown, strict=True):
            for kind, colour in _COLOURS.items():
                own = [
                    each for each in recording.descents if each.best and (each.optimum < each.best) == (kind == "good")
                ]
                for descent in own[:: -(-len(own) // _MOST_LINES) or 1]:
                    times, costs = np.array(descent.samples).T
                    axes.plot(times, costs / descent.best, color=colour, linewidth=0.5)
            axes.axhline(1, color="black", linewidth=0.6)
            axes.set(yscale="log", ylabel="cost / best")
            low, high = axes.get_ylim()
            axes.yaxis.set_major_locator(
                LogLocator(subs=(1, 2, 5), numticks=8) if high > 5 * low else MaxNLocator(4, steps=[1, 2, 5, 10])
            )
            axes.yaxis.set_minor_locator(NullLocator())
            axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axes.set_title(canvas.fitted(recording.label, 60, 2), fontsize=8)
        panels[-1].set_xlabel("sampling periods")
        canvas.add_legend(figure, [Line2D([], [], color=colour) for colour in _COLOURS.values()], list(_COLOURS), "")
        notes = [
            f"Each panel shows up to {_MOST_LINES} good and {_MOST_LINES} bad descents, evenly spread over the "
            "recordings. A good descent ends below the best cost so far, which is at 1."
        ]
        if len(found) > len(shown):
            notes.append(f"The figure leaves out {words.listing(each.label for each in found[len(shown) :])}.")
        return Picture("Recorded descents", figure, notes)
