"""All that a report says of one problem under one budget."""

import collections
from dataclasses import dataclass

from lnsexp.analysis import words
from lnsexp.analysis.claims.judge import Outcome, judge, scale
from lnsexp.analysis.report.findings import Findings, findings
from lnsexp.analysis.report.folder import Draft
from lnsexp.analysis.report.page import Section
from lnsexp.analysis.report.sections import Tests, sections
from lnsexp.analysis.sources.source import Group


@dataclass(frozen=True)
class Chapter:
    label: str
    size: str
    alpha: float
    findings: Findings
    claims: list[Outcome]
    sections: list[Section]
    tests: list[Tests]

    @property
    def tally(self) -> str:
        counts = collections.Counter(outcome.verdict for outcome in self.claims)
        return ", ".join(f"{counts[verdict]} {verdict}" for verdict in ("reproduced", "contradicted", "inconclusive"))


def chapter_of(group: Group, draft: Draft) -> Chapter:
    data = group.data
    counts = f"{words.count(len(data.stored), 'run')} of {words.count(int(data.cell_codes.max()) + 1, 'cell')}"
    claims: list[Outcome] = []
    for claim in group.spec.claims:
        draft.progress(f"claim {len(claims) + 1} of {len(group.spec.claims)}")
        claims.append(judge(claim, group))
    draft.progress("the findings")
    size = f"{counts} ({scale(group, data)})"
    return Chapter(data.label, size, data.alpha, findings(group), claims, *sections(group, draft))
