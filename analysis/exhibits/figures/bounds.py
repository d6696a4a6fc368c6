"""The objective and the bound over time, as they close in on the optimum from either side."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas, solving
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.lines import LEADERS
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import Response, column, outcome
from lnsexp.analysis.statistics import measures, traces
from lnsexp.analysis.statistics.model import Floats
from lnsexp.study.results import Points

_TIMES = 60
_WIDEST_SPAN = 1e4
_BOUND = (0, (3, 1.5))


@dataclass(frozen=True)
class Bounds(FigureKind):
    axis: Literal["log", "linear"] = "log"

    section = "time"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        """A bound that is known from the start and never moves, as a heuristic's is, has no course to show."""
        if data.history and data.stored["objective"].notna().any():
            starts, stops = data.spans(data.history.bounds)
            if (stops - starts > 1).any():
                yield Shown(15, cls())

    def make(self, data: Dataset) -> Picture:
        history = data.require_history()
        known = ~np.isnan(column(data.runs, "best_known"))
        if not (np.greater(*data.spans(history.bounds)[::-1]) & known).any():
            raise NoAnswer("No run reported a bound on an instance with a known solution.")
        whole, data = data, data if known.all() else data.but(stored=data.stored[known])
        compared = solving.fair_lines(data, self.factors, canvas.MOST_LINES if self.factors else LEADERS)
        times = self._times(data)
        objectives, bounds = _courses(data, times)
        single = not np.ptp(data.instance_codes)
        references = column(data.runs, "best_known")

        def mean(values: Floats, rows: np.ndarray, side: int) -> Floats:
            if single:
                return values[rows].mean(axis=0)
            weights = 1 / np.bincount(data.instance_codes[rows])[data.instance_codes[rows]]
            gaps = [measures.primal_gap(side * data.errors(each), each, references)[rows] for each in values.T]
            return side * np.average(gaps, axis=1, weights=weights)

        figure, axes = canvas.new_axes(canvas.HEIGHT + 0.3)
        handles = []
        for position, line in enumerate(compared.shown):
            style = {**canvas.look(line.colour, 0), "markevery": (3 * position % 20, 20)}
            axes.plot(times, mean(objectives, line.rows, 1), label=f"{line.label} objective", **style)
            if not np.isnan(bounds[line.rows]).all():
                dashed = {**style, "linestyle": _BOUND, "markerfacecolor": "white"}
                axes.plot(times, mean(bounds, line.rows, -1), label=f"{line.label} bound", **dashed)
            handles.append(Line2D([], [], **style))
        label = "work" if history.clock == "work" else history.unit("seconds")
        if self.axis == "log":
            canvas.log_axis(axes, times[0], times[-1] * 1.05, label)
        else:
            axes.set(xlim=(0, times[-1] * 1.02), xlabel=label)
        notes = ["A solid line is the best solution so far, and a dashed line is the bound."]
        if single:
            canvas.response_axis(axes.yaxis, Response("objective"), "mean objective and bound")
            notes.append("A line starts once all of its runs have a value.")
        else:
            _gap_axis(axes)
            notes.append(
                "Each line is a mean gap: the distance to the reference value, divided by the larger of the two "
                "values. A run's gap is 100% until it has a solution, or a bound. The axis is logarithmic except near "
                "0."
            )
        canvas.add_legend(figure, handles, [line.label for line in compared.shown], compared.heading)
        if unknown := len(np.unique(whole.instance_codes[~known])):
            notes.append(f"The figure leaves out {words.count(unknown, 'instance')} with no known solution.")
        return Picture(f"Objective and bound over time{compared.by}", figure, [*notes, *compared.notes])

    def _times(self, data: Dataset) -> Floats:
        """From the first news of any run until nothing changes any more."""
        history = data.require_history()
        firsts = []
        for points in (history.traces, history.bounds):
            starts, stops = data.spans(points)
            firsts.append(getattr(points, history.clock)[starts[stops > starts]])
        last = np.nanmax(column(data.runs, history.column(history.clock)), initial=0)
        end = min(data.horizon, 1.5 * last) or data.horizon
        start = float(np.clip(np.concatenate(firsts).min(), end / _WIDEST_SPAN, end / 4))
        return np.geomspace(start, end, _TIMES) if self.axis == "log" else np.linspace(0, end, _TIMES)


def _courses(data: Dataset, times: Floats) -> tuple[Floats, Floats]:
    """Run x time: the objective and the bound, or NaN. From its proof on, a run's bound is its objective."""
    history = data.require_history()
    # A search may overrun its budget a little, and what it then reports is its result at the budget.
    times = np.where(times >= data.horizon, np.inf, times)

    def course(points: Points) -> Floats:
        clock, spans = getattr(points, history.clock), data.spans(points)
        return np.column_stack([traces.pick(points.value, traces.last_by(clock, *spans, time)) for time in times])

    objectives, proved = course(history.traces), (data.runs[outcome(data.runs, "answer")] == "optimal").to_numpy(bool)
    when = column(data.runs, "time_to_solve" if history.clock == "seconds" else "work")
    return objectives, np.where(proved[:, None] & (when[:, None] <= times), objectives, course(history.bounds))


def _gap_axis(axes: Axes) -> None:
    """Final gaps are often a hundredth of the first ones, so the axis is linear only up to about their size."""
    final = max(abs(np.asarray(line.get_ydata())[-1]) for line in axes.get_lines())
    linear = 0.001 if 0 < final < 0.005 else 0.01 if final < 0.1 else 0.1
    axes.set_yscale("symlog", linthresh=linear, linscale=0.8)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * abs(value):g}"))
    axes.axhline(0, color=canvas.GREY, linewidth=0.6, zorder=1.5)
    axes.set_ylabel("\N{LEFTWARDS ARROW} bound     gap (%)     solution \N{RIGHTWARDS ARROW}")
