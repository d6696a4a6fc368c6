"""Claims as rows: what was claimed, what was published, what came out and at which scale."""

from typing import Any, NamedTuple

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.claims.verdict import Judgement, Verdict
from lnsexp.analysis.conclusions.needs import Need
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Claim
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.selection import scope, select
from lnsexp.analysis.sources.source import Group
from lnsexp.parameters import spell


class Outcome(NamedTuple):
    claim: str
    verdict: Verdict
    published: str
    ours: str
    evidence: str
    scale: str
    statement: str


def judged(claim: Claim, data: Dataset) -> tuple[Judgement, Dataset]:
    """The judgement, and the runs that the claim selects."""
    try:
        data = select(data, claim)
        judgement = claim.judge(data)
    except NoAnswer as reason:
        lacking = "Not run" in str(reason) or len(data.repeats) > 0  # With one seed, a second may be all that it takes.
        return Judgement("inconclusive", "", str(reason), Need(obstacle="these runs cannot test it" * lacking)), data
    evidence = " ".join(dict.fromkeys([judgement.evidence, *scope(claim, data), *data.response_notes]))
    return judgement._replace(evidence=evidence), data


def judge(claim: Claim, group: Group) -> Outcome:
    judgement, data = judged(claim, group.data)
    about = [judgement.need.sentence(data)] if judgement.verdict == "inconclusive" else []
    statement = claim.statement(data)
    return Outcome(
        claim=claim.title or statement,
        verdict=judgement.verdict,
        published=_published(claim, data),
        ours=judgement.ours,
        evidence=" ".join(
            [judgement.evidence, *about, *(note for note in data.notes if note not in judgement.evidence)]
        ),
        scale=scale(group, data),
        statement=statement,
    )


def scale(group: Group, data: Dataset) -> str:
    """Such as `quick: 5 instances, 2 seeds, 2 CPU s per run`."""
    sizes = pd.Series(0, range(len(data.stored))).groupby([data.cell_codes, data.instance_codes]).size()
    if "cell" in data.stored and data.history:
        sizes = data.stored.groupby(["cell", "instance"], observed=True).size()
    seeds = words.count(sizes.max(), "seed" if data.history else "repeat")
    facts = [words.count(data.stored[data.instance].nunique(), "instance")] if data.instance else []
    facts.append(seeds if sizes.min() == sizes.max() else f"{sizes.min()} to {seeds}")
    facts += [f"{group.budget} per run"] if group.budget else []
    facts += [f"cut off at {data.require_history().spell(data.cutoff)}"] if data.cutoff else []
    return (f"{group.scale}: " if group.scale else "") + ", ".join(facts)


def _published(claim: Claim, data: Dataset) -> str:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{spell(key)}: {text(each)}" for key, each in value.items())
        if isinstance(value, list):
            return ", ".join(map(text, value))
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return claim.show(value, data) if is_number else spell(value)

    return claim.implied() if claim.published is None else text(claim.published)
