"""A comparison in words. The findings and the claims' evidence both say it this way."""

import math
from collections.abc import Sequence

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.comparison import Arm, Comparison
from lnsexp.analysis.conclusions.contest import Contest
from lnsexp.analysis.conclusions.scale import Scale
from lnsexp.analysis.items import Scope

_MOST_ORDERS = 3


def mean_label(scale: Scale) -> str:
    label = scale.response.quantity
    if scale.binary and scale.response.percent:
        return label
    return f"geometric mean {label}" if scale.ratio else f"mean {label}"


def mean_of(value: float, scale: Scale) -> str:
    """Such as `a mean gap of 2.5%`, or for a response whose name is a plural, `a mean of 512 for nodes`."""
    response = scale.response
    if response.quantity == response.label:
        return f"a {mean_label(scale)} of {response.show(value)}"
    return f"a {'geometric ' * scale.ratio}mean of {response.show(value)} for {response.label}"


def outcome(found: Comparison, scale: Scale) -> str:
    """A clause that says how the two did, in the measure that was tested."""
    better, worse = found.better.arm.name, found.worse.arm.name
    if found.measure == "failures":
        return results(found, scale)
    if found.measure == "ranks":
        if len(found.instances) > 1 and found.tally.wins > found.tally.losses:
            won = _of(found.tally.wins, len(found.instances))
            return f"{better} does better than {worse} on {won}, and worse on {found.tally.losses or 'none'}"
        share = words.share((1 + found.lead.these.estimate) / 2)
        return f"a run of {better} beats one of {worse} in {share} of the run-by-run comparisons"
    if found.measure != "ratio":
        return means(found, scale)
    ratio = times(found.interval()[0])
    if scale.response.is_time and not scale.response.higher_is_better:
        return f"{better} is {ratio} times as fast as {worse}"
    more, less = (better, worse) if scale.response.higher_is_better else (worse, better)
    return f"the {scale.response.quantity} is {ratio} times as high with {more} as with {less}"


def means(found: Comparison, scale: Scale) -> str:
    first, second = shown_apart(found.better.mean, found.worse.mean, scale)
    return (
        f"the {mean_label(scale)} is {first} with {found.better.arm.name}, against {second} with {found.worse.arm.name}"
    )


def results(found: Comparison, scale: Scale) -> str:
    first, second = (f"{side.runs - side.failed:,} of {side.runs:,}" for side in (found.better, found.worse))
    verb = "solved" if scale.solving else "has a result in"
    return f"{found.better.arm.name} {verb} {first} runs, against {second} for {found.worse.arm.name}"


def support(found: Comparison, scale: Scale) -> list[str]:
    """Sentences with the estimate, its interval, its test and its instances."""
    subject = {
        "ratio": "The ratio",
        "ranks": "The share of run-by-run comparisons won, minus the share lost,",
        "failures": f"The difference in the share of runs {'solved' if scale.solving else 'with a result'}",
    }.get(found.measure, "The difference")
    said = [f"{subject} is {lead(found, scale)} ({test(found, 'these', scale)})."]
    if found.measure not in ("difference", "share") and found.measured:
        where = f"Where both {'solved the instance' if scale.solving else 'have results'}, "
        said.append(sentence((where if found.better.failed or found.worse.failed else "") + means(found, scale)))
    if len(found.instances) > 1 and found.measure != "ranks":
        wins, _, losses = found.tally
        name = found.better.arm.name
        said.append(f"{name} is ahead on {_of(wins, len(found.instances))}, and behind on {losses or 'none'}.")
    return said


def lead(found: Comparison, scale: Scale) -> str:
    return _amount(found, found.interval()[0], scale).replace("%", " percentage points")


def test(found: Comparison, scope: Scope, scale: Scale) -> str:
    """Such as `confidence interval 1.8 to 2.1, adjusted p-value 0.003`."""
    (_, *limits), p = found.interval(scope), getattr(found, scope).p
    span = " to ".join(_amount(found, limit, scale).removesuffix("%") for limit in limits)
    said = [] if math.isnan(limits[0]) or math.isnan(p) else [f"confidence interval {span}"]
    return ", ".join(said if found.doubt or math.isnan(p) else [*said, adjusted(p)]) or "no test"


