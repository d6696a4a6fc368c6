"""How the gain builds up on the way from the default to a tuning's winner."""

from collections.abc import Iterator
from dataclasses import dataclass

from lnsexp.analysis import words
from lnsexp.analysis.exhibits import canvas
from lnsexp.analysis.exhibits.canvas import Picture
from lnsexp.analysis.items import FigureKind, Shown
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import Response
from lnsexp.analysis.tuning.outcome import outcome_of


@dataclass(frozen=True)
class Ablation(FigureKind):
    section = "ablation"
    sees_race = True

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if len(outcome_of(data).steps) > 1:
            yield Shown(10, cls())

    def make(self, data: Dataset) -> Picture:
        outcome = outcome_of(data)
        changes = [step.changes for step in outcome.require_steps()]
        labels = [f"+ {outcome.spelled(each) if len(each) < 3 else f'{len(each)} changes'}" for each in changes]
        figure, axes = canvas.row_axes(["default", *labels])
        axes.axvline(0, color=canvas.GREY, linewidth=0.6)
        axes.plot([0, *(total.these.estimate for total in outcome.totals)], range(len(labels) + 1), color="#BBBBBB")
        for row, total in enumerate(outcome.totals, 1):
            estimate, lower, upper = total.these[:3]
            axes.plot([lower, estimate, upper], [row] * 3, color=canvas.colour(0), marker="o", markevery=[1])
        canvas.response_axis(axes.xaxis, Response("relative_error"), "better than the default")
        note = (
            "Each row adds its change to those above it. The gains are percentages of the default's "
            f"{outcome.measure}, with {words.confidence(data.alpha)} confidence intervals."
        )
        return Picture("Ablation", figure, [note, *outcome.caveats()])
