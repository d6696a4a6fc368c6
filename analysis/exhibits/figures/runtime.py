"""The share of runs at the target, over time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.curves import curves, share_axis, share_curve, stepped
from lnsexp.analysis.exhibits.shared import on_shared_instances
from lnsexp.analysis.exhibits.standard import views
from lnsexp.analysis.exhibits.times import attempts, weighting
from lnsexp.analysis.items import Shown, Targeted, TimedFigure
from lnsexp.analysis.sources import timeline
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics import runtime as rtd

_BAND_STEPS = 150
_WIDEST_HITS = 1e6  # times to a target have long tails


@dataclass(frozen=True)
class RuntimeDistribution(Targeted, TimedFigure):
    section = "time"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        for by in views(data):
            yield Shown(20, cls(by=by))

    def make(self, data: Dataset) -> Picture:
        axis = timeline.time_axis(data, self.clock)
        hits = timeline.hits(data, axis, self.target)
        hits = hits._replace(**{key: getattr(hits, key) / self.unit for key in ("times", "spent", "budgets")})
        compared = on_shared_instances(data, curves(self, data))
        found = [attempts(data, hits, line) for line in compared.shown]
        reached = np.concatenate([runs.times[np.isfinite(runs.times)] for runs in found])
        # Past the last hit every line is flat, so a budget far beyond it would only squeeze what there is to see.
        last, horizon = reached.max(initial=0), axis.horizon / self.unit
        end = max(last, min(horizon, 10 * last)) or horizon
        start = float(np.clip(0.8 * reached.min(initial=end), end / _WIDEST_HITS, end / 4))
        limits = start, end * 1.05
        if self.x_range and self.x_range[0] > 0:
            limits = self.x_range[0], self.x_range[1]
            start, end = limits[0], min(limits[1], max(last, horizon))
            if start >= end:
                raise NoAnswer("Not run: the runs end before the start of x_range.")
        figure, axes = canvas.new_axes()
        handles, faint = [], 0.3 / max(3, len(found))
        for line, curve in zip(compared.shown, map(rtd.distribution, found), strict=True):
            handles.append(share_curve(axes, line, curve, start, end))
            band, colour = stepped(curve, start, end, _BAND_STEPS), canvas.colour(line.colour)
            axes.fill_between(band.times, *band.limits(data.alpha), step="post", color=colour, alpha=faint, linewidth=0)
        canvas.log_axis(axes, *limits, self.time_label(axis.label))
        share_axis(axes, "runs at the target")
        canvas.add_legend(figure, handles, [line.label for line in compared.shown], compared.heading)
        notes = [
            f"The target is {hits.goal}. A line stays below 100% if some runs never reach it. The bands are pointwise "
            f"{words.confidence(data.alpha)} confidence intervals."
        ]
        if any((runs.cut_short & (runs.spent < end) & np.isinf(runs.times)).any() for runs in found):
            notes.append(
                "The budget stopped some runs before the end of this axis, so the bands allow for those runs reaching "
                "the target later."
            )
        return Picture(
            f"Run-time distribution{compared.by}", figure, [*notes, *compared.notes, *weighting(found), *axis.notes]
        )
