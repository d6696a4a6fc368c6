"""Whether a mean, or the ratio or difference of two, lies within limits."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.claims.verdict import Judgement, within
from lnsexp.analysis.conclusions.needs import Need, for_interval
from lnsexp.analysis.conclusions.reservations import HEAVY_TAIL
from lnsexp.analysis.conclusions.scale import scale_of
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Scope
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics import anytime, paired
from lnsexp.analysis.statistics.evidence import Evidence, sign_test
from lnsexp.analysis.statistics.model import Mask
from lnsexp.analysis.statistics.strata import ROUNDING, Runs, arrange, without_copies

Limits = tuple[float, float]


class _Estimate(NamedTuple):
    value: float
    limits: Limits
    method: str
    fragile: bool = False  # A long tail could carry it across one of the claim's limits.


def judge_mean(
    data: Dataset, sides: Sequence[Mask], kind: str, limits: Limits, scope: Scope, show: Callable[[float], str]
) -> Judgement:
    """`kind` is mean, ratio or difference."""
    scale, instance = scale_of(data), data.instance_codes
    if scope == "new" and not data.instance:
        raise NoAnswer("No column names the instance, so nothing can be said about new instances.")
    values = np.abs(scale.losses) if scale.binary else data.values
    every = arrange(values, instance, np.zeros_like(instance), data.cell_codes)

    def judged(kept: Mask) -> Judgement:
        runs = [every.take(side & kept) for side in sides]
        if not all(len(each.values) for each in runs):
            raise NoAnswer(f"None of these runs has a value of {data.response.name}.")
        count = anytime.runs_behind(*(len(each.values) for each in runs))
        if scale.binary and kind != "ratio":
            found = _of_shares(runs, data.level(count), scope)
        else:
            found = _of_means(runs, kind, limits, data, count, scope)
        need = for_interval(found.value, *found.limits, limits, scope)
        need = dataclasses.replace(need, rows=data.stored.index[np.any(sides, axis=0)])
        return _judgement(found, limits, data.alpha, show)._replace(need=need)

    measured, apart = ~np.isnan(values), np.isin(instance, scale.near_zero) & np.any(sides, axis=0)
    whole = judged(measured)
    if not apart.any() or not all((side & measured & ~apart).any() for side in sides):
        return whole
    rest, names = judged(measured & ~apart), words.listing(data.stored[data.instance][apart].unique(), 3)
    evidence = f"{whole.evidence} Without {names}, where the reference value is 0 or near it, the value is {rest.ours}."
    if rest.verdict == whole.verdict:
        return whole._replace(evidence=evidence)
    return Judgement(
        "inconclusive",
        whole.ours,
        f"{evidence} The verdict depends on whether such instances are included.",
        Need(
            obstacle="it depends on how instances with a reference value near 0 are treated"
            * ("inconclusive" not in (rest.verdict, whole.verdict))
        ),
    )


def _judgement(found: _Estimate, limits: Limits, alpha: float, show: Callable[[float], str]) -> Judgement:
    lower, upper = found.limits
    show = words.telling_apart(show, lower, upper, *limits)
    if math.isnan(lower):
        return Judgement("inconclusive", show(found.value), "There are too few runs for a confidence interval.")
    if lower == upper:
        evidence = "The value is the same in all the runs compared."
    elif math.isinf(lower):
        evidence = (
            "The ratio's confidence interval is unbounded, since its denominator does not differ significantly from 0."
        )
    else:
        evidence = f"The {words.confidence(alpha)} {found.method} is from {show(lower)} to {show(upper)}."
    verdict = within(lower, upper, *limits)
    if found.fragile and verdict != "inconclusive":
        verdict = "inconclusive"
        evidence += f" But {HEAVY_TAIL}."
    return Judgement(verdict, show(found.value), evidence)


def _of_shares(runs: Sequence[Runs], alpha: float, scope: Scope) -> _Estimate:
    sides, new = [each.summary for each in runs], scope == "new"
    method = f"binomial confidence interval over the {'instances' if new else 'runs'}"
    if len(sides) == 1:
        return _Estimate(sides[0].mean, paired.share_limits(sides[0], alpha, new=new), method)
    limits = paired.share_difference_limits(sides[1], sides[0], alpha, new=new)
    return _Estimate(sides[0].mean - sides[1].mean, limits, method)


def _of_means(runs: Sequence[Runs], kind: str, limits: Limits, data: Dataset, size: float, scope: Scope) -> _Estimate:
    first, *others = (each.summary for each in without_copies(*runs))
    evidence: Evidence = getattr(paired.difference(others[0], first) if others else paired.mean(first), scope)
    # Fieller's limits take the fewer degrees of freedom of the two sides.
    df = min(getattr(paired.mean(side), scope).df for side in (first, *others)) if kind == "ratio" else evidence.df
    method = f"confidence interval over the {'seeds' if evidence.method == paired.OVER_SEEDS else 'instances'}"
    if not (alpha := data.level(size, df)) and evidence.error > 0:
        value = evidence.estimate if kind != "ratio" else first.mean / (others[0].mean or math.nan)
        return _Estimate(value, (math.nan, math.nan), method)
    if kind == "ratio":
        # A ratio is beyond a limit exactly if the one mean is beyond that many times the other.
        (second,) = others
        scaled = (second.runs.of(limit * second.runs.values).summary for limit in limits if math.isfinite(limit))
        fragile = any(_turns(getattr(paired.difference(each, first), scope), (0, math.inf), alpha) for each in scaled)
        value = first.mean / second.mean if second.mean else math.nan
        found = _Estimate(value, paired.ratio_limits(first, second, alpha, new=scope == "new"), method, fragile)
    else:
        found = _Estimate(evidence.estimate, _plain(evidence).interval(alpha), method, _turns(evidence, limits, alpha))
    if found.limits[0] < found.limits[1] and not math.isclose(*found.limits, rel_tol=ROUNDING):
        return found
    # A value that never varies shows itself, if it came too often for chance.
    count = len(first.instances) if scope == "new" else min(len(each.values) for each in runs)
    constant = len(first.instances) > 1 or not any(np.ptp(each.values) for each in runs)
    return found._replace(
        limits=(found.value,) * 2 if constant and sign_test(count, 0) < data.level(size) else (math.nan,) * 2
    )


def _plain(evidence: Evidence) -> Evidence:
    return dataclasses.replace(evidence, below=0, above=0)


def _turns(evidence: Evidence, limits: Limits, alpha: float) -> bool:
    return within(*evidence.interval(alpha), *limits) != within(*_plain(evidence).interval(alpha), *limits)
