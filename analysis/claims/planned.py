"""A claim's comparisons are planned: they see only the levels that it names, and are corrected only for one another."""

import math
from collections.abc import Sequence

from lnsexp.analysis import words
from lnsexp.analysis.claims.verdict import Judgement, Verdict, discounted, within
from lnsexp.analysis.conclusions import wording
from lnsexp.analysis.conclusions.comparison import MOST_MISSING, Arm, Comparison
from lnsexp.analysis.conclusions.contest import Contest
from lnsexp.analysis.conclusions.needs import Need, for_interval
from lnsexp.analysis.conclusions.reservations import reservations
from lnsexp.analysis.conclusions.rulings import Family, rule
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Claim, Scope
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import part_with
from lnsexp.analysis.spec import canonical
from lnsexp.analysis.statistics import anytime, paired
from lnsexp.analysis.statistics.evidence import sign_test
from lnsexp.analysis.statistics.strata import shared

DEFAULT_MARGIN = 0.1  # of the size of the two levels' means


def named_levels(
    claim: Claim, data: Dataset, names: Sequence[str], *, rivals: bool = False
) -> tuple[Contest, dict[str, int]]:
    """The contest of these levels, or with `rivals` of all, and the arm of each name that was run."""
    (factor,) = claim.factors
    if not rivals and factor in data.factors:
        column, wanted = data.stored[factor], set(map(canonical, names))
        kept = column.isin([level for level in column.cat.categories if canonical(level) in wanted])
        _require_two(factor, names, column[kept].unique())
        data = data if kept.all() else data.but(stored=data.stored[kept])
    contest = Contest(part_with(data, [factor]), [factor])
    _require_two(factor, names, [contest.arms[arm].label for arm in contest.order])
    known = {canonical(contest.arms[arm].label): arm for arm in contest.order}
    return contest, {name: known[canonical(name)] for name in names if canonical(name) in known}


def _require_two(factor: str, names: Sequence[str], levels: Sequence[str]) -> None:
    absent = [name for name in names if canonical(name) not in map(canonical, levels)]
    if len(levels) < 2 or len(absent) == len(names):
        lacking = f"{factor}={words.listing(absent)}" if absent else f"any other level of {factor}"
        raise NoAnswer(f"Not run: there is no result for {lacking}.")


def planned(contest: Contest, pairs: Sequence[tuple[int, int]]) -> list[Comparison | None]:
    found = [contest.between(*pair) for pair in pairs]
    if not any(found):
        raise NoAnswer(f"The levels were never run {wording.alike(contest)}, so they cannot be compared.")
    every = contest.regular and len(pairs) == math.comb(len(contest.order), 2)
    family = Family([each for each in found if each], len(contest.order) if every else None, every)
    ruled = iter(rule([family], contest.data.alpha).families[0])
    return [each and next(ruled) for each in found]


def superiority(found: Comparison, claimed: Arm, contest: Contest, scope: Scope) -> tuple[Verdict, str]:
    """Whether the claimed one is the better, and the evidence."""
    ahead, scale = found.side(claimed) is found.better, contest.scale
    verdict: Verdict = "inconclusive" if not getattr(found, scope).holds else "reproduced" if ahead else "contradicted"
    measure = {"ratio": "ratio", "difference": "difference"}.get(found.measure, "lead")
    test = wording.test(found, scope if found.these.holds else "these", scale)
    test += " on these instances" if scope == "new" and not found.these.holds else ""
    return verdict, f"{wording.outcome(found, scale)}; the {measure} is {wording.lead(found, scale)}, {test}"


def equality(
    found: Comparison, contest: Contest, margin: float | None, scope: Scope, alpha: float
) -> tuple[Verdict, str, Need]:
    """Whether the two means are within the margin of each other, the evidence, and what would decide it."""
    scale, sides = contest.scale, (found.better, found.worse)
    if found.measure == "failures" and getattr(found, scope).holds:
        return "contradicted", wording.results(found, scale), Need()
    if found.gap is None or any(side.failed > MOST_MISSING * side.runs for side in sides):
        return (
            "inconclusive",
            f"over {MOST_MISSING:.0%} of one level's runs have no result, which is too many to judge by the others",
            Need(scope=scope),
        )
    if margin is None and found.measure == "ratio":
        evidence, reach = getattr(found.lead, scope), math.log1p(DEFAULT_MARGIN)
    else:
        evidence = getattr(found.gap, scope)
        reach = DEFAULT_MARGIN * sum(abs(side.plain_mean) for side in sides) / 2 if margin is None else margin
    lower, upper = evidence.interval(alpha)
    if scale.binary:
        first, second = (runs.summary for runs in shared(found.better.arm.runs, found.worse.arm.runs))
        level = anytime.level(alpha, evidence.runs) if evidence.runs else alpha
        lower, upper = paired.share_difference_limits(first, second, level, new=scope == "new")
    elif math.isnan(lower):  # Differences that never vary show their size, if they are too many to be chance.
        count = found.measured if scope == "new" or evidence.estimate else min(side.runs for side in sides)
        if sign_test(count, 0) >= (anytime.level(alpha, count) if evidence.runs else alpha):
            return (
                "inconclusive",
                f"{wording.means(found, scale)}, with too few runs for a confidence interval",
                Need(scope=scope),
            )
        lower = upper = evidence.estimate
    if margin is None and found.measure == "ratio":
        low, high, *edges = (math.exp(min(end, 700)) for end in (lower, upper, -reach, reach))
        show = words.telling_apart(wording.times, low, high, *edges)
        span = f"the ratio's interval is {show(low)} to {show(high)}, and the margin is {DEFAULT_MARGIN:.0%}"
    else:
        show = words.telling_apart(scale.response.show, lower, upper, -reach, reach)
        span = f"the difference's interval is {show(lower)} to {show(upper)}, and the margin is {show(reach)}"
    need = for_interval(evidence.estimate, lower, upper, (-reach, reach), scope)
    return within(lower, upper, -reach, reach), f"{wording.means(found, scale)}; {span}", need


def concluded(judgement: Judgement, made: Sequence[Comparison], contest: Contest, scope: Scope) -> Judgement:
    """Adds what the verdict rests on, and what must be said with it."""
    data, said = contest.data, [judgement.evidence]
    if scope == "new":
        if not contest.paired:
            raise NoAnswer("No column names the instance, so nothing can be said about new instances.")
        said.append(f"The tests are across {words.count(min(each.tested_instances for each in made), 'instance')}.")
    said += [*reservations(made, contest, scope), *data.notes]
    judgement = judgement._replace(evidence=" ".join(said))
    # A failure is the worst of results, but that says nothing of a series such as diversity.
    return discounted(judgement, data) if data.response.recorded else judgement