def extension(orders: Sequence[Comparison], contest: Contest) -> list[str]:
    """Which of the orders that hold on these instances are shown to hold on new ones."""
    if not orders or not contest.paired:
        return []
    shown = sorted((each for each in orders if each.new.holds), key=lambda each: each.new.p)
    sizes = sorted({each.tested_instances for each in shown or orders})
    across = words.count(sizes[-1], "instance") if len(sizes) == 1 else f"{sizes[0]} to {sizes[-1]} instances"
    subject = "This difference" if len(orders) == 1 else f"Each of the {len(orders):,} significant differences"
    if len(shown) == len(orders):
        p = adjusted(shown[-1].new.p) + (" at most" if len(shown) > 1 and shown[-1].new.p >= 1e-9 else "")
        return [f"{subject} generalises to new instances of the same kind (tested across {across}, {p})."]
    if not shown:
        p = f" ({adjusted(orders[0].new.p)})" if len(orders) == 1 and not math.isnan(orders[0].new.p) else ""
        return [f"{subject} holds on the {across} compared, but is not shown to generalise to new instances{p}."]
    named = words.listing([f"{each.better.arm.label} beats {each.worse.arm.label}" for each in shown], _MOST_ORDERS)
    which = f": {named}" if len(contest.by) == 1 else ", as the table of comparisons shows"
    return [
        f"Of the {len(orders):,} significant differences, {len(shown):,} {words.agreeing(len(shown), 'is', 'are')} "
        f"shown to generalise to new instances of the same kind (tested across {across}){which}."
    ]


def ordering(comparisons: Sequence[Comparison], arms: Sequence[Arm], scope: Scope, *, rising: bool, sign: str) -> str:
    """Such as `1 = 4 < 8`, for arms that are given best first. `rising` puts the worst first."""
    wins = {
        arm.label: sum(each.better.arm.label == arm.label for each in comparisons if not each.level) for arm in arms
    }
    labels = sorted(wins, key=lambda label: -wins[label])
    pairs = [(each.better.arm.label, each.worse.arm.label) for each in comparisons if getattr(each, scope).holds]
    if rising:
        labels, pairs = labels[::-1], [(low, high) for high, low in pairs]
    if len(comparisons) < math.comb(len(arms), 2) or any(labels.index(a) > labels.index(b) for a, b in pairs):
        return "; ".join(f"{a} {sign} {b}" for a, b in pairs) or "no significant difference"
    return words.ordering(labels, {frozenset(pair) for pair in pairs}, sign)


def alike(contest: Contest) -> str:
    """What two arms must have in common to be compared."""
    held = [*([contest.data.instance] if contest.paired else []), *contest.held]
    return f"with the same {words.listing(held or [contest.data.block])}"


def shown_apart(first: float, second: float, scale: Scale) -> tuple[str, str]:
    """With more digits, if the usual ones would make two different means look equal."""
    show = words.telling_apart(scale.response.show, first, second)
    return show(first), show(second)


def times(ratio: float) -> str:
    """Three digits, and more where those would round it to 1."""
    if not 0 < abs(ratio - 1) < 0.05:
        return words.number(ratio, 3)
    return f"{ratio:.{min(1 - math.floor(math.log10(abs(ratio - 1))), 9)}f}"


def adjusted(p: float) -> str:
    return f"adjusted {words.p_is(p)}"


def sentence(clause: str) -> str:
    """Only for clauses that start with a word of ours, since a user's name keeps its case."""
    return f"{clause[0].upper()}{clause[1:]}."


def _amount(found: Comparison, value: float, scale: Scale) -> str:
    if found.measure == "ratio":
        return times(value)
    return scale.response.show(value) if found.measure in ("difference", "share") else f"{value:.0%}"


def _of(count: int, instances: int) -> str:
    return f"{count:,} of {words.count(instances, 'instance')}"
