"""What a reader of some comparisons must be told with them."""

from collections.abc import Iterator, Sequence

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.conclusions import wording
from lnsexp.analysis.conclusions.comparison import Comparison
from lnsexp.analysis.conclusions.contest import Contest
from lnsexp.analysis.items import Scope

HEAVY_TAIL = (
    "the distribution's tail is too heavy for a statement about the mean: one rare extreme run could reverse the "
    "conclusion"
)

_MOST_PAIRS = 2  # that each get a sentence of their own
_SOME_INSTANCES = 4  # Losing on fewer is not worth a sentence.


def reservations(comparisons: Sequence[Comparison], contest: Contest, scope: Scope = "these") -> list[str]:
    """The pairs come in their order of importance."""
    particular = [text for each in comparisons for text in own_reservations(each, contest, scope)]
    if len(particular) > _MOST_PAIRS + 1:
        more = f"{len(particular) - _MOST_PAIRS:,} more such remarks are in the table of comparisons."
        particular = [*particular[:_MOST_PAIRS], more]
    return [*particular, *general_reservations(comparisons, contest)]


def general_reservations(comparisons: Sequence[Comparison], contest: Contest) -> list[str]:
    return [*_design(comparisons, contest), *_left_out(comparisons, contest)]


def own_reservations(found: Comparison, contest: Contest, scope: Scope = "these") -> Iterator[str]:
    """At most one, the gravest."""
    scale, better, worse = contest.scale, found.better.arm.name, found.worse.arm.name
    (wins, _, losses), ruling = found.tally, getattr(found, scope)
    instances = words.count(len(found.instances), "instance")
    behind, neither = f"{worse} is ahead on {losses} of {instances}", "So neither is called the better one."
    if found.doubt and found.measure == "failures":
        yield f"{wording.results(found, scale)}, but {worse} wins most run-by-run comparisons. {neither}"
    elif found.doubt:
        ranks = wording.outcome(found, scale) if found.doubt == "means" else behind
        yield f"Ranks and means disagree: {wording.means(found, scale)}, but {ranks}. {neither}"
    elif found.declined(scope):
        yield f"{better} looks better than {worse}, but {HEAVY_TAIL}."
    elif ruling.holds and found.pivot is not None:
        name = contest.instance_names([found.pivot])[0]
        yield f"The lead of {better} over {worse} rests on one instance: without {name}, it is reversed."
    elif losses > wins and (ruling.holds or losses >= max(2 * wins, _SOME_INSTANCES)):
        lead = wording.outcome(found, scale)
        yield (
            f"{lead}, but {behind}."
            if found.measure == "failures"
            else f"Ranks and means disagree: {lead}, but {behind}."
        )
    elif ruling.holds and found.measure == "ratio" and found.gap and found.gap.these.estimate < 0:
        first, second = wording.shown_apart(found.better.plain_mean, found.worse.plain_mean, scale)
        yield (
            f"Arithmetic means, in which large values weigh most, favour {worse}: {second} against {first} for "
            f"{better}."
        )
    elif not ruling.holds and wins > losses and found.tally.p < ruling.level and found.measure != "ranks":
        yield (
            f"The count of wins is clearer than the means: {better} is ahead of {worse} on {wins} of {instances}, and "
            f"behind on {losses or 'none'}."
        )


def _design(comparisons: Sequence[Comparison], contest: Contest) -> Iterator[str]:
    factor = words.listing(contest.by)
    if contest.nested:
        yield f"Each level of {factor} is averaged over its own levels of {words.listing(contest.nested)}."
    if any(each.balanced for each in comparisons):
        yield (
            f"The levels of {factor} were never run {wording.alike(contest)}, so their difference may include an "
            "interaction of the other factors."
        )
    partial = [each for each in comparisons if not each.whole]
    if unequal := [each for each in partial if len(each.instances) < _either_ran(each)]:
        found = min(unequal, key=lambda each: len(each.instances))
        yield (
            "The sets of instances differ, so each pair is compared only on the instances that both ran: "
            f"{len(found.instances):,} of {_either_ran(found):,} for {found.better.arm.name} and "
            f"{found.worse.arm.name}."
        )
    if len(partial) > len(unequal):
        held = words.listing(contest.held or [contest.data.block])
        yield f"The grid is incomplete, so each pair is compared only at the levels of {held} that both have."


def _either_ran(found: Comparison) -> int:
    return len(np.union1d(found.better.arm.runs.instance, found.worse.arm.runs.instance))


def _left_out(comparisons: Sequence[Comparison], contest: Contest) -> Iterator[str]:
    scale = contest.scale
    if any(side.failed for each in comparisons for side in (each.better, each.worse)):
        runs = "Unsolved runs" if scale.solving else "Runs with no result"
        yield f"{runs} rank last, and these means leave them out."
    if len(scale.near_zero) and any(np.isin(scale.near_zero, each.instances).any() for each in comparisons):
        names = words.listing(contest.instance_names(scale.near_zero), 3)
        yield (
            f"The reference value is 0 or near it on {names}, so the errors there count in the ranks but are left out "
            "of these means."
        )
    if scale.shift and comparisons:
        yield (
            "Some values are 0, so the comparisons use shifted geometric means, with a shift of "
            f"{words.objective(scale.shift)}."
        )
