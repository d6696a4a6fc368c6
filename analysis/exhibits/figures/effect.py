"""The fitted curve of one parameter, or its curves at several values of a second."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.sample_axes import parameter_axis, score_axis
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sampling.dimensions import Dimension
from lnsexp.analysis.sampling.explanation import Explanation, trusted
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.model import Floats
from lnsexp.parameters import ParameterError

_MOST_CURVES, _MOST_PAIRS = 12, 3
_LINES_OF_A_RANGE = (0.1, 0.5, 0.9)


@dataclass(frozen=True)
class Effect(FigureKind):
    section = "importance"

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.factors) not in (1, 2):
            raise ParameterError("by", self.by, "must name one parameter, or two.")

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        found = trusted(data)
        for rank, each in enumerate(found.parameters):
            if each.shown or rank < _MOST_CURVES:
                yield Shown(30, cls(by=each.name))
        for each in [each for each in found.interactions if each.shown][:_MOST_PAIRS]:
            pair = sorted((found.dimensions[place] for place in each.term), key=lambda own: -len(own.places))
            yield Shown(50, cls(by=[own.name for own in pair]))

    def make(self, data: Dataset) -> Picture:
        found = trusted(data)
        names = [each.name for each in found.dimensions]
        if absent := [name for name in self.factors if name not in names]:
            raise NoAnswer(f"The model leaves out {absent[0]}.")
        term = tuple(map(names.index, self.factors))
        effect = next((each for each in (*found.parameters, *found.interactions) if {*each.term} == {*term}), None)
        if effect is None:
            raise NoAnswer(f"The interaction of {words.listing(self.factors)} is not among the strongest.")
        figure, axes = canvas.new_axes()
        own = [found.dimensions[place] for place in term]
        notes = [
            f"This is the model's prediction, averaged over the other parameters, with {words.confidence(data.alpha)} "
            "intervals."
        ]
        if len(term) == 1:
            _draw_one(axes, found, term[0], data.alpha)
            notes.append(
                "Each dot is a cell. Its distance from the curve is the model's error on that cell in cross-validation."
            )
        else:
            curves = found.curve(effect.term, *(_places(found, each, each == term[1]) for each in effect.term))
            curves = np.moveaxis(curves, 1 + effect.term.index(term[1]), 0)
            handles = [_draw(axes, found, own[0], each, data.alpha, line) for line, each in enumerate(curves)]
            canvas.add_legend(figure, handles, list(map(own[1].spell, _places(found, term[1], True))), own[1].name)
        parameter_axis(axes, own[0])
        score_axis(axes, "y", found.scores)
        for each in (each for each in own if not each.axis.active.all()):
            notes.append(
                f"This covers only the {each.axis.active.sum():,} cells where "
                f"{each.condition or f'{each.name} is active'}."
            )
        notes += [] if effect.shown else ["The runs do not establish this effect."]
        notes += [f"It is confounded with {words.listing(effect.aliases)}."] if effect.aliases else []
        return Picture(f"Effect of {' at several values of '.join(self.factors)}", figure, notes)


def _places(found: Explanation, place: int, as_lines: bool) -> Floats:
    dimension = found.dimensions[place]
    if not as_lines:
        return dimension.places
    return dimension.places[: canvas.MOST_LINES] if dimension.levels else np.array(_LINES_OF_A_RANGE)


def _draw_one(axes: Axes, found: Explanation, place: int, alpha: float) -> None:
    """All parameters get the same vertical axis, so that their effects can be compared by eye."""
    dots, errors = [], found.values - found.unscaled(found.held_out.predicted)
    for other, each in enumerate(found.dimensions):
        fitted = found.curve((other,), each.axis.places[each.axis.active]).mean(axis=0)
        dots.append(found.scores.shown(fitted + errors[each.axis.active]))
    dimension = found.dimensions[place]
    across = dimension.values(dimension.axis.places[dimension.axis.active])
    if dimension.levels:
        across += np.random.default_rng(0).uniform(-0.2, 0.2, len(across))
    axes.plot(across, dots[place], "o", color="#AAAAAA", markersize=2.5, markeredgewidth=0)
    axes.update_datalim([(across[0], end(np.hstack(dots))) for end in (np.min, np.max)])
    _draw(axes, found, dimension, found.curve((place,), dimension.places), alpha, 0)


def _draw(axes: Axes, found: Explanation, dimension: Dimension, draws: Floats, alpha: float, line: int) -> Artist:
    across, style = dimension.values(dimension.places), canvas.look(line)
    lower, upper = found.scores.shown(np.quantile(draws, [alpha / 2, 1 - alpha / 2], axis=0))
    if dimension.levels:
        axes.vlines(across, lower, upper, color=style["color"], zorder=3)
        style |= {"markersize": 4.5} | ({} if dimension.axis.ordered else {"linestyle": ""})
    else:
        axes.fill_between(across, lower, upper, color=style["color"], alpha=0.2, linewidth=0)
        style["marker"] = ""
    return axes.plot(across, found.scores.shown(draws.mean(axis=0)), **style)[0]
