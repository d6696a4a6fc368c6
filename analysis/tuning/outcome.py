"""What the runs that check a tuning's winner show. No run of the race has a part in these figures."""

import functools
import itertools
import math
from typing import Literal, NamedTuple

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.decisions.shares import NO_RESULT, Shares
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.selection import checking_runs
from lnsexp.analysis.statistics import multiplicity
from lnsexp.analysis.statistics.margin import Tested
from lnsexp.analysis.statistics.model import Mask
from lnsexp.design.space import Setting
from lnsexp.parameters import spell
from lnsexp.study.factors import column_name
from lnsexp.study.records import FAILURES
from lnsexp.study.tuning import CHECK_SEEDS, TuningRecord

Verdict = Literal["gain", "no gain", "worse", "fails", "copies", "default", "unchecked", "unfinished"]


class Contrast(NamedTuple):
    """A later cell of the path against an earlier one. Its shares are gains, so positive is better."""

    changes: Setting
    these: Tested
    new: Tested
    instances: int
    runs: int  # of each
    lacking: tuple[int, int]  # runs with no result, of the earlier and of the later
    p: float  # of `these`, after any correction


class Outcome:
    def __init__(self, data: Dataset) -> None:
        if data.sweep is None or data.sweep.tuning is None:
            raise NoAnswer("These runs are not those of a tuning.")
        self._data, self.record = data, TuningRecord(**data.sweep.tuning)
        self.race = data.stored[data.stored["seed"] < CHECK_SEEDS]
        self.checks = data.but(stored=data.stored[checking_runs(data)])

    @functools.cached_property
    def shares(self) -> Shares:
        return Shares(self.checks)

    @functools.cached_property
    def whole(self) -> Contrast | None:
        """The winner against the default."""
        path = self.record.path
        return self.contrast(path[0], path[-1]) if len(path) > 1 else None

    @functools.cached_property
    def steps(self) -> list[Contrast]:
        """Each cell of the path against the one before it, with Holm's correction."""
        found = [self.contrast(*pair) for pair in itertools.pairwise(self.record.path)]
        if not found or None in found:
            return []
        steps = list(filter(None, found))
        (corrected,) = multiplicity.correct([multiplicity.holm(np.array([each.p for each in steps]))], self._data.alpha)
        return [step._replace(p=float(p)) for step, p in zip(steps, corrected.p, strict=True)]

    @functools.cached_property
    def totals(self) -> list[Contrast]:
        """Each cell of the path against the default."""
        path = self.record.path
        return [total for cell in path[1:] if (total := self.contrast(path[0], cell))]

    def require_steps(self) -> list[Contrast]:
        if not self.steps or len(self.totals) < len(self.steps):
            raise NoAnswer("There is no ablation, since no winner other than the default has been checked against it.")
        return self.steps

    def caveats(self) -> list[str]:
        """What goes with any figure of the ablation."""
        said = ["These runs repeat those of the race, so they are biased in the winner's favour."] * (
            self.verdict == "copies"
        )
        said += ["No gain was confirmed, so treat these estimates as hints at most."] * (self.verdict == "no gain")
        return [*said, *self.checks.response_notes, *[NO_RESULT] * bool(self.shares.lacking.any())]

    @property
    def measure(self) -> str:
        return f"{'geometric ' * self.shares.logs}mean {self.shares.label.removesuffix(' (s)')}"

    @functools.cached_property
    def verdict(self) -> Verdict:
        record, whole = self.record, self.whole
        if record.winner is None:
            return "unfinished"
        if record.winner == record.default:
            return "default"
        if self.failures(record.winner, self.checks) and not self.failures(record.default, self._data):
            return "fails"
        if whole is None:
            return "unchecked"
        if not record.held_out and self._repeats_itself:
            return "copies"
        return "no gain" if not whole.p < self._data.alpha else "gain" if whole.these.estimate > 0 else "worse"

    @property
    def best(self) -> str | None:
        """The cell to use: the winner, unless it is seen to be worse than the default."""
        behind = self.verdict == "copies" and self.whole and self.whole.these.estimate < 0
        return self.record.default if behind or self.verdict in ("worse", "fails") else self.record.winner

    @property
    def holds_for_new(self) -> bool:
        """Instances that the race saw say nothing of new ones."""
        new = self.whole.new if self.whole and self.verdict == "gain" and self.record.held_out else None
        return new is not None and new.p < self._data.alpha and new.estimate > 0

    def contrast(self, earlier: str, later: str) -> Contrast | None:
        sides = self._of(earlier, self.checks), self._of(later, self.checks)
        if not all(side.any() for side in sides) or (pair := self.shares.pair(*sides)) is None:
            return None
        these, new = (each.flipped() for each in pair.tested(self._data.alpha, looking=self._data.anytime))
        first, second = (int(self.shares.lacking[side].sum()) for side in sides)
        runs = int(min(side.sum() for side in sides))
        return Contrast(self.changes(earlier, later), these, new, len(pair.instances), runs, (first, second), these.p)

    def changes(self, earlier: str | None, later: str) -> Setting:
        before = self.record.values[earlier] if earlier else {}
        return {name: value for name, value in self.record.values[later].items() if before.get(name, math.nan) != value}

    def failures(self, cell: str | None, data: Dataset) -> int:
        return int(data.stored["status"][self._of(cell, data)].isin(FAILURES).sum())

    def column(self, name: str) -> str:
        assert self._data.space is not None
        return column_name(self._data.space[name].label)

    def short_name(self, name: str) -> str:
        """Without the prefix of a solver's own parameters, unless another has that name."""
        assert self._data.space is not None
        short = self.column(name).removeprefix("parameters.")
        return self.column(name) if f"algorithm.{short}" in self._data.space.names else short

    def spelled(self, setting: Setting, most: int = 1000) -> str:
        return words.listing((f"{self.short_name(name)}={spell(value)}" for name, value in setting.items()), most)

    @property
    def _repeats_itself(self) -> bool:
        """Whether a new seed only repeats a run that the race saw."""
        ends = self._data.but(stored=self._data.stored[self._data.stored["cell"].isin(self.record.path)])
        return self.record.deterministic or ends.deterministic

    @staticmethod
    def _of(cell: str | None, data: Dataset) -> Mask:
        return (data.stored["cell"] == cell).to_numpy()


def outcome_of(data: Dataset) -> Outcome:
    if "tuning" not in data.memo:
        data.memo["tuning"] = Outcome(data)
    return data.memo["tuning"]
