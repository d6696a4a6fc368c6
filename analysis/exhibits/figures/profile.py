"""Dolan and Moré's performance profile."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.exhibits.curves import curves, share_axis, share_curve
from lnsexp.analysis.exhibits.shared import on_shared_instances
from lnsexp.analysis.exhibits.times import expected_by_instance
from lnsexp.analysis.items import FigureKind, Shown, Targeted
from lnsexp.analysis.sources import timeline
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics import runtime as rtd


@dataclass(frozen=True)
class Profile(Targeted, FigureKind):
    section = "time"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if data.factors and data.instance:
            yield Shown(30, cls())

    def make(self, data: Dataset) -> Picture:
        axis = timeline.time_axis(data, self.clock)
        hits = timeline.hits(data, axis, self.target)
        compared = on_shared_instances(data, curves(self, data), required=True)
        if len(compared.shown) < 2 or not data.instance:
            raise NoAnswer("A profile needs two cells that ran on the same instances.")
        costs = np.column_stack([expected_by_instance(data, hits, line) for line in compared.shown])
        ratios = rtd.performance_ratios(costs)
        end = max(2.0, 1.3 * ratios[np.isfinite(ratios)].max(initial=1))
        figure, axes = canvas.new_axes()
        handles = [
            share_curve(axes, line, rtd.distribution(rtd.unweighted(own)), 1, end)
            for line, own in zip(compared.shown, ratios.T, strict=True)
        ]
        canvas.log_axis(axes, 1, end * 1.03, "expected time, as a multiple of the fastest")
        share_axis(axes, "instances")
        canvas.add_legend(figure, handles, [line.label for line in compared.shown], compared.heading)
        note = (
            f"Each line is the share of the {words.count(len(costs), 'instance')} on which the expected time to reach "
            f"{hits.goal} is within that factor of the fastest line's. Time is measured in {axis.unit}, and higher is "
            "better."
        )
        return Picture(f"Performance profile{compared.by}", figure, [note, *compared.notes, *axis.notes])
