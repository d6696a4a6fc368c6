"""The marginal means of two factors."""

from collections.abc import Iterator
from dataclasses import dataclass

from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.levels import MOST_TICKS, place, possible_means, require_room
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import part_with

_MOST_SHOWN = 6


@dataclass(frozen=True)
class Interaction(FigureKind):
    arity = 2
    section = "effects"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        """The significant ones, or else the largest."""
        two_way = sorted((each for each in data.effects if len(each[0]) == 2), key=lambda each: -each[1].sum_sq)
        significant = [each for each in two_way if each[1].p < data.alpha]
        for term, _ in significant[:_MOST_SHOWN] or two_way[:1]:
            yield Shown(40, cls(by=sorted(term, key=lambda name: -len(data.model.levels[name]))))

    def make(self, data: Dataset) -> Picture:
        across, within = self.factors
        data = part_with(data, self.factors)
        levels = data.model.levels
        require_room(len(levels[across]), MOST_TICKS, across)
        require_room(len(levels[within]), canvas.MOST_LINES, within)
        means, notes = possible_means(data, [within, across])
        figure, axes = canvas.new_axes()
        handles = []
        for level in levels[within]:
            own, style = means.loc[level], canvas.look(place(data, within, level))
            handles += axes.plot(own["mean"].to_numpy(), **style)
            axes.vlines(range(len(own)), own["lower"], own["upper"], color=style["color"], linewidth=0.8)
        canvas.level_axis(axes, levels[across], across)
        canvas.response_axis(axes.yaxis, data.response, f"mean {data.response.label}")
        canvas.add_legend(figure, handles, levels[within], within)
        notes = [*notes, "Parallel lines mean that neither factor changes the other's effect."]
        return Picture(f"Interaction of {across} and {within}", figure, notes)
