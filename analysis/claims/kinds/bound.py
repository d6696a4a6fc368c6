"""The claim that a value lies within limits."""

import functools
import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.claims.limits import judge_mean
from lnsexp.analysis.claims.verdict import Judgement, Verdict, discounted, within
from lnsexp.analysis.conclusions.needs import Need, for_interval
from lnsexp.analysis.conclusions.scale import scale_of
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Limited, Scoped
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.selection import describe, matching
from lnsexp.analysis.spec import instance_names
from lnsexp.analysis.statistics.model import Mask
from lnsexp.analysis.statistics.shares import share_interval
from lnsexp.parameters import ParameterError, parameter

COUNTS = ("found", "proved", "wins", "leads", "matches")
_CONTESTS = {"wins": ("mean", "beats"), "leads": ("best", "beats"), "matches": ("best", "is as good as")}
_COUNTED = {"found": "reach the reference value", "proved": "prove optimality"}


@dataclass(frozen=True)
class Bound(Scoped, Limited):
    value: Literal["mean", "ratio", "difference", "found", "proved", "wins", "leads", "matches"] = "mean"
    of: dict[str, Any] | None = parameter(None, "The runs that are measured, as in `where`.")
    versus: dict[str, Any] | None = parameter(None, "The runs that they are compared with.")
    count: Literal["instances", "runs", "share"] = "instances"
    seeds: int | None = parameter(None, "The number of seeds that a count is about.", minimum=1)

    def __post_init__(self) -> None:
        super().__post_init__()
        compares = self.value in ("ratio", "difference", *_CONTESTS)
        if compares and not (self.of and self.versus):
            raise ParameterError("value", self.value, "needs the runs to compare, under of and versus.")
        if self.versus and not compares:
            raise ParameterError("value", self.value, "versus goes with ratio, difference, wins, leads or matches.")
        if self.value not in COUNTS and (self.seeds or self.count == "share"):
            raise ParameterError("value", self.value, "seeds and count: share go with a value that is counted.")
        if self.scope == "new" and self.value in COUNTS:
            raise ParameterError("scope", self.scope, "a count is of the instances that were run.")

    def filters(self) -> dict[str, Any]:
        return {**super().filters(), "of": self.of or {}, "versus": self.versus or {}}

    def judge(self, data: Dataset) -> Judgement:
        sides = _sides(self, data)
        if self.value in COUNTS:
            return _count(self, data, sides)
        show = functools.partial(self.show, data=data)
        return discounted(
            judge_mean(data, sides, self.value, self.limits, self.scope, show), data, np.any(sides, axis=0)
        )

    def statement(self, data: Dataset) -> str:
        label = self.series or self.response or data.response.quantity
        ours, theirs = describe(self.of or {}) or "the runs", describe(self.versus or {})
        counted = "share of instances" if self.count == "share" else "number of instances"
        subjects = {
            "mean": f"the mean {label} of {ours}",
            "ratio": f"the mean {label} of {ours} divided by that of {theirs}",
            "difference": f"the mean {label} of {ours} minus that of {theirs}",
            **{
                key: f"the {counted} where the {own} result of {ours} {verb} the best result of {theirs}"
                for key, (own, verb) in _CONTESTS.items()
            },
            **{
                key: f"the {'number of runs' if self.count == 'runs' else counted} where {ours} can {verb}"
                for key, verb in _COUNTED.items()
            },
        }
        return f"{subjects[self.value]} is {self.in_words(functools.partial(self.show, data=data))}{self.about()}"

    def show(self, value: float, data: Dataset) -> str:
        if self.value in COUNTS:
            return words.share(value) if self.count == "share" else words.objective(value)
        return words.number(value, 3) if self.value == "ratio" else data.response.show(value)


