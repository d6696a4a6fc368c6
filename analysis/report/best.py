"""The findings about whole cells."""

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.conclusions import wording
from lnsexp.analysis.conclusions.comparison import Arm, Comparison
from lnsexp.analysis.conclusions.conclude import Conclusions
from lnsexp.analysis.conclusions.contest import Contest, cells_of
from lnsexp.analysis.conclusions.reservations import reservations
from lnsexp.analysis.report.finding import Finding
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import is_conditional, short_names
from lnsexp.analysis.statistics.paired import share_limits

_MOST_RIVALS = 6
_MOST_COUNTS = 8


def best_cell(found: Conclusions) -> Finding:
    contest, leader, rivals = found.cells.contest, found.leader, found.rivals
    standing, others = _standing(leader, contest), len(contest.order) - 1
    if len(contest.arms) == 1:
        return Finding(f"One cell was run, with {standing}.", "There is nothing to compare it with.")
    if not others:
        return Finding(f"Only {leader.name} has results, with {standing}.")
    if len(rivals) == others and all(each.level for each in rivals) and contest.regular:
        return Finding(f"Every cell with a result has {standing}.")

    remarks = reservations(list(dict.fromkeys([*found.objections, *rivals])), contest)
    orders = [each for each in rivals if each.these.holds]
    if not any(each is found.cells for each in found.effects):
        remarks = [*wording.extension(orders, contest), *remarks]
    beaten = sum(each.better.arm is leader for each in orders)
    if not found.best:
        detail = f"{leader.name} is significantly better than {beaten:,} of {words.count(others, 'other cell')}."
        return Finding(_why_none(found, standing), detail if beaten else "", (), tuple(remarks))
    lead = f"The best cell is {leader.name}, with {standing}."
    if not any(_has_result(contest.arms[arm]) for arm in contest.order[1:]):
        lead = f"Only {leader.name} has results, with {standing}."
    if beaten == others:
        detail = f"It is significantly better than {'every' if others > 1 else 'the'} other cell."
        return Finding(lead, detail, (), tuple(remarks))
    close = [each for each in rivals if not each.these.holds]
    return Finding(f"{lead} Its lead may be due to chance.", *_close(leader, close, others, contest), tuple(remarks))


def _why_none(found: Conclusions, standing: str) -> str:
    contest, leader = found.cells.contest, found.leader
    met = {leader, *(side.arm for each in found.rivals for side in (each.better, each.worse))}
    if strangers := [contest.arms[arm].name for arm in contest.order if contest.arms[arm] not in met]:
        block = contest.data.instance if contest.paired else contest.data.block
        return f"No best cell can be named, since {leader.name} shares no {block} with {_some(strangers)}."
    if all(each.level for each in found.objections):
        tied = [each.opponent(leader).arm.name for each in found.objections]
        return f"No single cell is best: {leader.name}, with {standing}, ties with {_some(tied)}."
    for each in found.objections:
        if not each.doubt and not each.level:
            return (
                f"No best cell can be named: {leader.name} leads overall, but {wording.outcome(each, contest.scale)}."
            )
    return "No best cell can be named."


def _some(cells: list[str]) -> str:
    return cells[0] if len(cells) == 1 else f"{cells[0]} and {words.count(len(cells) - 1, 'other')}"


def solved_counts(data: Dataset) -> list[Finding]:
    """A time says little without them."""
    if not data.response.effort or data.solved is None or not data.solved.any():
        return []
    contest = cells_of(data)
    solved, runs = np.bincount(contest.codes, data.solved).astype(int), np.bincount(contest.codes)
    if data.solved.all():
        return [
            Finding(
                f"All {runs.sum():,} runs solved their instance."
                if runs.sum() > 1
                else "The only run solved its instance."
            )
        ]
    cells = sorted(contest.order, key=lambda cell: -solved[cell] / runs[cell])
    counts = [f"{solved[cell]:,} of {runs[cell]:,} with {contest.arms[cell].name}" for cell in cells]
    if len(counts) > _MOST_COUNTS:
        counts = [
            *counts[: _MOST_COUNTS - 2],
            f"then {len(counts) - _MOST_COUNTS + 1:,} more cells",
            f"and last, {counts[-1]}",
        ]
    return [Finding(f"Runs that solved their instance: {'; '.join(counts)}.")]


