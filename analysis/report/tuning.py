"""A tuning in sentences."""

import math

from lnsexp.analysis import words
from lnsexp.analysis.report.finding import Finding
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.margin import Tested
from lnsexp.analysis.tuning.outcome import Contrast, Outcome, outcome_of
from lnsexp.study.records import FAILURES

_MOST_NAMED = 12


def results(data: Dataset) -> list[Finding]:
    outcome = outcome_of(data)
    if outcome.verdict == "unfinished":
        return [Finding("The tuning has not ended, so it has no winner yet. Repeat its command to resume it.")]
    verdict = _verdict(outcome, data)
    verdict = verdict._replace(remarks=(*verdict.remarks, *_premises(outcome, data)))
    return [verdict, *filter(None, [_winner(outcome), _ablation(outcome, data)]), *_losses(data)]


def _verdict(outcome: Outcome, data: Dataset) -> Finding:
    record, whole, verdict = outcome.record, outcome.whole, outcome.verdict
    if verdict == "default":
        return Finding("There is no gain: the race found no setting that it rates above the default.")
    if verdict == "fails":
        failures = words.count(outcome.failures(record.winner, outcome.checks), "run")
        return Finding(
            f"There is no gain: the race's winner failed in {failures} of its confirmation, and the default never did."
        )
    if whole is None:
        reason = (
            "the scenario has no test instances"
            if not record.testing
            else "there is no default to compare it with"
            if record.default is None
            else "too little effort was left, or no run of the confirmation has a result"
        )
        return Finding(f"No gain is stated, because the winner was not confirmed: {reason}.")
    instances = words.count(whole.instances, "instance")
    where = (
        f"on {instances} that the race never saw"
        if record.held_out
        else f"with new seeds on {instances} that the race also used"
    )
    measured = _measured(outcome, whole, data, exact=verdict == "copies")
    if verdict == "copies":
        return Finding(
            f"No gain can be confirmed, since new seeds only repeat the race's runs. On {instances} that the race "
            f"used, {measured}, but that estimate is biased in the winner's favour. Give test_instances, or hold some "
            "instances out with race.hold_out."
        )
    chance = ", which may be due to chance" * bool(whole.these.estimate)
    lead = {
        "gain": f"The gain is confirmed {where}: {measured}.",
        "no gain": f"No gain was confirmed {where}: {measured}{chance}.",
        "worse": f"There is no gain {where}: {measured}.",
    }[verdict]
    test = "" if math.isnan(whole.p) else f" ({whole.these.method}, {words.p_is(whole.p)})"
    return Finding(
        lead,
        f"The winner and the default each had {words.count(whole.runs, 'run')}{test}.",
        remarks=_remarks(outcome, whole),
    )


def _measured(outcome: Outcome, whole: Contrast, data: Dataset, *, exact: bool) -> str:
    """A figure that rests on stand-ins for missing results is not given."""
    side = "better" if whole.these.estimate > 0 else "worse"
    if any(whole.lacking):
        return (
            f"the winner is {side} than the default" if whole.these.estimate else "the winner is as good as the default"
        )
    measure = outcome.measure
    if not whole.these.estimate:
        return f"the winner's {measure} is the same as the default's"
    interval = "" if exact else _interval(whole.these, data)
    return f"the winner's {measure} is {words.percent(abs(whole.these.estimate))} {side} than the default's{interval}"


def _interval(gain: Tested, data: Dataset) -> str:
    """A few equal values have a sign test, with which Student's interval need not agree."""
    if not math.isfinite(gain.lower + gain.upper) or (gain.lower * gain.upper > 0) != (gain.p < data.alpha):
        return ""
    ends = [f"{words.percent(abs(end))} {'better' if end > 0 else 'worse'}" for end in (gain.lower, gain.upper)]
    return f" ({words.confidence(data.alpha)} confidence interval: {' to '.join(ends)})"


def _remarks(outcome: Outcome, whole: Contrast) -> tuple[str, ...]:
    said = []
    if outcome.verdict == "gain":
        said.append(
            "The gain generalises to new instances of the same kind."
            if outcome.holds_for_new
            else "That is shown for these instances only."
        )
    if any(whole.lacking):
        said.append(
            "Runs with no result: {} of the default's and {} of the winner's. Each counts as twice as bad as the worst "
            "result on its instance.".format(*whole.lacking)
        )
    return (*said, *outcome.checks.response_notes)


def _premises(outcome: Outcome, data: Dataset) -> list[str]:
    record, said = outcome.record, []
    if data.sweep and (tuned := data.measuring(data.sweep.analysis["response"]).response) != data.response:
        said.append(f"The race optimised the {tuned.quantity}, and not the {data.response.quantity}.")
    if record.guessed and (record.testing or outcome.verdict == "default"):
        names = words.listing(map(outcome.short_name, record.guessed))
        said.append(f"No default is known for {names}, so the middle of the range or list is used as the default.")
    if record.earlier:
        said.append(
            f"The study has had {words.count(record.earlier, 'earlier confirmation')}, and each confirmation is "
            "another chance to find a gain that is not real."
        )
    return said


def _winner(outcome: Outcome) -> Finding | None:
    record = outcome.record
    if record.winner is None or record.winner == record.default:
        return None
    default = None if record.guessed else record.default
    changes = outcome.spelled(outcome.changes(default, record.winner), _MOST_NAMED)
    return Finding(f"The winner {'differs from the default in' if default else 'has'} {changes}.")


def _ablation(outcome: Outcome, data: Dataset) -> Finding | None:
    steps = outcome.steps
    if outcome.verdict != "gain" or len(steps) < 2:
        return None

    def sized(step: Contrast) -> str:
        size = "" if any(step.lacking) else f" ({words.percent(abs(step.these.estimate))})"
        return outcome.spelled(step.changes, 3) + " together" * (len(step.changes) > 1) + size

    shown = [step for step in steps if step.p < data.alpha]
    earning, costing = ([sized(each) for each in shown if (each.these.estimate > 0) == side] for side in (True, False))
    if not earning:
        return Finding("The ablation has too few runs to show which of the changes produce the gain.")
    others = {name: value for step in steps if step not in shown for name, value in step.changes.items()}
    remarks = [f"The gain is reduced by {words.listing(costing, len(costing))}."] * bool(costing)
    remarks += [f"No effect was detected for {words.listing(map(outcome.short_name, others), _MOST_NAMED)}."] * bool(
        others
    )
    return Finding(
        f"The gain comes from {words.listing(earning, len(earning))}. The ablation measures each change on top of "
        "those before it.",
        remarks=tuple(remarks),
    )


def _losses(data: Dataset) -> list[Finding]:
    status, said = data.stored["status"], []
    if failed := int((broken := status.isin(FAILURES)).sum()):
        settings = words.count(data.stored["cell"][broken].nunique(), "setting")
        said.append(Finding(f"{words.count(failed, 'run')} failed, with {settings}."))
    if capped := int(data.capped.sum()):
        said.append(
            Finding(
                f"The race stopped {words.count(capped, 'hopeless run')} before the end of the budget (adaptive "
                "capping)."
            )
        )
    return said
