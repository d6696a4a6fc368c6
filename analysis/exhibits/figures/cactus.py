"""The instances solved, against the time allowed for each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas, solving
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.lines import LEADERS, Line
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.model import Floats

_STEPS = 300
_WIDEST_SPAN = 1e6
_VIRTUAL = {"color": "#999999", "linestyle": "solid", "linewidth": 2.4, "alpha": 0.6}


@dataclass(frozen=True)
class Cactus(FigureKind):
    section = "solving"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if solving.has_times(data):
            yield Shown(30, cls())

    def make(self, data: Dataset) -> Picture:
        data = solving.timed(data)
        times, every = solving.finish_times(data), solving.fair_lines(data, self.factors)
        compared = solving.fair_lines(data, self.factors, canvas.MOST_LINES if self.factors else LEADERS)
        reached = times[np.isfinite(times) & (times > 0)]
        if not len(reached):
            raise NoAnswer("No run solved its instance in a time above 0, so there is nothing to draw.")
        # Past the last success every line is flat, so a limit far beyond it would only squeeze what there is to see.
        end = max(reached.max(), min(data.time_limit or 0, 10 * reached.max()))
        start = float(np.clip(0.8 * reached.min(), end / _WIDEST_SPAN, end / 4))
        steps = np.unique(reached[reached > start])
        steps = np.unique(np.r_[start, steps if len(steps) <= _STEPS else np.geomspace(start, end, _STEPS)[:-1], end])

        figure, axes = canvas.new_axes()
        handles, labels, present = [], [line.label for line in compared.shown], solving.ran(data, compared.shown)
        for position, line in enumerate(compared.shown):
            solved, style = _shares(data, line, times, steps).sum(axis=0), canvas.look(line.colour, line.dash)
            axes.plot(steps, solved, drawstyle="steps-post", label=line.label, **{**style, "marker": ""})
            marked = start * (end / start) ** (np.array([1, 2, 3]) / 3 - (position % 7 + 0.2) / 24)
            axes.plot(marked, solved[np.searchsorted(steps, marked, "right") - 1], **{**style, "linestyle": "none"})
            handles.append(Line2D([], [], **style))
        total = int(present.sum(axis=1).max())
        notes = [
            f"Each line counts the instances, out of {total:,}, that are solved within the time on the horizontal "
            "axis. Higher is better.",
            *solving.about_seeds(data, compared.shown),
        ]
        if solving.have_virtual_best(present):
            # Where the lines that are not drawn ran fewer instances, the best is that of the lines that are.
            rivals = every.shown if (solving.ran(data, every.shown) == present[0]).all() else compared.shown
            best = _shares(data, rivals[0], times, steps)
            for line in rivals[1:]:
                np.maximum(best, _shares(data, line, times, steps), out=best)
            style = {**_VIRTUAL, "label": solving.VIRTUAL_BEST}
            handles += axes.plot(steps, best.sum(axis=0), drawstyle="steps-post", zorder=1.8, **style)
            labels.append(solving.VIRTUAL_BEST)
            notes.append(
                f"The virtual best solver takes the best of {len(rivals):,} competitors on each instance, in hindsight."
            )
        canvas.log_axis(axes, start, end * 1.05, solving.time_label(data))
        axes.set(ylim=(-0.03 * total, 1.03 * total), ylabel="instances solved")
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
        canvas.add_legend(figure, handles, labels, compared.heading)
        return Picture(f"Cactus plot{compared.by}", figure, [*notes, *compared.notes])


def _shares(data: Dataset, line: Line, times: Floats, steps: Floats) -> Floats:
    """Instance x step: the share of the line's runs there that have solved it by then."""
    instance, width = data.instance_codes[line.rows], len(steps) + 1
    places = instance * width + np.searchsorted(steps, times[line.rows])
    news = np.bincount(places, 1 / np.bincount(instance)[instance], (data.instance_codes.max() + 1) * width)
    return news.reshape(-1, width)[:, :-1].cumsum(axis=1)