def best_of_each_algorithm(found: Conclusions) -> list[Finding]:
    contest = found.cells.contest
    if "algorithm" not in contest.by or not is_conditional(contest.data):
        return []
    leaders: dict[str | None, Arm] = {}
    for arm in (contest.arms[position] for position in contest.order):
        leaders.setdefault(arm.levels.get("algorithm"), arm)
    said = [f"{_value(arm, contest)} with {arm.name}" for arm in leaders.values()]
    remarks = ["An algorithm with more cells had more chances to look good."]
    if len({np.unique(arm.runs.instance).tobytes() for arm in leaders.values()}) > 1:
        remarks.append("They ran on different instances, so these means cannot be compared.")
    return [
        Finding(
            f"The {wording.mean_label(contest.scale)} of each algorithm's best cell is as follows: {'; '.join(said)}.",
            remarks=tuple(remarks),
        )
    ]


def _close(leader: Arm, close: list[Comparison], others: int, contest: Contest) -> tuple[str, tuple[str, ...]]:
    arms = [each.opponent(leader).arm for each in close]
    names, shared = [arm.name for arm in arms], ""
    if len(contest.by) > 1:
        (_, *names), shared = short_names(pd.DataFrame([arm.levels for arm in (leader, *arms)], columns=contest.by))
    items = []
    for name, arm, each in list(zip(names, arms, close, strict=True))[:_MOST_RIVALS]:
        value = _value(arm, contest)
        if each.measured and not each.whole:
            own, best = wording.shown_apart(each.side(arm).mean, each.side(leader).mean, contest.scale)
            value = f"{own} against {best} on {words.count(each.measured, 'shared instance')}"
        items.append(f"{name} ({value})")
    items += [f"and {len(close) - len(items):,} more"] if len(close) > len(items) else []
    amount = f"The other {others:,} cells" if others > 1 else "The other cell"
    if len(close) < others:
        amount = f"It is significantly better than {others - len(close):,} of the other {others:,} cells. "
        amount += f"The remaining {len(close):,}" if len(close) > 1 else "The remaining one"
    verb, alike = words.agreeing(len(close), "does", "do"), words.agreeing(len(close), "it has", "they have")
    also = f" (like the best cell, {alike} {shared})" if shared else ""
    return f"{amount} {verb} not differ significantly from it{also}:", tuple(items)


def _standing(arm: Arm, contest: Contest) -> str:
    """Such as `a mean gap of 2.5 over its runs with a result (15 of 16)`."""
    scale, values, mean = contest.scale, arm.runs.values, contest.mean(arm)
    if np.isnan(mean):
        return "no results that can be averaged"
    said = wording.mean_of(mean, scale)
    if scale.binary and scale.response.percent:
        lower, upper = share_limits(arm.runs.summary, contest.data.alpha, new=False)
        said += (
            f" ({words.confidence(contest.data.alpha)} confidence interval {words.share(lower)} to "
            f"{words.share(upper)})"
        )
    own = len(np.unique(scale.results(arm.runs).instance))
    if np.isnan(values).any():
        which = "solved runs" if scale.solving else "runs with a result"
        return f"{said} over its {which} ({(~np.isnan(values)).sum():,} of {len(values):,})"
    if contest.paired and own < (every := len(np.unique(contest.data.instance_codes))):
        said += f" on {own:,} of the {every:,} instances"
    return f"{said} and no {'unsolved' if scale.solving else 'failed'} run" if scale.failed.any() else said


def _value(arm: Arm, contest: Contest) -> str:
    failed, mean = int(np.isnan(arm.runs.values).sum()), contest.mean(arm)
    lacking = "unsolved" if contest.scale.solving else "with no result"
    said = [] if np.isnan(mean) else [contest.scale.response.show(mean)]
    return " and ".join([*said, *([f"{words.count(failed, 'run')} {lacking}"] if failed else [])]) or "no mean"


def _has_result(arm: Arm) -> bool:
    return not np.isnan(arm.runs.values).all()
