"""Two cells or levels, compared on the instances that both ran."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from lnsexp.analysis.conclusions.scale import Scale
from lnsexp.analysis.items import Scope
from lnsexp.analysis.statistics import anytime, paired, ranked
from lnsexp.analysis.statistics.evidence import Evidence, Scopes
from lnsexp.analysis.statistics.model import Floats, Ints
from lnsexp.analysis.statistics.strata import ROUNDING, Runs, Summary, shared, without_copies

Measure = Literal["difference", "ratio", "share", "ranks", "failures"]
Doubt = Literal["ranks", "means"] | None

MOST_MISSING = 0.05  # A side that fails on so much more of its runs is never called the better.


@dataclass(frozen=True, eq=False)
class Arm:
    """A cell, or a level with all its cells."""

    label: str  # such as `4`
    name: str  # such as `elite_size=4`
    levels: Mapping[str, str]
    runs: Runs


class Side(NamedTuple):
    """An arm in the strata that it shares with the other."""

    arm: Arm
    runs: int
    failed: int
    mean: float  # where both have results; geometric if the response is compared as a ratio
    plain_mean: float


class Ruling(NamedTuple):
    """A test after the correction for those that were made with it."""

    p: float = math.nan
    level: float = math.nan  # what its own p-value was held against
    holds: bool = False


UNRULED = Ruling()


@dataclass(frozen=True, eq=False)
class Comparison:
    """`better` is only the one ahead in these runs. The order is asserted where a ruling holds."""

    better: Side
    worse: Side
    measure: Measure
    lead: Scopes  # of the better, in that measure; a ratio's is its logarithm
    gap: Scopes | None  # of the better's plain mean, where both have results
    tally: ranked.Tally
    instances: Ints
    measured: int  # of those, the ones that the means are taken over
    doubt: Doubt  # what significantly says the opposite
    pivot: int | None  # an instance without which the means are the other way round
    balanced: bool = False  # They never met under the same other settings, but each had them in equal shares.
    these: Ruling = UNRULED
    new: Ruling = UNRULED

    @property
    def level(self) -> bool:
        """Whether neither is ahead at all."""
        return self.lead.these.estimate == 0

    @property
    def tested_instances(self) -> int:
        return self.measured if self.measure in ("difference", "ratio") else len(self.instances)

    @property
    def whole(self) -> bool:
        """Whether it takes in all the runs of both."""
        return all(side.runs == len(side.arm.runs.values) for side in (self.better, self.worse))

    @property
    def scope(self) -> Scope | None:
        return "new" if self.new.holds else "these" if self.these.holds else None

    def interval(self, scope: Scope = "these") -> tuple[float, float, float]:
        """The lead and its limits, at the level at which it was tested. A ratio is the larger over the smaller."""
        evidence = getattr(self.lead, scope)
        found = np.array([evidence.estimate, *evidence.interval(getattr(self, scope).level)])
        if self.measure == "ratio":
            found = np.exp(np.minimum(found, 700))
        elif self.measure != "difference":
            found = found.clip(-1, 1)
        return float(found[0]), float(found[1]), float(found[2])

    def declined(self, scope: Scope) -> bool:
        """Whether only a long tail stands between the lead and significance."""
        evidence, level = getattr(self.lead, scope), getattr(self, scope).level
        return bool(evidence.p_without_tails < level <= evidence.p)

    def side(self, arm: Arm) -> Side:
        return self.better if self.better.arm.label == arm.label else self.worse

    def opponent(self, arm: Arm) -> Side:
        return self.worse if self.side(arm) is self.better else self.better


class _Means(NamedTuple):
    plain: tuple[Summary, Summary]
    scaled: tuple[Summary, Summary]
    gap: Scopes
    lead: Scopes

    @property
    def gaps(self) -> Floats:
        return self.scaled[1].by_instance - self.scaled[0].by_instance


def compare(first: Arm, second: Arm, scale: Scale, alpha: float) -> Comparison | None:
    """None if they share no stratum."""
    met = shared(first.runs, second.runs)
    if not len(met[0].values):
        return None
    one, other = without_copies(*met)
    means, instances = _means(one, other, scale), one.summary.instances
    leads, unseen = _leads(one, other, instances, means, scale)

    # The means leave out failures and references near 0. That is safe only if none of those speaks against them.
    measure: Measure = "ratio" if scale.ratio else "difference"
    if means and not scale.binary and not _opposed(unseen, means.lead.these.estimate):
        lead = means.lead
    else:
        measure, lead = "share" if scale.binary else "ranks", ranked.superiority(one, other).scopes
    tally = ranked.tally(leads)
    doubt: Doubt = None
    if measure == "ranks":
        doubt = "means" if means and _contradicts(means.lead.these, lead.these, alpha) else None
    elif (tally.wins - tally.losses) * lead.these.estimate < 0 and tally.p < alpha and not scale.response.is_par:
        doubt = "ranks"
    if failures := _failures(one, other, scale):
        tried: dict[Measure, Scopes] = {measure: lead}
        if measure != "ranks":
            tried["ranks"] = ranked.superiority(one, other).scopes
        doubt = "ranks" if any(_contradicts(each.these, failures.these, alpha) for each in tried.values()) else None
        measure, lead = _strongest({**tried, "failures": failures}, alpha)

    sides = [_side(arm, met[position], means, position, scale) for position, arm in enumerate((first, second))]
    gap, sign = means.gap if means else None, -1 if lead.these.estimate < 0 else 1
    if scale.anytime:
        runs = anytime.runs_behind(len(one.values), len(other.values))
        lead, gap = lead.looked_at(runs), gap and gap.looked_at(runs)
    if sign < 0:
        sides, lead, gap, tally = sides[::-1], lead.flipped(), gap and gap.flipped(), ranked.Tally(*tally[::-1])
    pivot = _pivot(means, sign) if means and measure in ("difference", "ratio") else None
    measured = len(means.gaps) if means else 0
    return Comparison(sides[0], sides[1], measure, lead, gap, tally, instances, measured, doubt, pivot)


def _means(one: Runs, other: Runs, scale: Scale) -> _Means | None:
    one, other = shared(scale.results(one), scale.results(other))
    if not len(one.values):
        return None
    plain = one.summary, other.summary
    gap = paired.difference(*plain)
    if not scale.ratio:
        return _Means(plain, plain, gap, gap)
    logs = one.mapped(scale.scaled).summary, other.mapped(scale.scaled).summary
    return _Means(plain, logs, gap, paired.difference(*logs, logs=scale.response.sign))


def _leads(one: Runs, other: Runs, instances: Ints, means: _Means | None, scale: Scale) -> tuple[Floats, Floats]:
    """Which is ahead on each instance, by fewer failures and then by the mean. Then the leads that no mean shows."""
    leads, unseen = np.zeros(len(instances)), [np.zeros(0)]
    if means:
        noise = max(side.noise for side in means.scaled)
        leads[np.searchsorted(instances, means.plain[0].instances)] = np.where(
            np.abs(means.gaps) > noise, means.gaps, 0
        )
    if len(scale.near_zero) and (apart := np.isin(instances, scale.near_zero)).any():
        leads[apart] = ranked.superiority(one, other).by_instance[apart]
        unseen.append(leads[apart])
    if np.isnan(one.values).any() or np.isnan(other.values).any():
        first, second = (runs.mapped(_failing).summary for runs in (one, other))
        fewer = second.by_instance - first.by_instance
        leads = np.where(np.abs(fewer) > ROUNDING, fewer, leads)
        unseen.append(second.by_stratum - first.by_stratum)
    return leads, np.concatenate(unseen)


def _opposed(unseen: Floats, estimate: float) -> bool:
    return bool(((np.abs(unseen) > ROUNDING) & (unseen * estimate <= 0)).any())


def _contradicts(evidence: Evidence, other: Evidence, alpha: float) -> bool:
    return evidence.estimate * other.estimate < 0 and evidence.p < alpha


def _failures(one: Runs, other: Runs, scale: Scale) -> Scopes | None:
    """The lead in the share of runs with a result, if it is large enough to come before all else."""
    if not (np.isnan(one.values).any() or np.isnan(other.values).any()):
        return None
    found = ranked.superiority(one.mapped(_failing), other.mapped(_failing)).scopes
    # Solvers are ranked by what they solve first. Otherwise a stray crash only ranks last.
    least = 0 if scale.response.effort else max(MOST_MISSING, 1 / min(len(one.values), len(other.values)))
    return found if abs(found.these.estimate) > least + ROUNDING else None


def _strongest(tried: Mapping[Measure, Scopes], alpha: float) -> tuple[Measure, Scopes]:
    """Of those that point the way that the failures do. Between clear ones the first wins, since it says the most."""
    direction = tried["failures"].these.estimate
    agreeing = [measure for measure, each in tried.items() if each.these.estimate * direction > 0]
    best = min(agreeing, key=lambda measure: max(np.nan_to_num(tried[measure].these.p, nan=2), alpha / 100))
    return best, Scopes(*(dataclasses.replace(each, tries=len(tried)) for each in tried[best]))


def _failing(values: Floats) -> Floats:
    return np.isnan(values).astype(float)


def _side(arm: Arm, runs: Runs, means: _Means | None, position: int, scale: Scale) -> Side:
    mean = scale.unscaled(means.scaled[position].mean) if means else math.nan
    plain = scale.response.sign * means.plain[position].mean + 0.0 if means else math.nan
    return Side(arm, len(runs.values), int(np.isnan(runs.values).sum()), mean, plain)


def _pivot(means: _Means, sign: int) -> int | None:
    gaps = sign * means.gaps
    return int(means.plain[0].instances[gaps.argmax()]) if len(gaps) > 2 and gaps.sum() < gaps.max() else None
