"""The findings about factors."""

import math
from collections.abc import Sequence

from lnsexp.analysis import words
from lnsexp.analysis.conclusions import needs, wording
from lnsexp.analysis.conclusions.comparison import Comparison
from lnsexp.analysis.conclusions.conclude import MOST_PAIRED, Effect, Interaction
from lnsexp.analysis.conclusions.reservations import reservations
from lnsexp.analysis.conclusions.scale import Scale
from lnsexp.analysis.report.finding import Finding
from lnsexp.analysis.sources.design import CELL

_MOST_INTERACTIONS = 3
_MOST_LEVELS_IN_A_SENTENCE = 8
_NO_PAIR_OF_CELLS = "When the cells are compared in pairs, no difference is detected"


def main_effect(effect: Effect) -> Finding:
    contest, scale = effect.contest, effect.contest.scale
    factor = "the cell" if effect.factor == CELL else effect.factor
    subject = f"The choice of {effect.factor}"
    if not effect.comparisons:
        return Finding(_why_not(effect, factor))
    ranked = sorted(effect.comparisons, key=_weight, reverse=True)
    widest, remarks = ranked[0], [*reservations(ranked, contest), *_not_compared(effect)]
    outcome = wording.outcome(widest, scale)
    if effect.orders:
        remarks = [*_in_order(effect), *wording.extension(effect.orders, contest), *remarks]
        return Finding(f"{subject} matters: {outcome}.", " ".join(wording.support(widest, scale)), (), tuple(remarks))

    p = [each.these.p for each in ranked if not math.isnan(each.these.p)]
    if all(each.level and each.tally.ties == len(each.instances) for each in ranked):
        lead, detail = f"{subject} made no difference to the {wording.mean_label(scale)}.", _need(effect, widest)
    elif effect.overall.holds:
        agreed = f"Friedman's test, {wording.adjusted(effect.overall.p)}"
        lead = f"{subject} matters: the instances agree on the order of its {len(contest.order):,} levels ({agreed})."
        detail = (
            "But with so many levels, there are too few runs to show that any one pair differs. In these runs, "
            f"{outcome}."
        )
    elif any(each.doubt or each.declined("these") for each in ranked):
        lead, detail = f"These runs cannot tell whether the choice of {effect.factor} matters.", _need(effect, widest)
    elif not p:
        lead = (
            f"The effect of {factor} cannot be tested, since there are no repeated runs from which to estimate the "
            "random variation."
        )
        detail = f"In these runs, {outcome}. Add seeds or instances."
    else:
        lead = _NO_PAIR_OF_CELLS if effect.factor == CELL else f"No effect of {factor} was detected"
        lead += f" ({wording.adjusted(min(p))})."
        detail = " ".join([*([] if widest.level else [f"In these runs, {outcome}."]), *_not_ruled_out(ranked, scale)])
        detail = f"{detail} {_need(effect, widest)}".strip()
    return Finding(lead, detail, (), tuple(remarks))


def interactions(found: Sequence[Interaction], scale: Scale, *, instances: bool) -> list[Finding]:
    """Of one part."""
    shown = sorted((each for each in found if each.these.holds), key=lambda each: -each.test.size)
    if not shown:
        return []
    names = words.listing([":".join(each.factors) for each in shown], _MOST_INTERACTIONS)
    first = shown[0]
    detail = (
        f"The largest interaction is {':'.join(first.factors)} ({wording.adjusted(first.these.p)}). So a level that is "
        "best on average need not be best in every combination."
    )
    remarks = []
    if general := [each for each in shown if each.new.holds]:
        across = words.count(min(len(each.test.blocks) for each in general), "instance")
        which = words.listing([":".join(each.factors) for each in general], _MOST_INTERACTIONS)
        remarks.append(
            f"Tests across {across} show that {which} {words.agreeing(len(general), 'generalises', 'generalise')} to "
            "new instances of the same kind."
        )
    elif instances:
        remarks.append(
            f"{'None of them is' if len(shown) > 1 else 'This interaction is not'} shown to generalise to new "
            "instances."
        )
    if scale.failed.any():
        remarks.append(
            f"This covers only the runs that {'solved their instance' if scale.solving else 'have a result'}."
        )
    measure = " (effects are measured as ratios)" if scale.ratio else ""
    return [
        Finding(
            f"Some factors interact, so that the effect of one depends on another: {names}{measure}.",
            detail,
            (),
            tuple(remarks),
        )
    ]


def _need(effect: Effect, widest: Comparison) -> str:
    """The seeds are added to every cell of the factor."""
    times = needs.for_order(widest, effect.contest, "these").times
    return needs.Need(times).sentence(effect.contest.data, "show an effect")


def _weight(found: Comparison) -> tuple[bool, bool, float]:
    """Orders come first, those with a size before those by rank, and then the largest."""
    return found.these.holds, found.measure in ("difference", "ratio", "share"), found.lead.these.estimate


def _in_order(effect: Effect) -> list[str]:
    contest = effect.contest
    arms = [contest.arms[position] for position in contest.order]
    if len(arms) == 2:
        return []
    if len(arms) > MOST_PAIRED:
        beaten = sum(each.better.arm.label == arms[0].label for each in effect.orders)
        return [f"{arms[0].name} is significantly better than {beaten:,} of the other {len(arms) - 1:,} levels."]
    if len(arms) > _MOST_LEVELS_IN_A_SENTENCE:
        return [
            f"Of {len(effect.comparisons):,} pairs of levels, {len(effect.orders):,} "
            f"{words.agreeing(len(effect.orders), 'differs', 'differ')} significantly."
        ]
    if any(" " in arm.label for arm in arms):  # The notation would be unreadable.
        beats = {
            arm: [each.worse.arm.label for each in effect.orders if each.better.arm.label == arm.label] for arm in arms
        }
        said = [f"{arm.label} beats {words.listing(others)}" for arm, others in beats.items() if others]
        return [f"The significant differences are that {'; '.join(said)}."]
    sign = ">" if contest.scale.response.higher_is_better else "<"
    order = wording.ordering(effect.comparisons, arms, "these", rising=False, sign=sign)
    return [f"From best to worst: {order}{', where = means that no difference was detected' * (' = ' in order)}."]


def _not_ruled_out(comparisons: Sequence[Comparison], scale: Scale) -> list[str]:
    limits = [each.interval()[2] for each in comparisons]
    if {each.measure for each in comparisons} not in ({"difference"}, {"ratio"}) or not all(map(math.isfinite, limits)):
        return []
    if scale.ratio:
        return [f"A ratio of up to {wording.times(max(limits))} cannot be ruled out."]
    return [f"A difference of up to {scale.response.show_gap(max(limits))} cannot be ruled out."]


def _not_compared(effect: Effect) -> list[str]:
    contest, levels = effect.contest, len(effect.contest.order)
    said = []
    if silent := [arm.name for arm in contest.arms if not len(arm.runs.values)]:
        said.append(f"No run with {words.listing(silent, 3)} has a value of {contest.scale.response.label}.")
    pairs = levels - 1 if levels > MOST_PAIRED else math.comb(levels, 2)
    if missing := pairs - len(effect.comparisons):
        said.append(
            f"Of {pairs:,} pairs of levels, {missing:,} cannot be compared, since the two levels were never run "
            f"{wording.alike(contest)}."
        )
    return said


def _why_not(effect: Effect, factor: str) -> str:
    if len(effect.contest.order) < 2:
        return f"Only one level of {factor} has results."
    return f"The effect of {factor} cannot be estimated: no two of its levels were run {wording.alike(effect.contest)}."
