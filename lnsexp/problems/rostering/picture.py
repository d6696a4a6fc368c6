"""A roster as a picture: who works when, which requests are unmet, and where the cover is wrong."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray

from lnsexp.problems.rostering.checker import Row, shift_indexes
from lnsexp.problems.rostering.instance import SATURDAY, Roster, RosteringInstance
from lnsexp.problems.rostering.patterns.checker import violations
from lnsexp.problems.rostering.patterns.instance import PatternInstance
from lnsexp.problems.rostering.patterns.period import WEEKDAYS

_FREE, _WEEKEND = (1.0, 1.0, 1.0), (0.92, 0.92, 0.92)
_SHORT, _SURPLUS = (0.93, 0.42, 0.33), (0.68, 0.5, 0.78)
_GRID_INCHES, _LARGEST_CELL, _SMALLEST_LABELLED_CELL = (16, 14), 0.3, 0.15
_LONGEST_LABEL = 20


def draw_roster(instance: RosteringInstance | PatternInstance, roster: Roster, penalty: int) -> Figure:
    """A row per employee, and below them a row per shift with its staff minus the requirement."""
    schedules = shift_indexes(instance, roster)
    rows = np.array([[-1 if shift is None else shift for shift in row] for row in schedules])
    ids, staff = [shift.id for shift in instance.shifts], len(rows)
    required, under, over = np.array(instance.cover).T
    weekday = instance.first_weekday if isinstance(instance, PatternInstance) else 0
    surplus = np.array([(rows == shift).sum(axis=0) for shift in range(len(ids))]) - required
    surplus[(required == 0) & (under == 0) & (over == 0)] = 0  # There is no requirement.
    unmet = [(day, e) for e, day, shift, _ in instance.on_requests if rows[e, day] != shift]
    unmet += [(day, e) for e, day, shift, _ in instance.off_requests if rows[e, day] == shift]

    width = min(_LARGEST_CELL, _GRID_INCHES[0] / instance.days)
    height = min(_LARGEST_CELL, _GRID_INCHES[1] / (staff + len(ids)))
    size = (max(8, 1.5 + width * instance.days), 2 + 0.2 * (len(ids) // 8) + height * (staff + len(ids)))
    figure = Figure(figsize=size, layout="constrained")
    people, cover = figure.subplots(2, sharex=True, height_ratios=(staff, len(ids)))
    colours = _colours(len(ids))
    blank = np.where(((weekday + np.arange(instance.days)) % 7 >= SATURDAY)[:, None], _WEEKEND, _FREE)
    wrong = np.where(surplus[..., None] < 0, _SHORT, _SURPLUS)
    _grid(people, np.where(rows[..., None] < 0, blank, colours[rows]), [each.id for each in instance.employees], height)
    _grid(cover, np.where(surplus[..., None] == 0, blank, wrong), ids, height)
    if min(width, height) >= _SMALLEST_LABELLED_CELL:
        if max(map(len, ids)) <= 3:
            _write(people, {(day, e): ids[rows[e, day]] for e, day in np.argwhere(rows >= 0)})
        _write(cover, {(day, shift): f"{surplus[shift, day]:+}" for shift, day in np.argwhere(surplus)})

    mark = 72 * min(width, height)
    if isinstance(instance, PatternInstance):
        rule_marks, rule_label = _underline_penalised(people, instance, schedules, mark), "Penalised by a rule"
    else:
        rule_marks, rule_label = _cross_days_off(people, instance, mark), "Fixed day off"
    corners = np.reshape(unmet, (-1, 2)) + np.array([0.32, -0.3])
    (dots,) = people.plot(*corners.T, "o", color="black", markersize=0.2 * mark, mew=0)

    short, spare = -surplus.clip(max=0).sum(), surplus.clip(min=0).sum()
    summary = f"Penalty {penalty:,}. Shifts short: {short:,}; over: {spare:,}. Unmet requests: {len(unmet):,}"
    people.set_title(summary, loc="left")
    people.set_ylabel("Employee")
    mondays = range(-weekday % 7, instance.days, 7 * (instance.days // 200 + 1))
    cover.set(xlabel=f"Day (0 is a {list(WEEKDAYS)[weekday]})", ylabel="Cover", xticks=mondays)
    handles = [*(Patch(color=colour) for colour in (*colours, _SHORT, _SURPLUS)), rule_marks, dots]
    labels = [*map(_shortened, ids), "Short", "Over", rule_label, "Unmet request"]
    legend = figure.legend(handles, [""] * len(labels), loc="outside lower center", ncols=8, frameon=False, fontsize=8)
    for text, label in zip(legend.get_texts(), labels, strict=True):  # A legend would drop a label such as _night.
        text.set(text=label, parse_math=False)
    return figure


def _cross_days_off(axes: Axes, instance: RosteringInstance, size: float) -> Artist:
    days_off = [(day, e) for e, employee in enumerate(instance.employees) for day in employee.days_off]
    return axes.plot(*np.reshape(days_off, (-1, 2)).T, "x", color="0.45", markersize=0.4 * size, mew=0.6)[0]


def _underline_penalised(axes: Axes, instance: PatternInstance, schedules: Sequence[Row], size: float) -> Artist:
    """The days of each match of a rule that has too many, and the days that a rule looks at if it has too few."""
    cells = set()
    for employee, _, matches, rule in violations(instance, schedules):
        if rule.least and len(matches) < rule.least.bound:
            matches = [range(start, start + len(each.cells)) for each in rule.patterns for start in each.starts]
        cells |= {(day, employee + 0.33) for match in matches for day in match}
    return axes.plot(*np.reshape(sorted(cells), (-1, 2)).T, "_", color="firebrick", markersize=0.9 * size, mew=1.4)[0]


def _colours(count: int) -> NDArray[np.float64]:
    """Light enough for black text. Shifts that are neighbours in the file get neighbouring hues."""
    return 0.5 + 0.5 * colormaps["turbo"](np.linspace(0.12, 0.72 if count < 5 else 0.95, count))[:, :3]


def _grid(axes: Axes, colours: NDArray[np.float64], names: Sequence[str], row_inches: float) -> None:
    axes.imshow(colours, aspect="auto", interpolation="nearest")
    shown = range(0, len(names), int(np.ceil(0.11 / row_inches)))
    axes.set_yticks(shown, [_shortened(names[row]) for row in shown], size=7, parse_math=False)
    axes.tick_params(length=0)
    if row_inches >= _SMALLEST_LABELLED_CELL:
        axes.hlines(np.arange(len(names) - 1) + 0.5, -0.5, colours.shape[1] - 0.5, "white", linewidth=1.5)


def _write(axes: Axes, texts: dict[tuple[int, int], str]) -> None:
    for (day, row), text in texts.items():
        axes.text(day, row, text, ha="center", va="center", size=6.5, parse_math=False, in_layout=False)


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}\N{HORIZONTAL ELLIPSIS}"
