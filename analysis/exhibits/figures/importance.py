"""The largest shares of the variance among the cells, with their intervals."""

from collections.abc import Iterator
from dataclasses import dataclass

from matplotlib.ticker import PercentFormatter

from lnsexp.analysis import words
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sampling.explanation import subject, trusted
from lnsexp.analysis.sources.dataset import Dataset

_MOST_ROWS = 20


@dataclass(frozen=True)
class Importance(FigureKind):
    section = "importance"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        trusted(data)
        yield Shown(20, cls())

    def make(self, data: Dataset) -> Picture:
        found = trusted(data)
        effects = found.parameters[:_MOST_ROWS]
        figure, axes = canvas.row_axes([each.name for each in effects])
        for row, each in enumerate(effects):
            colour = canvas.colour(0) if each.shown else canvas.GREY
            axes.plot([each.share.lower, each.share.upper], [row, row], color=colour)
            axes.plot(
                each.share.estimate, row, "o", color=colour, markersize=4.5, mfc=colour if each.shown else "white"
            )
        axes.set(xlim=(-0.015 * axes.get_xlim()[1], None), xlabel="share of the variance (%)")
        axes.locator_params(axis="x", nbins=6, steps=[1, 2, 5, 10])
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0, symbol=""))
        notes = [
            f"The lines are {words.confidence(data.alpha)} intervals, and a filled dot marks a significant effect."
        ]
        if len(effects) < len(found.parameters):
            notes.append(
                f"The figure shows the {len(effects)} most important of the {len(found.parameters):,} parameters."
            )
        return Picture(f"Importance for the {subject(found)}", figure, notes)
