"""A dataset's traces: where each run stood at given times, and when it reached a target."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Clock
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.history import EARLY_END
from lnsexp.analysis.sources.response import Response, column
from lnsexp.analysis.statistics import traces
from lnsexp.analysis.statistics.model import Floats, Mask

ERROR = Response("relative_error")

_ROUNDING = 1e-12


class Axis(NamedTuple):
    clock: Clock
    label: str
    horizon: float
    own: bool  # whether the budget is on this clock
    notes: list[str]

    @property
    def unit(self) -> str:
        """As in "times are in ...". Of a column in somebody's table, only the name is known."""
        known = self.clock == "work" or self.label.endswith("seconds")
        return self.label.replace("work", "units of work", 1) if known else f"the units of {self.label}"

    def unit_of(self, size: float) -> str:
        """The same, where so much of the clock counts as one."""
        return self.unit if size == 1 else f"{self.unit} divided by {size:,.10g}"


class Hits(NamedTuple):
    """An entry a run."""

    target: float | None  # None stands for solving the instance
    times: Floats  # infinite for a miss
    spent: Floats  # what a miss costs: the whole budget, if the run failed or gave up with no solution
    cut_short: Mask  # stopped by a budget on the other clock
    budgets: Floats

    @property
    def goal(self) -> str:
        """As in "the time to ..."."""
        return "an answer" if self.target is None else f"a relative error of {words.percent(self.target)}"


def time_axis(data: Dataset, clock: Clock | None) -> Axis:
    if not data.history and is_timed(data) and clock != "work":
        label = "seconds" if data.response.name not in data.stored else data.response.label
        return Axis("seconds", label, data.time_limit or float(np.nanmax(_solving_times(data))) or 1, True, [])
    history = data.require_history()
    clock = clock or history.clock
    own, notes, label = clock == history.clock, [], history.unit(clock)
    if clock == "work":
        algorithms = data.stored["algorithm"].unique()
        units = list(dict.fromkeys(history.work_units.get(name, "work") for name in algorithms))
        label = f"work ({units[0]})" if len(units) == 1 and units != ["work"] else "work"
        if len(units) > 1:
            notes.append(
                f"Each algorithm counts its own work ({words.listing(units)}), so equal work is not equal effort."
            )
    if own:
        return Axis(clock, label, data.horizon, own, notes)
    if data.cutoff:
        raise NoAnswer(
            f"With a cut-off, time can only be measured on the budget's own clock, which is {history.clock}."
        )
    horizon = data.runs[history.column(clock)].astype(float).max()
    if not horizon > 0:
        raise NoAnswer(f"No run counted any {clock}.")
    return Axis(clock, label, float(horizon), own, notes)


def traced(data: Dataset) -> Response:
    """The dataset's response if it has a course over time, and otherwise the relative error."""
    return data.response if data.response.recorded or data.response.name == "objective" else ERROR


def first_times(data: Dataset, response: Response, axis: Axis) -> Floats:
    """When each run had its first value, or NaN."""
    points = data.points(response)
    starts, stops = data.spans(points)
    return traces.pick(getattr(points, axis.clock), np.where(stops > starts, starts, -1))


def values_at(data: Dataset, response: Response, axis: Axis, times: Sequence[float]) -> Floats:
    """Run x time. NaN before a run's first value, and on the other clock after the budget stopped the run."""
    points = data.points(response)
    starts, stops = data.spans(points)
    clock = getattr(points, axis.clock)
    values = np.empty((len(starts), len(times)), order="F")
    for position, time in enumerate(times):
        # A search may overrun its budget a little, and what it then reports is its result at the budget.
        last = traces.last_by(clock, starts, stops, math.inf if time >= axis.horizon else time)
        values[:, position] = traces.pick(points.value, last)
        if response == ERROR:
            values[:, position] = data.errors(values[:, position])
    if not axis.own:
        ends = np.where(_stopped_by_budget(data), column(data.runs, data.require_history().column(axis.clock)), np.inf)
        values[np.asarray(times) > ends[:, None]] = np.nan
    return values


