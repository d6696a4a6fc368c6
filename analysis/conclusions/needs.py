"""What would decide a question that the runs leave open: more seeds, more instances, or nothing."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.comparison import Arm, Comparison
from lnsexp.analysis.conclusions.contest import Contest
from lnsexp.analysis.items import Scope
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import column
from lnsexp.analysis.statistics import paired, power
from lnsexp.analysis.statistics.evidence import Evidence
from lnsexp.analysis.statistics.margin import CONSTANT_RUNS

POWER = 0.8

_LEAST = 1.2  # times the present size, where only a little seems to be missing
_PRACTICAL = 10_000  # seeds or instances
_NEGLIGIBLE = 0.2  # of the variance across instances, as the part that seeds cause
_FOR_POWER = 1.4  # How much narrower than the distance to the limit an interval must be to clear it 4 times in 5.


@dataclass(frozen=True, eq=False)
class Need:
    """It takes the present estimates for the truth, so it is rough."""

    times: float = math.nan  # the present number of seeds or instances; NaN where there is no test to go by
    scope: Scope = "these"
    rows: pd.Index | None = None  # the runs that it rests on, if not all
    obstacle: str = ""  # why no number of seeds can decide it
    of_seeds: float = 1.0  # the share of the test's variance that more seeds would remove
    against: bool = False  # whether the estimate, if it is right, contradicts the claim
    seeds: int = 0  # the number that the claim itself names, if the study has another

    def cells(self, data: Dataset) -> frozenset[str]:
        return frozenset(self._runs(data).stored["cell"])

    def seeds_help(self, data: Dataset) -> bool:
        own = self._runs(data)
        constant = own.deterministic and len(own.stored) >= CONSTANT_RUNS
        return not (self.obstacle or constant or self.of_seeds < _NEGLIGIBLE)

    def sentence(self, data: Dataset, aim: str = "decide it") -> str:
        own, seed = self._runs(data), "seed" if data.history else "repeat"
        if self.obstacle:
            return f"No number of {seed}s can {aim}, since {self.obstacle}."
        if self.seeds:
            return f"It takes a study with {words.count(self.seeds, seed)} to {aim}."
        spent = pd.Series(column(own.stored, "cpu_seconds")).groupby([own.cell_codes, own.instance_codes])
        seeds = int(spent.size().median())
        said = []
        if own.deterministic:
            said.append(f"No {seed} has changed any result, so more {seed}s are unlikely to {aim}.")
        elif self.of_seeds < _NEGLIGIBLE:
            said.append(f"More {seed}s can do little, since most of the variation is among the instances.")
        across = self.scope == "new" or own.deterministic or (seeds < 2 and not math.isnan(self.times))
        unit, count = ("instance", len(set(own.instance_codes))) if across else (seed, seeds)
        if math.isnan(self.times):
            said.append(f"More {unit}s might {aim}, but these runs cannot tell how many.")
        elif count * self.times > _PRACTICAL:
            said.append(f"If the estimate is right, no practical number of {unit}s would {aim}.")
        else:
            more = math.ceil(count * (max(self.times, _LEAST) - 1))
            more = int(float(f"{more:.2g}"))
            cost = _cost(more * (spent.sum().sum() / count if across else spent.mean().sum()))
            said.append(f"If the estimate is right, about {words.count(more, f'more {unit}')} would {aim}{cost}.")
        return " ".join(said)

    def _runs(self, data: Dataset) -> Dataset:
        return data if self.rows is None else data.but(stored=data.stored.loc[self.rows])


def all_of(needs: Iterable[Need]) -> Need:
    """For a claim that holds only if all its parts do. The first part to be contradicted decides it."""
    needs = list(needs)
    if not needs:
        return Need()
    if contrary := [each for each in needs if each.against and math.isfinite(each.times)]:
        deciding = min(contrary, key=lambda each: each.times)
    else:
        deciding = max(needs, key=lambda each: (bool(each.obstacle), math.isnan(each.times), each.times))
    rows = [each.rows for each in needs if each.rows is not None]
    united = pd.Index(np.unique(np.concatenate(rows))) if len(rows) == len(needs) else None
    return dataclasses.replace(deciding, rows=united, of_seeds=max(each.of_seeds for each in needs))


def for_order(found: Comparison | None, contest: Contest, scope: Scope, claimed: Arm | None = None) -> Need:
    """To show that the one ahead is the better, whether or not it is the one `claimed` to be."""
    if found is None:
        return Need(obstacle="some of the levels were never run under the same conditions")
    evidence: Evidence = getattr(found.lead, scope)
    level = getattr(found, scope).level
    level = contest.data.alpha if math.isnan(level) else level
    times = math.nan if found.doubt else _times(evidence, evidence.estimate, level)
    against = claimed is not None and found.side(claimed) is not found.better
    return about(found, contest, Need(times, scope, against=against))


def about(found: Comparison, contest: Contest, need: Need) -> Need:
    """Adds which runs the comparison rests on, and how much of its uncertainty is due to the seeds."""
    these, new = found.lead
    measurable = need.scope == "new" and these.method == paired.OVER_SEEDS and new.error > 0
    labels = [arm.label for arm in contest.arms]
    codes = [labels.index(side.arm.label) for side in (found.better, found.worse)]
    rows = contest.data.stored.index[np.isin(contest.codes, codes)]
    return dataclasses.replace(need, rows=rows, of_seeds=min((these.error / new.error) ** 2, 1) if measurable else 1)


def for_interval(
    estimate: float, lower: float, upper: float, limits: tuple[float, float] = (0, math.inf), scope: Scope = "these"
) -> Need:
    """For the interval to fall clear of the limit that is nearest to the estimate."""
    if not (upper - lower < math.inf and math.isfinite(estimate)):
        return Need(scope=scope)
    distance = min(abs(estimate - limit) for limit in limits)
    times = (_FOR_POWER * (upper - lower) / 2 / distance) ** 2 if distance else math.inf
    return Need(times, scope, against=not limits[0] <= estimate <= limits[1])


def for_term(f: float, df: float, error_df: float, alpha: float, negligible: float) -> Need:
    """For an F test to be significant, if what F shows beyond chance is real.

    If F shows nothing beyond chance, it is for F to fall significantly below that of a negligible effect, whose
    noncentrality in the present runs is `negligible`. With 0, no F can show that.
    """

    def significant(tenths: int) -> bool:
        critical = special.fdtri(df, error_df * tenths / 10, 1 - alpha)
        return bool(special.ncfdtr(df, error_df * tenths / 10, df * (f - 1) * tenths / 10, critical) <= 1 - POWER)

    def small(tenths: int) -> bool:
        usual, noncentrality = special.fdtri(df, error_df * tenths / 10, POWER), negligible * tenths / 10
        return noncentrality >= 1 and bool(special.ncfdtr(df, error_df * tenths / 10, noncentrality, usual) < alpha)

    return Need(power.fewest(significant if f > 1 else small, 10) / 10, against=not f > 1)


def _times(evidence: Evidence, distance: float, level: float) -> float:
    if not evidence.error > 0:
        if math.isnan(evidence.exact_p):
            return math.nan
        evidence = dataclasses.replace(evidence, error=1, below=0)
        distance = -special.ndtri(evidence.exact_p / 2)

    def enough(tenths: int) -> bool:
        times = tenths / 10
        later = dataclasses.replace(evidence, df=min(evidence.df * times, power.MOST), runs=evidence.runs * times)
        effect = max(distance - evidence.below / times, 0) / evidence.error * math.sqrt(times)
        return power.power(effect, later.df, later.level(level)) >= POWER

    return power.fewest(enough, 10) / 10


def _cost(seconds: float) -> str:
    if not seconds > 0:
        return ""
    size, unit = (3600, "hour") if seconds >= 360 else (60, "minute") if seconds >= 60 else (1, "second")
    amount = max(float(f"{seconds / size:.2g}"), 0.1)
    return f", at a cost of {amount:,g} CPU {unit}{'s' * (amount != 1)}"