def _sides(claim: Bound, data: Dataset) -> list[Mask]:
    """The runs under `of`, and those under `versus`. Both are kept to the instances on which both have a result."""
    chosen = matching(data, claim.of or {})
    if not claim.versus:
        return [chosen]
    other = matching(data, claim.versus)
    if (chosen & other).any():
        raise NoAnswer("Some runs match both `of` and `versus`.")
    measured, instance = (
        ~np.isnan(data.values) | (claim.value in _CONTESTS) | scale_of(data).binary,
        data.instance_codes,
    )
    shared = np.isin(instance, np.intersect1d(instance[chosen & measured], instance[other & measured]))
    if not shared.any():
        raise NoAnswer("The runs to compare have no results on the same instance.")
    if scale_of(data).failed[(chosen | other) & ~shared].any():
        raise NoAnswer(
            "On some instances one side has no result at all, and leaving those out would bias the comparison in its "
            "favour."
        )
    return [chosen & shared, other & shared]


def _count(claim: Bound, data: Dataset, sides: list[Mask]) -> Judgement:
    """A count is a fact about the runs. But a smaller study has fewer chances, so there a low count shows nothing."""
    (least, most), flags = claim.limits, _flags(claim, data, sides)
    count, unit = int(flags.sum()), "runs" if claim.count == "runs" and not claim.versus else "instances"
    ours, whole = f"{count:,} of {len(flags):,} {unit}", data.full_scale
    if claim.seeds:
        units = pd.DataFrame({"cell": data.cell_codes, "instance": data.instance_codes})
        seeds = max((int(units[side].value_counts().max()) for side in sides), key=lambda own: own != claim.seeds)
        if seeds != claim.seeds:  # The best of fewer runs is easier to beat, and less likely to be optimal.
            said = (
                f"The count is {ours} with {words.count(seeds, 'seed')}, but the claim is about "
                f"{words.count(claim.seeds, 'seed')}."
            )
            return Judgement("inconclusive", ours, said, Need(claim.seeds / seeds, seeds=claim.seeds))
        whole = set(instance_names(claim.instances)) <= set(data.stored[data.instance])
    if claim.count == "share":
        lower, upper = map(float, share_interval(count, len(flags), data.level(len(flags))))
        show = words.telling_apart("{:.0%}".format, lower, upper, least, most)
        said = f"The {words.confidence(data.alpha)} interval for new instances is {show(lower)} to {show(upper)}."
        need = for_interval(count / len(flags), lower, upper, claim.limits, "new")
        return Judgement(within(lower, upper, least, most), ours, said, need)
    verdict: Verdict = within(count, count if whole and len(flags) >= least else math.inf, least, most)
    if verdict == "inconclusive":
        few = unit == "instances" and len(flags) < least
        obstacle = (
            "the study has too few instances"
            if few
            else "only the full-scale study can confirm an upper limit" * (count >= least)
        )
        return Judgement(
            verdict, ours, f"The count is {ours}. A larger study could give a higher count.", Need(obstacle=obstacle)
        )
    return Judgement(verdict, ours, f"The count is {ours}.")


def _flags(claim: Bound, data: Dataset, sides: list[Mask]) -> "pd.Series[bool]":
    """Whether each instance, or each run, counts."""
    instance = data.instance_codes
    if claim.value in _CONTESTS:
        losses = pd.Series(scale_of(data).losses).fillna(np.inf)
        own, theirs = (losses[side].groupby(instance[side]) for side in sides)
        if claim.value == "matches":
            return (own.min() <= theirs.min()) & np.isfinite(own.min())
        leads = own.min() < theirs.min()
        return leads if claim.value == "leads" else leads & (own.mean() < theirs.min())  # A mean may be rounded.
    column = "relative_error" if claim.value == "found" else "proved_optimal"
    if column not in data.runs:
        raise NoAnswer(f"This needs the column {column}.")
    flags = (data.runs[column] <= 0 if claim.value == "found" else data.runs[column] == 1)[sides[0]]
    return flags if claim.count == "runs" else flags.groupby(instance[sides[0]]).any()
