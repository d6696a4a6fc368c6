"""The best strategy of progress control on each instance, or all of them, beside no control."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import TableKind
from lnsexp.analysis.papers.descents import unrecorded
from lnsexp.analysis.papers.items import Replayed, StrategyMeasure
from lnsexp.analysis.papers.replay import SIMULATED_RUNS, Replay, Totals
from lnsexp.analysis.papers.strategies import FEWEST_RUNS, Contest, contests, measured
from lnsexp.analysis.sources import timeline
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.parameters import parameter, spell

Row = dict[str, Any]
_SETTINGS = {"horizon": "p", "startup": "f", "forgiveness": "m", "reference": "T"}
_FIXED = ("after", "excess")
_COUNTS = Totals._fields[:4]
_FIGURES = ("tries", "time", "decrease", "rate", "gain")
_HELD_OUT = ("lower", "upper", "gain_when_chosen")
_HEADERS = {**_SETTINGS, "rate": "decrease per time", "gain_when_chosen": "gain when chosen"}


@dataclass(frozen=True)
class Strategies(Replayed, TableKind):
    show: Literal["best", "all"] = "best"
    baseline: bool = parameter(False, "Whether to show the fixed cut-offs too.")

    def make(self, data: Dataset) -> Table:
        found, best = contests(self, data), self.show == "best"
        rows = [row for contest in found for row in (_best(contest, data.alpha) if best else _all(contest))]
        rows = [row for row in rows if self.baseline or "after" not in row]
        if not rows:
            raise NoAnswer("Choosing a strategy on some runs and scoring it on others takes at least two seeds.")
        settings = [*_SETTINGS, *(_FIXED if self.baseline else ())]
        columns = ["instance", *settings, *_COUNTS, *_FIGURES, *(_HELD_OUT if best else ())]
        clocks = dict.fromkeys(contest.recording.clock for contest in found)
        units = words.listing(timeline.time_axis(data.but(cutoff=None), clock).unit for clock in clocks)
        notes = [
            "A good descent ends below the best cost so far. Tries, time and decrease are means over "
            f"{SIMULATED_RUNS:,} simulated runs, each of which draws recorded descents until one improves. Time is in "
            f"{units}. The gain is the decrease per time divided by that without control (the rows with "
            f"{words.MISSING}), computed from the recordings without the simulation's noise.",
            _descending(found),
            *(
                _choice_notes(found, data.alpha)
                if best
                else ["Every strategy is scored on all the recordings, so the highest gains are optimistic."]
            ),
        ]
        if self.baseline:
            notes.append(
                "A fixed cut-off stops a descent whose cost, after the number of sampling periods under “after”, "
                "exceeds the best cost by more than the share under “excess”. Cut-offs are chosen and scored as the "
                f"strategies are, from a grid of {len(self.cutoffs):,}."
            )
        if silent := unrecorded(data):
            notes.append(f"No descent was recorded to its end on {words.listing(silent)}.")
        return Table(
            "The best strategy, scored on held-out runs" if best else "Every strategy",
            pd.DataFrame(rows, columns=columns),
            notes,
            dict.fromkeys(settings, spell)
            | dict.fromkeys([*_FIGURES, *_HELD_OUT], lambda value: words.number(value, 3)),
            _HEADERS | {name: name.replace("_", " ") for name in _COUNTS},
        )


def _best(contest: Contest, alpha: float) -> Iterator[Row]:
    if not len(contest.scoring.run):
        return
    totals = contest.scoring.totals()
    yield _row(contest, contest.scoring, totals, 0)
    chosen: dict[StrategyMeasure, int | None] = {"gain": contest.chosen, "fixed_gain": contest.chosen_cutoff}
    for measure, column in chosen.items():
        if column:
            score, flattered = contest.score(measure, alpha), measured("gain", contest.choosing.totals())[column]
            held_out = dict(zip(_HELD_OUT, (score.lower, score.upper, flattered), strict=True))
            yield _row(contest, contest.scoring, totals, column) | held_out


def _all(contest: Contest) -> Iterator[Row]:
    totals = contest.whole.totals()
    for column in [0, *1 + np.argsort(-measured("gain", totals)[1:], kind="stable")]:
        yield _row(contest, contest.whole, totals, column)


def _row(contest: Contest, part: Replay, totals: Totals, column: int) -> Row:
    return {
        "instance": contest.recording.label,
        **(vars(contest.rule(column)) if column else {}),
        **{name: int(getattr(totals, name)[column]) for name in _COUNTS},
        **part.simulate(column)._asdict(),
        "gain": measured("gain", totals)[column] if column else math.nan,
    }


def _descending(found: list[Contest]) -> str:
    tries = [contest.recording.descents for contest in found]
    shares = [1 - sum(each.times[0] for each in own) / (sum(each.end for each in own) or 1) for own in tries]
    span = " to ".join(dict.fromkeys(map(words.share, (min(shares), max(shares)))))
    return (
        f"Descents take {span} of the time without control. The rest is spent on perturbations, which progress control "
        "cannot shorten."
    )


def _choice_notes(found: list[Contest], alpha: float) -> Iterator[str]:
    yield (
        f"The best of {len(found[0].strategies):,} strategies is chosen on the runs with odd seeds. All columns but "
        f"the last are from those with even seeds. “Lower” and “upper” are the gain's {words.confidence(alpha)} "
        f"confidence limits over these recorded runs. They are given where at least {FEWEST_RUNS} of them have a good "
        "descent that is continued."
    )
    if unscored := [each.recording.label for each in found if not len(each.scoring.run)]:
        yield f"No run with an even seed recorded a descent on {words.listing(unscored)}."
    if unchosen := [each.recording.label for each in found if each.chosen is None]:
        yield (
            f"No strategy can be chosen on {words.listing(unchosen)}, where no run with an odd seed has a good descent."
        )
