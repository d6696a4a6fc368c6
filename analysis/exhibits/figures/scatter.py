"""Two cells against each other, with a point for each instance and the unsolved ones on the edges."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas, solving
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.lines import Line
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import outcome
from lnsexp.analysis.statistics.model import Floats

_WIDEST_SPAN = 1e7
_MARGIN = 0.07  # of the axes, between the values and the edge


@dataclass(frozen=True)
class Scatter(FigureKind):
    section = "solving"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if solving.has_times(data) and data.factors and np.ptp(data.instance_codes):
            yield Shown(30, cls())

    def make(self, data: Dataset) -> Picture:
        data.require_instance()
        chosen = self.response or self.series or data.response.effort
        if data.response.is_par or (not chosen and solving.has_times(data)):
            data = solving.timed(data)
        compared = solving.fair_lines(data, self.factors, 2)
        if len(compared.shown) < 2:
            raise NoAnswer("A scatter plot needs two cells or levels.")
        points = pd.DataFrame(dict(enumerate(_medians(data, line) for line in compared.shown))).dropna()
        losses, sign = points.to_numpy(), data.response.sign
        if not np.isfinite(losses).any():
            raise NoAnswer("Neither of the two cells or levels has a result on any instance that both ran.")

        figure, axes = canvas.new_axes(canvas.WIDTH)
        edge, low = _frame(axes, data, sign * losses[np.isfinite(losses)], edged=bool(np.isinf(losses).any()))
        drawn = np.where(np.isinf(losses), edge, np.maximum(sign * losses, low))
        refuted = points.index.isin(_infeasible(data))
        size = 4 if len(points) < 100 else 2.5
        for position, chosen in enumerate(each for each in (~refuted, refuted) if each.any()):
            style = canvas.look(position)
            style.update(linestyle="none", markersize=size, markeredgewidth=0)
            axes.plot(*drawn[chosen].T, alpha=0.7, label="instances", **style)
        if 0 < refuted.sum() < len(refuted):
            handles = [line for line in axes.get_lines() if line.get_label() == "instances"]
            canvas.add_legend(figure, handles, ["feasible or open", "infeasible"], "")
        first, second = (_name(line, compared.factor) for line in compared.shown)
        axes.set(xlabel=canvas.fitted(first, 44, 2), ylabel=canvas.fitted(second, 44, 2))

        tied = np.isclose(losses[:, 0], losses[:, 1], rtol=1e-12, atol=0)
        wins = [int(((losses[:, own] < losses[:, 1 - own]) & ~tied).sum()) for own in (0, 1)]
        repeated = any(len(line.rows) > len(points) for line in compared.shown)
        notes = [
            f"Each point is an instance ({len(points):,} in "
            f"all){', drawn at the median of its runs' if repeated else ''}.",
            f"{'Above' if sign > 0 else 'Below'} the diagonal, {first} is better ({words.count(wins[0], 'instance')}). "
            f"On the other side, {second} is better ({words.count(wins[1], 'instance')}).",
        ]
        if np.isinf(losses).any():
            lack = "is unsolved" if data.response.effort and data.solved is not None else "has no result"
            both = int(np.isinf(losses).all(axis=1).sum())
            corner = f" In the corner, that holds on both axes ({words.count(both, 'instance')})." if both else ""
            notes.append(f"A point on a dashed line is an instance that {lack} on that axis.{corner}")
        if (sign * losses[np.isfinite(losses)] < low).any():
            notes.append(f"Values below {words.number(low, 2)} are drawn at that value.")
        return Picture(f"Scatter plot of {data.response.label}", figure, [*notes, *compared.notes])


def _medians(data: Dataset, line: Line) -> pd.Series:
    """By instance, turned so that lower is better. A run that fell short is the worst, and may be the median."""
    losses = np.where(np.isinf(solving.finish_times(data)), np.inf, data.response.sign * data.values)
    return pd.Series(losses[line.rows]).groupby(data.instance_codes[line.rows]).median()


def _name(line: Line, factor: str) -> str:
    return f"{factor}={line.label}" if factor and factor != "algorithm" else line.label


def _infeasible(data: Dataset) -> np.ndarray:
    name = outcome(data.runs, "answer")
    return data.instance_codes[(data.runs[name] == "infeasible").to_numpy(bool)] if name in data.runs else np.array([])


def _frame(axes: Axes, data: Dataset, values: Floats, *, edged: bool) -> tuple[float, float]:
    """Gives both axes one scale, with the diagonal. Returns where the edge is, and the lowest value that is shown."""
    response = data.response
    log = bool(response.effort and values.min() >= 0 and values.max() > 0)
    high = max(values.max(), (data.time_limit or 0) if edged and response.is_time else -np.inf)
    low = max(values[values > 0].min() / (2 if values.min() == 0 else 1), high / _WIDEST_SPAN) if log else values.min()
    ends = np.log([low, high]) if log else np.array([low, high])
    margin = _MARGIN * (np.ptp(ends) or 1)
    edge = ends[1] + margin if response.sign > 0 else ends[0] - margin
    places = np.array(
        [
            min(ends[0], edge if edged else np.inf) - margin / 2,
            max(ends[1], edge if edged else -np.inf) + margin / 2,
            edge,
        ]
    )
    start, stop, edge = np.exp(places) if log else places
    if log:
        canvas.log_axis(axes, start, stop, "")
        axes.set_yscale("log")
        canvas.log_ticks(axes.yaxis, start, stop)
    else:
        for axis in (axes.xaxis, axes.yaxis):
            canvas.response_axis(axis, response, "")
    axes.set(xlim=(start, stop), ylim=(start, stop), box_aspect=1)
    unit = data.history.unit("seconds") if data.history and response.measure == "time_to_solve" else ""
    title = f"{unit} to solve" if unit else f"{response.label} (%)" if response.percent else response.label
    axes.set_title(canvas.fitted(title, 50, 1), fontsize=9)
    axes.plot([start, stop], [start, stop], color=canvas.GREY, linewidth=0.7)
    for draw in (axes.axhline, axes.axvline) if edged else ():
        draw(edge, color=canvas.GREY, linewidth=0.7, linestyle="dashed")
    return float(edge), float(low)
