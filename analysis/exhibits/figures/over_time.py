"""The mean response or series over time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.curves import curves
from lnsexp.analysis.exhibits.lines import Lines
from lnsexp.analysis.exhibits.shared import on_shared_instances
from lnsexp.analysis.exhibits.standard import drawn_factors, views
from lnsexp.analysis.items import Shown, TimedFigure
from lnsexp.analysis.sources import timeline
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import parts
from lnsexp.analysis.sources.response import Response
from lnsexp.analysis.statistics.means import estimate
from lnsexp.analysis.statistics.model import Mask

_BAND_ALPHA = 0.05
_TIMES = 40
_WIDEST_SPAN = 1e4  # of a logarithmic time axis


@dataclass(frozen=True)
class OverTime(TimedFigure):
    axis: Literal["log", "linear"] = "log"

    section = "time"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if not data.history:
            return
        for by in views(data) if timeline.has_objectives(data) else []:
            yield Shown(10, cls(by=by))
        crossed = dict.fromkeys(name for part in parts(data) for name in drawn_factors(part) if name in data.factors)
        for series in (name for name in data.history.series if "/" not in name):
            for by in crossed:
                yield Shown(90, cls(by=by, series=series, name=f"{series}-over_time-{by}"))
            if not crossed:
                yield Shown(90, cls(series=series, name=f"{series}-over_time"))

    def make(self, data: Dataset) -> Picture:
        axis, response = timeline.time_axis(data, self.clock), timeline.traced(data)
        first = timeline.first_times(data, response, axis)
        compared = _drawn(data, curves(self, data), response, np.isnan(first))

        low, high = self.x_range or (0, np.inf)
        earliest, end = low * self.unit, min(high * self.unit, axis.horizon)
        if earliest >= end:
            raise NoAnswer("Not run: the runs end before the start of x_range.")
        key = ("over time", response, axis.clock, self.axis, earliest, end)
        if key not in data.memo:
            # From when the quickest cell has a value in every run, so that all of a dataset's figures share the times.
            start = pd.Series(first).groupby(data.cell_codes).max().min()
            start = max(earliest, float(np.clip(start, earliest or end / _WIDEST_SPAN, end / 2)))
            grid = (np.geomspace if self.axis == "log" else np.linspace)(start, end, _TIMES)
            values = timeline.values_at(data, response, axis, list(grid))
            data.memo[key] = grid, values if response.recorded else timeline.with_worst(data, response, values)
        times, values = data.memo[key]
        times, label = times / self.unit, self.time_label(axis.label)

        figure, axes = canvas.new_axes()
        handles, over_seeds, drawn = [], [], np.zeros(_TIMES, dtype=bool)
        for position, line in enumerate(compared.shown):
            found = estimate(data.sample(line.rows, values), equal_spread=True)
            style, reach = canvas.look(line.colour, line.dash), found.reach(_BAND_ALPHA)
            marked = [index for index in range(_TIMES) if (_TIMES - 1 - index - 2 * position) % 13 == 0]
            marked = marked if np.isfinite(found.mean[marked]).any() else list(range(_TIMES))
            handles += axes.plot(times, found.mean, markevery=marked, **style)
            axes.fill_between(
                times, found.mean - reach, found.mean + reach, color=style["color"], alpha=0.15, linewidth=0
            )
            over_seeds += [found.over_seeds] if np.isfinite(reach).any() else []
            drawn |= np.isfinite(found.mean)
        if self.axis == "log":
            if low <= 0:
                low, high = min(times[drawn.argmax()], times[-1] / 2), times[-1] * 1.05
            canvas.log_axis(axes, low, high, label)
        else:
            axes.set(xlim=(0, times[-1] * 1.02), xlabel=label)
        canvas.response_axis(axes.yaxis, response, f"mean {response.label}")
        canvas.add_legend(figure, handles, [line.label for line in compared.shown], compared.heading)

        notes = [f"A line starts once all of its runs have a {'value' if response.recorded else 'solution'}."]
        if over_seeds:
            over = (
                "seeds"
                if all(over_seeds)
                else "instances"
                if not any(over_seeds)
                else "seeds, or over the instances where there is only one seed"
            )
            notes.append(f"The bands are {words.confidence(_BAND_ALPHA)} confidence intervals over the {over}.")
        title = f"Mean {response.label} over time{compared.by}"
        return Picture(title, figure, [*notes, *compared.notes, *axis.notes])


def _drawn(data: Dataset, compared: Lines, response: Response, never: Mask) -> Lines:
    """The runs behind each line. A series need not be recorded, but a run with no solution must not drop out."""
    shown = [line for line in compared.shown if not never[line.rows].all()]
    if not shown:
        recorded = f"Not run: none of these runs recorded {response.name}."
        raise NoAnswer(recorded if response.recorded else "No run found a solution with an objective.")
    notes = [*compared.notes]
    if empty := [line.label for line in compared.shown if never[line.rows].all()]:
        notes.append(f"There is no line for {words.listing(empty, separator='; ')}, where no run has a value.")
    hopeless = never if response.recorded else never & ~np.isin(data.instance_codes, data.instance_codes[~never])
    if left_out := sum(int(hopeless[line.rows].sum()) for line in shown):
        which = "that recorded no value" if response.recorded else "on instances where no run has a solution"
        notes.append(f"The figure leaves out {words.count(left_out, 'run')} {which}.")
    shown = [line._replace(rows=line.rows[~hopeless[line.rows]]) for line in shown]
    compared = on_shared_instances(data, compared._replace(shown=shown, notes=notes))
    if failed := sum(int(never[line.rows].sum()) for line in compared.shown):
        note = "A run that failed or found no solution counts as the worst run on its instance at each time."
        return compared._replace(notes=[f"{note} This applies to {words.count(failed, 'run')}.", *compared.notes])
    return compared
