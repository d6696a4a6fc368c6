"""What the runs show, in sentences for a reader who is not a statistician. Each is rendered from a conclusion."""

import contextlib
from typing import NamedTuple

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.conclude import Conclusions, conclude
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.report import best, caveats, effects, features
from lnsexp.analysis.report.accounts import ACCOUNTS
from lnsexp.analysis.report.finding import Finding
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import CELL, parts, within
from lnsexp.analysis.sources.source import Group


class Findings(NamedTuple):
    results: list[Finding]
    warnings: list[str]  # what could make the results mislead
    premises: list[str]  # what every one of them takes for granted
    notes: list[str]  # how to read them


def findings(group: Group) -> Findings:
    data = group.data
    try:
        results = ACCOUNTS[data.design].results(data) if data.design in ACCOUNTS else _of_grid(data)
    except NoAnswer as reason:
        results = [Finding(str(reason))]
    return Findings(list(dict.fromkeys(results)), caveats.warnings(data), caveats.premises(data), caveats.notes(data))


def _of_grid(data: Dataset) -> list[Finding]:
    found = conclude(data)
    first = best.best_cell(found)
    results = [first, *best.solved_counts(data), *best.best_of_each_algorithm(found), *_factors(data, found, first)]
    return [*results, *features.dependences(data)]


def _factors(data: Dataset, found: Conclusions, first: Finding) -> list[Finding]:
    """Every factor gets a sentence, if only to say why it has no test."""
    said = []
    for part in parts(data):
        label = "" if part.factors == (CELL,) else within(part, data)
        own = [each for each in found.effects if each.part == label and each.factor in part.factors]
        section = []
        for effect in sorted(
            own, key=lambda each: -max((order.lead.these.estimate for order in each.orders), default=0)
        ):
            finding = effects.main_effect(effect)
            if effect is found.cells:  # The sentence before it is about the same comparisons.
                finding = finding._replace(remarks=tuple(each for each in finding.remarks if each not in first.remarks))
            section.append(finding)
        terms = [each for each in found.interactions if each.part == label and part.factors != (CELL,)]
        section += effects.interactions(terms, found.scale, instances=bool(data.instance))
        section += [Finding(note) for note in part.notes if note not in data.notes]
        said += [finding.within(label) for finding in [*section, *_inseparable(part)]]
    crossed = [part.stored for part in parts(data) if part.factors != (CELL,)]
    covered = {"algorithm", *(name for name in data.factors for runs in crossed if runs[name].nunique() > 1)}
    if rest := [name for name in data.factors if name not in covered]:
        said.append(
            Finding(
                f"There is no separate test of {words.listing(rest, 12)}, which only changed together with other "
                "settings. Whole cells are compared instead."
            )
        )
    return said


def _inseparable(data: Dataset) -> list[Finding]:
    with contextlib.suppress(NoAnswer):
        if len(data.factors) > 1 and (not data.model.complete or data.model.islands > 1):
            terms = [row.term for term, row in data.effects if len(term) > 1 and not row.df]
            if terms:
                noun = "interactions" if len(terms) > 1 else "interaction"
                return [Finding(f"This design cannot estimate the {noun} {words.listing(terms, 3)}.")]
    return []