def tied_errors(data: Dataset, axis: Axis, times: Sequence[float]) -> Floats:
    """Run x time. An objective within the tolerance of its instance's best at that time has the best's error."""
    objectives = values_at(data, Response("objective"), axis, times)
    signs = np.where(data.stored["maximize"].to_numpy(dtype=bool), -1.0, 1.0)[:, None]
    best = signs * pd.DataFrame(signs * objectives).groupby(data.instance_codes).transform("min").to_numpy()
    tied = np.where(data.tolerance.same(objectives, best), best, objectives)
    return np.column_stack([data.errors(own) for own in tied.T])


def with_worst(data: Dataset, response: Response, values: Floats) -> Floats:
    """Gives each run that never has a solution the worst value of any run on its instance, at each time.

    A run that has no solution yet takes part with its first, so that the worst never gets worse.
    """
    points = data.points(response)
    starts, stops = data.spans(points)
    if not (never := starts == stops).any():
        return values
    first = traces.pick(points.value, np.where(never, -1, starts))
    first = data.errors(first) if response == ERROR else first
    waiting = np.cumsum(~np.isnan(values), axis=1) == 0
    losses = pd.DataFrame(response.sign * np.where(waiting, first[:, None], values))
    worst = response.sign * losses.groupby(data.instance_codes).transform("max").to_numpy()
    return np.where(never[:, None], worst, values)


def default_target(data: Dataset) -> float:
    """The median final error, rounded up to two digits: about half of the runs get there."""
    data.require_history()
    median = data.runs["relative_error"].dropna().quantile(0.5, interpolation="higher")
    if math.isnan(median):
        solved = data.solved is not None and data.solved.any()
        raise NoAnswer("No run has an objective." if solved else "No run found a solution.")
    if median <= 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(median)) - 1)
    return float(f"{math.ceil(median / unit - _ROUNDING) * unit:.3g}")


def has_objectives(data: Dataset) -> bool:
    """Whether the runs have solutions whose quality can be followed over time."""
    return bool(data.history and data.stored["objective"].notna().any())


def is_timed(data: Dataset) -> bool:
    """Whether anything can be said of time: a study always, and a table if it is about solving times."""
    return bool(data.history or (data.response.is_time and np.isfinite(_solving_times(data)).any()))


def hits(data: Dataset, axis: Axis, target: float | None) -> Hits:
    """The target is a relative error, or where there is no objective to follow, to solve the instance."""
    history = data.history
    spent = column(data.runs, history.column(axis.clock)) if history else np.full(len(data.stored), np.nan)
    if target is None and not has_objectives(data) and np.isfinite(times := _solving_times(data)).any():
        times = times if axis.clock == "seconds" else np.where(np.isnan(times), np.nan, spent)
        goal, empty = None, np.isnan(times)
    else:
        goal = next((each for each in (target, data.target) if each is not None), None)
        goal = default_target(data) if goal is None else goal
        points = data.points(ERROR)
        starts, stops = data.spans(points)
        limit = goal + _ROUNDING * abs(goal)
        first = traces.first_where(starts, stops, lambda at: data.errors(points.value[at]) <= limit)
        times, empty = traces.pick(getattr(points, axis.clock), np.where(first < stops, first, -1)), starts == stops
    # On the other clock a budget has no fixed size, so the most that a run of the cell spent stands for it.
    most = pd.Series(spent).groupby(data.cell_codes).transform("max").fillna(axis.horizon).to_numpy()
    budgets = np.full(len(times), axis.horizon) if axis.own else most
    stopped = np.zeros(len(times), dtype=bool) if axis.own else _stopped_by_budget(data)
    costs = np.where(np.isnan(spent) | (empty & ~stopped), np.fmax(budgets, spent), spent)
    return Hits(goal, np.nan_to_num(times, nan=np.inf), costs, stopped, budgets)


def _solving_times(data: Dataset) -> Floats:
    """NaN for a run that did not solve its instance."""
    if data.solved is None:
        return data.values if data.response.is_time else np.full(len(data.stored), np.nan)
    return np.where(data.solved, column(data.runs, "time_to_solve"), np.nan)


def _stopped_by_budget(data: Dataset) -> Mask:
    history = data.require_history()
    return column(data.runs, history.column(history.clock)) >= EARLY_END * data.horizon
